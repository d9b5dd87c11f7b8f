/**
 * SQP with an augmented Lagrangian merit function and a non-monotone line search.
 * Dai and Schittkowski, A sequential quadratic programming algorithm with non-monotone line search, Pacific Journal of
 * Optimization 4 (2008), Algorithm 3.2.
 */
import { Vector } from "../../../linalg/vector.js";
import type { Nlp } from "../../../model/nlp.js";
import { DampedBfgs } from "../../../parts/damped-bfgs.js";
import { FirstOrder } from "../../../parts/first-order.js";
import { MeasuredIterate } from "../../../parts/measured-iterate.js";
import type { Monitor } from "../../../parts/monitor.js";
import { Restoration } from "../../../parts/restoration.js";
import { defineMethod } from "../../method.js";
import { tooLargeForDense } from "../dense-limit.js";
import { DerivativePlan } from "./derivatives.js";
import { AugmentedLagrangian } from "./merit.js";
import { NonmonotoneSearch } from "./search.js";
import { SETTINGS, type SqpSettings } from "./settings.js";
import { MOST_RELAXATION, Subproblem } from "./subproblem.js";

/** No trial step is longer than this many times max(1, ‖x‖∞), and B₀ keeps the first direction below the second. */
const REACH = 10;
const FIRST_REACH = 1e3;
/** Iterations that do not lower the merit function are borne this often while the error does not halve. */
const PATIENCE = 40;
/** A restart counts as this many of them. */
const RESTART_COST = 5;
/** This many infeasible iterations in a row with a step below CRAWL call for a restoration. */
const MOST_CRAWLS = 3;
const CRAWL = 0.02;
/** Below this error, forward differences are too coarse. */
const COARSE = 1e-4;

class NonmonotoneSqp {
  private at: FirstOrder;
  private trial: FirstOrder;
  private readonly derivatives: DerivativePlan;
  private readonly bfgs: DampedBfgs;
  private readonly subproblem: Subproblem;
  private readonly merit: AugmentedLagrangian;
  private readonly search: NonmonotoneSearch;
  private readonly iterate: MeasuredIterate;
  private readonly s: Vector;
  private readonly gamma: Vector;
  private restoration: Restoration | undefined = undefined;
  /** Iterations since the last start, this one included. */
  private age = 0;
  private crawls = 0;
  private setbacks = 0;
  private leastError = Infinity;

  constructor(
    private readonly nlp: Nlp,
    private readonly monitor: Monitor,
    private readonly settings: SqpSettings,
  ) {
    this.at = new FirstOrder(nlp);
    this.trial = new FirstOrder(nlp);
    this.derivatives = new DerivativePlan(nlp, settings);
    this.bfgs = new DampedBfgs(nlp.n);
    this.subproblem = new Subproblem(nlp);
    this.merit = new AugmentedLagrangian(nlp);
    this.iterate = new MeasuredIterate(nlp);
    this.s = new Vector(nlp.n);
    this.gamma = new Vector(nlp.n);
    this.search = new NonmonotoneSearch(settings, (alpha) =>
      this.trial.evaluateAlong(this.at.x, alpha, this.subproblem.d) ? this.merit.value(this.trial, alpha) : NaN,
    );
  }

  run(): void {
    const { monitor, iterate, subproblem, merit, bfgs } = this;
    if (!this.at.begin(this.derivatives)) return monitor.stop("evaluation-error", "no finite start");
    this.startAfresh();
    for (;;) {
      const solved = subproblem.solve(this.at, bfgs.cholesky().lower, merit.v); // Step 1
      if (!monitor.continues(iterate.measure(this.at, solved ? subproblem.u : merit.v))) return;
      if (iterate.error < this.leastError / 2) {
        this.leastError = iterate.error;
        this.setbacks = 0;
      }
      const stuck = this.setbacks > PATIENCE || (this.crawls >= MOST_CRAWLS && this.settings.restart);
      if (stuck || !solved || !this.advance()) this.recover();
    }
  }

  private get feasible(): boolean {
    return this.iterate.violation <= Math.max(this.monitor.tolerance, 1e-6);
  }

  /** Steps 2 to 7. Returns false if no step is taken. */
  private advance(): boolean {
    const { at, trial, subproblem, merit, search, bfgs, iterate, s } = this;
    const { d, u } = subproblem;
    let curvature: number;
    let value: number;
    let slope: number;
    this.age++;
    do {
      curvature = bfgs.matrix.multiply(d, s).dot(d);
      if (!(curvature > 0)) return false;
      merit.aim(u, subproblem.progress * curvature, this.age); // Step 2
      value = merit.value(at, 0);
      slope = merit.slope(at, d);
    } while (slope >= 0 && subproblem.tighten(at, bfgs.cholesky().lower, merit.v)); // Step 3

    const size = Math.abs(value) + Math.abs(at.objective);
    if (!(slope < 1e-14 * size)) return false;
    if (Math.abs(slope) < this.settings.leastDecrease && this.feasible) {
      this.monitor.stop("stalled", "the next step promises less than leastDecrease", iterate);
      return true;
    }
    const first = Math.min(1, (REACH * Math.max(1, at.x.normInf())) / d.normInf());
    const alpha = search.search(value, -Math.abs(slope), first, size); // Step 5
    if (alpha === 0 || trial.x.equals(at.x)) return false;

    if (!search.decreased) this.setbacks++;
    if (!search.decreased || iterate.error < COARSE) this.derivatives.sharpen();
    this.crawls = subproblem.delta >= MOST_RELAXATION || (alpha < CRAWL && !this.feasible) ? this.crawls + 1 : 0;
    merit.advance(alpha); // Step 6
    if (!this.derivatives.differentiate(trial, merit.v, this.monitor.tolerance)) return false;
    const gradient = at.lagrangianGradient(u, s);
    subproblem.adaptPenalty(gradient.dot(d) - at.gradient.dot(d), curvature); // Step 4
    this.updateHessian(gradient); // Step 7
    this.at = trial;
    this.trial = at;
    iterate.step = alpha;
    iterate.phase = undefined;
    return true;
  }

  /** (8) and (9), given ∇L(x, u). Departure: the first pair scales B₀ down to the curvature that it shows. */
  private updateHessian(gradient: Vector): void {
    const { at, trial, bfgs, s, gamma } = this;
    trial.lagrangianGradient(this.subproblem.u, gamma).axpy(-1, gradient);
    s.combine(1, trial.x, -1, at.x);
    if (bfgs.updates === 0) {
      const curvature = s.dot(gamma) / s.dot(s);
      if (curvature > 0) bfgs.reset(Math.min(curvature, bfgs.matrix.get(0, 0)));
    }
    bfgs.update(s, gamma);
  }

  private startAfresh(): void {
    const { at } = this;
    this.age = this.crawls = 0;
    this.bfgs.reset(Math.max(1, at.gradient.normInf() / (FIRST_REACH * Math.max(1, at.x.normInf()))));
    this.merit.resetPenalties(at);
    this.subproblem.adaptPenalty(0, 1);
    this.search.forget();
  }

  /** Departure: where the paper stops, starts afresh; and if that will not do, regains feasibility first. */
  private recover(): void {
    const { at, monitor, iterate, derivatives } = this;
    iterate.step = undefined;
    if (derivatives.sharpen() && derivatives.refresh(at)) return;
    const exhausted = this.setbacks > PATIENCE || this.age <= 1 || this.crawls > 0;
    if (
      !this.settings.restart ||
      (exhausted && this.feasible) ||
      this.setbacks > 2 * PATIENCE ||
      !derivatives.refresh(at)
    ) {
      return monitor.stop("stalled", "the line search finds no step", iterate);
    }
    if (exhausted) {
      const restoration = (this.restoration ??= new Restoration(this.nlp));
      const restored = restoration.restore(at, (residual) => residual.normInf() <= monitor.tolerance);
      if (!restored && iterate.measure(at, this.merit.v).violation > 1e-6) return restoration.giveUp(at, monitor);
    }
    iterate.phase = exhausted ? "restoration" : "restart";
    this.setbacks += RESTART_COST;
    this.merit.v.fill(0);
    this.startAfresh();
  }
}

export const nonmonotoneSqp = defineMethod({
  summary: "small problems with no second derivatives, and noisy or costly functions",
  settings: SETTINGS,
  refusal: (structure) => tooLargeForDense(structure),
  run: (nlp, monitor, settings) => new NonmonotoneSqp(nlp, monitor, settings).run(),
});
