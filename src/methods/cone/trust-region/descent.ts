// Steps 1, 2 and 5 of Algorithm 4.1 for a program with any rows.
import { leastEigenpair } from "../../../linalg/krylov/lanczos.js";
import { operatorOf } from "../../../linalg/krylov/map.js";
import { Stacked } from "../../../linalg/vectors/stacked.js";
import { fillSeeded, Vector } from "../../../linalg/vectors/vector.js";
import type { ConeProgram } from "../../../model/cone-program.js";
import type { ConeRun } from "../../../parts/cone/run.js";
import { StepSolver } from "../../../parts/cone/step-solver.js";
import { ConeSystem, DAMPING, ON_FREE } from "../../../parts/cone/system.js";
import { BarrierTrustRegion, TRUNCATION } from "./loop.js";
import type { TrustRegionSettings } from "./settings.js";

/** Algorithm 5.1 is slow if it takes more steps than this, or more iterations pass at one η. */
const SLOW = { steps: 50, iterations: 30 };
/** Where preconditioned conjugate gradients stop. */
const ITERATIVE = 1e-5;
const MOST_CENTRING = 500;
/** The first price of θ, in gaps. If θ costs `most` gaps at a centre, the price rises, and μ too to keep steps long. */
const PRICE = { first: 100, most: 3, growth: 1000, muGrowth: 100 };
/** The weight of the tether, as a share of the barrier's slope at the start. */
const TETHER = 0.1;
/** With `extrapolate`, the share of the way to the boundary that a step may go. */
const INSIDE = 0.9;
/** The share of the room that a step back to the rows may take. */
const RETURN = 0.2;
/** Shorter points are not tested as certificates. */
const LONG = 1e3;

export class ProgramDescent extends BarrierTrustRegion {
  private solver: StepSolver;
  preconditioned: boolean;
  /** Whether the factors are out of date, and whether they are those of Q̃, which then has no negative curvature. */
  private stale = true;
  private exact = false;
  /** Whether `step` holds Step 2's already. */
  private ready = false;
  private readonly y: Vector;
  private readonly right: Stacked;
  private readonly step: Stacked;
  private readonly normal: Stacked;
  private readonly point: Vector;
  /** Times μ, a linear term that gives the merit a minimizer where the feasible set is not bounded. */
  private readonly tether: Vector;
  /** Whether there is an artificial variable, and its place. */
  readonly elastic: boolean;
  private readonly n: number;
  private centring = 0;

  /** `program` is `given` with an interior start. */
  constructor(
    private readonly program: ConeProgram,
    given: ConeProgram,
    private readonly run: ConeRun,
    private readonly settings: TrustRegionSettings,
    private readonly convex: boolean,
  ) {
    super(program.cones, program.Q, settings.radius);
    const { A, cones } = program;
    [this.right, this.step, this.normal] = [0, 0, 0].map(() => new Stacked(A.columns, A.rows));
    [this.y, this.point] = [new Vector(A.rows), new Vector(A.columns)];
    this.elastic = (this.n = given.c.length) < A.columns;
    if (given.startMultipliers) this.y.slice(0, given.b.length).copy(given.startMultipliers);
    this.tether = cones.identity.clone().scale(TETHER / Math.max(1, cones.x.normInf()));
    this.solver = this.newSolver((this.preconditioned = settings.precondition === true));
  }

  descend(): void {
    const { program, settings, cones, n } = this;
    const steepest = cones.scale(this.lagrangianGradient(), true).normInf();
    this.hessian.mu = this.mu = settings.eta ? this.run.scaled.weight / settings.eta : steepest || 1;
    if (this.elastic) program.c.data[n] = PRICE.first * (cones.degree + 1) * this.mu;
    this.iterate();
  }

  protected isCentre(): boolean {
    const { settings, cones, right, step, y, mu } = this;
    if (this.centring > 0 && this.hessian.mu !== mu) [this.hessian.mu, this.stale] = [mu, true];
    if (this.stale) {
      this.exact = this.solver.system.factor(this.hessian.mu, cones.x.normInf(), y.normInf()) === true;
      this.hessian.damping = this.exact ? ON_FREE : DAMPING;
    }
    this.stale = this.ready = this.solver.failed = false;
    let small: boolean;
    if (this.preconditioned) {
      // The dual slack at x + S·d is μ·(e − d), so Lemma 4.1 holds there with ϑ·(1 + ε₁) for ϑ + √ϑ.
      this.measureSlope();
      small =
        this.solveModel() && this.hessian.mu === mu && cones.spectrum(step.variables).normInf() < settings.centrality;
      y.axpy(1, step.rows);
    } else {
      const length = this.solver.project(this.measureSlope(), step.variables, y).norm2() * this.hessian.mu; // (4.20)
      small = settings.gapRule && y.length === 0 ? this.hasSmallGap() : length < settings.centrality * mu;
    }
    if ((this.stale = this.solver.failed && this.solver.system.pivot())) return (y.fill(0), this.isCentre());
    this.measureSlope();
    this.point.copy(cones.x);
    if (small && this.preconditioned) this.point.axpy(1, cones.scale(right.variables.copy(step.variables)));
    return small && !this.findsNegativeCurvature();
  }

  protected continues(centre: boolean, stepped: boolean): boolean {
    const { run, mu, n, y, radius, cones } = this;
    if (y.normInf() > LONG) run.testConflict(y);
    // Only at a centre is the dual slack known to be in the cones.
    const dual = centre
      ? { residual: this.slope.slice(0, n).affine(mu, this.tether), gap: mu * (cones.degree || 1) }
      : undefined;
    if (!run.continues({ x: this.point.slice(0, n), y, dual, radius, barrier: mu }, stepped)) return false;
    if (this.solver.failed) this.centring += MOST_CENTRING / 20;
    return this.centring++ < MOST_CENTRING && mu > 1e-30 && mu < 1e60 && y.isFinite();
  }

  protected findStep(): Vector {
    if (!this.ready) this.solveModel();
    if (this.solver.steps > SLOW.steps || this.centring > SLOW.iterations) this.precondition();
    const d = this.step.variables;
    return this.settings.extrapolate ? d.scale(Math.min(1, INSIDE / Math.max(0, -this.cones.spectrum(d).min()))) : d;
  }

  /** Rounding leads off the rows. The least step back is added, as far as there is `room` in the cones. */
  protected override correct(d: Vector, room: number): void {
    const { right, normal, program } = this;
    right.variables.fill(0);
    program.A.multiplyAdd(-1, this.cones.x, right.rows.copy(program.b));
    this.solver.system.solve(right.all, normal.all);
    right.rows.fill(0);
    d.axpy(Math.min(1, (RETURN * room) / normal.variables.norm2()), normal.variables);
  }

  protected moved(step: Vector): void {
    const { n, cones } = this;
    this.stale = true;
    if (step.normInf() > LONG) this.run.testRay(step.slice(0, n), cones.x.slice(0, n));
  }

  protected raiseEta(): void {
    const { settings, cones, n } = this;
    const { c } = this.program;
    if (this.elastic && c.data[n] * cones.x.data[n] > PRICE.most * cones.degree * this.mu) {
      c.data[n] *= PRICE.growth;
      this.mu *= PRICE.muGrowth;
      this.hessian.mu = this.mu;
    } else {
      this.hessian.mu = settings.extrapolate ? this.mu : this.mu / settings.etaGrowth;
      this.mu /= settings.etaGrowth;
    }
    [this.stale, this.centring] = [true, 0];
  }

  private newSolver(precondition: boolean): StepSolver {
    const system = new ConeSystem(this.program, precondition, this.convex || !precondition);
    system.lift = 2e-15; // What this costs the rows, `correct` gives back.
    return new StepSolver(this.program, system);
  }

  private precondition(): void {
    if (this.preconditioned || this.settings.precondition === false) return;
    this.solver = this.newSolver((this.preconditioned = this.stale = true));
  }

  /** Into `slope`. */
  private lagrangianGradient(): Vector {
    const { Q, c, A, cones } = this.program;
    return A.transposeMultiplyAdd(1, this.y, Q ? Q.multiply(cones.x, this.slope).axpy(1, c) : this.slope.copy(c));
  }

  /** c̃, less its part in the range of Ãᵀ as far as y knows that. */
  private measureSlope(): Vector {
    this.lagrangianGradient().axpy(this.mu, this.tether);
    return this.right.variables.affine(-1, this.scaleSlope());
  }

  private hasSmallGap(): boolean {
    const { cones } = this;
    const g = this.lagrangianGradient().axpy(this.mu, this.tether);
    return cones.spectrum(g).min() >= 0 && g.dot(cones.x) <= (cones.degree + Math.sqrt(cones.degree)) * this.mu;
  }

  /** Algorithm 5.1. Returns whether the step ends inside the region. */
  private solveModel(): boolean {
    const { solver, radius } = this;
    const relative = this.preconditioned ? ITERATIVE : TRUNCATION;
    const outcome = solver.solve(this.hessian, this.right, this.step, { radius, relative });
    this.innerIterations += solver.steps;
    this.ready = true;
    return outcome !== "boundary" && outcome !== "indefinite";
  }

  /**
   * The second test of Step 1, which leaves the step of (4.15). Lanczos cannot see through the conditioning near the
   * boundary, so with a preconditioner it runs as conjugate gradients on seeded data.
   */
  private findsNegativeCurvature(): boolean {
    if (this.exact || this.convex) return false;
    const { hessian, solver, right, step } = this;
    const [d, work, least] = [step.variables, right.variables, this.settings.curvature * this.mu];
    this.ready = false;
    if (this.preconditioned) {
      fillSeeded(work);
      const shifted = operatorOf((v, product) => hessian.multiply(v, product).axpy(least, v));
      if (solver.solve(shifted, right, step, { relative: 1e-9 }) !== "indefinite") return false;
      d.copy(solver.direction);
    } else {
      const onNullSpace = operatorOf((v, product) =>
        solver.project(hessian.multiply(solver.project(v, product), work), product).scale(hessian.mu ** 2),
      );
      leastEigenpair(onNullSpace, d.fill(0), { tolerance: 1e-10, maxIterations: 300, below: -1000 * least });
      solver.project(d, d);
    }
    this.ready = hessian.multiply(d.scale(1 / d.norm2()), work).dot(d) < -0.5 * least;
    d.scale(this.slope.dot(d) > 0 ? -this.radius : this.radius);
    return this.ready;
  }
}
