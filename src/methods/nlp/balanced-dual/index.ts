/**
 * A dual method that keeps the constraint error C and the Kuhn–Tucker error K of one size, and never leaves the bounds
 * and the linear constraints.
 * Hager, Analysis and implementation of a dual algorithm for constrained optimization, Journal of Optimization Theory
 * and Applications 79 (1993), subroutine MIN of Section 9.
 */
import { Vector } from "../../../linalg/vectors/vector.js";
import type { Nlp } from "../../../model/nlp.js";
import { DenseRun } from "../../../parts/dense-run.js";
import type { FirstOrder } from "../../../parts/first-order.js";
import { Headway } from "../../../parts/headway.js";
import { backtrack } from "../../../parts/line-search.js";
import { SlackForm } from "../../../parts/slack-form.js";
import { probeNearby } from "../../../parts/seeded-probe.js";
import { choice, flag, numeric, type Settings } from "../../../settings.js";
import { defineMethod } from "../../method.js";
import { tooLargeForDense } from "../../refusals.js";
import { ConjugateGradients } from "./conjugate-gradients.js";
import { RigidSet, rigidStart } from "./rigid-set.js";

const SETTINGS = {
  /** The first p. */
  penalty: numeric(10, { above: 0, below: Infinity }),
  /** MIN, the local scheme of Corollary 5.1, or Global Steps alone. */
  scheme: choice("balanced", "local", "global"),
  /** I and J: the iterations of the Constraint Step and of the Kuhn–Tucker Step in the local scheme. */
  constraintSteps: numeric(1, { min: 0, max: 1000, integer: true }),
  kuhnTuckerSteps: numeric(1, { min: 1, max: 1000, integer: true }),
  /** Whether new multipliers are adopted only if they lower K (23), or always (12). */
  safeguard: flag(true),
  /** Whether the Global Step uses (29). */
  preconditioner: flag(true),
  conjugation: choice("fletcher-reeves", "polak-ribiere"),
  /** The share of its first slope that a line search may leave. */
  flatness: numeric(0.05, { above: 0, below: 0.5 }),
};

const MOST_NEWTON_STEPS = 40;
const BALANCE = 4;
const PROGRESS = 0.95;
const GLOBAL_PROGRESS = 0.6;
const GROWTH = 5;
const LARGEST_PENALTY = 1e14;
const LARGEST_MULTIPLIER = 1e16;

class BalancedDual extends DenseRun<Settings<typeof SETTINGS>> {
  private readonly omega = new RigidSet(this.nlp);
  private readonly cg = new ConjugateGradients(this.nlp, this.omega.soft, this.settings);
  /** λ or Λ, p, and the shift of the penalty. */
  private readonly model = {
    lambda: new Vector(this.nlp.m),
    penalty: this.settings.penalty,
    shift: new Vector(this.nlp.m),
  };
  /** m(w), K(m(w), w) and C(w), at the point last reported. */
  private readonly estimate = new Vector(this.nlp.m);
  private K = NaN;
  private C = NaN;
  private readonly work = new Vector(this.nlp.m);

  run(): void {
    const { at, monitor, model, settings } = this;
    if (!at.evaluate() || !at.differentiate()) return monitor.stopAtBadStart({ x: at.x, y: model.lambda });
    this.report(undefined);
    model.lambda.copy(this.estimate);
    const headway = new Headway({ error: PROGRESS });
    while (!monitor.ended) {
      const E = this.omega.error(at, model.lambda) + this.C;
      if (headway.stalls(E)) monitor.stop("no-headway", "the total error has stopped falling", this.iterate);
      else if (settings.scheme === "local") this.localSteps();
      else if (settings.scheme === "global" || !this.constraintStep() || !this.kuhnTuckerStep(E)) this.globalStep(E);
    }
  }

  /** Measures the point, and tells the monitor of it as one iteration. */
  private report(phase: string | undefined): boolean {
    const { at, omega, iterate } = this;
    this.C = this.constraintError(at);
    this.K = omega.leastError(at);
    if (this.K < Infinity) this.estimate.copy(omega.y).clamp(-LARGEST_MULTIPLIER, LARGEST_MULTIPLIER);
    iterate.phase = phase;
    iterate.penalty = this.model.penalty;
    return this.monitor.continues(iterate.measure(at, this.estimate));
  }

  private constraintError({ constraints }: FirstOrder): number {
    return this.work.product(constraints, this.omega.soft).norm2();
  }

  /** (4) to (6). False if there is no step, or the run has ended. */
  private newtonIteration(): boolean {
    const { at, trial, omega, C } = this;
    const accepts = (s: number) =>
      trial.evaluateAlong(at.x, s, omega.x) && this.constraintError(trial) <= (1 - s / 2) * C && trial.differentiate();
    if (!omega.findNewtonStep(at) || backtrack({ smallest: 1e-8 }, accepts) === 0) return false;
    at.copy(trial);
    return this.report("constraint");
  }

  /** Step 1. False sends the run to the Global Step. A C far below the tolerance counts as 0. */
  private constraintStep(): boolean {
    for (let i = 0; this.C > 1e-6 * this.monitor.tolerance; i++) {
      if (i > MOST_NEWTON_STEPS || !this.newtonIteration()) return this.C <= Math.min(this.K, this.monitor.tolerance);
      if (this.C <= this.K) break;
    }
    return true;
  }

  /** (23a). False if the run has ended. */
  private kuhnTuckerIteration(): boolean {
    if (this.monitor.ended) return false;
    this.model.shift.copy(this.at.constraints);
    this.cg.minimize(this.at, this.model, 0);
    return this.report("kuhn-tucker");
  }

  /** Step 2, after a big iteration that began with the error E. False sends the run to the Global Step. */
  private kuhnTuckerStep(E: number): boolean {
    const { lambda } = this.model;
    lambda.copy(this.estimate);
    for (let adopted = this.K, refusals = 0; refusals < 2 && this.kuhnTuckerIteration();) {
      const lowers = this.K <= PROGRESS * adopted;
      refusals = lowers ? 0 : refusals + 1; // (c)
      let { K } = this;
      if (lowers || !this.settings.safeguard) {
        lambda.copy(this.estimate); // (23b)
        adopted = K;
      } else K = this.omega.error(this.at, lambda);
      if (K <= BALANCE * this.C) return K + this.C <= PROGRESS * E; // (a)
      if (BALANCE * this.C >= 2 * E) return false; // (b)
    }
    return false;
  }

  /** Step 3. */
  private globalStep(E: number): void {
    const { at, model, omega, monitor } = this;
    model.penalty = Math.min(GROWTH * model.penalty, Math.max(LARGEST_PENALTY, model.penalty));
    const { lambda, penalty, shift } = model;
    shift.fill(0);
    while (!monitor.ended) {
      const moved = this.cg.minimize(at, model, this.settings.preconditioner ? 1 / penalty : Infinity);
      if (!this.report("global") || this.K + this.C <= GLOBAL_PROGRESS * E) break;
      const y = this.work.product(at.constraints, omega.soft).combine(2 * penalty, this.work, 1, lambda);
      if (omega.error(at, y) > this.C && moved) continue;
      // Where p has grown and C has not fallen, these multipliers may prove that it cannot.
      const certificate = { x: at.x, y: lambda.combine(1, y, 1, omega.y) };
      if (this.C > 1e-6 && penalty > 1e6 && !this.probe()) monitor.stopIfInfeasible(certificate);
      break;
    }
    lambda.copy(this.estimate);
  }

  /** Departure: a stationary point of C may be no minimum, so a few points nearby are tried. */
  private probe(): boolean {
    const { at, trial, omega } = this;
    const lowers = (step: Vector) =>
      omega.findNearestStep(at, step) &&
      trial.evaluateAlong(at.x, 1, omega.x) &&
      this.constraintError(trial) < (1 - 1e-10) * this.C &&
      trial.differentiate();
    if (!probeNearby(at.x, trial.x, lowers, this.monitor)) return false;
    at.copy(trial);
    this.model.penalty = this.settings.penalty;
    this.report("global");
    return true;
  }

  /** Corollary 5.1: fixed numbers of the two iterations, with no tests. */
  private localSteps(): void {
    const { constraintSteps, kuhnTuckerSteps } = this.settings;
    for (let i = 0; i < constraintSteps && this.C > 0 && this.newtonIteration(); i++);
    for (let j = 0; j < kuhnTuckerSteps; j++) {
      this.model.lambda.copy(this.estimate);
      this.kuhnTuckerIteration();
    }
  }
}

export const balancedDual = defineMethod({
  summary: "small problems whose functions are defined only where the bounds and the linear constraints hold",
  keepsLinearRows: true,
  settings: SETTINGS,
  refusal: (structure) => tooLargeForDense(structure, true),
  run(nlp, monitor, settings) {
    const start = rigidStart(nlp, monitor);
    if (!start) return;
    const form = new SlackForm(Object.create(nlp, { start: { value: start } }) as Nlp);
    new BalancedDual(form, monitor.through(form), settings).run();
  },
});
