// Eigenvalues of a symmetric matrix: Householder reduction to tridiagonal form, then the implicit QL iteration with
// Wilkinson's shift (Golub and Van Loan, Matrix Computations, 4th ed., §8.3).
import { F64s, Lanes } from "../arrays";
import { affine, axpy } from "../vector/elementwise";
import { dot, normInf } from "../vector/reductions";
import { denseFill, denseRotate, hypotenuse, swapEntries } from "./matrix";
import { pollAfter } from "./product";
import { makeReflector, qrForm } from "./qr";

/** The iteration needs under two sweeps for an eigenvalue on average. */
const SWEEPS_PER_VALUE = 30;
const TWO_TO_500: f64 = 3.273390607896142e150;

/** y = A·x, reading the lower triangle of A once. */
function multiplySymmetric(n: i32, a: F64s, ld: i32, x: F64s, y: F64s): void {
  y.clear(n);
  for (let j = 0; j < n; j++, a = a.from(ld)) {
    const weight = f64x2.splat(x[j]);
    let lanes = f64x2.splat(0);
    let i = n - 2;
    for (; i > j; i -= 2) {
      const entries = a.pair(i);
      lanes = f64x2.add(lanes, f64x2.mul(entries, x.pair(i)));
      y.setPair(i, f64x2.add(y.pair(i), f64x2.mul(entries, weight)));
    }
    y[j] += Lanes.sum(lanes) + a[j] * x[j];
    if (i == j) {
      y[j] += a[j + 1] * x[j + 1];
      y[j + 1] += a[j + 1] * x[j];
    }
  }
}

/** A −= x·yᵀ + y·xᵀ in the lower triangle. */
function subtractRankTwo(n: i32, a: F64s, ld: i32, x: F64s, y: F64s): void {
  for (let j = 0; j < n; j++, a = a.from(ld)) {
    const xj = f64x2.splat(x[j]);
    const yj = f64x2.splat(y[j]);
    let i = n - 2;
    for (; i >= j; i -= 2) {
      a.setPair(i, f64x2.sub(a.pair(i), f64x2.add(f64x2.mul(x.pair(i), yj), f64x2.mul(y.pair(i), xj))));
    }
    if (i + 1 == j) a[j] -= 2 * x[j] * y[j];
  }
}

/** Leaves the diagonal in d, the subdiagonal in e, and the reflectors in tau and below the subdiagonal of A. */
function tridiagonalize(n: i32, a: F64s, d: F64s, e: F64s, tau: F64s): void {
  for (let k = 0; k < n; k++) {
    d[k] = a[k * (n + 1)];
    const size = n - k - 1;
    if (size == 0) break;
    const v = a.from(k * (n + 1) + 1);
    tau[k] = makeReflector(size, v);
    e[k] = v[0];
    if (tau[k] == 0) continue;
    const w = d.from(k + 1);
    v[0] = 1;
    multiplySymmetric(size, v.from(n), n, v, w);
    affine(size, tau[k], w, 0, w);
    axpy(size, -0.5 * tau[k] * dot(size, w, v), v, w);
    subtractRankTwo(size, v.from(n), n, v, w);
    pollAfter(8 * <f64>size * <f64>size);
  }
}

/** One shifted sweep over the unreduced block first ≤ i ≤ last, chasing the bulge upwards. */
function sweep(first: i32, last: i32, d: F64s, e: F64s, rows: i32, z: F64s): void {
  const gap = (d[first + 1] - d[first]) / (2 * e[first]);
  let target = d[last] - d[first] + e[first] / (gap + copysign(hypotenuse(gap, 1), gap));
  let c: f64 = 1;
  let s: f64 = 1;
  let moved: f64 = 0;
  for (let i = last - 1; i >= first; i--) {
    const bulge = s * e[i];
    const coupling = c * e[i];
    const length = hypotenuse(bulge, target);
    e[i + 1] = length;
    if (length == 0) {
      // The bulge underflowed, which splits the block here.
      d[i + 1] -= moved;
      e[last] = 0;
      return;
    }
    s = bulge / length;
    c = target / length;
    const below = d[i + 1] - moved;
    const mixed = (d[i] - below) * s + 2 * c * coupling;
    moved = s * mixed;
    d[i + 1] = below + moved;
    target = c * mixed - coupling;
    if (rows > 0) denseRotate(rows, z.from((i + 1) * rows), z.from(i * rows), 1, c, s);
  }
  d[first] -= moved;
  e[first] = target;
  e[last] = 0;
}

/**
 * Overwrites the diagonal d of a tridiagonal matrix by its ascending eigenvalues. e holds the subdiagonal in the first
 * n − 1 of n entries, and is overwritten. Z, of `rows` ≥ 0 rows and n columns, is multiplied by the eigenvectors.
 * Returns false if an entry is not finite.
 */
export function tridiagonalEigen(n: i32, d: F64s, e: F64s, rows: i32, z: F64s): bool {
  if (n == 0) return true;
  e[n - 1] = 0;
  const size = max(normInf(n, d), normInf(n, e));
  if (!isFinite(size)) return false;
  // The absolute term ends the iteration inside a block of zeros or of rounding errors.
  const negligible = f64.EPSILON * f64.EPSILON * size;
  for (let first = 0, sweeps = SWEEPS_PER_VALUE * n; first < n;) {
    let last = first;
    while (abs(e[last]) > 0.5 * f64.EPSILON * (abs(d[last]) + abs(d[min(last + 1, n - 1)])) + negligible) last++;
    if (last == first) {
      first++;
      continue;
    }
    if (sweeps-- == 0) return false;
    sweep(first, last, d, e, rows, z);
    pollAfter(12 * <f64>(last - first) * <f64>(rows + 20));
  }
  for (let j = 0; j < n; j++) {
    let least = j;
    for (let i = j + 1; i < n; i++) if (d[i] < d[least]) least = i;
    if (least == j) continue;
    swapEntries(1, d.from(j), d.from(least));
    swapEntries(rows, z.from(j * rows), z.from(least * rows));
  }
  return true;
}

/**
 * Ascending eigenvalues of the n × n matrix whose lower triangle is in A, which is overwritten, and its eigenvectors
 * unless `vectors` is null. `work` holds 2n entries. Returns false if an entry is not finite.
 */
export function symmetricEigen(n: i32, a: F64s, values: F64s, vectors: F64s, work: F64s): bool {
  if (n == 0) return true;
  let size: f64 = 0;
  for (let j = 0; j < n; j++) size = max(size, normInf(n - j, a.from(j * (n + 1))));
  if (!isFinite(size)) return false;
  // A power of two brings extreme entries into the range where sums and ε² times them are representable.
  const scale = size > TWO_TO_500 ? 1 / TWO_TO_500 : size < 1 / TWO_TO_500 ? TWO_TO_500 : 1;
  if (scale != 1) affine(n * n, scale, a, 0, a);
  const tau = work.from(n);
  tridiagonalize(n, a, values, work, tau);
  const rows = vectors.at(0) ? n : 0;
  if (rows > 0) {
    denseFill(n, n, vectors, n, 0, 1, 0);
    qrForm(n - 1, n - 1, a.from(1), n, tau, 0, n - 1, vectors.from(n + 1), n);
  }
  const converged = tridiagonalEigen(n, values, work, rows, vectors);
  affine(n, 1 / scale, values, 0, values);
  return converged;
}
