// Steps 2.1 to 2.6 of Algorithm 3.6, on the merit function φ = ρF + ‖C‖₂.
import { Vector } from "../../../linalg/vectors/vector.js";
import { atMost, backtrack } from "../../../parts/line-search.js";
import { HessianSystem } from "../../../parts/hessian-system.js";
import { Caution } from "./caution.js";
import { NormalStep } from "./normal-step.js";
import { RelaxedPoint } from "./relaxed-point.js";
import type { RelaxedProblem } from "./relaxed-problem.js";
import type { RelaxationSettings } from "./settings.js";

const DELTA = 0.5;
const SIGMA = 1e-4;
const LARGEST_RHO = 100;
const SMALLEST_STEP = 1e-14;
const REGULARIZATION = 1e-9;
/** A gain in feasibility below this share of the size of x is rounding. */
const ROUNDING = 1e-14;

export class InnerSteps {
  rho: number;
  readonly system: HessianSystem;
  private trial: RelaxedPoint;
  private readonly caution = new Caution();
  private readonly normal: NormalStep;
  private readonly dx: Vector;
  private readonly dt: Vector;
  private readonly ds: Vector;
  /** The change in z along the step, to first order. */
  private readonly dz: Vector;
  private readonly perVariable: Vector;
  private readonly perRow: Vector;

  /** `problem` has been started. */
  constructor(
    private readonly problem: RelaxedProblem,
    private readonly options: RelaxationSettings,
  ) {
    const { form, inequalities, at } = problem;
    this.rho = Math.min(LARGEST_RHO, Math.max(1, problem.violation() / Math.abs(at.objective) || 1));
    this.trial = new RelaxedPoint(inequalities);
    this.system = new HessianSystem(form, options.hessian, {});
    this.normal = new NormalStep(inequalities, problem.leastSquares, options.normalReach);
    [this.dx, this.perVariable, this.perRow] = [form.n, form.n, form.m].map((size) => new Vector(size));
    [this.dt, this.ds, this.dz] = [inequalities.blank(), inequalities.blank(), inequalities.blank()];
  }

  /** One inner iteration. False if no step lowers φ. */
  advance(): boolean {
    const { problem, caution, system } = this;
    const { at, lambda } = problem;
    const limit = caution.multiplierLimit * Math.max(1, at.gradient.normInf());
    const share = Math.min(1, limit / lambda.normInf());
    system.update(at, this.perRow.affine(share, lambda));

    const gain = this.normal.find(at, caution.normalDamping(at.infeasibility)); // Step 2.1
    const alpha = this.findDirection() ? this.search(this.choosePenalty(gain)) : 0;
    caution.record(alpha, system.correction.shift, share < 1);
    if (alpha === 0) {
      system.hessian.reset();
      return false;
    }
    [problem.at, this.trial] = [this.trial, at];
    problem.alpha = alpha;
    problem.estimateMultipliers();
    return true;
  }

  /**
   * (3.6)–(3.7). dt and ds enter its objective only through dz, as −μ·dz/z + ½μ(dz/z)², and its constraints fix
   * dz + ∇cᵀdx. What remains is a system in dx and the rows alone.
   */
  private findDirection(): boolean {
    const { problem, system, normal, dx, dt, ds, dz } = this;
    const { at, inequalities, mu, tau } = problem;
    const [equalities, slack, relaxation] = normal.p.image;
    dz.combine(1, slack, 1, relaxation);
    const pull = ds.reciprocal(mu, at.z);
    const stiffness = dt.quotient(pull, at.z);
    inequalities.addCurvature(stiffness, system.kkt.primalDiagonal.fill(0));
    const right = at.lagrangianGradient(problem.lambda, this.perVariable).scale(-1);
    inequalities.addGradients(-1, pull.addProduct(-1, stiffness, dz), right);
    if (!system.factor(at, REGULARIZATION, this.caution.shift)) return false;
    if (!system.correction.solve(right, equalities, dx, this.perRow)) return false;

    dz.axpy(-1, inequalities.slopes(dx, dt));
    dt.combine(1, slack, -1, dt);
    return ds
      .quotient(dz, normal.a)
      .combine(1 / tau, dt, -1 / tau, ds)
      .isFinite();
  }

  /** Step 2.2, given ‖C‖ − ‖C + ∇Cᵀd‖. Returns the slope π of φ. */
  private choosePenalty(gain: number): number {
    const { system, dx, dz } = this;
    const { at, mu } = this.problem;
    const relative = dz.quotient(dz, at.z);
    const slope = at.gradient.dot(dx) - mu * relative.sum();
    system.kkt.primalDiagonal.fill(0);
    const model = slope + 0.5 * Math.max(0, system.curvature(dx) + mu * relative.dot(relative));
    // ρ·q(d) ≤ δ·gain implies (3.11). Unlike the paper's, ρ recovers where the linearized constraints can be met, since
    // a ρ left small by an early step would cut every later one short.
    const allowed = DELTA * gain;
    const mayRise = this.options.raisePenalty && this.rho < 1 && gain >= 0.5 * at.infeasibility;
    if (gain > ROUNDING * Math.max(1, at.x.normInf()) && this.rho * model > allowed) {
      this.rho = Math.min(0.5 * this.rho, allowed / model);
    } else if (mayRise && 10 * this.rho * model < allowed) this.rho *= 2;
    return Math.min(0, this.rho * slope - gain);
  }

  /** Steps 2.3 to 2.5. Returns α, or 0. */
  private search(slope: number): number {
    const { trial, rho } = this;
    const { at, mu, tau } = this.problem;
    const size = rho * Math.abs(at.barrier) + at.infeasibility + at.x.normInf();
    return backtrack({ smallest: SMALLEST_STEP, shrink: DELTA }, (alpha) => {
      trial.x.combine(1, at.x, alpha, this.dx);
      if (!trial.evaluate()) return false;
      trial.t.combine(1, at.t, alpha, this.dt);
      trial.s.combine(1, at.s, alpha, this.ds);
      trial.cap(mu, tau); // This only lowers φ, so it may come before the test.
      const change = rho * (trial.barrier - at.barrier) + trial.infeasibility - at.infeasibility;
      return atMost(change, SIGMA * alpha * slope, size) && trial.differentiate(); // (3.18)
    });
  }
}
