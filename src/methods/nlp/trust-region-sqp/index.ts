/**
 * A quasi-Newton trust-region method for equality constraints.
 * Vardi, A trust region algorithm for equality constrained minimization: convergence properties and implementation,
 * SIAM Journal on Numerical Analysis 22 (1985), Algorithms I and II with Section 5.
 */
import { Vector } from "../../../linalg/vectors/vector.js";
import { DenseBfgs } from "../../../parts/bfgs.js";
import { DenseRun } from "../../../parts/dense-run.js";
import type { FirstOrder } from "../../../parts/first-order.js";
import { atMost, goldenSection } from "../../../parts/line-search.js";
import { ConstraintBasis } from "../../../parts/null-space-step.js";
import { SlackForm } from "../../../parts/slack-form.js";
import { choice, flag, numeric, type Settings } from "../../../settings.js";
import { poll } from "../../../wasm/host.js";
import { defineMethod } from "../../method.js";
import { unlessDenseEqualities } from "../../refusals.js";
import { StepCurve } from "./step-curve.js";

const SETTINGS = {
  /** r⁰ */
  radius: numeric(1, { above: 0, below: Infinity }),
  /** What judges a step: the hybrid of Section 5, Algorithm I, Algorithm II, or the exact search (4.1). */
  variant: choice("hybrid", "penalty", "lagrangian", "exact-search"),
  /** Whether 0.1·‖∇L‖/r⁰ is the first diagonal of B's Cholesky factor, as printed, or of B, whose units it has. */
  firstScale: choice("matrix", "factor"),
  /** Whether to start afresh from the current point, in place of stopping, when the trust region collapses. */
  restart: flag(true),
};

/** Within this of 0, a constraint's penalty term turns into its term of the Lagrangian. */
const NEARLY_FEASIBLE = 1e-3;
/** Ratios of the actual to the predicted decrease of L. */
const POOR = 0.25;
const GOOD = 0.75;
const SMALLEST_STEP = 1e-30;

class TrustRegionSqp extends DenseRun<Settings<typeof SETTINGS>> {
  private readonly basis = new ConstraintBasis(this.nlp.n, this.nlp.m);
  private readonly curve = new StepCurve(this.nlp.n);
  /** (2.4), which is skipped without positive curvature. */
  private readonly bfgs = new DenseBfgs(this.nlp.n, { damping: 0 });
  /** The least-squares multipliers, and v₊ of the last step. */
  private readonly estimate = new Vector(this.nlp.m);
  private readonly v = new Vector(this.nlp.m);
  private readonly mu = new Vector(this.nlp.m);
  /** For each constraint, the weight of its penalty term in the merit function; the rest is its term of L. */
  private readonly blend = new Vector(this.nlp.m);
  private readonly work = new Vector(this.nlp.n);
  private readonly rowWork = new Vector(this.nlp.m);
  private radius = 0;

  run(): void {
    const { monitor, iterate, basis } = this;
    if (!this.at.begin()) return monitor.stopAtBadStart();
    iterate.radius = this.settings.radius;
    for (;;) {
      const { at } = this;
      basis.factor(at.jacobian);
      if (!monitor.continues(iterate.measure(at, basis.multipliers(at.gradient, this.estimate)))) return;
      this.prepare(); // Step 3
      const found = this.hopeful() && (this.settings.variant === "exact-search" ? this.searchCurve() : this.findStep());
      if (found && this.trial.differentiate()) this.move();
      else if (!this.restarts("the trust region has collapsed")) return;
    }
  }

  /** Sets the step curve and the penalties (5.11), and at a start B and the radius. */
  private prepare(): void {
    const { at, basis, curve, bfgs, mu, v, work, rowWork, settings } = this;
    basis.qr.solveTransposed(at.constraints, work);
    basis.multipliers(work.combine(1, at.gradient, -1, work), v); // ṽ
    rowWork.absolute(v).scale(2).clamp(1e-8, Infinity);
    if (this.steps === 0) {
      this.radius = settings.radius;
      mu.copy(rowWork);
      const scale = Math.max(1e-4, (0.1 * at.lagrangianGradient(v, work).norm2()) / this.radius);
      bfgs.reset(settings.firstScale === "factor" ? scale ** 2 : scale);
    }
    mu.combine(0.5, mu, 0.5, rowWork).larger(mu, rowWork);
    curve.prepare(basis, bfgs.matrix, at.gradient, at.constraints);
  }

  private merit({ objective, constraints: h }: FirstOrder): number {
    const { blend, mu, v, rowWork } = this;
    const penalty = rowWork.absolute(h).product(rowWork, mu).dot(blend);
    return objective + penalty + rowWork.affine(-1, blend, 1).product(rowWork, v).dot(h);
  }

  /**
   * Evaluates the step of the curve with its v₊. Returns the rise of the merit function, which is ∞ outside the domain.
   */
  private tryStep(): number {
    const { at, trial, curve, basis, work } = this;
    this.bfgs.matrix.multiplyAdd(1, curve.d, work.combine(1, at.gradient, curve.lambda, curve.d));
    basis.multipliers(work, this.v);
    return trial.evaluateAlong(at.x, 1, curve.d) ? this.merit(trial) - this.merit(at) : Infinity;
  }

  private isTiny(length: number): boolean {
    const { x } = this.at;
    return !(length > SMALLEST_STEP && length < Infinity) || this.work.combine(1, x, 1, this.curve.d).equals(x);
  }

  /** Steps 4 to 6: halves the radius until the merit function falls, and then sets the next one. */
  private findStep(): boolean {
    const { at, curve, blend } = this;
    const { variant } = this.settings;
    if (variant === "hybrid")
      blend
        .absolute(at.constraints)
        .scale(1 / NEARLY_FEASIBLE)
        .clamp(0, 1);
    else blend.fill(variant === "penalty" ? 1 : 0);
    let length = variant === "lagrangian" ? curve.moveTo(0) : Infinity;
    if (length === Infinity) length = curve.fit(this.radius);
    while (!this.isTiny(length)) {
      if (atMost(this.tryStep(), 0, at.objective)) {
        const ratio = this.agreement();
        this.radius = length * (ratio > GOOD ? 2 : ratio < POOR ? 0.5 : 1);
        return true;
      }
      if (variant === "hybrid") blend.fill(1);
      const longer = length;
      length = curve.fit(length / 2);
      // Where rounding has ruined B, no shift shortens the step.
      if (!(length < longer)) return false;
      poll();
    }
    return false;
  }

  /** The decrease of L(·, v₊) over the one that its quadratic model predicts; 1 where both are rounding. */
  private agreement(): number {
    const { at, trial, v, curve } = this;
    const { d, lambda } = curve;
    const predicted = 0.5 * this.bfgs.multiply(d, this.work).dot(d) + lambda * d.dot(d);
    const actual = at.objective - trial.objective + v.dot(at.constraints) - v.dot(trial.constraints);
    return atMost(predicted, 0, at.objective) ? 1 : actual / predicted;
  }

  /** (4.1): the step of the curve on which the penalty function is least. */
  private searchCurve(): boolean {
    const { at, curve } = this;
    this.blend.fill(1);
    const rise = (radius: number) => (curve.fit(radius, 1e-3), this.tryStep());
    const longest = Math.min(curve.moveTo(0), 1e3 * (1 + at.x.normInf()));
    let radius = longest;
    let value = rise(radius);
    for (let next; (next = rise(radius / 2)) < value || !atMost(value, 0, at.objective); radius /= 2, value = next) {
      if (this.isTiny(radius)) return false;
    }
    const refined = goldenSection(radius / 2, Math.min(longest, 2 * radius), 12, rise);
    this.radius = refined.value < value ? refined.at : radius;
    return rise(this.radius) < Infinity;
  }

  /** Step 7. */
  private move(): void {
    const { at, trial } = this;
    const before = this.merit(at);
    this.count(!atMost(before, this.merit(trial), before));
    this.bfgs.follow(at, trial, this.v);
    this.takeTrial();
    this.iterate.radius = this.radius;
  }
}

export const trustRegionSqp = defineMethod({
  summary: "small problems with equality constraints, from poor starts or with dependent constraints",
  settings: SETTINGS,
  refusal: unlessDenseEqualities,
  run(nlp, monitor, settings) {
    const form = new SlackForm(nlp);
    new TrustRegionSqp(form, monitor.through(form), settings).run();
  },
});
