import { kernels } from "../../wasm/kernels.js";
import { Indices, Vector } from "../vectors/vector.js";
import { DenseMatrix } from "./matrix.js";

/** The default share of the largest column norm below which a diagonal entry of R counts as zero. */
export const roundingLevel = ({ rows, columns }: DenseMatrix): number => 4 * Math.max(rows, columns) * Number.EPSILON;

/** What follows from A·Π = Q·R, however Q is held. */
export abstract class PivotedQr {
  rank = 0;
  /** R in the upper triangle. It has the shape of A. */
  abstract readonly r: DenseMatrix;
  /** Column k of A·Π is column `permutation[k]` of A. The first `rank` of them are independent. */
  abstract readonly permutation: Indices;
  /** Has an entry for each row at least. */
  protected abstract readonly work: Vector;

  /** x ← Q·x */
  abstract applyQ(x: Vector): Vector;
  /** x ← Qᵀ·x */
  abstract applyQTransposed(x: Vector): Vector;
  /** Fills `out` with the columns of Q from `first` on. */
  abstract formQ(out: DenseMatrix, first?: number): DenseMatrix;

  /** An orthonormal basis Z with AᵀZ = 0: the last rows − rank columns of Q, in the leading columns of `room`. */
  nullSpace(room: DenseMatrix): DenseMatrix {
    const { rows } = this.r;
    return this.formQ(room.block(0, 0, rows, rows - this.rank), this.rank);
  }

  /** x ← a minimizer of ‖A·x − b‖₂, with 0 for each dependent column. x may be b. */
  solve(b: Vector, x: Vector): Vector {
    const reflected = this.applyQTransposed(this.work.slice(0, b.length).copy(b));
    const independent = this.r.solveUpper(reflected.slice(0, this.rank));
    return x.fill(0).scatter(this.permutation.slice(0, this.rank), independent);
  }

  /** x ← the shortest solution of Aᵀ·x = b, leaving out the equations of dependent columns. x may be b. */
  solveTransposed(b: Vector, x: Vector): Vector {
    const independent = this.work.slice(0, this.rank).gather(this.permutation.slice(0, this.rank), b);
    x.fill(0).slice(0, this.rank).copy(this.r.solveUpperTransposed(independent));
    return this.applyQ(x);
  }
}

/**
 * A·Π = Q·R by Householder reflections with column pivoting, for a dense matrix of any shape and rank.
 * Nothing is allocated after the constructor.
 */
export class Qr extends PivotedQr {
  /** R in the upper triangle, and the reflectors below it. It has the shape of the matrix last factored. */
  r: DenseMatrix;
  readonly permutation: Indices;
  private readonly storage: DenseMatrix;
  private readonly tau: Vector;
  protected readonly work: Vector;

  /** Has room for matrices up to rows × columns. Without `pivoting`, Π = I and `rank` stops at the first small Rₖₖ. */
  constructor(
    rows: number,
    columns: number,
    private readonly pivoting = true,
  ) {
    super();
    this.r = this.storage = new DenseMatrix(rows, columns);
    this.permutation = new Indices(columns);
    this.tau = new Vector(Math.min(rows, columns));
    this.work = new Vector(Math.max(rows, 2 * columns));
  }

  /** Returns the rank: the number of |Rₖₖ| above `tolerance` times the largest column norm. */
  factor(A: DenseMatrix, tolerance = roundingLevel(A)): number {
    const { rows, columns } = A;
    if (rows !== this.r.rows || columns !== this.r.columns) this.r = this.storage.block(0, 0, rows, columns);
    const { pointer, stride } = this.r.copy(A);
    return (this.rank = kernels.qrFactor(
      rows,
      columns,
      pointer,
      stride,
      this.pivoting,
      tolerance,
      this.tau.pointer,
      this.permutation.pointer,
      this.work.pointer,
    ));
  }

  private apply<T extends Vector | DenseMatrix>(transposed: boolean, x: T): T {
    const { rows, columns, pointer, stride } = this.r;
    const many = x instanceof DenseMatrix;
    kernels.qrApply(
      rows,
      Math.min(rows, columns),
      pointer,
      stride,
      this.tau.pointer,
      transposed,
      many ? x.columns : 1,
      x.pointer,
      many ? x.stride : 0,
    );
    return x;
  }

  applyQ<T extends Vector | DenseMatrix>(x: T): T {
    return this.apply(false, x);
  }

  applyQTransposed<T extends Vector | DenseMatrix>(x: T): T {
    return this.apply(true, x);
  }

  formQ(out: DenseMatrix, first = 0): DenseMatrix {
    const { rows, columns, pointer, stride } = this.r;
    const count = Math.min(rows, columns);
    kernels.qrForm(rows, count, pointer, stride, this.tau.pointer, first, out.columns, out.pointer, out.stride);
    return out;
  }
}
