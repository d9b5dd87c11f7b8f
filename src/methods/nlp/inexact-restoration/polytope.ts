import { Vector } from "../../../linalg/vectors/vector.js";
import type { Nlp } from "../../../model/nlp.js";
import { DenseBfgs } from "../../../parts/bfgs.js";
import type { FirstOrder } from "../../../parts/first-order.js";
import { atMost, backtrack, interpolate } from "../../../parts/line-search.js";
import { StepQp } from "../../../parts/step-ranges.js";

const ARMIJO = 0.1;
const MOST_ROUNDS = 10;
/** The minimization ends when a round promises less than this share of the decrease so far. */
const ENOUGH = 1e-2;
/** A linear objective is minimized with a proximal term that would allow steps of this many radii. */
const LINEAR_REACH = 1e4;

/** The linearized feasible set π of (4) at the restored point y, and the minimization of f on it. */
export class Polytope {
  /** d_tan of (6), with η = 1, and the multipliers of that projection. */
  readonly tangent: Vector;
  readonly multipliers: Vector;
  /** The step from y that `minimize` found. */
  readonly s: Vector;
  private readonly projection: StepQp;
  private readonly qp: StepQp;
  /** A model of f alone, kept from one iteration to the next. It has no updates while f has shown no curvature. */
  private readonly bfgs: DenseBfgs;
  private readonly perVariable: Record<"z" | "direction" | "gradient" | "gamma" | "lastStep", Vector>;
  private value = NaN;

  constructor(
    private readonly nlp: Nlp,
    private readonly margin: number,
  ) {
    const { n } = nlp;
    const [z, direction, gradient, gamma, lastStep] = Array.from({ length: 5 }, () => new Vector(n));
    this.perVariable = { z, direction, gradient, gamma, lastStep };
    this.s = new Vector(n);
    this.projection = new StepQp(nlp.jacobianPattern);
    this.qp = new StepQp(nlp.jacobianPattern);
    this.tangent = this.projection.x;
    this.multipliers = this.projection.y;
    this.bfgs = new DenseBfgs(n, { firstScale: (curvature) => curvature, awaitsCurvature: true });
  }

  /** Forms π at y, and projects −∇f on it. */
  poseAt(y: FirstOrder): boolean {
    const [whole, confined] = [this.projection.ranges, this.qp.ranges];
    const { constraintLower: lower, constraintUpper: upper } = whole.linearize(y);
    confined.constraintLower.copy(lower.clamp(-Infinity, 0).openBeyond(this.margin));
    confined.constraintUpper.copy(upper.clamp(0, Infinity).openBeyond(this.margin));
    whole.q.copy(y.gradient);
    return this.projection.findStep(y.jacobian);
  }

  /** Step 2: goes along d_tan as in (14), and then lowers f further within the radius, so (15) holds for any τ. */
  minimize(y: FirstOrder, radius: number): void {
    const { s, tangent, projection, qp, bfgs } = this;
    const { direction, gradient } = this.perVariable;
    qp.ranges.lower.copy(projection.ranges.lower).clamp(-radius, radius);
    qp.ranges.upper.copy(projection.ranges.upper).clamp(-radius, radius);
    s.fill(0);
    this.value = y.objective;
    gradient.copy(y.gradient);
    this.descend(y, direction.affine(Math.min(1, radius / tangent.normInf()), tangent)); // (7)

    for (let round = 0; round < MOST_ROUNDS; round++) {
      if (bfgs.updates === 0) bfgs.reset(gradient.normInf() / (LINEAR_REACH * radius));
      const L = bfgs.cholesky();
      bfgs.matrix.multiplyAdd(-1, s, qp.ranges.q.copy(gradient));
      if (!qp.findStep(y.jacobian, L)) return;
      const promise = -gradient.dot(direction.combine(1, qp.x, -1, s));
      if (!(promise > (round === 0 ? 0 : ENOUGH * (y.objective - this.value))) || !this.descend(y, direction)) return;
    }
  }

  /** Backtracks from y + s along `direction`, and updates the gradient and the model of f. */
  private descend(y: FirstOrder, direction: Vector): boolean {
    const { nlp, s, bfgs, value } = this;
    const { z, gradient, gamma, lastStep } = this.perVariable;
    const slope = Math.min(0, gradient.dot(direction));
    let next = NaN;
    const shrink = (t: number) => interpolate(t, next - value, slope, 0.1, 0.9);
    const t = backtrack({ smallest: 1e-16, shrink }, (t) => {
      next = nlp.objective(z.combine(1, s, t, direction).axpy(1, y.x).project(z, nlp.lower, nlp.upper));
      return next > -Infinity && atMost(next, value + ARMIJO * t * slope, value);
    });
    if (t === 0) return false;
    s.axpy(t, direction);
    this.value = next;
    if (nlp.objectiveDegree <= 1) return true;

    nlp.gradient(z, gamma);
    if (!gamma.isFinite()) return false;
    gradient.axpy(1, gamma.axpy(-1, gradient));
    bfgs.update(lastStep.affine(t, direction), gamma);
    return true;
  }
}
