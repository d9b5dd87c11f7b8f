// The factorizations of dense symmetric matrices as karush/linalg offers them.
import { readNumbers } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { readSettings } from "../../settings.js";
import { Resident, scoped } from "../../wasm/arena.js";
import type { CscData } from "../sparse/csc.js";
import { readSymmetric, triangleSetting, type MatrixInput, type Triangle } from "../sparse/matrix-input.js";
import { Vector } from "../vectors/vector.js";
import { Cholesky } from "../dense/cholesky.js";
import { SymmetricEigen } from "../dense/eigen.js";
import { DenseMatrix } from "../dense/matrix.js";

/** Options of `cholesky`, `symmetricEigen` and `symmetricEigenvalues`. */
export interface SymmetricOptions {
  /** The half of the matrix that is given. By default it must be given whole. */
  triangle?: Triangle;
}

/** A = L·Lᵀ. The factor holds WebAssembly memory until `dispose` or garbage collection. */
export interface CholeskyFactor {
  /** The rows of L. */
  lower(): Float64Array[];
  /** Solves A·x = b. */
  solve(b: ArrayLike<number>): Float64Array;
  /** A ← A + x·xᵀ */
  update(x: ArrayLike<number>): void;
  /** A ← A − x·xᵀ. Returns false, and changes nothing, if A would not stay positive definite. */
  downdate(x: ArrayLike<number>): boolean;
  /** log det A, which cannot overflow as the determinant may. */
  logDeterminant(): number;
  /** Frees the memory at once. Any later use throws. */
  dispose(): void;
}

/** The result of `symmetricEigen`. */
export interface Eigensystem {
  /** Ascending. */
  values: Float64Array;
  /** Orthonormal; `vectors[k]` belongs to `values[k]`. */
  vectors: Float64Array[];
}

function readLower(matrix: unknown, options: unknown): CscData {
  return readSymmetric("matrix", matrix, readSettings("options", { triangle: triangleSetting() }, options));
}

/**
 * Factorizes a positive definite matrix, which is held densely. For any other it throws an `InputError` that names the
 * diagonal entry at which the factorization broke down.
 */
export function cholesky(matrix: MatrixInput, options?: SymmetricOptions): CholeskyFactor {
  const data = readLower(matrix, options);
  const resident = new Resident("cholesky");
  const { factor, work } = resident.build(() => {
    const factor = new Cholesky(data.rows);
    if (scoped(() => factor.factor(DenseMatrix.fromData(data)))) return { factor, work: new Vector(data.rows) };
    const j = factor.failedPivot;
    const reason = `the matrix is not positive definite: the pivot here is ${factor.lower.get(j, j)}`;
    throw new InputError(`matrix[${j}][${j}]`, reason);
  });
  const load = (field: string, values: unknown) => work.load(readNumbers(field, values, { length: work.length }));
  return {
    lower: () => resident.run(() => factor.lower.toRows()),
    solve: (b) => resident.run(() => factor.solveInPlace(load("b", b)).toArray()),
    update: (x) => resident.run(() => factor.update(load("x", x))),
    downdate: (x) => resident.run(() => factor.downdate(load("x", x))),
    logDeterminant: () => resident.run(() => factor.logDeterminant()),
    dispose: () => resident.dispose(),
  };
}

function decompose(lower: CscData, withVectors: boolean): Eigensystem {
  return scoped(() => {
    const eigen = new SymmetricEigen(lower.rows);
    eigen.factor(DenseMatrix.fromData(lower), withVectors);
    return { values: eigen.values.toArray(), vectors: withVectors ? eigen.vectors.toColumns() : [] };
  });
}

/** All eigenvalues and eigenvectors of a symmetric matrix, which is held densely. */
export function symmetricEigen(matrix: MatrixInput, options?: SymmetricOptions): Eigensystem {
  return decompose(readLower(matrix, options), true);
}

/** The eigenvalues of a symmetric matrix, ascending, in a fraction of the time that `symmetricEigen` takes. */
export function symmetricEigenvalues(matrix: MatrixInput, options?: SymmetricOptions): Float64Array {
  return decompose(readLower(matrix, options), false).values;
}
