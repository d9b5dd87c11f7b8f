import { kernels } from "../../wasm/kernels.js";
import { Vector } from "../vectors/vector.js";
import { DenseMatrix } from "./matrix.js";

/** A = V·diag(λ)·Vᵀ for dense symmetric matrices of order n. Nothing is allocated after the constructor. */
export class SymmetricEigen {
  /** λ, ascending */
  readonly values: Vector;
  /** V: orthonormal columns in the order of `values` */
  readonly vectors: DenseMatrix;
  private readonly reduced: DenseMatrix;
  private readonly work: Vector;

  constructor(private readonly n: number) {
    this.values = new Vector(n);
    this.vectors = new DenseMatrix(n, n);
    this.reduced = new DenseMatrix(n, n);
    this.work = new Vector(2 * n);
  }

  /**
   * Reads the lower triangle of A. The values alone take about a quarter of the time. Returns false, with NaN in
   * `values`, if an entry is not finite.
   */
  factor(A: DenseMatrix, withVectors = true): boolean {
    const { pointer } = this.reduced.copy(A);
    const vectors = withVectors ? this.vectors.pointer : 0;
    if (kernels.symmetricEigen(this.n, pointer, this.values.pointer, vectors, this.work.pointer)) return true;
    this.values.fill(NaN);
    return false;
  }
}
