/**
 * SQP with an augmented Lagrangian merit function and a non-monotone line search.
 * Dai and Schittkowski, A sequential quadratic programming algorithm with non-monotone line search, Pacific Journal of
 * Optimization 4 (2008), Algorithm 3.2.
 */
import { Vector } from "../../../linalg/vectors/vector.js";
import { DenseBfgs } from "../../../parts/bfgs.js";
import { DenseRun } from "../../../parts/dense-run.js";
import type { FirstOrder } from "../../../parts/first-order.js";
import { longestStep } from "../../../parts/line-search.js";
import { defineMethod } from "../../method.js";
import { tooLargeForDense } from "../../refusals.js";
import { DerivativePlan } from "./derivatives.js";
import { AugmentedLagrangian } from "./merit.js";
import { NonmonotoneSearch } from "./search.js";
import { SETTINGS, type SqpSettings } from "./settings.js";
import { MOST_RELAXATION, DirectionQp } from "./direction-qp.js";

/** B₀ keeps the first direction within this share of the sizes or, as written, this many times max(1, ‖x‖∞). */
const FIRST_REACH = { scaled: 0.3, written: 1e3 };
/** Below this error, forward differences are too coarse. */
const COARSE = 1e-4;

/** The larger of f and of its change over a step as long as x; 10 where both are 0. */
function objectiveSize({ objective, gradient, x }: FirstOrder): number {
  return Math.max(Math.abs(objective), gradient.normInf() * Math.max(1, x.normInf())) || 10;
}

class NonmonotoneSqp extends DenseRun<SqpSettings> {
  private readonly derivatives = new DerivativePlan(this.nlp, this.settings);
  /** (8) and (9). Departure: the first pair scales B₀ down to the curvature that it shows. */
  private readonly bfgs = new DenseBfgs(this.nlp.n, { firstScale: Math.min });
  private readonly subproblem = new DirectionQp(this.nlp);
  private readonly merit = new AugmentedLagrangian(this.nlp);
  private readonly search = new NonmonotoneSearch(this.settings, (alpha) =>
    this.trial.evaluateAlong(this.at.x, alpha, this.subproblem.d) ? this.merit.value(this.trial, alpha) : NaN,
  );
  private readonly work = new Vector(this.nlp.n);
  private stiffness = 1;
  private restoredObjective = Infinity;

  run(): void {
    const { monitor, iterate, subproblem, merit, bfgs } = this;
    if (!this.at.begin(this.derivatives)) return monitor.stopAtBadStart();
    this.startAfresh();
    for (;;) {
      const solved = subproblem.solve(this.at, bfgs.cholesky(), merit.v); // Step 1
      iterate.measure(this.at, solved ? subproblem.u : merit.v);
      if (!monitor.continues(iterate)) return;
      if (!this.hopeful() || !solved || !this.advance()) this.recover();
    }
  }

  /** Steps 2 to 7. Returns false if no step is taken. */
  private advance(): boolean {
    const { at, trial, subproblem, merit, search, bfgs, iterate, work } = this;
    const { d, u } = subproblem;
    let curvature: number;
    let value: number;
    let slope: number;
    do {
      curvature = bfgs.multiply(d, work).dot(d);
      if (!(curvature > 0)) return false;
      merit.aim(u, subproblem.progress * curvature, this.steps + 1); // Step 2
      value = merit.value(at, 0);
      slope = merit.slope(at, d);
    } while (slope >= 0 && subproblem.tighten(at, bfgs.cholesky(), merit.v)); // Step 3

    const size = Math.abs(value) + Math.abs(at.objective);
    if (!(slope < 1e-14 * size)) return false;
    if (Math.abs(slope) < this.settings.leastDecrease && iterate.isFeasible(this.monitor)) {
      this.monitor.stop("no-headway", "the next step promises less than leastDecrease", iterate);
      return true;
    }
    const alpha = search.search(value, -Math.abs(slope), Math.min(1, longestStep(at.x, d)), size, at.nlp.noise?.()); // Step 5
    if (alpha === 0 || trial.x.equals(at.x)) return false;

    this.count(search.decreased, subproblem.delta < MOST_RELAXATION ? alpha : 0);
    if (!search.decreased || iterate.error < COARSE) this.derivatives.sharpen();
    merit.advance(alpha); // Step 6
    if (!this.derivatives.differentiate(trial, merit.v, this.monitor.tolerance)) return false;
    subproblem.adaptPenalty(at.lagrangianGradient(u, work).dot(d) - at.gradient.dot(d), curvature); // Step 4
    bfgs.follow(at, trial, u); // Step 7
    this.takeTrial();
    iterate.step = alpha;
    return true;
  }

  /** Departure: B₀ and r₀ shrink with an objective whose value and gradient are both small. */
  private startAfresh(): void {
    const { at } = this;
    const unit = at.nlp.frame ? 1 : Math.min(1, objectiveSize(at) / 10);
    const reach = at.nlp.frame ? FIRST_REACH.scaled : FIRST_REACH.written * Math.max(1, at.x.normInf());
    this.bfgs.reset(Math.max(unit, at.gradient.normInf() / reach));
    this.merit.resetPenalties(at, unit * this.stiffness);
    this.subproblem.adaptPenalty(0, 1);
    this.search.forget();
  }

  /** Departure: where the paper stops, starts afresh; and if that will not do, regains feasibility first. */
  private recover(): void {
    const { at, iterate, derivatives, merit } = this;
    const sharpened = derivatives.sharpen();
    if (!derivatives.refresh(at)) return this.monitor.stop("fault", "no finite derivative", iterate);
    if (sharpened || !this.restarts("the line search finds no step")) return;
    if (iterate.phase === "restoration") {
      const cycles = at.objective > this.restoredObjective - 1e-3 * Math.abs(at.objective);
      if (cycles) this.stiffness *= this.settings.stiffening;
      this.restoredObjective = at.objective;
    }
    merit.v.fill(0);
    this.startAfresh();
  }
}

export const nonmonotoneSqp = defineMethod({
  summary: "small problems with no second derivatives, and noisy or costly functions",
  settings: SETTINGS,
  refusal: (structure) => tooLargeForDense(structure),
  noise: ({ noise }) => noise,
  run: (nlp, monitor, settings) => new NonmonotoneSqp(nlp, monitor, settings).run(),
});
