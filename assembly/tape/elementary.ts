// exp, log, sin and cos of two numbers at a time, to within one unit in the last place. Each reduces its argument and
// sums a Taylor series. Arguments outside the range where that holds go to the scalar functions.
// Arrays are padded to an even length.
import { F64s } from "../arrays";
import { Op, apply } from "./ops";

/** ln 2 and π/2 in pieces, all but the last so short that their products with the multiples used here are exact. */
const LN2_HIGH: f64 = 0.6931471805592082;
const LN2_LOW: f64 = 7.371002565167799e-13;
const HALF_PI_HIGH: f64 = 1.5707963267341256;
const HALF_PI_MIDDLE: f64 = 6.077100506303966e-11;
const HALF_PI_LOW: f64 = 2.0222662487959506e-21;
/** Adding 1.5·2⁵² rounds to an integer, and leaves it in the low bits. */
const ROUNDER: f64 = 6755399441055744;
const SQRT_HALF_BITS: i64 = 0x3fe6a09e667f3bcd;
export const SMALLEST_NORMAL: f64 = 2.2250738585072014e-308;

/** (eʳ − 1 − r) / r² */
const EXP_SERIES = memory.data<f64>([
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  1.0 / 40320,
  1.0 / 362880,
  1.0 / 3628800,
  1.0 / 39916800,
  1.0 / 479001600,
  1.0 / 6227020800,
]);
/** (2·atanh(s) − 2s) / s³ in powers of s² */
const LOG_SERIES = memory.data<f64>([
  2.0 / 3,
  2.0 / 5,
  2.0 / 7,
  2.0 / 9,
  2.0 / 11,
  2.0 / 13,
  2.0 / 15,
  2.0 / 17,
  2.0 / 19,
  2.0 / 21,
  2.0 / 23,
  2.0 / 25,
]);
/** (sin r − r) / r³ in powers of r² */
const SIN_SERIES = memory.data<f64>([
  -1.0 / 6,
  1.0 / 120,
  -1.0 / 5040,
  1.0 / 362880,
  -1.0 / 39916800,
  1.0 / 6227020800,
  -1.0 / 1307674368000,
  1.0 / 355687428096000,
]);
/** (cos r − 1 + r²/2) / r⁴ in powers of r² */
const COS_SERIES = memory.data<f64>([
  1.0 / 24,
  -1.0 / 720,
  1.0 / 40320,
  -1.0 / 3628800,
  1.0 / 479001600,
  -1.0 / 87178291200,
  1.0 / 20922789888000,
  -1.0 / 6402373705728000,
]);

class Series {
  /** a + b·c */
  @inline static step(a: v128, b: v128, c: v128): v128 {
    return f64x2.add(a, f64x2.mul(b, c));
  }
  /** Four terms of the series at `table`, given z and z². */
  @inline static four(table: usize, z: v128, z2: v128): v128 {
    const low = Series.step(v128.load64_splat(table), v128.load64_splat(table, 8), z);
    return Series.step(low, Series.step(v128.load64_splat(table, 16), v128.load64_splat(table, 24), z), z2);
  }
  @inline static eight(table: usize, z: v128): v128 {
    const z2 = f64x2.mul(z, z);
    return Series.step(Series.four(table, z, z2), Series.four(table + 32, z, z2), f64x2.mul(z2, z2));
  }
  @inline static twelve(table: usize, z: v128): v128 {
    const z2 = f64x2.mul(z, z);
    const z4 = f64x2.mul(z2, z2);
    const high = Series.step(Series.four(table + 32, z, z2), Series.four(table + 64, z, z2), z4);
    return Series.step(Series.four(table, z, z2), high, z4);
  }
}

/** Recomputes the entries whose argument is not in [low, high]. */
function mend(op: Op, count: i32, x: F64s, low: f64, high: f64, out: F64s): void {
  for (let e = 0; e < ((count + 1) & ~1); e++) if (!(x[e] >= low && x[e] <= high)) out[e] = apply(op, x[e], 0);
}

/** eˣ = 2ᵏ·eʳ with |r| ≤ ln(2)/2 */
export function exponentials(count: i32, x: F64s, out: F64s): void {
  const limit = 700.0;
  const rounder = f64x2.splat(ROUNDER);
  let inside = i64x2.splat(-1);
  for (let e = 0; e < count; e += 2) {
    const a = x.pair(e);
    inside = v128.and(inside, f64x2.le(f64x2.abs(a), f64x2.splat(limit)));
    const rounded = Series.step(rounder, a, f64x2.splat(Math.LOG2E));
    const k = f64x2.sub(rounded, rounder);
    const high = Series.step(a, k, f64x2.splat(-LN2_HIGH));
    const low = f64x2.mul(k, f64x2.splat(-LN2_LOW));
    const r = f64x2.add(high, low);
    const tail = Series.step(low, f64x2.mul(r, r), Series.twelve(EXP_SERIES, r));
    out.setPair(e, i64x2.add(f64x2.add(f64x2.splat(1), f64x2.add(high, tail)), i64x2.shl(rounded, 52)));
  }
  if (!i64x2.all_true(inside)) mend(Op.Exp, count, x, -limit, limit, out);
}

/** x = 2ᵏ(1 + f) with 1 + f in [√½, √2), and log(1 + f) = 2·atanh(s) with s = f / (2 + f), where 2s = f − sf. */
export function logarithms(count: i32, x: F64s, out: F64s): void {
  const rounder = f64x2.splat(ROUNDER);
  let inside = i64x2.splat(-1);
  for (let e = 0; e < count; e += 2) {
    const a = x.pair(e);
    inside = v128.and(inside, v128.and(f64x2.ge(a, f64x2.splat(SMALLEST_NORMAL)), f64x2.lt(a, f64x2.splat(Infinity))));
    const biased = i64x2.shr_u(i64x2.add(a, i64x2.splat(((<i64>1) << 62) - SQRT_HALF_BITS)), 52);
    const exponent = i64x2.sub(biased, i64x2.splat(1024));
    const k = f64x2.sub(i64x2.add(rounder, exponent), rounder);
    const f = f64x2.sub(i64x2.sub(a, i64x2.shl(exponent, 52)), f64x2.splat(1));
    const s = f64x2.div(f, f64x2.add(f, f64x2.splat(2)));
    const z = f64x2.mul(s, s);
    const halfSquare = f64x2.mul(f64x2.mul(f, f), f64x2.splat(0.5));
    const small = Series.step(
      f64x2.mul(k, f64x2.splat(LN2_LOW)),
      s,
      Series.step(halfSquare, z, Series.twelve(LOG_SERIES, z)),
    );
    out.setPair(e, Series.step(f64x2.sub(f, f64x2.sub(halfSquare, small)), k, f64x2.splat(LN2_HIGH)));
  }
  if (!i64x2.all_true(inside)) mend(Op.Log, count, x, SMALLEST_NORMAL, f64.MAX_VALUE, out);
}

/** `op` is Sin or Cos. x = kπ/2 + r + low with |r| ≤ π/4, where `low` is what rounding r lost. */
export function sines(op: Op, count: i32, x: F64s, out: F64s): void {
  const limit = 1e5;
  const rounder = f64x2.splat(ROUNDER);
  const one = f64x2.splat(1);
  const turn = i64x2.splat(i64(op == Op.Cos));
  let inside = i64x2.splat(-1);
  for (let e = 0; e < count; e += 2) {
    const a = x.pair(e);
    inside = v128.and(inside, f64x2.le(f64x2.abs(a), f64x2.splat(limit)));
    const rounded = Series.step(rounder, a, f64x2.splat(2 / Math.PI));
    const k = f64x2.sub(rounded, rounder);
    const high = Series.step(a, k, f64x2.splat(-HALF_PI_HIGH));
    const middle = f64x2.mul(k, f64x2.splat(HALF_PI_MIDDLE));
    const r = f64x2.sub(high, middle);
    const low = Series.step(f64x2.sub(f64x2.sub(high, r), middle), k, f64x2.splat(-HALF_PI_LOW));
    const z = f64x2.mul(r, r);
    const halfZ = f64x2.mul(z, f64x2.splat(0.5));
    const head = f64x2.sub(one, halfZ);
    const sine = f64x2.add(r, Series.step(f64x2.mul(low, head), f64x2.mul(r, z), Series.eight(SIN_SERIES, z)));
    const lost = f64x2.sub(f64x2.sub(f64x2.sub(one, head), halfZ), f64x2.mul(r, low));
    const cosine = f64x2.add(head, Series.step(lost, f64x2.mul(z, z), Series.eight(COS_SERIES, z)));
    const quadrant = i64x2.add(rounded, turn);
    const odd = i64x2.neg(i64x2.shr_u(i64x2.shl(quadrant, 63), 63));
    out.setPair(e, v128.xor(v128.bitselect(cosine, sine, odd), i64x2.shl(i64x2.shr_u(quadrant, 1), 63)));
  }
  if (!i64x2.all_true(inside)) mend(op, count, x, -limit, limit, out);
}
