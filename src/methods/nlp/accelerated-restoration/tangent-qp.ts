import { Csc, SymmetricCsc } from "../../../linalg/sparse/csc.js";
import { Pattern } from "../../../linalg/sparse/pattern.js";
import { Vector, type Indices } from "../../../linalg/vectors/vector.js";
import type { FirstOrder } from "../../../parts/first-order.js";
import { hessianModel, type HessianModel } from "../../../parts/hessian-model.js";
import type { SlackedNlp } from "../../../parts/slack-form.js";
import { StepQp, StepRanges } from "../../../parts/step-ranges.js";
import { poll } from "../../../wasm/host.js";
import { PrimalMethod } from "../../../parts/qp/primal-active-set.js";

/**
 * Minimizes ∇fᵀs + ½sᵀ(H + σI)s within the bounds, subject to Js = 0 (43) or to Js = −h (Algorithm 4.4). H may be
 * indefinite: the primal active-set method finds a local solution, and from s = 0 it always meets (44).
 */
export class TangentQp {
  /** The step and ν. */
  readonly s: Vector;
  readonly multipliers: Vector;
  /** H: the Hessian of the Lagrangian, or for a problem without one, a damped BFGS matrix over the slacks too. */
  private readonly curvature: HessianModel;
  private readonly ranges: StepRanges;
  private readonly method: PrimalMethod;
  private readonly projection: StepQp;
  private readonly slots: Indices[];
  /** Departure: σ leaves out the slacks, whose moves follow from the others' at the scale of their rows. */
  private readonly weights: Vector;
  private readonly work: Vector;
  private readonly origin: Vector;

  constructor(nlp: SlackedNlp) {
    const { n, m, slacks = 0 } = nlp;
    this.curvature = hessianModel(nlp, nlp.hessian ? "auto" : "bfgs", {}, 0);
    const blocks = [{ pattern: this.curvature.matrix.pattern }, { pattern: Pattern.diagonal(n) }];
    const { pattern, slots } = Pattern.assemble(n, n, blocks);
    this.slots = slots;
    this.weights = new Vector(n);
    this.weights.slice(0, n - slacks).fill(1);
    this.work = new Vector(n);
    this.origin = new Vector(n);
    this.ranges = new StepRanges(n, m);
    const [P, A] = [new SymmetricCsc(pattern), new Csc(nlp.jacobianPattern)];
    this.method = new PrimalMethod({ ...this.ranges, n, m, start: this.origin, P, A, constant: 0 }, true);
    this.projection = new StepQp(nlp.jacobianPattern);
    this.s = this.method.x;
    this.multipliers = this.method.y;
  }

  /** ‖s‖², without the slacks. */
  get squaredLength(): number {
    return this.work.product(this.weights, this.s).dot(this.s);
  }

  /** Poses the problem at a point, with the Hessian for the multipliers y. One that is not finite counts as 0. */
  poseAt(at: FirstOrder, y: Vector): void {
    this.curvature.update(at, y);
    this.ranges.linearize(at).q.copy(at.gradient);
    this.method.qp.A.values.copy(at.jacobian.values);
  }

  /** With Js = −h, straight after `poseAt`. False if there is no solution. */
  solveLinearized(at: FirstOrder): boolean {
    return this.projection.findNewtonStep(at) && this.solveFrom(this.projection.x, 0);
  }

  /** With Js = 0. False if it is unbounded. */
  solveTangent(sigma: number): boolean {
    this.ranges.constraintLower.fill(0);
    this.ranges.constraintUpper.fill(0);
    return this.solveFrom(this.origin, sigma);
  }

  private solveFrom(start: Vector, sigma: number): boolean {
    const { method, slots } = this;
    const { P, n, m } = method.qp;
    P.values.fill(0).scatter(slots[0], this.curvature.matrix.values).scatterAdd(slots[1], sigma, this.weights);
    method.startAt(start);
    let left = 100 + 10 * (n + m);
    return method.iterate(() => (poll(), left-- > 0)) === "solved" && this.s.isFinite();
  }
}
