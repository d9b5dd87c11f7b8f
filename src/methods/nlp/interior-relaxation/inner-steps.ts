// Steps 2.1 to 2.6 of Algorithm 3.6, on the merit function φ = ρF + ‖C‖₂.
import { Vector } from "../../../linalg/vector.js";
import { hessianModel } from "../../../parts/hessian-model.js";
import { atMost, backtrack } from "../../../parts/line-search.js";
import type { Iterate, Point } from "../../../parts/monitor.js";
import { NewtonSystem } from "../../../parts/newton-system.js";
import type { SlackForm } from "../../../parts/slack-form.js";
import { NormalStep } from "./normal-step.js";
import { Inequalities, RelaxedPoint } from "./relaxed-point.js";
import type { RelaxationSettings } from "./settings.js";

const DELTA = 0.5;
const SIGMA = 1e-4;
const SMALLEST_STEP = 1e-14;
const REGULARIZATION = 1e-9;
const LEAST_DAMPING = 1e-12;
const WARM_BARRIER = 1e-4;

export class InnerSteps {
  mu: number;
  tau: number;
  rho = 1;
  at: RelaxedPoint;
  readonly system: NewtonSystem;
  private trial: RelaxedPoint;
  private alpha: number | undefined;
  private damping = 1e-6;
  private readonly inequalities: Inequalities;
  private readonly normal: NormalStep;
  /** The multipliers of all rows: λ for the equalities, and from s for the others. */
  private readonly lambda: Vector;
  private readonly dx: Vector;
  private readonly dt: Vector;
  private readonly ds: Vector;
  private readonly perVariable: Vector;
  private readonly perRow: Vector;
  private readonly perInequality: [Vector, Vector];

  constructor(
    private readonly form: SlackForm,
    options: RelaxationSettings,
  ) {
    const inequalities = (this.inequalities = new Inequalities(form));
    const blank = () => inequalities.blank();
    this.mu = options.initialBarrier ?? (form.warmStart ? WARM_BARRIER : 0.1);
    this.tau = options.initialScale;
    [this.at, this.trial] = [new RelaxedPoint(inequalities), new RelaxedPoint(inequalities)];
    this.system = new NewtonSystem(form, hessianModel(form, options.hessian, false));
    this.normal = new NormalStep(inequalities, options.normalReach);
    [this.lambda, this.perRow] = [new Vector(form.m), new Vector(form.m)];
    [this.dx, this.perVariable] = [new Vector(form.n), new Vector(form.n)];
    [this.dt, this.ds, this.perInequality] = [blank(), blank(), [blank(), blank()]];
  }

  /** Section 5. False if a function is not finite at `at.x`. */
  start(): boolean {
    const { at, form, mu, tau } = this;
    if (!at.evaluate() || !at.differentiate()) return false;
    at.t.affine(-1, at.c);
    if (form.warmStart) this.inequalities.bounds.slopes(form.warmStart.z, at.s).clamp(mu, Infinity);
    else at.s.fill(1);
    at.cap(mu, tau, 0.95 * mu);
    const violation = Math.hypot(at.constraints.norm2(), this.dt.copy(at.c).clamp(0, Infinity).norm2());
    this.rho = violation > Math.abs(at.objective) ? Math.min(100, violation / Math.abs(at.objective)) : 1;
    this.estimateMultipliers();
    return true;
  }

  setParameters(mu: number, tau: number): void {
    [this.mu, this.tau] = [mu, tau];
    this.at.relax(mu, tau);
  }

  /** One inner iteration. False if no step lowers φ. */
  advance(): boolean {
    const { at, trial, mu, tau, dx, dt, ds } = this;
    const slope = this.findDirection();
    if (Number.isNaN(slope)) return false;
    const { rho } = this;
    const size = rho * Math.abs(at.barrier) + at.infeasibility + at.x.normInf();
    const alpha = backtrack({ smallest: SMALLEST_STEP, shrink: DELTA }, (alpha) => {
      trial.x.combine(1, at.x, alpha, dx);
      if (!trial.evaluate()) return false;
      trial.t.combine(1, at.t, alpha, dt);
      trial.s.combine(1, at.s, alpha, ds);
      trial.cap(mu, tau); // Step 2.5 only lowers φ, so it may come before the test.
      const change = rho * (trial.barrier - at.barrier) + trial.infeasibility - at.infeasibility;
      return atMost(change, SIGMA * alpha * slope, size) && trial.differentiate(); // (3.18)
    });
    this.damping =
      alpha === 1
        ? Math.max(LEAST_DAMPING, this.damping / 10)
        : alpha < 0.2
          ? Math.min(1, this.damping * 10)
          : this.damping;
    if (alpha === 0) return false;
    [this.at, this.trial, this.alpha] = [trial, at, alpha];
    this.estimateMultipliers();
    return true;
  }

  /** ‖r‖∞, the residual of the barrier problem's KKT conditions. */
  residual(): number {
    const { at } = this;
    const blocks = [this.dualResidual(at.s), at.constraints, at.slackError, at.relaxationError];
    return Math.max(...blocks.map((block) => block.normInf()));
  }

  /** ‖g‖∞, which is small where ‖C‖ is stationary. */
  regularity(): number {
    const { at, perVariable, perRow } = this;
    const [first, second] = this.perInequality;
    const blocks = [
      this.inequalities.combineGradients(at, perRow.copy(at.constraints), at.relaxationError, perVariable),
      first.combine(1, at.slackError, -1, at.relaxationError),
      second.product(at.z, at.relaxationError),
    ];
    return at.infeasibility > 0 ? Math.max(...blocks.map((block) => block.normInf())) / at.infeasibility : Infinity;
  }

  /** x with the weights under which the constraints' gradients cancel where ‖C‖ is stationary. */
  conflict(): Point {
    const { at, perRow } = this;
    this.inequalities.combineGradients(at, perRow.copy(at.constraints), at.relaxationError, this.perVariable);
    return { x: at.x, y: perRow };
  }

  iterate(): Iterate {
    const { x, objective, constraints, c, s, gradient } = this.at;
    const [positive, products] = this.perInequality;
    const dual = this.dualResidual(positive.copy(s).clamp(0, Infinity)).normInf();
    const error = Math.max(dual, products.product(positive, c).normInf());
    return {
      x,
      y: this.lambda,
      objective,
      violation: Math.max(constraints.normInf(), c.max()),
      stationarity: error / Math.max(1, gradient.normInf()),
      step: this.alpha,
      barrier: this.mu,
    };
  }

  /** ∇f + ∇h·λ + ∇c·s */
  private dualResidual(s: Vector): Vector {
    return this.inequalities.combineGradients(this.at, this.lambda, s, this.perVariable).axpy(1, this.at.gradient);
  }

  /**
   * Steps 2.1 and 2.2. Returns the slope π of φ, or NaN if there is no direction.
   * In (3.6)–(3.7), dt and ds enter only through the change ζ in z, as −μζ/z + ½μζ²/z², and ζ = ζₚ − ∇cᵀ(dx − px).
   */
  private findDirection(): number {
    const { at, inequalities, system, normal, mu, dx, dt, ds, perRow } = this;
    const { bounds } = inequalities;
    const [zeta, pull] = this.perInequality;
    const gain = normal.find(at, Math.max(LEAST_DAMPING, this.damping * Math.min(1, at.infeasibility ** 1)));
    const [equalities, slack, relaxation] = normal.p.image;

    zeta.combine(1, slack, 1, relaxation);
    pull.reciprocal(mu, at.z);
    bounds.addCurvature(at.z, pull, system.kkt.primalDiagonal.fill(0));
    pull.addProduct(-1, pull, dt.quotient(zeta, at.z));
    const right = at.lagrangianGradient(this.lambda, this.perVariable).scale(-1);
    bounds.spread(1, pull, right);
    if (!system.factor(at, REGULARIZATION) || !system.correction.solve(right, equalities, dx, perRow)) return NaN;

    zeta.axpy(-1, inequalities.slopes(dx, dt));
    dt.combine(1, slack, -1, dt);
    ds.quotient(zeta, normal.a).combine(1 / this.tau, dt, -1 / this.tau, ds);
    const relative = zeta.quotient(zeta, at.z);
    const slope = at.gradient.dot(dx) - mu * relative.sum();
    system.kkt.primalDiagonal.fill(0);
    const model = slope + 0.5 * Math.max(0, system.curvature(dx) + mu * relative.dot(relative));
    // ρ·q(d) ≤ δ·gain implies (3.11).
    if (gain > 0 && this.rho * model > DELTA * gain) this.rho = Math.min(0.5 * this.rho, (DELTA * gain) / model);
    return Math.min(0, this.rho * slope - gain);
  }

  /** Step 2.6, then the update of B. */
  private estimateMultipliers(): void {
    const { at, form, lambda, perRow } = this;
    const { kkt } = this.normal;
    const positive = this.perInequality[0].copy(at.s).clamp(0, Infinity);
    if (form.m > form.slacks) {
      kkt.primalDiagonal.fill(0).slice(0, this.inequalities.core).fill(1);
      kkt.dualDiagonal.fill(1e-10);
      kkt.factor(at.jacobian);
      lambda.fill(0);
      const residual = this.dualResidual(positive).scale(-1);
      if (Number.isFinite(kkt.solve(residual, perRow.fill(0), residual, perRow))) lambda.axpy(1, perRow);
    }
    this.dualResidual(positive);
    this.system.update(at, lambda);
  }
}
