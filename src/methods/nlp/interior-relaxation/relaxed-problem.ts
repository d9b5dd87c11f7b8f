// The relaxed barrier problem for the present μ and τ, with the iterate and the measures of section 3.3.
import { Vector } from "../../../linalg/vectors/vector.js";
import { KktSystem } from "../../../parts/kkt-system.js";
import type { Iterate, Point } from "../../../parts/monitor.js";
import type { SlackForm } from "../../../parts/slack-form.js";
import { WeightedBounds } from "./weighted-bounds.js";
import { RelaxedPoint } from "./relaxed-point.js";

/** Keeps the least-squares multipliers of dependent rows near their last values. */
const PROXIMITY = 1e-10;

export class RelaxedProblem {
  at: RelaxedPoint;
  /** The step length that led here. */
  alpha: number | undefined;
  readonly inequalities: WeightedBounds;
  /** The multipliers of all rows: λ for the equalities, and from s for the others. */
  readonly lambda: Vector;
  /** A system with no Hessian, for least-squares problems. */
  readonly leastSquares: KktSystem;
  private readonly perVariable: Vector;
  private readonly perRow: Vector;
  private readonly perInequality: [Vector, Vector];

  constructor(
    readonly form: SlackForm,
    public mu: number,
    public tau: number,
  ) {
    const inequalities = (this.inequalities = new WeightedBounds(form));
    this.at = new RelaxedPoint(inequalities);
    this.leastSquares = new KktSystem(form);
    [this.perVariable, this.perRow, this.lambda] = [form.n, form.m, form.m].map((size) => new Vector(size));
    this.perInequality = [inequalities.blank(), inequalities.blank()];
  }

  /** Section 5. False if a function is not finite at `at.x`. */
  start(): boolean {
    const { at, form, mu, tau } = this;
    if (!at.evaluate() || !at.differentiate()) return false;
    at.t.affine(-1, at.c);
    if (form.warmStart) {
      this.inequalities.bounds.slopes(form.warmStart.z, at.s).clamp(mu, Infinity);
      this.lambda.copy(form.warmStart.y);
    } else at.s.fill(1);
    at.cap(mu, tau, 0.95 * mu);
    this.estimateMultipliers();
    return true;
  }

  /**
   * Step 2.0. Where z falls below t, moving (t, τs) to (z, y) restores z ≥ t, and unlike (3.19) keeps the multiplier.
   */
  setParameters(mu: number, tau: number): void {
    const { at } = this;
    [this.mu, this.tau] = [mu, tau];
    at.relax(mu, tau);
    at.t.smaller(at.t, at.z);
    at.s.smaller(at.s, at.y.scale(1 / tau));
    at.relax(mu, tau);
  }

  /** If x is outside its bounds, weighs them more against the rows, since a conflict must be shown within them. */
  emphasizeBounds(): boolean {
    const { at, inequalities } = this;
    const factors = inequalities.emphasizeBounds(at.c, this.perInequality[0]);
    if (!factors) return false;
    inequalities.values(at.x, at.c);
    at.t.product(at.t, factors);
    at.s.quotient(at.s, factors);
    at.relax(this.mu, this.tau);
    return true;
  }

  /** Step 2.6. */
  estimateMultipliers(): void {
    const { at, form, perRow, leastSquares } = this;
    if (form.m > form.slacks) {
      leastSquares.primalDiagonal.fill(0).slice(0, this.inequalities.core).fill(1);
      leastSquares.dualDiagonal.fill(PROXIMITY);
      leastSquares.factor(at.jacobian);
      const residual = this.dualResidual(this.positiveMultipliers()).scale(-1);
      if (Number.isFinite(leastSquares.solve(residual, perRow.fill(0), residual, perRow))) this.lambda.axpy(1, perRow);
    }
    this.dualResidual(this.positiveMultipliers());
  }

  /** ‖(h, max(0, c))‖₂ */
  violation(): number {
    const { constraints, c } = this.at;
    return Math.hypot(constraints.norm2(), this.perInequality[0].copy(c).clamp(0, Infinity).norm2());
  }

  /** ‖r‖∞, the residual of the barrier problem's KKT conditions. */
  residual(): number {
    const { at } = this;
    const blocks = [this.dualResidual(at.s), at.constraints, at.slackError, at.relaxationError];
    return Math.max(...blocks.map((block) => block.normInf()));
  }

  /** ‖g‖∞, which is small where ‖C‖ is stationary. */
  regularity(): number {
    const { at } = this;
    const [first, second] = this.perInequality;
    const blocks = [
      this.violationGradient(),
      first.combine(1, at.slackError, -1, at.relaxationError),
      second.product(at.z, at.relaxationError),
    ];
    return at.infeasibility > 0 ? Math.max(...blocks.map((block) => block.normInf())) / at.infeasibility : Infinity;
  }

  /** x, with the weights under which the constraints' gradients cancel where ‖C‖ is stationary. */
  conflict(): Point {
    this.violationGradient();
    return { x: this.at.x, y: this.perRow };
  }

  iterate(): Iterate {
    const { x, objective, constraints, c, gradient } = this.at;
    const [, work] = this.perInequality;
    const s = this.positiveMultipliers();
    const error = Math.max(this.dualResidual(s).normInf(), work.product(s, c).normInf());
    return {
      x,
      y: this.lambda,
      objective,
      violation: Math.max(constraints.normInf(), work.quotient(c, this.inequalities.weight).max()),
      stationarity: error / Math.max(1, gradient.normInf()),
      step: this.alpha,
      barrier: this.mu,
    };
  }

  private positiveMultipliers(): Vector {
    return this.perInequality[0].copy(this.at.s).clamp(0, Infinity);
  }

  /** ∇f + ∇h·λ + ∇c·s. Leaves the inequality rows' share of s in `lambda`. */
  private dualResidual(s: Vector): Vector {
    return this.inequalities.combineGradients(this.at, this.lambda, s, this.perVariable).axpy(1, this.at.gradient);
  }

  /** ∇h·h + ∇c·(z − t). Leaves the rows' weights in `perRow`. */
  private violationGradient(): Vector {
    const { at, perRow, perVariable } = this;
    return this.inequalities.combineGradients(at, perRow.copy(at.constraints), at.relaxationError, perVariable);
  }
}
