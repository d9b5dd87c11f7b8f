/**
 * SQP for equality constraints, with a line search on Fletcher's differentiable exact penalty function.
 * Powell and Yuan, A recursive quadratic programming algorithm that uses differentiable exact penalty functions,
 * Mathematical Programming 35 (1986), Sections 2 and 5.
 */
import { Vector } from "../../linalg/vectors/vector.js";
import { DenseBfgs } from "../../parts/bfgs.js";
import { DenseRun } from "../../parts/dense-run.js";
import type { FirstOrder } from "../../parts/first-order.js";
import { FletcherMerit, type FletcherPoint } from "../../parts/fletcher-merit.js";
import { hessianModel } from "../../parts/hessian-model.js";
import { longestStep } from "../../parts/line-search.js";
import { ConstraintBasis, NullSpaceStep } from "../../parts/null-space-step.js";
import { SlackForm } from "../../parts/slack-form.js";
import { choice, flag, numeric, type Settings } from "../../settings.js";
import { defineMethod, Refusal } from "../method.js";
import { unlessDenseEqualities } from "../refusals.js";

const SETTINGS = {
  /** The first σ. */
  penalty: numeric(10, { above: 0, below: Infinity }),
  /** B: the damped BFGS matrix, or the Hessian of the Lagrangian. */
  hessian: choice("quasi-newton", "exact"),
  /** Whether to start afresh from the current point, in place of stopping, when the line search fails. */
  restart: flag(true),
};

const MU = 0.1;
const DAMPING = 0.1;
const TRIALS = 10;

class ExactPenaltySqp extends DenseRun<Settings<typeof SETTINGS>> {
  private readonly exact = this.settings.hessian === "exact" ? hessianModel(this.nlp) : undefined;
  private readonly bfgs = new DenseBfgs(this.nlp.n, { damping: DAMPING });
  /** The factors of the Jacobian at the point last estimated. */
  private readonly basis = new ConstraintBasis(this.nlp.n, this.nlp.m);
  private readonly step = new NullSpaceStep(this.nlp.n);
  private readonly merit = new FletcherMerit(this.settings.penalty, MU, TRIALS);
  private readonly y = new Vector(this.nlp.m);
  private readonly trialY = new Vector(this.nlp.m);
  private readonly d = new Vector(this.nlp.n);
  private readonly work = new Vector(this.nlp.n);

  run(): void {
    const { monitor, iterate, merit, y } = this;
    if (!this.at.begin()) return monitor.stopAtBadStart();
    this.startAfresh();
    while (monitor.continues(iterate.measure(this.at, y))) {
      if (this.hopeful() && this.findDirection() && this.search()) iterate.penalty = merit.penalty;
      else if (this.restarts("the line search finds no step")) this.startAfresh();
    }
  }

  private startAfresh(): void {
    this.estimate(this.at, this.y);
    this.bfgs.reset();
    this.iterate.penalty = this.merit.penalty = this.settings.penalty;
  }

  /** Gives a point its least-squares multipliers (2.2). */
  private estimate({ objective, constraints, gradient, jacobian }: FirstOrder, multipliers: Vector): FletcherPoint {
    this.basis.factor(jacobian);
    return { objective, constraints, multipliers: this.basis.multipliers(gradient, multipliers) };
  }

  /** (2.5) and (2.6). Departure: a B that is not positive definite on the null space is shifted until it is. */
  private findDirection(): boolean {
    const { at, exact, step } = this;
    const B = this.bfgs.matrix;
    if (exact?.update(at, this.y) === false) return false;
    step.prepare(this.basis, exact ? B.load(exact.matrix) : B, at.gradient, at.constraints);
    const size = Math.max(1, B.values.normInf());
    for (let shift = 0; shift < 1e6 * size; shift = Math.max(1e-6 * size, 10 * shift)) {
      if (step.solve(1, shift, this.d)) return Boolean(B.addDiagonal(shift));
    }
    return false;
  }

  /** Step 2, and the move. Every trial needs the derivatives, for its multipliers. False if there is no step. */
  private search(): boolean {
    const { at, trial, bfgs, merit, y, trialY, d } = this;
    const direction = {
      slope: at.gradient.dot(d),
      curvature: bfgs.multiply(d, this.work).dot(d),
      first: Math.min(1, longestStep(at.x, d)),
      smallest: 0,
      negligible: 1e-14 * (1 + at.x.normInf()) * at.jacobian.values.normInf(),
    };
    const from = { objective: at.objective, constraints: at.constraints, multipliers: y };
    const beta = merit.search(from, direction, (alpha) =>
      trial.evaluateAlong(at.x, alpha, d) && trial.differentiate() ? this.estimate(trial, trialY) : undefined,
    );
    if (beta === 0 || trial.x.equals(at.x)) return false;
    this.count(merit.decreased, beta);
    if (!this.exact) bfgs.follow(at, trial, trialY, y); // (5.3)
    this.takeTrial();
    y.copy(trialY);
    this.iterate.step = beta;
    return true;
  }
}

export const exactPenaltySqp = defineMethod({
  summary: "small problems with equality constraints and first derivatives; full steps near the solution",
  settings: SETTINGS,
  refusal: unlessDenseEqualities,
  run(nlp, monitor, settings) {
    if (settings.hessian === "exact" && !nlp.hessian)
      throw new Refusal('it has no Hessian, which hessian: "exact" needs');
    const form = new SlackForm(nlp);
    new ExactPenaltySqp(form, monitor.through(form), settings).run();
  },
});
