// Preconditioners from a stored matrix. Each is an operator that applies the inverse.
import { kernels } from "../../wasm/kernels.js";
import { diagonalOf } from "../sparse/blocks.js";
import type { Csc, Operator, SymmetricCsc } from "../sparse/csc.js";
import { Indices, Vector } from "../vectors/vector.js";
import { StoredMap } from "./map.js";

/**
 * The diagonal, with 1 in place of 0. For a symmetric matrix it is taken in absolute value, to be positive definite.
 */
export function usableDiagonal(A: Csc | SymmetricCsc, absolute: boolean): Vector {
  const diagonal = diagonalOf(A);
  diagonal.data.forEach((entry, i, data) => (data[i] = Number.isFinite(1 / entry) ? entry : 1));
  return absolute ? diagonal.absolute(diagonal) : diagonal;
}

export function diagonalPreconditioner(A: Csc | SymmetricCsc, absolute: boolean): Operator {
  const diagonal = usableDiagonal(A, absolute);
  return StoredMap.diagonal(diagonal.reciprocal(1, diagonal));
}

/**
 * Threshold incomplete Cholesky. At a breakdown the drop tolerance is divided by 10 down to `leastDrop`, and after
 * that a growing multiple of the diagonal is added (Manteuffel). The result is positive definite for any finite A.
 */
export function incompleteCholesky(A: SymmetricCsc, drop: number, leastDrop = drop): Operator {
  const n = A.columns;
  const matrix = new StoredMap("symmetric", n, A);
  const diagonal = usableDiagonal(A, true);
  const pattern = { start: new Indices(n + 1), row: new Indices(0) };
  const factor = new StoredMap("factor", n, { pattern, extra: new Vector(n) });
  for (let shift = 0; shift < 1e30;) {
    if (kernels.incompleteCholeskyFactor(matrix.pointer, diagonal.pointer, drop, shift, factor.pointer) >= 0)
      return factor;
    if (drop > 5 * leastDrop) drop /= 10;
    else shift = Math.max(1e-3, shift * (shift < 10 ? 3 : 100));
  }
  return diagonalPreconditioner(A, true);
}
