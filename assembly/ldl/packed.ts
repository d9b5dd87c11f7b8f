// Lower triangles packed by columns, the layout of fronts and of the factor.
import { F64s, Lanes } from "../arrays";

export class Packed {
  /** Entries in the first `columns` columns of a triangle of order m. */
  @inline static count(m: i32, columns: i32): i32 {
    return columns * m - ((columns * (columns - 1)) >> 1);
  }

  /** Column j of a triangle of order m, indexed by row. */
  @inline static column(triangle: F64s, m: i32, j: i32): F64s {
    return triangle.from(j * m - ((j * (j + 1)) >> 1));
  }
}

/** max |x[i]| over from ≤ i < to. NaN entries are passed over. */
export function largestIn(x: F64s, from: i32, to: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  for (; from + 4 <= to; from += 4) {
    even = f64x2.pmax(even, f64x2.abs(x.pair(from)));
    odd = f64x2.pmax(odd, f64x2.abs(x.pair(from + 2)));
  }
  for (; from < to; from++) even = f64x2.pmax(even, f64x2.abs(v128.load64_zero(x.at(from))));
  return Lanes.max(f64x2.pmax(even, odd));
}
