// The barrier problem with its points, errors and Newton directions:
//
//     minimize φ = f(x) − μ·Σ log distanceₖ(x) + ½δ‖y‖²  subject to  c(x) − δy = 0,  with δ = softness·μ.
//
// The paper has δ = 0 and widens the bounds, so that there always is an interior. We may not evaluate outside them.
// The quadratic penalty that δ amounts to keeps the multipliers bounded instead, also where rows are dependent.
import { BoundSet } from "../../../linalg/bounds/bound-set.js";
import { Vector, type Indices } from "../../../linalg/vectors/vector.js";
import { FirstOrder } from "../../../parts/first-order.js";
import type { HessianKind } from "../../../parts/hessian-model.js";
import { HessianSystem } from "../../../parts/hessian-system.js";
import type { SlackedNlp } from "../../../parts/slack-form.js";

/** Multipliers larger than this on average scale the errors down (6). */
const S_MAX = 100;
/** A linear term of this many times μ keeps a variable with one bound from drifting off (section 3.7). */
const KAPPA_D = 1e-5;
/** The most by which distance∘z may differ from μ, as a factor (16). */
const KAPPA_SIGMA = 1e10;

/** A slack is reset only if that keeps this share of its distance to its bounds. */
const KEPT_DISTANCE = 0.1;

const HUGE_MULTIPLIER = 1e8;

export interface BarrierNlp extends SlackedNlp {
  /** A part of the Hessian that `hessian` leaves out. */
  readonly hessianDiagonal?: Vector;
  readonly slackRows?: Indices;
}

export class BarrierPoint extends FirstOrder {
  readonly y: Vector;
  readonly z: Vector;
  readonly distance: Vector;
  /** c − δy */
  readonly residual: Vector;
  /** ‖residual‖₁, and φ − f over μ. */
  theta = NaN;
  barrierTerm = NaN;

  constructor(nlp: SlackedNlp, bounds: number) {
    super(nlp);
    this.y = new Vector(nlp.m);
    this.residual = new Vector(nlp.m);
    this.z = new Vector(bounds);
    this.distance = new Vector(bounds);
  }

  override copy(other: BarrierPoint): this {
    this.y.copy(other.y);
    this.z.copy(other.z);
    this.distance.copy(other.distance);
    this.residual.copy(other.residual);
    this.theta = other.theta;
    this.barrierTerm = other.barrierTerm;
    return super.copy(other);
  }
}

export class Direction {
  readonly x: Vector;
  readonly y: Vector;
  readonly z: Vector;
  readonly distance: Vector;
  /** The longest steps that the fraction-to-boundary rule allows (15). */
  primalLimit = 1;
  dualLimit = 1;

  constructor(like: BarrierPoint) {
    this.x = new Vector(like.x.length);
    this.y = new Vector(like.y.length);
    this.z = new Vector(like.z.length);
    this.distance = new Vector(like.z.length);
  }

  copy(other: Direction): this {
    this.x.copy(other.x);
    this.y.copy(other.y);
    this.z.copy(other.z);
    this.distance.copy(other.distance);
    this.primalLimit = other.primalLimit;
    this.dualLimit = other.dualLimit;
    return this;
  }
}

export class BarrierProblem {
  mu = 0.1;
  softness = 0;
  /** Whether slacks follow their rows where they can, so that the curvature of a satisfied row blocks no step. */
  settlesSlacks = false;
  readonly bounds: BoundSet;
  point: BarrierPoint;
  trial: BarrierPoint;
  readonly system: HessianSystem;
  /** The parts of (5) at `point`, once `measure` has run. */
  violation = NaN;
  dualError = NaN;
  private complementarityScale = 1;
  private readonly damping: Vector;
  private readonly barrierGradient: Vector;
  private readonly rx: Vector;

  /** With `sibling`, which must have the same variables apart from slacks, the two share one factorization. */
  constructor(
    readonly nlp: BarrierNlp,
    readonly hessianKind: HessianKind,
    sibling?: BarrierProblem,
  ) {
    const bounds = (this.bounds = new BoundSet(nlp.lower, nlp.upper));
    this.point = new BarrierPoint(nlp, bounds.count);
    this.trial = new BarrierPoint(nlp, bounds.count);
    this.system = new HessianSystem(nlp, hessianKind, undefined, sibling?.system);
    this.damping = bounds.spread(KAPPA_D, this.point.z.fill(1), new Vector(nlp.n));
    this.barrierGradient = new Vector(nlp.n);
    this.rx = new Vector(nlp.n);
  }

  phi(point: BarrierPoint): number {
    return point.objective + this.mu * point.barrierTerm;
  }

  /** Computes the values at `point.x`, and tells whether they are finite. */
  evaluate(point: BarrierPoint): boolean {
    if (!point.evaluate()) return false;
    const { slackRows } = this.nlp;
    if (slackRows && this.settlesSlacks) this.bounds.settleSlacks(slackRows, KEPT_DISTANCE, point.x, point.constraints);
    this.bounds.distances(point.x, point.distance);
    this.weigh(point);
    return true;
  }

  /** Brings θ and φ up to date after a change of μ or y. */
  weigh(point: BarrierPoint): void {
    const { x, y, residual, constraints, distance } = point;
    point.theta = residual.combine(1, constraints, -this.softness * this.mu, y).norm1();
    point.barrierTerm = this.damping.dot(x) - distance.sumOfLogs() + 0.5 * this.softness * y.dot(y);
  }

  /** Evaluates `trial` at α along `step`. */
  tryStep(alpha: number, step: Direction, multiplierAlpha = alpha): boolean {
    const { trial, nlp } = this;
    trial.x.combine(1, this.point.x, alpha, step.x).project(trial.x, nlp.lower, nlp.upper);
    trial.y.combine(1, this.point.y, multiplierAlpha, step.y);
    return this.evaluate(trial);
  }

  /** Gives `trial` its bound multipliers and derivatives, and tells whether those are finite. */
  completeTrial(step: Direction, dualAlpha = step.dualLimit): boolean {
    const { point, trial, mu } = this;
    trial.z.combine(1, point.z, dualAlpha, step.z);
    this.bounds.clampProducts(mu / KAPPA_SIGMA, mu * KAPPA_SIGMA, trial.distance, trial.z);
    return trial.differentiate();
  }

  takeTrial(): void {
    [this.point, this.trial] = [this.trial, this.point];
  }

  /** ∇f + Jᵀy − z, in a vector that the next call of any member overwrites. */
  dualResidual(point: BarrierPoint): Vector {
    return this.bounds.spread(-1, point.z, point.lagrangianGradient(point.y, this.rx));
  }

  measure(): this {
    const { y, z, constraints } = this.point;
    const scale = (total: number, count: number) => Math.max(1, total / Math.max(1, count) / S_MAX);
    const zTotal = z.sum();
    this.violation = constraints.normInf();
    this.dualError = this.dualResidual(this.point).normInf() / scale(y.norm1() + zTotal, y.length + z.length);
    this.complementarityScale = scale(zTotal, z.length);
    return this;
  }

  /** Whether huge multipliers let δy stand in for the violation, which is then restoration's to remove. */
  leansOnSoftness(): boolean {
    return this.point.y.normInf() > HUGE_MULTIPLIER && this.point.residual.normInf() < 0.1 * this.violation;
  }

  /** The dual and complementarity parts of E_μ (5). */
  stationarity(mu: number): number {
    const { distance, z } = this.point;
    return Math.max(this.dualError, this.bounds.complementarityError(mu, distance, z) / this.complementarityScale);
  }

  /** The 1-norm of the primal-dual equations' residual, which the soft restoration of section 3.3 lowers. */
  primalDualError(point: BarrierPoint, scratch: Vector): number {
    const complementarity = scratch.product(point.distance, point.z).affine(1, scratch, -this.mu).norm1();
    return this.dualResidual(point).norm1() + point.theta + complementarity;
  }

  /** Factors the Newton system (13) at `point`, with the shifts that it needs. */
  factor(): boolean {
    const { point, system } = this;
    system.update(point, point.y);
    this.loadDiagonals();
    return system.factor(point, 1e-8 * this.mu ** 0.25);
  }

  /** In place of `factor`, if the last solve has left factors that are near enough. They show nothing of curvature. */
  resume(): boolean {
    this.loadDiagonals();
    return this.system.correction.resume(this.point.jacobian);
  }

  private loadDiagonals(): void {
    const { point, nlp } = this;
    const { kkt } = this.system;
    if (nlp.hessianDiagonal) kkt.primalDiagonal.copy(nlp.hessianDiagonal);
    else kkt.primalDiagonal.fill(0);
    this.bounds.addCurvature(point.distance, point.z, kkt.primalDiagonal);
    kkt.dualDiagonal.fill(this.softness * this.mu);
  }

  /** The direction that removes `violation` from the linearized constraints. False if there is none. */
  solve(violation: Vector, step: Direction): boolean {
    const { point, bounds, mu, barrierGradient } = this;
    bounds.addBarrierGradient(mu, point.distance, barrierGradient.combine(1, point.gradient, mu, this.damping));
    if (!this.system.solve(point, barrierGradient, point.y, violation, step.x, step.y)) return false;
    bounds.multiplierStep(mu, point.distance, point.z, bounds.slopes(step.x, step.distance), step.z); // (12)
    const tau = Math.max(0.99, 1 - mu); // (8)
    step.primalLimit = point.distance.stepToBoundary(step.distance, tau);
    step.dualLimit = point.z.stepToBoundary(step.z, tau);
    return step.primalLimit > 0;
  }

  /** The slope of φ along a direction just solved for. */
  slope(step: Direction): number {
    return this.barrierGradient.dot(step.x) + this.softness * this.mu * this.point.y.dot(step.y);
  }

  /** Sets y by least squares (36), or to 0 if that gives more than `largest`. */
  estimateMultipliers(largest: number): void {
    const { point, system } = this;
    if (point.y.length === 0) return;
    const gradient = this.bounds.spread(-1, point.z, this.rx.copy(point.gradient));
    const found = gradient.normInf() > 0 && system.kkt.leastSquaresMultipliers(point.jacobian, gradient, point.y);
    if (!found || point.y.normInf() > largest) point.y.fill(0);
    this.weigh(point);
  }
}
