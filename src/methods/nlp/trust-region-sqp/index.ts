/**
 * A quasi-Newton trust-region method for equality constraints.
 * Vardi, A trust region algorithm for equality constrained minimization: convergence properties and implementation,
 * SIAM Journal on Numerical Analysis 22 (1985), Algorithms I and II with Section 5.
 */
import { Vector } from "../../../linalg/vectors/vector.js";
import type { Nlp } from "../../../model/nlp.js";
import { DampedBfgs } from "../../../parts/damped-bfgs.js";
import { FirstOrder } from "../../../parts/first-order.js";
import { atMost, goldenSection } from "../../../parts/line-search.js";
import { MeasuredIterate } from "../../../parts/measured-iterate.js";
import type { Monitor } from "../../../parts/monitor.js";
import { ConstraintBasis } from "../../../parts/null-space-step.js";
import { Restarts } from "../../../parts/restarts.js";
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

class TrustRegionSqp {
  private at: FirstOrder;
  private trial: FirstOrder;
  private readonly basis: ConstraintBasis;
  private readonly curve: StepCurve;
  private readonly bfgs: DampedBfgs;
  private readonly restarts: Restarts;
  private readonly iterate: MeasuredIterate;
  /** The least-squares multipliers, and v₊ of the last step. */
  private readonly estimate: Vector;
  private readonly v: Vector;
  private readonly mu: Vector;
  /** For each constraint, the weight of its penalty term in the merit function; the rest is its term of L. */
  private readonly blend: Vector;
  private readonly perVariable: [Vector, Vector];
  private readonly rowWork: Vector;
  private radius = 0;

  constructor(
    nlp: Nlp,
    private readonly monitor: Monitor,
    private readonly settings: Settings<typeof SETTINGS>,
  ) {
    const { n, m } = nlp;
    this.at = new FirstOrder(nlp);
    this.trial = new FirstOrder(nlp);
    this.basis = new ConstraintBasis(n, m);
    this.curve = new StepCurve(n);
    this.bfgs = new DampedBfgs(n, 0);
    this.restarts = new Restarts(nlp, monitor, settings.restart);
    this.iterate = new MeasuredIterate(nlp);
    [this.estimate, this.v, this.mu, this.blend, this.rowWork] = Array.from({ length: 5 }, () => new Vector(m));
    this.perVariable = [new Vector(n), new Vector(n)];
  }

  run(): void {
    const { monitor, iterate, basis, restarts } = this;
    if (!this.at.begin()) return monitor.stopAtBadStart();
    iterate.radius = this.settings.radius;
    for (;;) {
      const { at } = this;
      basis.factor(at.jacobian);
      if (!monitor.continues(iterate.measure(at, basis.multipliers(at.gradient, this.estimate)))) return;
      this.prepare(); // Step 3
      const found =
        restarts.hopeful(iterate) && (this.settings.variant === "exact-search" ? this.searchCurve() : this.findStep());
      if (found && this.trial.differentiate()) this.move();
      else if (!restarts.recover(at, iterate, "the trust region has collapsed")) return;
    }
  }

  /** Sets the step curve and the penalties (5.11), and at a start B and the radius. */
  private prepare(): void {
    const { at, basis, curve, bfgs, mu, v, rowWork, settings } = this;
    const [work] = this.perVariable;
    basis.qr.solveTransposed(at.constraints, work);
    basis.multipliers(work.combine(1, at.gradient, -1, work), v); // ṽ
    rowWork.absolute(v).scale(2).clamp(1e-8, Infinity);
    if (this.restarts.steps === 0) {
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
    const { at, trial, curve, basis } = this;
    const [work] = this.perVariable;
    this.bfgs.matrix.multiplyAdd(1, curve.d, work.combine(1, at.gradient, curve.lambda, curve.d));
    basis.multipliers(work, this.v);
    return trial.evaluateAlong(at.x, 1, curve.d) ? this.merit(trial) - this.merit(at) : Infinity;
  }

  private isTiny(length: number): boolean {
    const { x } = this.at;
    return (
      !(length > SMALLEST_STEP && length < Infinity) || this.perVariable[0].combine(1, x, 1, this.curve.d).equals(x)
    );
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
      length = curve.fit(length / 2);
      poll();
    }
    return false;
  }

  /** The decrease of L(·, v₊) over the one that its quadratic model predicts; 1 where both are rounding. */
  private agreement(): number {
    const { at, trial, v, curve } = this;
    const { d, lambda } = curve;
    const predicted = 0.5 * this.bfgs.matrix.multiply(d, this.perVariable[0]).dot(d) + lambda * d.dot(d);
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

  /** Step 7: (2.4), which is skipped without positive curvature. */
  private move(): void {
    const { at, trial, v, iterate } = this;
    const [s, y] = this.perVariable;
    const before = this.merit(at);
    this.restarts.count(iterate, !atMost(before, this.merit(trial), before));
    trial.lagrangianGradient(v, y).axpy(-1, at.lagrangianGradient(v, s));
    this.bfgs.update(s.copy(this.curve.d), y);
    this.at = trial;
    this.trial = at;
    iterate.radius = this.radius;
    iterate.phase = undefined;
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
