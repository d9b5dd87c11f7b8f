import type { ActiveBounds } from "../../../linalg/bounds/active-bounds.js";
import type { Csc } from "../../../linalg/sparse/csc.js";
import { Cholesky } from "../../../linalg/dense/cholesky.js";
import { DenseMatrix } from "../../../linalg/dense/matrix.js";
import { Vector } from "../../../linalg/vectors/vector.js";

/** Added to the diagonal, so that dependent rows leave it positive. Refinement takes its effect out again. */
const REGULARIZATION = 1e-13;
const PASSES = 3;

/**
 * H = I − B̄ᵀ(B̄B̄ᵀ + D)⁻¹B̄ on the free variables, where B̄ is the Jacobian without the columns of the held ones.
 * With D = 0 it is the projection (30), and with D = 1/p on the nonlinear rows the preconditioner (29). The paper's R
 * is a Schur complement of B̄B̄ᵀ + D, so one rank-one change of this factor updates both (Theorem 8.1).
 */
export class FaceProjection {
  private readonly rows: DenseMatrix;
  private readonly freeRows: DenseMatrix;
  private readonly gram: DenseMatrix;
  private readonly cholesky: Cholesky;
  private readonly softness: Vector;
  private readonly multipliers: Vector;
  private readonly work: Vector;

  constructor(
    private readonly bounds: ActiveBounds,
    m: number,
  ) {
    const n = bounds.free.length;
    this.rows = new DenseMatrix(m, n);
    this.freeRows = new DenseMatrix(m, n);
    this.gram = new DenseMatrix(m, m);
    this.cholesky = new Cholesky(m);
    this.softness = new Vector(m);
    this.multipliers = new Vector(m);
    this.work = new Vector(m);
  }

  /** D is `softness` times `soft`. Rows are scaled to entries of at most 1. */
  build(J: Csc, soft: Vector, softness: number): void {
    const scale = this.work.reciprocal(1, J.raiseToRowMaxima(this.work.fill(1e-100)));
    this.rows.load(J).scale(scale);
    this.softness.product(scale, scale).scale(softness).clamp(0, 1e200).product(this.softness, soft);
    this.factor();
  }

  /** Holds variable j on a side, or with 0 frees it. */
  change(j: number, side: number): void {
    this.bounds.set(j, side);
    const column = this.rows.column(j);
    if (side === 0) this.cholesky.update(column);
    else if (!this.cholesky.downdate(column)) this.factor();
  }

  /** out ← H·g, and residual ← g − Bᵀμ, whose held entries are the multipliers of their bounds (32). */
  apply(g: Vector, out: Vector, residual: Vector): Vector {
    const { rows, multipliers, work } = this;
    const { free } = this.bounds;
    out.product(free, residual.copy(g));
    multipliers.fill(0);
    for (let pass = 0; pass < PASSES && work.length > 0; pass++) {
      this.cholesky.solveInPlace(rows.multiply(out, work).addProduct(-1, this.softness, multipliers));
      multipliers.axpy(1, work);
      out.product(free, rows.transposeMultiplyAdd(-1, work, residual));
    }
    return out;
  }

  private factor(): void {
    const { freeRows, gram } = this;
    freeRows.copy(this.rows).scale(undefined, this.bounds.free);
    gram.symmetricProduct(freeRows, freeRows, "ABt").addDiagonal(1, this.softness);
    for (let shift = REGULARIZATION; shift < 1 && !this.cholesky.factor(gram, shift); shift *= 100);
  }
}
