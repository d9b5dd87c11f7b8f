// exp, log, sin and cos of two numbers at a time, to within one unit in the last place. Each reduces its argument and
// sums a Taylor series, economized by Chebyshev polynomials over the reduced range. Arguments outside the range where that holds go to the scalar functions.
// Arrays are padded to an even length.
import { F64s } from "../arrays";
import { Op, apply } from "./ops";
import { BLOCK } from "./tape";

/** ln 2 and π/2 in pieces, all but the last so short that their products with the multiples used here are exact. */
const LN2_HIGH: f64 = 0.6931471805592082;
const LN2_LOW: f64 = 7.371002565167799e-13;
const HALF_PI_HIGH: f64 = 1.5707963267341256;
const HALF_PI_MIDDLE: f64 = 6.077100506303966e-11;
const HALF_PI_LOW: f64 = 2.0222662487959506e-21;
/** Adding 1.5·2⁵² rounds to an integer, and leaves it in the low bits. */
const ROUNDER: f64 = 6755399441055744;
/** 2⁶² less the bits of √½, and the bias of the exponent that adding it leaves. */
const LOG_BIAS = memory.data<i64>([0x4000000000000000 - 0x3fe6a09e667f3bcd, 1024]);
const EXP_LIMIT: f64 = 700;
const SINE_LIMIT: f64 = 1e5;
export const SMALLEST_NORMAL: f64 = 2.2250738585072014e-308;

/** (eʳ − 1 − r) / r² */
const EXP_SERIES = memory.data<f64>([
  0.5000000000000001, 0.1666666666666667, 0.04166666666662403, 0.008333333333326119, 0.0013888888917260632,
  0.0001984126987487566, 2.4801521223491958e-5, 2.7557255330683724e-6, 2.762012275502572e-7, 2.5105245845597667e-8,
]);
/** (2·atanh(s) − 2s) / s³ in powers of s² */
const LOG_SERIES = memory.data<f64>([
  0.666666666666667, 0.3999999999989895, 0.28571428626199113, 0.22222211101879027, 0.18182891314269,
  0.15331654528864494, 0.14617220101703512,
]);
/** (sin r − r) / r³ in powers of r² */
const SIN_SERIES = memory.data<f64>([
  -0.16666666666666666, 0.008333333333330946, -0.00019841269836755419, 2.7557316100836803e-6, -2.5051131474663988e-8,
  1.5918101877910613e-10,
]);
/** (cos r − 1 + r²/2) / r⁴ in powers of r² */
const COS_SERIES = memory.data<f64>([
  0.041666666666666664, -0.0013888888888887395, 2.480158729876363e-5, -2.755731727061801e-7, 2.0876146029590015e-9,
  -1.1382614811253895e-11,
]);

/** The engine builds a vector constant from integer registers each time, and a load is quicker. */
const CONSTANTS = memory.data<f64>([
  0.5,
  1,
  2,
  ROUNDER,
  Math.LOG2E,
  LN2_HIGH,
  LN2_LOW,
  2 / Math.PI,
  HALF_PI_HIGH,
  HALF_PI_MIDDLE,
  HALF_PI_LOW,
  EXP_LIMIT,
  SINE_LIMIT,
  SMALLEST_NORMAL,
  f64.MAX_VALUE,
]);

const enum Both {
  Half,
  One,
  Two,
  Rounder,
  Log2E,
  Ln2High,
  Ln2Low,
  TwoOverPi,
  HalfPiHigh,
  HalfPiMiddle,
  HalfPiLow,
  ExpLimit,
  SineLimit,
  SmallestNormal,
  Largest,
}

class Series {
  @inline static of(constant: Both): v128 {
    return v128.load64_splat(CONSTANTS + 8 * constant);
  }
  /** a + b·c */
  @inline static step(a: v128, b: v128, c: v128): v128 {
    return f64x2.add(a, f64x2.mul(b, c));
  }
  /** Four terms of the series at `table`, given z and z². */
  @inline static four(table: usize, z: v128, z2: v128): v128 {
    return Series.step(Series.two(table, z), Series.two(table + 16, z), z2);
  }
  @inline static two(table: usize, z: v128): v128 {
    return Series.step(v128.load64_splat(table), v128.load64_splat(table, 8), z);
  }
  @inline static six(table: usize, z: v128, z2: v128): v128 {
    return Series.step(Series.two(table, z), Series.four(table + 16, z, z2), z2);
  }
}

const HALFWAY = memory.data(32 * BLOCK, 16);

/** What the reduction of a pair leaves for its series. In two short loops the processor overlaps more pairs than in one. */
class Half {
  @inline static keep(e: i32, part: usize, value: v128): void {
    v128.store(((<usize>e) << 5) + (part << 4), value, HALFWAY);
  }
  @inline static of(e: i32, part: usize): v128 {
    return v128.load(((<usize>e) << 5) + (part << 4), HALFWAY);
  }
}

/** Recomputes the entries whose argument is not in [low, high]. */
function mend(op: Op, count: i32, x: F64s, low: f64, high: f64, out: F64s): void {
  for (let e = 0; e < ((count + 1) & ~1); e++) if (!(x[e] >= low && x[e] <= high)) out[e] = apply(op, x[e], 0);
}

/** eˣ = 2ᵏ·eʳ with |r| ≤ ln(2)/2 */
export function exponentials(count: i32, x: F64s, out: F64s): void {
  let inside = i64x2.splat(-1);
  for (let e = 0; e < count; e += 2) {
    const a = x.pair(e);
    inside = v128.and(inside, f64x2.le(f64x2.abs(a), Series.of(Both.ExpLimit)));
    const rounded = Series.step(Series.of(Both.Rounder), a, Series.of(Both.Log2E));
    const minusK = f64x2.sub(Series.of(Both.Rounder), rounded);
    const high = Series.step(a, minusK, Series.of(Both.Ln2High));
    Half.keep(e, 0, high);
    Half.keep(e, 1, f64x2.mul(minusK, Series.of(Both.Ln2Low)));
    Half.keep(e, 2, i64x2.shl(rounded, 52));
  }
  for (let e = 0; e < count; e += 2) {
    const high = Half.of(e, 0);
    const low = Half.of(e, 1);
    const r = f64x2.add(high, low);
    const r2 = f64x2.mul(r, r);
    const series = Series.step(Series.four(EXP_SERIES, r, r2), Series.six(EXP_SERIES + 32, r, r2), f64x2.mul(r2, r2));
    const tail = Series.step(low, r2, series);
    out.setPair(e, i64x2.add(f64x2.add(Series.of(Both.One), f64x2.add(high, tail)), Half.of(e, 2)));
  }
  if (!i64x2.all_true(inside)) mend(Op.Exp, count, x, -EXP_LIMIT, EXP_LIMIT, out);
}

/** x = 2ᵏ(1 + f) with 1 + f in [√½, √2), and log(1 + f) = 2·atanh(s) with s = f / (2 + f), where 2s = f − sf. */
export function logarithms(count: i32, x: F64s, out: F64s): void {
  let inside = i64x2.splat(-1);
  for (let e = 0; e < count; e += 2) {
    const a = x.pair(e);
    inside = v128.and(
      inside,
      v128.and(f64x2.ge(a, Series.of(Both.SmallestNormal)), f64x2.le(a, Series.of(Both.Largest))),
    );
    const biased = i64x2.shr_u(i64x2.add(a, v128.load64_splat(LOG_BIAS)), 52);
    const exponent = i64x2.sub(biased, v128.load64_splat(LOG_BIAS, 8));
    const k = f64x2.sub(i64x2.add(Series.of(Both.Rounder), exponent), Series.of(Both.Rounder));
    const f = f64x2.sub(i64x2.sub(a, i64x2.shl(exponent, 52)), Series.of(Both.One));
    Half.keep(e, 0, k);
    Half.keep(e, 1, f);
    Half.keep(e, 2, f64x2.div(f, f64x2.add(f, Series.of(Both.Two))));
  }
  for (let e = 0; e < count; e += 2) {
    const k = Half.of(e, 0);
    const f = Half.of(e, 1);
    const s = Half.of(e, 2);
    const z = f64x2.mul(s, s);
    const halfSquare = f64x2.mul(f64x2.mul(f, f), Series.of(Both.Half));
    const series = Series.step(v128.load64_splat(LOG_SERIES), z, Series.six(LOG_SERIES + 8, z, f64x2.mul(z, z)));
    const small = Series.step(f64x2.mul(k, Series.of(Both.Ln2Low)), s, Series.step(halfSquare, z, series));
    out.setPair(e, Series.step(f64x2.sub(f, f64x2.sub(halfSquare, small)), k, Series.of(Both.Ln2High)));
  }
  if (!i64x2.all_true(inside)) mend(Op.Log, count, x, SMALLEST_NORMAL, f64.MAX_VALUE, out);
}

/** x = kπ/2 + r + low with |r| ≤ π/4, where `low` is what rounding r lost. Both functions cost little more than one. */
export function sinesAndCosines(count: i32, x: F64s, sines: F64s, cosines: F64s): void {
  let inside = i64x2.splat(-1);
  for (let e = 0; e < count; e += 2) {
    const a = x.pair(e);
    inside = v128.and(inside, f64x2.le(f64x2.abs(a), Series.of(Both.SineLimit)));
    const rounded = Series.step(Series.of(Both.Rounder), a, Series.of(Both.TwoOverPi));
    const k = f64x2.sub(rounded, Series.of(Both.Rounder));
    const high = f64x2.sub(a, f64x2.mul(k, Series.of(Both.HalfPiHigh)));
    const middle = f64x2.mul(k, Series.of(Both.HalfPiMiddle));
    const r = f64x2.sub(high, middle);
    Half.keep(e, 0, r);
    Half.keep(e, 1, f64x2.sub(f64x2.sub(f64x2.sub(high, r), middle), f64x2.mul(k, Series.of(Both.HalfPiLow))));
    Half.keep(e, 2, rounded);
  }
  for (let e = 0; e < count; e += 2) {
    const r = Half.of(e, 0);
    const low = Half.of(e, 1);
    const rounded = Half.of(e, 2);
    const z = f64x2.mul(r, r);
    const z2 = f64x2.mul(z, z);
    const halfZ = f64x2.mul(z, Series.of(Both.Half));
    const head = f64x2.sub(Series.of(Both.One), halfZ);
    const sine = f64x2.add(r, Series.step(f64x2.mul(low, head), f64x2.mul(r, z), Series.six(SIN_SERIES, z, z2)));
    const lost = f64x2.sub(f64x2.sub(f64x2.sub(Series.of(Both.One), head), halfZ), f64x2.mul(r, low));
    const cosine = f64x2.add(head, Series.step(lost, z2, Series.six(COS_SERIES, z, z2)));
    // The two low bits of `rounded` are the quadrant.
    const oddSign = i64x2.shl(rounded, 63);
    const swap = v128.and(v128.xor(sine, cosine), i64x2.neg(i64x2.shr_u(oddSign, 63)));
    const sign = i64x2.shl(i64x2.shr_u(rounded, 1), 63);
    sines.setPair(e, v128.xor(v128.xor(sine, swap), sign));
    cosines.setPair(e, v128.xor(v128.xor(cosine, swap), v128.xor(sign, oddSign)));
  }
  if (i64x2.all_true(inside)) return;
  mend(Op.Sin, count, x, -SINE_LIMIT, SINE_LIMIT, sines);
  mend(Op.Cos, count, x, -SINE_LIMIT, SINE_LIMIT, cosines);
}
