// Operations on an m × n matrix stored by columns, `ld` entries apart. Inputs and outputs must not overlap.
import { F64s, I32s, Lanes } from "../arrays";
import { axpy } from "../vector/elementwise";
import { dot } from "../vector/reductions";

/** y += α·A·x, where the entries of x lie `step` apart. */
export function denseMultiplyAdd(m: i32, n: i32, a: F64s, ld: i32, alpha: f64, x: F64s, step: i32, y: F64s): void {
  let j = 0;
  for (; j + 4 <= n; j += 4) {
    const a0 = a.from(j * ld);
    const a1 = a0.from(ld);
    const a2 = a1.from(ld);
    const a3 = a2.from(ld);
    const x0 = f64x2.splat(alpha * x[j * step]);
    const x1 = f64x2.splat(alpha * x[(j + 1) * step]);
    const x2 = f64x2.splat(alpha * x[(j + 2) * step]);
    const x3 = f64x2.splat(alpha * x[(j + 3) * step]);
    let i = 0;
    for (; i + 2 <= m; i += 2) {
      const left = f64x2.add(f64x2.mul(a0.pair(i), x0), f64x2.mul(a1.pair(i), x1));
      const right = f64x2.add(f64x2.mul(a2.pair(i), x2), f64x2.mul(a3.pair(i), x3));
      y.setPair(i, f64x2.add(y.pair(i), f64x2.add(left, right)));
    }
    if (i < m) {
      const left = f64x2.mul(a0.pick(i, i + ld), f64x2.shuffle(x0, x1, 0, 2));
      y[i] += Lanes.sum(f64x2.add(left, f64x2.mul(a2.pick(i, i + ld), f64x2.shuffle(x2, x3, 0, 2))));
    }
  }
  for (; j < n; j++) axpy(m, alpha * x[j * step], a.from(j * ld), y);
}

/** y += α·Aᵀ·x */
export function denseTransposeMultiplyAdd(m: i32, n: i32, a: F64s, ld: i32, alpha: f64, x: F64s, y: F64s): void {
  let j = 0;
  for (; j + 4 <= n; j += 4) {
    const a0 = a.from(j * ld);
    const a1 = a0.from(ld);
    const a2 = a1.from(ld);
    const a3 = a2.from(ld);
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    let i = 0;
    for (; i + 2 <= m; i += 2) {
      const weights = x.pair(i);
      sum0 = f64x2.add(sum0, f64x2.mul(a0.pair(i), weights));
      sum1 = f64x2.add(sum1, f64x2.mul(a1.pair(i), weights));
      sum2 = f64x2.add(sum2, f64x2.mul(a2.pair(i), weights));
      sum3 = f64x2.add(sum3, f64x2.mul(a3.pair(i), weights));
    }
    let left = f64x2.add(f64x2.shuffle(sum0, sum1, 0, 2), f64x2.shuffle(sum0, sum1, 1, 3));
    let right = f64x2.add(f64x2.shuffle(sum2, sum3, 0, 2), f64x2.shuffle(sum2, sum3, 1, 3));
    if (i < m) {
      left = f64x2.add(left, f64x2.mul(a0.pick(i, i + ld), f64x2.splat(x[i])));
      right = f64x2.add(right, f64x2.mul(a2.pick(i, i + ld), f64x2.splat(x[i])));
    }
    y.setPair(j, f64x2.add(y.pair(j), f64x2.mul(f64x2.splat(alpha), left)));
    y.setPair(j + 2, f64x2.add(y.pair(j + 2), f64x2.mul(f64x2.splat(alpha), right)));
  }
  for (; j < n; j++) y[j] += alpha * dot(m, a.from(j * ld), x);
}

/** A += α·x·yᵀ */
export function denseAddOuter(m: i32, n: i32, a: F64s, ld: i32, alpha: f64, x: F64s, y: F64s): void {
  for (let j = 0; j < n; j++) axpy(m, alpha * y[j], x, a.from(j * ld));
}

/** A = B, where entry (i, j) of B is b[i·down + j·across]. */
export function denseCopy(m: i32, n: i32, a: F64s, ld: i32, b: F64s, down: i32, across: i32): void {
  for (let j = 0; j < n; j++, a = a.from(ld), b = b.from(across)) {
    let i = 0;
    for (; i + 2 <= m; i += 2) a.setPair(i, b.pick(i * down, (i + 1) * down));
    if (i < m) a[i] = b[i * down];
  }
}

/** Sets the entries above, on and below the diagonal to the given values. A NaN leaves that part as it is. */
export function denseFill(m: i32, n: i32, a: F64s, ld: i32, above: f64, diagonal: f64, below: f64): void {
  for (let j = 0; j < n; j++, a = a.from(ld)) {
    if (!isNaN(above)) for (let i = min(j, m) - 1; i >= 0; i--) a[i] = above;
    if (!isNaN(diagonal) && j < m) a[j] = diagonal;
    if (!isNaN(below)) for (let i = j + 1; i < m; i++) a[i] = below;
  }
}

/** Copies the lower triangle of a square matrix into the upper one. */
export function denseMirror(n: i32, a: F64s, ld: i32): void {
  for (let j = 1; j < n; j++) denseCopy(j, 1, a.from(j * ld), ld, a.from(j), ld, 0);
}

/** Aᵢᵢ += α·d[i], or α alone if d is null. */
export function denseAddDiagonal(n: i32, a: F64s, ld: i32, alpha: f64, d: F64s): void {
  for (let i = 0; i < n; i++) a[i * (ld + 1)] += d.at(0) ? alpha * d[i] : alpha;
}

/** A ← diag(left)·A·diag(right). A null factor counts as the identity. */
export function denseScale(m: i32, n: i32, a: F64s, ld: i32, left: F64s, right: F64s): void {
  for (let j = 0; j < n; j++, a = a.from(ld)) {
    const factor = right.at(0) ? right[j] : 1;
    let i = 0;
    for (; i + 2 <= m; i += 2) {
      const scaled = f64x2.mul(a.pair(i), f64x2.splat(factor));
      a.setPair(i, left.at(0) ? f64x2.mul(scaled, left.pair(i)) : scaled);
    }
    if (i < m) a[i] = a[i] * factor * (left.at(0) ? left[i] : 1);
  }
}

/** Writes entry (i, j) of a sparse matrix of n columns to a[i·down + j·across]. */
export function denseScatter(n: i32, start: I32s, row: I32s, value: F64s, a: F64s, down: i32, across: i32): void {
  for (let j = 0, k = 0; j < n; j++) {
    for (const end = start[j + 1]; k < end; k++) a[row[k] * down + j * across] = value[k];
  }
}

/** (x, y) ← (c·x + s·y, c·y − s·x) for n entries that lie `step` apart. */
export function denseRotate(n: i32, x: F64s, y: F64s, step: i32, c: f64, s: f64): void {
  let i = 0;
  if (step == 1) {
    const cosine = f64x2.splat(c);
    const sine = f64x2.splat(s);
    for (; i + 2 <= n; i += 2) {
      const first = x.pair(i);
      const second = y.pair(i);
      x.setPair(i, f64x2.add(f64x2.mul(cosine, first), f64x2.mul(sine, second)));
      y.setPair(i, f64x2.sub(f64x2.mul(cosine, second), f64x2.mul(sine, first)));
    }
  }
  for (; i < n; i++) {
    const first = x[i * step];
    const second = y[i * step];
    x[i * step] = c * first + s * second;
    y[i * step] = c * second - s * first;
  }
}

export function swapEntries(n: i32, x: F64s, y: F64s): void {
  for (let i = 0; i < n; i++) {
    const kept = x[i];
    x[i] = y[i];
    y[i] = kept;
  }
}

/** √(a² + b²), rescaled when the squares would overflow or underflow. */
export function hypotenuse(a: f64, b: f64): f64 {
  const squares = a * a + b * b;
  if (squares > 1e-280 && squares < 1e300) return sqrt(squares);
  const larger = max(abs(a), abs(b));
  return larger == 0 ? 0 : larger * sqrt((a / larger) * (a / larger) + (b / larger) * (b / larger));
}
