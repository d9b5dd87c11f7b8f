// The normal equations of a semidefinite cone.
import { F64s, I32s } from "../arrays";
import { pollAfter } from "../dense/product";
import { product } from "../vector/elementwise";
import { semidefiniteScale, unpack } from "./semidefinite";

/** A pair of entries takes as long as this many operations of a matrix product. */
const PAIR_COST: f64 = 30;

/**
 * Writes the lower triangle, by columns, of Bᵀ·S·diag(weights)·Sᵀ·B. B is sparse, and its m columns are packed matrices
 * of order n, best with the fullest first. If the weights are `uniform`, columns with few entries are multiplied entry
 * by entry (Fujisawa, Kojima and Nakata's third formula), and the others through S. The diagonal is raised by the
 * share `lift`, so that rounding leaves the matrix positive definite.
 */
export function semidefiniteSchur(
  n: i32,
  x: F64s,
  l: F64s,
  weights: F64s,
  uniform: bool,
  lift: f64,
  m: i32,
  start: I32s,
  row: I32s,
  value: F64s,
  out: F64s,
  work: F64s,
): void {
  const size = (n * (n + 1)) >> 1;
  const column = F64s.make(size);
  const whole = unpack(n, x, work.from(2 * n * n));
  // A packed entry's row and column, as the high and low half of a word.
  const places = I32s.make(size);
  for (let j = 0, k = 0; j < n; j++) for (let i = j; i < n; i++) places[k++] = (i << 16) | j;

  for (let j = 0; j < m; j++) {
    const first = start[j];
    const end = start[j + 1];
    const pairs = <f64>(end - first) * <f64>(start[m] - first);
    const sparse = uniform && PAIR_COST * pairs < 12 * <f64>size * <f64>(n + 30);
    if (sparse) pollAfter(PAIR_COST * pairs);
    else {
      column.clear(size);
      for (let f = first; f < end; f++) column[row[f]] = value[f];
      semidefiniteScale(n, l, true, column, column, work);
      product(size, column, weights, column);
      semidefiniteScale(n, l, false, column, column, work);
    }
    for (let i = j; i < m; i++, out = out.from(1)) {
      let sum: f64 = 0;
      for (let e = start[i]; e < start[i + 1]; e++) {
        sum +=
          value[e] *
          (sparse
            ? weights[0] * pairSum(n, whole, places, row[e], end - first, row.from(first), value.from(first))
            : column[row[e]]);
      }
      out[0] = i == j ? sum * (1 + lift) : sum;
    }
  }
  places.free();
  column.free();
}

/** Packed entry k of X·B·X, for the packed B with `count` entries. */
function pairSum(n: i32, x: F64s, places: I32s, k: i32, count: i32, row: I32s, value: F64s): f64 {
  const left = x.from((places[k] >> 16) * n);
  const right = x.from((places[k] & 0xffff) * n);
  let sum: f64 = 0;
  for (let f = 0; f < count; f++) {
    const r = places[row[f]] >> 16;
    const s = places[row[f]] & 0xffff;
    sum += value[f] * (r == s ? Math.SQRT1_2 : 1) * (left[r] * right[s] + left[s] * right[r]);
  }
  return left == right ? Math.SQRT1_2 * sum : sum;
}
