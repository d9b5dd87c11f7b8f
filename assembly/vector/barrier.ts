// What interior methods compute on their slacks.
import { F64s, Lanes } from "../arrays";

/** A product of this many mantissas in [1, 2) stays finite. */
const MANTISSAS_PER_PRODUCT = 512;

function sumOfLogsOneByOne(n: i32, s: F64s): f64 {
  let total: f64 = 0;
  for (let i = 0; i < n; i++) total += Math.log(s[i]);
  return total;
}

/**
 * Σ log sᵢ, by multiplying mantissas and adding exponents, so that a thousand entries share one logarithm.
 * Zero, negative, subnormal and non-finite entries take the plain path, and give what Math.log gives.
 */
export function sumOfLogs(n: i32, s: F64s): f64 {
  const one = f64x2.splat(1);
  const mantissaBits = i64x2.splat(0x000fffffffffffff);
  const smallestNormal = f64x2.splat(f64.MIN_NORMAL_VALUE);
  const largestFinite = f64x2.splat(f64.MAX_VALUE);
  const paired = n & ~1;
  let exponents = i64x2.splat(0);
  let normal = i64x2.splat(-1);
  let total: f64 = 0;
  for (let i = 0; i < paired;) {
    let mantissas = one;
    for (const end = min(paired, i + 2 * MANTISSAS_PER_PRODUCT); i < end; i += 2) {
      const v = s.pair(i);
      normal = v128.and(normal, v128.and(f64x2.ge(v, smallestNormal), f64x2.le(v, largestFinite)));
      exponents = i64x2.add(exponents, i64x2.shr_u(v, 52));
      mantissas = f64x2.mul(mantissas, v128.or(v128.and(v, mantissaBits), one));
    }
    // Moving the products' own exponents over keeps the logarithm small, and the sum free of cancellation.
    exponents = i64x2.add(exponents, i64x2.sub(i64x2.shr_u(mantissas, 52), i64x2.splat(1023)));
    mantissas = v128.or(v128.and(mantissas, mantissaBits), one);
    total += Math.log(f64x2.extract_lane(mantissas, 0) * f64x2.extract_lane(mantissas, 1));
  }
  if (!i64x2.all_true(normal)) return sumOfLogsOneByOne(n, s);
  const exponent = i64x2.extract_lane(exponents, 0) + i64x2.extract_lane(exponents, 1) - 1023 * <i64>paired;
  return total + <f64>exponent * Math.LN2 + (paired < n ? Math.log(s[paired]) : 0);
}

/**
 * Largest α in [0, 1] with s + α·ds ≥ (1 − τ)·s: the fraction-to-boundary rule. Requires s > 0 and 0 < τ ≤ 1.
 * Returns 1 when nothing blocks or n = 0. A NaN entry gives NaN, so a broken step is never taken silently.
 */
export function stepToBoundary(n: i32, s: F64s, ds: F64s, tau: f64): f64 {
  let lanes = f64x2.splat(0);
  let near = f64x2.splat(-0.999 * tau);
  let i = 0;
  for (; i + 2 <= n; i += 2) {
    // Few entries come near the steepest so far, and only those are worth a division.
    if (i64x2.all_true(f64x2.ge(ds.pair(i), f64x2.mul(near, s.pair(i))))) continue;
    lanes = f64x2.min(lanes, f64x2.div(ds.pair(i), s.pair(i)));
    near = f64x2.splat(0.999 * min(-tau, Lanes.min(lanes)));
  }
  const steepest = min(Lanes.min(lanes), i < n ? ds[i] / s[i] : 0);
  return steepest >= -tau ? 1 : -tau / steepest;
}
