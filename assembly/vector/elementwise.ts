// Entry-by-entry operations on n ≥ 0 entries. `out` may be one of the inputs. NaN propagates.
import { F64s } from "../arrays";

/** out = a */
export function fill(n: i32, a: f64, out: F64s): void {
  const va = f64x2.splat(a);
  let i = 0;
  for (; i + 2 <= n; i += 2) out.setPair(i, va);
  if (i < n) out[i] = a;
}

/** out = x. The ranges may overlap. */
export function copy(n: i32, x: F64s, out: F64s): void {
  out.copy(x, n);
}

/** out = a·x + b */
export function affine(n: i32, a: f64, x: F64s, b: f64, out: F64s): void {
  const va = f64x2.splat(a);
  const vb = f64x2.splat(b);
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    out.setPair(i, f64x2.add(f64x2.mul(va, x.pair(i)), vb));
    out.setNextPair(i, f64x2.add(f64x2.mul(va, x.nextPair(i)), vb));
  }
  for (; i < n; i++) out[i] = a * x[i] + b;
}

/** out += a·x */
export function axpy(n: i32, a: f64, x: F64s, out: F64s): void {
  const va = f64x2.splat(a);
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    out.setPair(i, f64x2.add(out.pair(i), f64x2.mul(va, x.pair(i))));
    out.setNextPair(i, f64x2.add(out.nextPair(i), f64x2.mul(va, x.nextPair(i))));
  }
  for (; i < n; i++) out[i] = out[i] + a * x[i];
}

/** out = a·x + b·y */
export function combine(n: i32, a: f64, x: F64s, b: f64, y: F64s, out: F64s): void {
  const va = f64x2.splat(a);
  const vb = f64x2.splat(b);
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    out.setPair(i, f64x2.add(f64x2.mul(va, x.pair(i)), f64x2.mul(vb, y.pair(i))));
    out.setNextPair(i, f64x2.add(f64x2.mul(va, x.nextPair(i)), f64x2.mul(vb, y.nextPair(i))));
  }
  for (; i < n; i++) out[i] = a * x[i] + b * y[i];
}

/** out = x∘y */
export function product(n: i32, x: F64s, y: F64s, out: F64s): void {
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    out.setPair(i, f64x2.mul(x.pair(i), y.pair(i)));
    out.setNextPair(i, f64x2.mul(x.nextPair(i), y.nextPair(i)));
  }
  for (; i < n; i++) out[i] = x[i] * y[i];
}

/** out += a·x∘y */
export function addProduct(n: i32, a: f64, x: F64s, y: F64s, out: F64s): void {
  const va = f64x2.splat(a);
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    out.setPair(i, f64x2.add(out.pair(i), f64x2.mul(va, f64x2.mul(x.pair(i), y.pair(i)))));
    out.setNextPair(i, f64x2.add(out.nextPair(i), f64x2.mul(va, f64x2.mul(x.nextPair(i), y.nextPair(i)))));
  }
  for (; i < n; i++) out[i] = out[i] + a * (x[i] * y[i]);
}

/** out = x / y */
export function quotient(n: i32, x: F64s, y: F64s, out: F64s): void {
  let i = 0;
  for (; i + 2 <= n; i += 2) out.setPair(i, f64x2.div(x.pair(i), y.pair(i)));
  if (i < n) out[i] = x[i] / y[i];
}

/** out = a / x */
export function reciprocal(n: i32, a: f64, x: F64s, out: F64s): void {
  const va = f64x2.splat(a);
  let i = 0;
  for (; i + 2 <= n; i += 2) out.setPair(i, f64x2.div(va, x.pair(i)));
  if (i < n) out[i] = a / x[i];
}

/** out = |x| */
export function absolute(n: i32, x: F64s, out: F64s): void {
  let i = 0;
  for (; i + 2 <= n; i += 2) out.setPair(i, f64x2.abs(x.pair(i)));
  if (i < n) out[i] = abs(x[i]);
}

/** out = √x */
export function squareRoot(n: i32, x: F64s, out: F64s): void {
  let i = 0;
  for (; i + 2 <= n; i += 2) out.setPair(i, f64x2.sqrt(x.pair(i)));
  if (i < n) out[i] = sqrt(x[i]);
}

/** out = max(x, y) */
export function larger(n: i32, x: F64s, y: F64s, out: F64s): void {
  let i = 0;
  for (; i + 2 <= n; i += 2) out.setPair(i, f64x2.max(x.pair(i), y.pair(i)));
  if (i < n) out[i] = max(x[i], y[i]);
}

/** out = min(x, y) */
export function smaller(n: i32, x: F64s, y: F64s, out: F64s): void {
  let i = 0;
  for (; i + 2 <= n; i += 2) out.setPair(i, f64x2.min(x.pair(i), y.pair(i)));
  if (i < n) out[i] = min(x[i], y[i]);
}

/** out = x moved into [a, b]. pmin and pmax keep a NaN in their first operand. */
export function clamp(n: i32, x: F64s, a: f64, b: f64, out: F64s): void {
  const va = f64x2.splat(a);
  const vb = f64x2.splat(b);
  let i = 0;
  for (; i + 2 <= n; i += 2) out.setPair(i, f64x2.pmin(f64x2.pmax(x.pair(i), va), vb));
  if (i < n) out[i] = min(max(x[i], a), b);
}

/** out = the point of the box [lower, upper] nearest to x. Bounds may be infinite. */
export function projectBox(n: i32, x: F64s, lower: F64s, upper: F64s, out: F64s): void {
  let i = 0;
  for (; i + 2 <= n; i += 2) out.setPair(i, f64x2.pmin(f64x2.pmax(x.pair(i), lower.pair(i)), upper.pair(i)));
  if (i < n) out[i] = min(max(x[i], lower[i]), upper[i]);
}
