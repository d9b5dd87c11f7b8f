// The iterate and Newton direction of a primal-dual method for min f(x) subject to c(x) = 0 and bounds on x.
import { BoundSet } from "../linalg/bounds/bound-set.js";
import { Vector } from "../linalg/vectors/vector.js";
import type { WarmStart } from "../model/bounds.js";
import { FirstOrder } from "./first-order.js";
import { Headway } from "./headway.js";
import type { HessianKind } from "./hessian-model.js";
import type { Iterate } from "./monitor.js";
import { HessianSystem } from "./hessian-system.js";
import type { SlackedNlp } from "./slack-form.js";

/** How far a warm start is to be moved inside its bounds, and its least product of distance and multiplier. */
export const WARM_PUSH = 1e-6;
/** The dual shift for rows that depend on each other. */
const REGULARIZATION = 1e-9;
const IDLE = 1e-13;

export class InteriorPoint extends FirstOrder {
  /** To each finite bound. */
  readonly distance: Vector;
  private logarithms = NaN;

  constructor(
    nlp: SlackedNlp,
    private readonly bounds: BoundSet,
  ) {
    super(nlp);
    this.distance = new Vector(bounds.count);
  }

  override evaluate(): boolean {
    this.logarithms = this.bounds.distances(this.x, this.distance).sumOfLogs();
    return super.evaluate();
  }

  /** B = f − μ·Σ log distance */
  barrier(mu: number): number {
    return this.objective - mu * this.logarithms;
  }

  /** out ← ∇B */
  barrierGradient(mu: number, out: Vector): Vector {
    return this.bounds.addBarrierGradient(mu, this.distance, out.copy(this.gradient));
  }
}

export class PrimalDualState {
  mu = 1;
  /** The primal step length that led here. */
  alpha: number | undefined;
  at: InteriorPoint;
  trial: InteriorPoint;
  readonly bounds: BoundSet;
  readonly system: HessianSystem;
  readonly y: Vector;
  readonly z: Vector;
  readonly dx: Vector;
  readonly dy: Vector;
  readonly dz: Vector;
  /** ∇B where the direction was computed. */
  readonly barrierGradient: Vector;
  /** The box, around z, that a method lets z move in. */
  readonly low: Vector;
  readonly high: Vector;
  private readonly headway = new Headway();
  private readonly perVariable: Vector;
  private readonly perBound: Vector;

  constructor(
    readonly nlp: SlackedNlp,
    hessian?: HessianKind,
  ) {
    const { n, m } = nlp;
    const bounds = (this.bounds = new BoundSet(nlp.lower, nlp.upper));
    this.at = new InteriorPoint(nlp, bounds);
    this.trial = new InteriorPoint(nlp, bounds);
    this.system = new HessianSystem(nlp, hessian);
    [this.dx, this.barrierGradient, this.perVariable] = [n, n, n].map((size) => new Vector(size));
    [this.y, this.dy] = [new Vector(m), new Vector(m)];
    [this.z, this.dz, this.low, this.high, this.perBound] = Array.from({ length: 5 }, () => new Vector(bounds.count));
  }

  /** The mean of distance∘z, and 0 without bounds. */
  get complementarity(): number {
    return this.at.distance.dot(this.z) / Math.max(1, this.bounds.count);
  }

  /** Takes the multipliers of an earlier result, and a μ to match. `at` has been evaluated. */
  resume({ y, z }: WarmStart): void {
    this.y.copy(y);
    this.bounds.clampProducts(WARM_PUSH, Infinity, this.at.distance, this.bounds.slopes(z, this.z));
    this.mu = Math.max(WARM_PUSH, this.complementarity);
  }

  /** Factors [H + Σ, Jᵀ; J, 0] with Σ = z / distance, and solves for `dx` and `dy` with J·dx = −violation. */
  findDirection(violation = this.at.constraints): boolean {
    const { at, system, barrierGradient, y, dx, dy } = this;
    this.bounds.addCurvature(at.distance, this.z, system.kkt.primalDiagonal.fill(0));
    at.barrierGradient(this.mu, barrierGradient);
    return system.factor(at, REGULARIZATION) && system.solve(at, barrierGradient, y, violation, dx, dy);
  }

  /** Sets `dz` to match `dx`. Returns the longest α ≤ 1 that uses at most `fraction` of any distance. */
  completeDirection(fraction: number): number {
    const { at, bounds } = this;
    const slopes = bounds.slopes(this.dx, this.perBound);
    bounds.multiplierStep(this.mu, at.distance, this.z, slopes, this.dz);
    return at.distance.stepToBoundary(slopes, fraction);
  }

  /** Whether the last many steps have moved x by no more than rounding. */
  get stuck(): boolean {
    return this.headway.stalled;
  }

  takeTrial(alpha: number): void {
    this.headway.stalls(NaN, NaN, alpha * this.dx.normInf() > IDLE * this.at.x.normInf());
    [this.at, this.trial] = [this.trial, this.at];
    this.alpha = alpha;
  }

  /** The longest α ≤ 1 with low ≤ z + α·dz ≤ high. */
  longestDualStep(): number {
    const { z, dz, low, high, perBound } = this;
    const within = (edge: Vector, sign: number) =>
      perBound.combine(sign, z, -sign, edge).clamp(Number.MIN_VALUE, Infinity).scale(sign).stepToBoundary(dz, 1);
    return Math.min(within(low, 1), within(high, -1));
  }

  /** ∇f + Jᵀy − z, in a vector that the next call of any member overwrites. */
  dualResidual(): Vector {
    return this.bounds.spread(-1, this.z, this.at.lagrangianGradient(this.y, this.perVariable));
  }

  /** The 2-norm of (∇f + Jᵀy − z, c, distance∘z − μ). */
  residual(mu: number): number {
    const products = this.perBound.product(this.at.distance, this.z).affine(1, this.perBound, -mu);
    return Math.hypot(this.dualResidual().norm2(), this.at.constraints.norm2(), products.norm2());
  }

  iterate(phase?: string): Iterate {
    const { at, y, z } = this;
    const error = Math.max(this.dualResidual().normInf(), this.bounds.complementarityError(0, at.distance, z));
    return {
      x: at.x,
      y,
      objective: at.objective,
      violation: at.constraints.normInf(),
      stationarity: error / Math.max(1, at.gradient.normInf(), z.normInf()),
      step: this.alpha,
      barrier: this.mu,
      phase,
    };
  }
}
