// The other two forms of the Newton equations in Nocedal and Wright, Section 16.6. Both take [H Aᵀ; A −D] with D > 0.
import { Ldl } from "../../../linalg/factor/ldl.js";
import { Control } from "../../../linalg/krylov/control.js";
import { projectedCgSteps } from "../../../linalg/saddle/projected-cg.js";
import { halves, symmetricSaddle } from "../../../linalg/saddle/system.js";
import { diagonalBlock, diagonalMatrix, diagonalOf, symmetricSum } from "../../../linalg/sparse/blocks.js";
import type { SymmetricCsc } from "../../../linalg/sparse/csc.js";
import { gram } from "../../../linalg/sparse/formed.js";
import { Stacked } from "../../../linalg/vectors/stacked.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import { scoped } from "../../../wasm/arena.js";
import type { ScaledQp } from "../scaled-qp.js";
import type { Alternative } from "./regularized-kkt.js";

/** Factorizes, without pivoting, another matrix of a fixed pattern in place of the Newton matrix. */
abstract class Substitute implements Alternative {
  protected readonly diagonal: Stacked;
  readonly ldl: Ldl;

  constructor(protected readonly qp: ScaledQp) {
    const { n, m } = qp.original;
    this.diagonal = new Stacked(n, m);
    this.diagonal.all.fill(1);
    const { pattern } = this.substitute();
    this.ldl = new Ldl(pattern, { signs: new Float64Array(pattern.rows).fill(1).fill(-1, n) });
  }

  factor({ pattern, values }: SymmetricCsc): void {
    this.diagonal.all.gather(pattern.start.slice(0, pattern.columns), values);
    scoped(() => this.ldl.factor(this.substitute()));
  }

  abstract solve(b: Vector, x: Vector): void;

  protected abstract substitute(): SymmetricCsc;
}

/** (16.62): eliminates the rows, and factorizes H + AᵀD⁻¹A by a modified Cholesky method. */
export class NormalEquations extends Substitute {
  solve(b: Vector, x: Vector): void {
    const { A } = this.qp;
    const [[dx, dy], [top, bottom]] = [halves(x, A.columns), halves(b, A.columns)];
    this.ldl.solve(A.transposeMultiplyAdd(-1, dy.quotient(bottom, this.diagonal.rows), dx.copy(top)), dx);
    A.multiplyAdd(-1, dx, dy.copy(bottom)).quotient(dy, this.diagonal.rows);
  }

  protected substitute(): SymmetricCsc {
    const { diagonal } = this;
    const { P, A } = this.qp;
    const rows = gram(A.transpose(), new Vector(A.rows).reciprocal(-1, diagonal.rows));
    const shift = diagonalOf(P).scale(-1).axpy(1, diagonal.variables);
    return symmetricSum(P.rows, [{ matrix: P }, { matrix: rows }, diagonalBlock(shift, 0)]);
  }
}

/**
 * (16.63) by Algorithm 16.2, with the slacks eliminated. The projection keeps H's diagonal, so P is never factorized.
 */
export class ProjectedConjugateGradients extends Substitute {
  private matrix: SymmetricCsc | undefined;

  override factor(matrix: SymmetricCsc): void {
    this.matrix = matrix;
    super.factor(matrix);
  }

  solve(b: Vector, x: Vector): void {
    const { matrix, ldl } = this;
    const { n } = this.qp.original;
    ldl.solve(b, x);
    if (!matrix) return;
    scoped(() => {
      const r = matrix.multiplyAdd(1, x, b.clone().scale(-1));
      const project = (residual: Vector, g: Vector) => {
        residual.slice(n).fill(0); // the rows hold from the start
        ldl.solve(residual, g);
        return g.dot(residual);
      };
      const control = new Control().set({ target: 0, limit: 2 * n + 10 });
      projectedCgSteps(matrix, project, { r, x, p: new Vector(x.length) }, control, { relative: 1e-8 });
    });
  }

  protected substitute(): SymmetricCsc {
    const { diagonal } = this;
    return symmetricSaddle(diagonalMatrix(diagonal.variables), this.qp.A, diagonalMatrix(diagonal.rows));
  }
}
