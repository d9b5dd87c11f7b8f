import { Cholesky } from "../linalg/dense/cholesky.js";
import { DenseMatrix } from "../linalg/dense/matrix.js";
import { Vector } from "../linalg/vectors/vector.js";

/**
 * Powell's damping: moves γ towards Bs until sᵀγ ≥ damping·sᵀBs. Returns sᵀγ, or 0 if the pair must be skipped.
 * With `damping` 0, γ stays and a pair without positive curvature is skipped.
 */
export function dampen(s: Vector, gamma: Vector, Bs: Vector, damping: number): number {
  const sBs = s.dot(Bs);
  const sGamma = s.dot(gamma);
  if (!(sBs > 0) || !Number.isFinite(sBs + sGamma)) return 0;
  if (sGamma > damping * sBs) return sGamma;
  if (damping === 0) return 0;
  const theta = ((1 - damping) * sBs) / (sBs - sGamma);
  gamma.combine(theta, gamma, 1 - theta, Bs);
  return damping * sBs;
}

/** A dense positive definite approximation B of a Hessian, by BFGS updates with Powell's damping. */
export class DampedBfgs {
  /** Both triangles. */
  readonly matrix: DenseMatrix;
  /** Updates since the last reset. */
  updates = 0;
  private readonly factors: Cholesky;
  private factored = false;
  private readonly Bs: Vector;

  constructor(
    n: number,
    readonly damping = 0.2,
  ) {
    this.matrix = new DenseMatrix(n, n);
    this.factors = new Cholesky(n);
    this.Bs = new Vector(n);
    this.reset();
  }

  /** B ← scale·I */
  reset(scale = 1): void {
    this.matrix.values.fill(0);
    this.matrix.addDiagonal(scale);
    this.updates = 0;
    this.factored = false;
  }

  /** Takes in the step s and the change γ of the gradient, which it may overwrite. False if the pair was skipped. */
  update(s: Vector, gamma: Vector): boolean {
    const { matrix, Bs } = this;
    const sGamma = dampen(s, gamma, matrix.multiply(s, Bs), this.damping);
    if (sGamma === 0) return false;
    matrix.addOuter(-1 / s.dot(Bs), Bs, Bs);
    matrix.addOuter(1 / sGamma, gamma, gamma);
    this.updates++;
    this.factored = false;
    return true;
  }

  /** The Cholesky factors of B. If rounding has made B indefinite, it is reset first. */
  cholesky(): Cholesky {
    if (!this.factored && !this.factors.factor(this.matrix)) {
      this.reset();
      this.factors.factor(this.matrix);
    }
    this.factored = true;
    return this.factors;
  }
}
