// Householder QR of a matrix stored by columns, `ld` entries apart. Reflector k is I − τₖ·v·vᵀ with v = (1, the
// entries below the diagonal of column k).
import { F64s, I32s } from "../arrays";
import { axpy } from "../vector/elementwise";
import { dot, norm2 } from "../vector/reductions";
import { hypotenuse, swapEntries } from "./matrix";
import { pollAfter } from "./product";

/** A running column norm is recomputed once its square has shrunk by this factor, √ε, as cancellation has set in. */
const NORM_DRIFT: f64 = 1.5e-8;

/** Overwrites x, of m ≥ 1 entries, by (β, v₁, v₂, …) for the reflector that takes it to β·e₁, and returns τ. */
export function makeReflector(m: i32, x: F64s): f64 {
  const tail = norm2(m - 1, x.from(1));
  if (tail == 0) return 0;
  const head = x[0];
  const beta = -copysign(hypotenuse(head, tail), head);
  // Dividing is safe where the reciprocal of a subnormal number would overflow.
  const divisor = f64x2.splat(head - beta);
  let i = 1;
  for (; i + 2 <= m; i += 2) x.setPair(i, f64x2.div(x.pair(i), divisor));
  if (i < m) x[i] /= head - beta;
  x[0] = beta;
  return (beta - head) / beta;
}

/** Reflects n columns of m entries. v[0] is taken as 1. */
export function reflect(m: i32, n: i32, v: F64s, tau: f64, c: F64s, ldc: i32): void {
  if (tau == 0) return;
  for (let j = 0; j < n; j++, c = c.from(ldc)) {
    const weight = tau * (c[0] + dot(m - 1, v.from(1), c.from(1)));
    if (weight == 0) continue;
    c[0] -= weight;
    axpy(m - 1, -weight, v.from(1), c.from(1));
  }
  pollAfter(8 * <f64>m * <f64>n);
}

/**
 * Factors A·Π = Q·R in place. Column k of A·Π is column order[k] of A; without `pivoting`, Π = I. Returns the number of
 * leading diagonal entries of R that exceed `tolerance` times the largest column norm. `work` holds 2n entries.
 */
export function qrFactor(
  m: i32,
  n: i32,
  a: F64s,
  ld: i32,
  pivoting: bool,
  tolerance: f64,
  tau: F64s,
  order: I32s,
  work: F64s,
): i32 {
  const norm = work;
  const exactNorm = work.from(n);
  let largest: f64 = 0;
  for (let j = 0; j < n; j++) {
    order[j] = j;
    norm[j] = norm2(m, a.from(j * ld));
    exactNorm[j] = norm[j];
    largest = max(largest, norm[j]);
  }
  let rank = 0;
  for (let k = 0, steps = min(m, n); k < steps; k++) {
    let best = k;
    if (pivoting) for (let j = k + 1; j < n; j++) if (norm[j] > norm[best]) best = j;
    if (best != k) {
      swapEntries(m, a.from(k * ld), a.from(best * ld));
      const chosen = order[best];
      order[best] = order[k];
      order[k] = chosen;
      norm[best] = norm[k];
      exactNorm[best] = exactNorm[k];
    }
    const corner = a.from(k * (ld + 1));
    tau[k] = makeReflector(m - k, corner);
    reflect(m - k, n - k - 1, corner, tau[k], corner.from(ld), ld);
    if (rank == k && abs(corner[0]) > tolerance * largest) rank++;
    if (!pivoting) continue;
    for (let j = k + 1; j < n; j++) {
      if (norm[j] == 0) continue;
      const share = a[k + j * ld] / norm[j];
      norm[j] *= sqrt(max(0, 1 - share * share));
      const shrinkage = norm[j] / exactNorm[j];
      if (shrinkage * shrinkage > NORM_DRIFT) continue;
      norm[j] = norm2(m - k - 1, a.from(k + 1 + j * ld));
      exactNorm[j] = norm[j];
    }
  }
  return rank;
}

/** C ← Q·C, or Qᵀ·C if `transposed`, for Q the product of `count` reflectors and C of m × n. */
export function qrApply(
  m: i32,
  count: i32,
  a: F64s,
  ld: i32,
  tau: F64s,
  transposed: bool,
  n: i32,
  c: F64s,
  ldc: i32,
): void {
  for (let step = 0; step < count; step++) {
    const k = transposed ? step : count - 1 - step;
    reflect(m - k, n, a.from(k * (ld + 1)), tau[k], c.from(k), ldc);
  }
}

/** Writes columns first ≤ j < first + n of that Q into C. Reflectors past j leave column j of the identity alone. */
export function qrForm(m: i32, count: i32, a: F64s, ld: i32, tau: F64s, first: i32, n: i32, c: F64s, ldc: i32): void {
  for (let j = 0; j < n; j++) {
    c.from(j * ldc).clear(m);
    c[first + j + j * ldc] = 1;
  }
  for (let k = min(count, first + n) - 1; k >= 0; k--) {
    const skipped = max(0, k - first);
    reflect(m - k, n - skipped, a.from(k * (ld + 1)), tau[k], c.from(k + skipped * ldc), ldc);
  }
}
