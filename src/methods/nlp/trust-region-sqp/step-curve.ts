import type { DenseMatrix } from "../../../linalg/dense/matrix.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import { NullSpaceStep, type ConstraintBasis } from "../../../parts/null-space-step.js";

const MOST_SHIFTS = 100;

/** The steps Δx(λ) of (3.2): one λ both shifts B and shrinks the share α(λ) of the violation that is removed. */
export class StepCurve {
  /** Δx, λ and α of the last step. */
  readonly d: Vector;
  lambda = 0;
  share = 1;
  private readonly step: NullSpaceStep;
  /** ‖h̄‖, and ‖B‖·‖Zᵀg‖ / ‖h̄‖ */
  private distance = 0;
  private ratio = 0;
  private gradientNorm = 0;

  constructor(n: number) {
    this.d = new Vector(n);
    this.step = new NullSpaceStep(n);
  }

  /** The shortest step onto the linearized constraints. */
  get normal(): Vector {
    return this.step.normal;
  }

  prepare(basis: ConstraintBasis, B: DenseMatrix, g: Vector, h: Vector): void {
    const { step } = this;
    step.prepare(basis, B, g, h);
    this.distance = step.normal.norm2();
    this.gradientNorm = step.reducedGradientNorm;
    this.ratio = this.distance > 0 ? (B.values.norm2() * this.gradientNorm) / this.distance : Infinity;
  }

  /** Sets Δx(λ), and returns its length, or ∞ if the shifted reduced Hessian is singular. */
  moveTo(lambda: number): number {
    this.lambda = lambda;
    this.share = lambda <= 1 ? 1 : Math.min(1, Math.max(1 / lambda, this.ratio / lambda ** 2));
    return this.step.solve(this.share, lambda, this.d) ? this.d.norm2() : Infinity;
  }

  /** Sets Δx(0) if that lies within the radius, and else a step as long as it within `accuracy`. Returns the length. */
  fit(radius: number, accuracy = 0.125): number {
    const inside = this.distance < radius;
    let low = inside ? 0 : 1; // (5.7b)
    // Departure: (5.7a) can be too low, so the upper end is found on the way.
    let high = Infinity;
    let lambda = inside ? 0 : Math.max(1, (this.gradientNorm + this.distance) / radius);
    for (let k = 0; ; k++) {
      const length = this.moveTo(lambda);
      const error = length - radius;
      if ((lambda === 0 && error <= 0) || Math.abs(error) < accuracy * radius || k === MOST_SHIFTS) return length;
      if (error > 0) low = lambda;
      else high = lambda;
      lambda -= (length / radius) * (error / (this.lengthRate() / length)); // Hebden and Moré
      if (lambda > low && lambda < high) continue;
      lambda = high < Infinity ? Math.max(high / 10, Math.sqrt(low * high)) : Math.max(1e-8, 10 * low);
    }
  }

  /** The derivative of ½‖Δx‖² by λ. */
  private lengthRate(): number {
    const { lambda, share } = this;
    const power = share === 1 ? 0 : this.ratio > lambda ? 2 : 1;
    return this.step.lengthRate(share, power && (-power * share) / lambda);
  }
}
