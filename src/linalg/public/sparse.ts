// Sparse matrices as karush/linalg offers them: plain data.
import { readNumbers } from "../../arguments.js";
import { scoped } from "../../wasm/arena.js";
import { transposeData } from "../sparse/csc-data.js";
import { Csc, type CscData } from "../sparse/csc.js";
import { readMatrix, type MatrixInput } from "../sparse/matrix-input.js";
import { Vector } from "../vectors/vector.js";

/** A checked copy of a matrix in compressed sparse column form, with ascending rows and repeated entries added up. */
export function sparseMatrix(matrix: MatrixInput): CscData {
  return readMatrix("matrix", matrix);
}

/** The transpose, in the form that `sparseMatrix` gives. */
export function transpose(matrix: MatrixInput): CscData {
  return transposeData(readMatrix("matrix", matrix));
}

/** The product of a matrix and a vector. */
export function multiplyVector(matrix: MatrixInput, x: ArrayLike<number>): Float64Array {
  const data = readMatrix("matrix", matrix);
  const numbers = readNumbers("x", x, { length: data.columns });
  return scoped(() => Csc.from(data).multiply(Vector.from(numbers), new Vector(data.rows)).toArray());
}
