// The zeros of F(w, μ) = (∇f + Jᵀy, c − μy), where w = (x, y), and the steps that approach them.
import { Vector } from "../../../linalg/vectors/vector.js";
import type { Nlp } from "../../../model/nlp.js";
import { FirstOrder } from "../../../parts/first-order.js";
import { type HessianKind } from "../../../parts/hessian-model.js";
import { atMost, backtrack, interpolateCubic, type Trial } from "../../../parts/line-search.js";
import type { Iterate } from "../../../parts/monitor.js";
import { HessianSystem } from "../../../parts/hessian-system.js";

const ARMIJO = 0.01;
const KAPPA = 0.1;
const SMALLEST_STEP = 1e-20;
const LEAST_CURVATURE = 1e-8;
const CURVATURE_SHIFT = 1e-4;
/** The dual shift where μ is 0 or lost in rounding, and rows depend on each other. */
const REGULARIZATION = 1e-10;

class PathPoint extends FirstOrder {
  readonly y = new Vector(this.nlp.m);
  /** ∇f + Jᵀy, once `complete` has run. */
  readonly dual = new Vector(this.nlp.n);
  private readonly shifted = new Vector(this.nlp.m);

  /** Computes the derivatives, and tells whether they are finite. */
  complete(): boolean {
    return this.differentiate() && this.lagrangianGradient(this.y, this.dual).isFinite();
  }

  /** c − μy, in a vector that the next call overwrites. */
  primal(mu: number): Vector {
    return this.shifted.combine(1, this.constraints, -mu, this.y);
  }

  /** ‖F(w, μ)‖∞ */
  residual(mu: number): number {
    return Math.max(this.dual.normInf(), this.primal(mu).normInf());
  }

  /** The primal-dual penalty function (6). */
  merit(mu: number, nu: number): number {
    return this.objective + (this.constraints.norm2() ** 2 + nu * this.primal(mu).norm2() ** 2) / (2 * mu);
  }
}

export class PenaltyPath {
  mu = 0;
  alpha: number | undefined;
  at: PathPoint;
  trial: PathPoint;
  readonly system: HessianSystem;
  private readonly dx: Vector;
  private readonly dy: Vector;
  private readonly Jdx: Vector;

  constructor(nlp: Nlp, hessian: HessianKind) {
    this.at = new PathPoint(nlp);
    this.trial = new PathPoint(nlp);
    this.system = new HessianSystem(nlp, hessian);
    [this.dx, this.dy, this.Jdx] = [nlp.n, nlp.m, nlp.m].map((size) => new Vector(size));
  }

  iterate(phase?: string): Iterate {
    const { x, y, objective, constraints, dual, gradient } = this.at;
    const stationarity = dual.normInf() / Math.max(1, gradient.normInf());
    const violation = constraints.normInf();
    return { x, y, objective, violation, stationarity, step: this.alpha, penalty: this.mu, phase };
  }

  /** Makes `trial` the whole Newton step (11), with μ in the matrix and `target` on the right. False if it fails. */
  extrapolate(target: number): boolean {
    this.system.update(this.at, this.at.y);
    return this.findDirection(target) && this.evaluateTrial(1) && this.trial.complete();
  }

  takeTrial(alpha: number): void {
    [this.at, this.trial] = [this.trial, this.at];
    this.alpha = alpha;
  }

  /** Steps 2 to 5 of Algorithm 2. False if the merit function cannot be lowered. */
  descend(nu: number): boolean {
    const { system, dx, mu } = this;
    system.update(this.at, this.at.y);
    if (!this.findDirection(mu)) return false;
    // The paper shifts a direction of little curvature at once. Its whole step is tried first here, since a shift of
    // 1e-4 would bound the steps on a flat or unbounded problem.
    if (this.curvature() < LEAST_CURVATURE * dx.dot(dx)) {
      if (this.search(nu, 1)) return true;
      if (!this.findDirection(mu, system.correction.shift + CURVATURE_SHIFT)) return false;
    }
    return this.search(nu, SMALLEST_STEP);
  }

  private findDirection(target: number, leastShift = 0): boolean {
    const { at, system, dx, dy } = this;
    system.kkt.dualDiagonal.fill(this.mu);
    if (!system.factor(at, REGULARIZATION, leastShift)) return false;
    return system.solve(at, at.gradient, at.y, at.primal(target), dx, dy);
  }

  /** dxᵀK·dx for K = H + δI + JᵀJ/μ (8). */
  private curvature(): number {
    return this.system.curvature(this.dx) + this.at.jacobian.multiply(this.dx, this.Jdx).norm2() ** 2 / this.mu;
  }

  private evaluateTrial(alpha: number): boolean {
    this.trial.y.combine(1, this.at.y, alpha, this.dy);
    return this.trial.evaluateAlong(this.at.x, alpha, this.dx);
  }

  /** The Armijo search (18). */
  private search(nu: number, smallest: number): boolean {
    const { at, trial, mu } = this;
    const merit = at.merit(mu, nu);
    const slope = -Math.max(0, this.curvature()) - (nu / mu) * at.primal(mu).norm2() ** 2; // (19)
    const trials: Trial[] = [];
    const shrink = () => interpolateCubic(trials[0], trials[1], slope, KAPPA, 1 - KAPPA);
    const alpha = backtrack({ smallest, shrink }, (alpha) => {
      const change = this.evaluateTrial(alpha) ? trial.merit(mu, nu) - merit : NaN;
      const lower = atMost(change, ARMIJO * alpha * slope, merit);
      trials.unshift([alpha, lower ? NaN : change]);
      return lower && trial.complete();
    });
    if (alpha === 0 || (trial.x.equals(at.x) && trial.y.equals(at.y))) return false;
    this.takeTrial(alpha);
    return true;
  }
}
