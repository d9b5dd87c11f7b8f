// Symmetric equilibration by powers of two, which adds no rounding error.
import { F64s, I32s } from "../arrays";
import { normInf } from "../vector/reductions";

/** Columns with this many entries in consecutive rows are worked on in pairs. */
const LONG_RUN = 6;

class Scalar {
  /** A power of two within a factor of 2 of 1/x, or 1 for x = 0. The product of any two is finite. */
  @inline static inversePower(x: f64): f64 {
    const exponent = <i32>(reinterpret<i64>(x) >> 52);
    return reinterpret<f64>((<i64>select(min(max(2046 - exponent, 512), 1534), 1023, exponent)) << 52);
  }

  /** A power of two within a factor of 2 of √x, or 0 for x = 0. */
  @inline static rootPower(x: f64): f64 {
    const exponent = reinterpret<i64>(x) >> 52;
    return reinterpret<f64>(select<i64>((exponent + 1023) >> 1, 0, exponent != 0) << 52);
  }
}

/** Whether entries from ≤ k < to are many, and in consecutive rows. */
function isRun(row: I32s, from: i32, to: i32): bool {
  return to - from >= LONG_RUN && row[to - 1] - row[from] == to - 1 - from;
}

/** Raises largest[i] to weight·|Aᵢⱼ| for the entries from ≤ k < to of a column, and returns their largest |Aᵢⱼ|. */
function raiseRows(row: I32s, value: F64s, from: i32, to: i32, weight: f64, largest: F64s): f64 {
  const both = f64x2.splat(weight);
  let column = f64x2.splat(0);
  if (inline.always(isRun(row, from, to))) {
    for (const out = largest.from(row[from] - from); from + 2 <= to; from += 2) {
      const size = f64x2.abs(value.pair(from));
      column = f64x2.pmax(column, size);
      out.setPair(from, f64x2.pmax(out.pair(from), f64x2.mul(both, size)));
    }
    column = f64x2.pmax(column, v128.shuffle<f64>(column, column, 1, 0));
  }
  for (; from < to; from++) {
    const size = f64x2.abs(v128.load64_zero(value.at(from)));
    const at = largest.at(row[from]);
    column = f64x2.pmax(column, size);
    v128.store64_lane(at, f64x2.pmax(v128.load64_zero(at), f64x2.mul(both, size)), 0);
  }
  return f64x2.extract_lane(column, 0);
}

/** Sets each scale in turn, or only those that are 0 or are not, so that the largest entry of its row is near 1. */
function sweep(n: i32, start: I32s, row: I32s, value: F64s, unset: bool, scale: F64s, largest: F64s): void {
  for (let j = 0; j < n; j++) {
    if ((scale[j] == 0) != unset) continue;
    let from = start[j];
    const to = start[j + 1];
    const diagonal = from < to && row[from] == j ? Scalar.rootPower(abs(value[from++])) : 0;
    let column = f64x2(largest[j], diagonal);
    let k = from;
    for (; k + 2 <= to; k += 2) {
      column = f64x2.pmax(column, f64x2.mul(f64x2.abs(value.pair(k)), scale.pick(row[k], row[k + 1])));
    }
    if (k < to) column = f64x2.pmax(column, f64x2.splat(abs(value[k]) * scale[row[k]]));
    const own = Scalar.inversePower(f64x2.extract_lane(f64x2.pmax(column, v128.shuffle<f64>(column, column, 1, 0)), 0));
    scale[j] = own;
    inline.always(raiseRows(row, value, from, to, own, largest));
  }
}

/**
 * Finds S so that every nonzero row of S·A·S has its largest entry near 1, and writes those entries to `scaled`.
 * One step of Ruiz's iteration brings all entries below 1 or so; one Gauss–Seidel sweep then raises each row as far
 * as it can go. A tiny diagonal beside ordinary entries thus stays tiny, and is not mistaken for a good pivot.
 * With longRow > 0, rows of that many entries or more give way: they are scaled last, and hold back no other row.
 * Returns false if an entry is not finite. `largest` is workspace of n.
 */
export function equilibrate(
  n: i32,
  start: I32s,
  row: I32s,
  value: F64s,
  longRow: i32,
  scale: F64s,
  largest: F64s,
  scaled: F64s,
): bool {
  if (!isFinite(normInf(start[n], value))) return false;
  largest.clear(n);
  for (let j = 0; j < n; j++) {
    const column = inline.always(raiseRows(row, value, start[j], start[j + 1], 1, largest));
    const size = f64x2.pmax(f64x2.splat(column), f64x2.splat(largest[j]));
    scale[j] = Scalar.inversePower(Scalar.rootPower(f64x2.extract_lane(size, 0)));
    largest[j] = 0;
  }
  if (longRow > 0) {
    for (let k = 0; k < start[n]; k++) largest[row[k]] += 1;
    for (let j = 0; j < n; j++) if (largest[j] + (start[j + 1] - start[j]) > longRow) scale[j] = 0;
    largest.clear(n);
  }
  sweep(n, start, row, value, false, scale, largest);
  if (longRow > 0) sweep(n, start, row, value, true, scale, largest);
  for (let j = 0, k = 0; j < n; j++) {
    const own = f64x2.splat(scale[j]);
    const end = start[j + 1];
    for (; k + 2 <= end; k += 2) {
      scaled.setPair(k, f64x2.mul(value.pair(k), f64x2.mul(own, scale.pick(row[k], row[k + 1]))));
    }
    if (k < end) scaled[k] = value[k] * (scale[j] * scale[row[k]]);
    k = end;
  }
  return true;
}
