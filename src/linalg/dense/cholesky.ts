import { kernels } from "../../wasm/kernels.js";
import { Vector } from "../vectors/vector.js";
import { DenseMatrix } from "./matrix.js";

/** A = L·Lᵀ for dense positive definite matrices. Nothing is allocated after the constructor. */
export class Cholesky {
  /** L, with zeros above the diagonal. It has the order of the matrix last factored. */
  lower: DenseMatrix;
  /** The column at which the last factorization broke down, or −1. Its pivot is left on the diagonal of `lower`. */
  failedPivot = -1;
  private readonly storage: DenseMatrix;
  private readonly work: Vector;

  /** Has room for matrices of order up to `capacity`. */
  constructor(capacity: number) {
    this.lower = this.storage = new DenseMatrix(capacity, capacity);
    this.work = new Vector(capacity);
  }

  private resize(n: number): DenseMatrix {
    if (n !== this.lower.rows) this.lower = this.storage.block(0, 0, n, n);
    return this.lower;
  }

  /** Factors A + shift·I from the lower triangle of A. Returns false at a pivot Lⱼⱼ² that is not above `leastPivot`. */
  factor(A: DenseMatrix, shift = 0, leastPivot = 0): boolean {
    const n = A.rows;
    const { pointer, stride } = this.resize(n).copy(A).keepLower().addDiagonal(shift);
    const done = kernels.choleskyFactor(n, n, pointer, stride, leastPivot);
    this.failedPivot = done < n ? done : -1;
    return done === n;
  }

  /** x ← A⁻¹b. x may be b. */
  solve(b: Vector, x: Vector): Vector {
    return this.solveInPlace(x.copy(b));
  }

  /** x ← A⁻¹x */
  solveInPlace<T extends Vector | DenseMatrix>(x: T): T {
    return this.lower.solveLowerTransposed(this.lower.solveLower(x));
  }

  /** A += x·xᵀ */
  update(x: Vector): void {
    const { rows, pointer, stride } = this.lower;
    kernels.copy(rows, x.pointer, this.work.pointer);
    kernels.choleskyUpdate(rows, pointer, stride, this.work.pointer);
  }

  /** A −= x·xᵀ. Returns false, and changes nothing, if the result would not be positive definite. */
  downdate(x: Vector): boolean {
    const { rows, pointer, stride } = this.lower;
    kernels.copy(rows, x.pointer, this.work.pointer);
    return kernels.choleskyDowndate(rows, pointer, stride, this.work.pointer) !== 0;
  }

  logDeterminant(): number {
    const { rows, pointer, stride } = this.lower;
    kernels.denseCopy(rows, 1, this.work.pointer, rows, pointer, stride + 1, 0);
    return 2 * kernels.sumOfLogs(rows, this.work.pointer);
  }
}
