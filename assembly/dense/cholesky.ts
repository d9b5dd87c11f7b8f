// A = L·Lᵀ in the lower triangle of a matrix stored by columns, `ld` entries apart.
import { F64s } from "../arrays";
import { affine } from "../vector/elementwise";
import { dot } from "../vector/reductions";
import { denseMultiplyAdd, denseRotate, hypotenuse } from "./matrix";
import { denseProduct } from "./product";
import { denseSolveTriangular } from "./triangular";

/** Panels up to this width are factored column by column. */
const NARROW = 16;

/**
 * Factors the n leading columns of a matrix of m ≥ n rows in place, halving wide panels so that most of the work is
 * matrix products. Returns n, or the first column whose pivot is not finite and above `least`; that pivot is left on
 * the diagonal.
 */
export function choleskyFactor(m: i32, n: i32, a: F64s, ld: i32, least: f64): i32 {
  if (n <= NARROW) {
    for (let j = 0; j < n; j++) {
      const column = a.from(j * (ld + 1));
      denseMultiplyAdd(m - j, j, a.from(j), ld, -1, a.from(j), ld, column);
      const pivot = column[0];
      if (!(pivot > least && pivot < Infinity)) return j;
      column[0] = sqrt(pivot);
      affine(m - j - 1, 1 / column[0], column.from(1), 0, column.from(1));
    }
    return n;
  }
  const half = ((n >> 1) + 3) & ~3;
  const done = choleskyFactor(m, half, a, ld, least);
  if (done < half) return done;
  const rest = a.from(half * (ld + 1));
  denseProduct(m - half, n - half, half, -1, a.from(half), 1, ld, a.from(half), ld, 1, rest, ld, true);
  return half + choleskyFactor(m - half, n - half, rest, ld, least);
}

/** L·Lᵀ += x·xᵀ, by plane rotations. Overwrites x. */
export function choleskyUpdate(n: i32, l: F64s, ld: i32, x: F64s): void {
  for (let j = 0; j < n; j++) {
    if (x[j] == 0) continue;
    const column = l.from(j * (ld + 1));
    const length = hypotenuse(column[0], x[j]);
    denseRotate(n - j, column, x.from(j), 1, column[0] / length, x[j] / length);
  }
}

/**
 * L·Lᵀ −= x·xᵀ, by the rotations that turn (L⁻¹x, √(1 − ‖L⁻¹x‖²)) into a unit vector. Overwrites x. Returns false,
 * with L unchanged, if the result would not be positive definite.
 */
export function choleskyDowndate(n: i32, l: F64s, ld: i32, x: F64s): bool {
  denseSolveTriangular(n, l, ld, true, false, x);
  const remainder = 1 - dot(n, x, x);
  if (!(remainder > f64.EPSILON)) return false;
  let length = sqrt(remainder);
  for (let j = n - 1; j >= 0; j--) {
    const entry = x[j];
    const longer = hypotenuse(length, entry);
    x[j] = 0; // from j on, x holds the column that is being rotated out of L
    denseRotate(n - j, x.from(j), l.from(j * (ld + 1)), 1, length / longer, entry / longer);
    length = longer;
  }
  return true;
}
