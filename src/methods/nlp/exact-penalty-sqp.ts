/**
 * SQP for equality constraints, with a line search on Fletcher's differentiable exact penalty function.
 * Powell and Yuan, A recursive quadratic programming algorithm that uses differentiable exact penalty functions,
 * Mathematical Programming 35 (1986), Sections 2 and 5.
 */
import { SymmetricCsc } from "../../linalg/sparse/csc.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { Nlp } from "../../model/nlp.js";
import { DampedBfgs } from "../../parts/damped-bfgs.js";
import { FirstOrder } from "../../parts/first-order.js";
import { FletcherMerit } from "../../parts/fletcher-merit.js";
import { atMost, longestStep } from "../../parts/line-search.js";
import { MeasuredIterate } from "../../parts/measured-iterate.js";
import type { Monitor } from "../../parts/monitor.js";
import { ConstraintBasis, NullSpaceStep } from "../../parts/null-space-step.js";
import { Restarts } from "../../parts/restarts.js";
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

/** A point with the factors of its Jacobian and the least-squares multipliers (2.2). */
class Estimated extends FirstOrder {
  readonly basis: ConstraintBasis;
  readonly multipliers: Vector;

  constructor(nlp: Nlp) {
    super(nlp);
    this.basis = new ConstraintBasis(nlp.n, nlp.m);
    this.multipliers = new Vector(nlp.m);
  }

  estimate(): this {
    this.basis.factor(this.jacobian);
    this.basis.multipliers(this.gradient, this.multipliers);
    return this;
  }
}

function minimizeEqualities(nlp: Nlp, monitor: Monitor, settings: Settings<typeof SETTINGS>): void {
  const exact = settings.hessian === "exact" ? nlp.hessian : undefined;
  const hessian = exact && new SymmetricCsc(exact.pattern());
  const bfgs = new DampedBfgs(nlp.n, DAMPING);
  const B = bfgs.matrix;
  const step = new NullSpaceStep(nlp.n);
  const merit = new FletcherMerit(settings.penalty, MU, TRIALS);
  const restarts = new Restarts(nlp, monitor, settings.restart);
  const iterate = new MeasuredIterate(nlp);
  const [d, gamma, work] = [new Vector(nlp.n), new Vector(nlp.n), new Vector(nlp.n)];
  let [at, trial] = [new Estimated(nlp), new Estimated(nlp)];

  /** (2.5) and (2.6). Departure: a B that is not positive definite on the null space is shifted until it is. */
  function findDirection(): boolean {
    if (hessian) {
      exact.evaluate(at.x, 1, at.multipliers, hessian);
      B.load(hessian);
    }
    step.prepare(at.basis, B, at.gradient, at.constraints);
    const size = Math.max(1, B.values.normInf());
    for (let shift = 0; shift < 1e6 * size; shift = Math.max(1e-6 * size, 10 * shift)) {
      if (step.solve(1, shift, d)) return Boolean(B.addDiagonal(shift));
    }
    return false;
  }

  /** Step 2. Every trial needs the derivatives, for its multipliers. */
  function search(): number {
    const direction = {
      slope: at.gradient.dot(d),
      curvature: B.multiply(d, work).dot(d),
      first: Math.min(1, longestStep(at.x, d)),
      smallest: 0,
      negligible: 1e-14 * (1 + at.x.normInf()) * at.jacobian.values.normInf(),
    };
    const beta = merit.search(at, direction, (alpha) =>
      trial.evaluateAlong(at.x, alpha, d) && trial.differentiate() ? trial.estimate() : undefined,
    );
    return trial.x.equals(at.x) ? 0 : beta;
  }

  if (!at.begin()) return monitor.stopAtBadStart();
  at.estimate();
  iterate.penalty = merit.penalty;
  while (monitor.continues(iterate.measure(at, at.multipliers))) {
    const beta = restarts.hopeful(iterate) && findDirection() ? search() : 0;
    if (beta === 0) {
      if (!restarts.recover(at, iterate, "the line search finds no step")) return;
      at.estimate();
      bfgs.reset();
      merit.penalty = settings.penalty;
      continue;
    }
    const before = merit.value(at);
    restarts.count(iterate, !atMost(before, merit.value(trial), before), beta);
    if (!hessian) {
      trial.lagrangianGradient(trial.multipliers, gamma).axpy(-1, at.lagrangianGradient(at.multipliers, work)); // (5.3)
      bfgs.update(work.combine(1, trial.x, -1, at.x), gamma);
    }
    [at, trial] = [trial, at];
    iterate.step = beta;
    iterate.penalty = merit.penalty;
    iterate.phase = undefined;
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
    minimizeEqualities(form, monitor.through(form), settings);
  },
});
