/**
 * Inexact restoration on the sharp Lagrangian, which takes an SQP step wherever that passes the same tests.
 * Birgin, Bueno, Martini, Moreno, Senne and Siqueira, A general merit function-based global convergent framework for
 * nonlinear optimization, preprint (2024), Algorithms 4.1 to 4.5 with Ω a box.
 */
import { Vector } from "../../../linalg/vectors/vector.js";
import { DenseRun } from "../../../parts/dense-run.js";
import { FirstOrder } from "../../../parts/first-order.js";
import { atMost } from "../../../parts/line-search.js";
import type { Monitor } from "../../../parts/monitor.js";
import { Restoration, type RestoreFunction } from "../../../parts/restoration.js";
import { SlackForm } from "../../../parts/slack-form.js";
import { callback, flag, numeric, type Settings } from "../../../settings.js";
import { defineMethod } from "../../method.js";
import { tooLargeForDense } from "../../refusals.js";
import { TangentQp } from "./tangent-qp.js";

const SETTINGS = {
  /** Whether each iteration first tries an SQP step: K = 1, or K = 0. */
  accelerate: flag(true),
  /** Your own way back to feasibility. Gauss–Newton steps finish what it leaves. */
  restore: callback<RestoreFunction>(),
  /** β_c: the move that `restore` proposes is cut to this many times the violation. */
  reach: numeric(1, { above: 0 }),
  /** r: the share of the violation that a restoration may leave. */
  reduction: numeric(0.3, { above: 0, below: 1 }),
  /** Whether θ and λ start afresh, in place of stopping, when no step is found or many have gained nothing. */
  restart: flag(true),
};

const FIRST_THETA = 0.9;
/** α_L and α_Φ; and α̃, which the paper leaves open. */
const ALPHA = 1e-8;
const ALLOWANCE = 1e6;
const SIGMA_MIN = 1e-2;
const SIGMA_MAX = 1e16;
const TAU = 10;
const LARGEST_MULTIPLIER = 1e16;

/** The two terms of the sharp Lagrangian (2) at a point: L and ‖h‖. */
interface Terms {
  readonly lagrangian: number;
  readonly violation: number;
}

function termsAt({ objective, constraints }: FirstOrder, lambda: Vector): Terms {
  return { lagrangian: objective + lambda.dot(constraints), violation: constraints.norm2() };
}

function merit({ lagrangian, violation }: Terms, theta: number): number {
  return theta * lagrangian + (1 - theta) * violation;
}

class AcceleratedRestoration extends DenseRun<Settings<typeof SETTINGS>> {
  private readonly lambda = this.nlp.warmStart?.y.clone() ?? new Vector(this.nlp.m);
  private readonly qp = new TangentQp(this.nlp);
  /** Restoration and its point are in the original variables. */
  private readonly restoration: Restoration;
  private readonly restored: FirstOrder;
  private theta = FIRST_THETA;
  private leastSigma = SIGMA_MIN;

  constructor(
    private readonly form: SlackForm,
    outer: Monitor,
    settings: Settings<typeof SETTINGS>,
  ) {
    super(form, outer.through(form), settings);
    this.restoration = new Restoration(form.original, outer);
    this.restored = new FirstOrder(form.original);
  }

  run(): void {
    const { lambda, monitor, iterate } = this;
    if (!this.at.begin()) return monitor.stopAtBadStart();
    iterate.penalty = this.theta;
    iterate.regularization = 0;
    while (monitor.continues(iterate.measure(this.at, lambda))) {
      const before = termsAt(this.at, lambda);
      if (this.hopeful()) {
        if (this.settings.accelerate && this.takeSqpStep(before)) continue; // Step 0
        if (!this.restore(before.violation)) return; // Step 1
        if (this.optimize(before)) continue; // Step 2
      }
      iterate.measure(this.at, lambda);
      if (!this.restarts("no step lowers the merit function")) return;
      iterate.penalty = this.theta = FIRST_THETA;
      lambda.fill(0);
    }
  }

  /** (4), from the terms at the iterate. */
  private lowersMerit(before: Terms, after: Terms, theta: number): boolean {
    const limit = merit(before, theta) - ALPHA * before.violation;
    return atMost(merit(after, theta), limit, Math.max(1, Math.abs(before.lagrangian)));
  }

  /** Evaluates the QP's step with its multipliers, projected on Λ. */
  private evaluateStep(): Terms | undefined {
    const { at, trial, qp } = this;
    qp.multipliers.clamp(-LARGEST_MULTIPLIER, LARGEST_MULTIPLIER);
    return trial.evaluateAlong(at.x, 1, qp.s) ? termsAt(trial, qp.multipliers) : undefined;
  }

  /** Algorithm 4.4, judged by Algorithm 2.1 with θ as it is. */
  private takeSqpStep(before: Terms): boolean {
    const { qp, theta } = this;
    qp.poseAt(this.at, this.lambda);
    const after = qp.solveLinearized(this.at) ? this.evaluateStep() : undefined;
    if (!after || !this.lowersMerit(before, after, theta)) return false;
    const limit = before.lagrangian - ALPHA * qp.squaredLength + ALLOWANCE * before.violation; // (5)
    return atMost(after.lagrangian, limit, before.lagrangian) && this.accept(before, after, theta);
  }

  /**
   * Algorithm 4.1, on the problem as it was given, with each slack set to fit afterwards. Ends the run if it fails.
   * Departure: a violation far below the tolerance is left alone, as rounding may keep it from (25).
   */
  private restore(violation: number): boolean {
    const { at, form, restoration, restored } = this;
    const { restore, reach, reduction } = this.settings;
    const target = Math.max(reduction * violation, 1e-6 * this.monitor.tolerance);
    if (violation <= target) return true;
    restored.x.copy(form.expand(at.x));
    restored.begin();
    if (restore) restoration.adopt(restored, restore, reach * violation, "norm2");
    if (!restoration.restore(restored, (h) => h.norm2() <= target) && !restoration.settleFor(restored)) return false;
    form.reduce(restored.x, at.x);
    return at.begin();
  }

  /** Algorithm 4.2, from the restored point. */
  private optimize(before: Terms): boolean {
    const { at, qp } = this;
    qp.poseAt(at, this.lambda);
    for (let sigma = 0; sigma <= SIGMA_MAX; sigma = Math.max(this.leastSigma, TAU * sigma)) {
      const after = qp.solveTangent(sigma) ? this.evaluateStep() : undefined;
      if (!after) continue;
      const restored = termsAt(at, qp.multipliers);
      const size = Math.max(1, Math.abs(restored.lagrangian));
      if (
        !atMost(after.lagrangian, restored.lagrangian - Math.min(ALPHA, this.leastSigma / 4) * qp.squaredLength, size)
      )
        continue; // (46)
      const theta = this.nextTheta(before, restored);
      if (!this.lowersMerit(before, after, theta) || !this.accept(before, after, theta, "restoration")) continue; // (49)
      // Departure: σ_min falls while it is enough, or a flat or unbounded problem would move by 100·‖∇f‖ at most.
      if (sigma > 0) this.leastSigma = Math.min(SIGMA_MIN, sigma / TAU);
      this.iterate.regularization = sigma;
      return true;
    }
    return false;
  }

  /** (47) and (48). */
  private nextTheta(before: Terms, restored: Terms): number {
    if (this.lowersMerit(before, restored, this.theta)) return this.theta;
    const gain = before.violation - restored.violation;
    const theta = (gain - ALPHA * before.violation) / (restored.lagrangian - before.lagrangian + gain);
    return theta > 0 && theta < this.theta ? theta : this.theta;
  }

  private accept(before: Terms, after: Terms, theta: number, phase?: string): boolean {
    const { trial, iterate } = this;
    if (!trial.differentiate()) return false;
    this.count(!atMost(merit(before, theta), merit(after, theta), before.lagrangian));
    this.takeTrial(phase);
    this.lambda.copy(this.qp.multipliers);
    this.theta = iterate.penalty = theta;
    iterate.regularization = 0;
    return true;
  }
}

export const acceleratedRestoration = defineMethod({
  summary: "small problems with hard nonlinear constraints; restores feasibility, with SQP steps near the solution",
  settings: SETTINGS,
  refusal: (structure) => tooLargeForDense(structure, true),
  run(nlp, monitor, settings) {
    new AcceleratedRestoration(new SlackForm(nlp), monitor, settings).run();
  },
});
