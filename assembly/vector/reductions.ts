// Sums and extremes over n ≥ 0 entries. A NaN entry gives NaN, so a broken vector is never taken for a small one.
import { F64s, Lanes } from "../arrays";

/** xᵀy */
export function dot(n: i32, x: F64s, y: F64s): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    even = f64x2.add(even, f64x2.mul(x.pair(i), y.pair(i)));
    odd = f64x2.add(odd, f64x2.mul(x.nextPair(i), y.nextPair(i)));
  }
  let total = Lanes.sum(f64x2.add(even, odd));
  for (; i < n; i++) total += x[i] * y[i];
  return total;
}

/** Σ xᵢ */
export function sum(n: i32, x: F64s): f64 {
  let lanes = f64x2.splat(0);
  let i = 0;
  for (; i + 2 <= n; i += 2) lanes = f64x2.add(lanes, x.pair(i));
  return Lanes.sum(lanes) + (i < n ? x[i] : 0);
}

/** Σ |xᵢ| */
export function norm1(n: i32, x: F64s): f64 {
  let lanes = f64x2.splat(0);
  let i = 0;
  for (; i + 4 <= n; i += 4) lanes = f64x2.add(lanes, f64x2.add(f64x2.abs(x.pair(i)), f64x2.abs(x.nextPair(i))));
  let total = Lanes.sum(lanes);
  for (; i < n; i++) total += abs(x[i]);
  return total;
}

/** max |xᵢ|, and 0 for n = 0. pmax is one instruction but drops NaN, so a running sum carries that instead. */
export function normInf(n: i32, x: F64s): f64 {
  let largest = f64x2.splat(0);
  let total = largest;
  let i = 0;
  for (; i + 8 <= n; i += 8) {
    const at = x.at(i);
    const a = f64x2.abs(v128.load(at));
    const b = f64x2.abs(v128.load(at, 16));
    const c = f64x2.abs(v128.load(at, 32));
    const d = f64x2.abs(v128.load(at, 48));
    largest = f64x2.pmax(largest, f64x2.pmax(f64x2.pmax(a, b), f64x2.pmax(c, d)));
    total = f64x2.add(total, f64x2.add(f64x2.add(a, b), f64x2.add(c, d)));
  }
  for (; i + 2 <= n; i += 2) {
    const size = f64x2.abs(x.pair(i));
    largest = f64x2.pmax(largest, size);
    total = f64x2.add(total, size);
  }
  return isNaN(Lanes.sum(total)) ? NaN : max(Lanes.max(largest), i < n ? abs(x[i]) : 0);
}

/** ‖x‖₂, rescaled when the squares would overflow or underflow. */
export function norm2(n: i32, x: F64s): f64 {
  const squares = dot(n, x, x);
  if (squares > 1e-280 && squares < 1e300) return sqrt(squares);
  const largest = normInf(n, x);
  if (largest == 0 || !isFinite(largest)) return largest;
  let scaled: f64 = 0;
  for (let i = 0; i < n; i++) scaled += (x[i] / largest) * (x[i] / largest);
  return largest * sqrt(scaled);
}

/** min xᵢ, and ∞ for n = 0. */
export function minimum(n: i32, x: F64s): f64 {
  let lanes = f64x2.splat(Infinity);
  let i = 0;
  for (; i + 2 <= n; i += 2) lanes = f64x2.min(lanes, x.pair(i));
  return min(Lanes.min(lanes), i < n ? x[i] : Infinity);
}

/** max xᵢ, and −∞ for n = 0. */
export function maximum(n: i32, x: F64s): f64 {
  let lanes = f64x2.splat(-Infinity);
  let i = 0;
  for (; i + 2 <= n; i += 2) lanes = f64x2.max(lanes, x.pair(i));
  return max(Lanes.max(lanes), i < n ? x[i] : -Infinity);
}

/** Whether x and y hold the same bits. */
export function identical(n: i32, x: F64s, y: F64s): bool {
  let i = 0;
  for (; i + 2 <= n; i += 2) if (v128.any_true(v128.xor(x.pair(i), y.pair(i)))) return false;
  return i == n || reinterpret<i64>(x[i]) == reinterpret<i64>(y[i]);
}
