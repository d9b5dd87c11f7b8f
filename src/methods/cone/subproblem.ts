// The trust-region subproblem (4.11)–(4.13) at one point.
import { Control, type Outcome } from "../../linalg/krylov/control.js";
import { leastEigenpair } from "../../linalg/krylov/lanczos.js";
import { operatorOf } from "../../linalg/krylov/map.js";
import { projectedCgSteps } from "../../linalg/saddle/projected-cg.js";
import { fillSeeded, Vector } from "../../linalg/vectors/vector.js";
import type { ConeProgram } from "../../model/cone-program.js";
import { scoped } from "../../wasm/arena.js";
import { DAMPING, newStep, Projector, type Step } from "./projector.js";
import { TRUNCATION, type TrustRegion } from "./trust-region.js";

/** Relative residuals: of a direct step, of a projection, and of preconditioned conjugate gradients. */
const DIRECT = 1e-3;
const PROJECTION = 1e-9;
const ITERATIVE = 1e-5;

export class Subproblem {
  /** Whether a step is one solve with the factors. There is then no negative curvature. */
  direct = false;
  /** Steps of conjugate gradients so far. */
  steps = 0;
  readonly projector: Projector;
  private readonly control = new Control();
  private readonly residual: Step;
  private readonly projection: Step;
  private readonly direction: Vector;

  constructor(
    private readonly program: ConeProgram,
    private readonly region: TrustRegion,
    private readonly precondition: boolean,
    private readonly convex: boolean,
  ) {
    this.projector = new Projector(program, precondition, convex);
    this.residual = newStep(program);
    this.projection = newStep(program);
    this.direction = new Vector(program.A.columns);
  }

  /** Call after x or μ has changed, and before scaling any vector. False if the numbers have overflowed. */
  update(y: Vector): boolean {
    const exact = this.projector.factor(this.region.mu, y);
    this.direct = exact === true;
    this.region.damping = this.direct ? 0 : DAMPING;
    return exact !== undefined;
  }

  /**
   * Algorithm 5.1 for the model with gradient −right.d, subject to Ã·d = right.y. Returns whether `out` is the model's
   * minimizer, and not a step that ends on the boundary. A direct step ignores the radius.
   */
  solve(right: Step, out: Step, radius = Infinity): boolean {
    const { residual, region } = this;
    if (this.direct) return (this.projector.solve(right, out, DIRECT), true);
    residual.d.fill(0);
    residual.y.copy(right.y);
    this.projector.solve(residual, out, PROJECTION);
    region.multiply(out.d, residual.d).combine(1, right.d, -1, residual.d).axpy(-1, this.pull(out.y));
    const outcome = this.iterate(region, out, radius, this.precondition ? ITERATIVE : TRUNCATION);
    return outcome !== "boundary" && outcome !== "indefinite";
  }

  /** out ← p/μ, for the projection p of `gradient`, if there is no preconditioner. */
  project(gradient: Vector, out: Vector): Vector {
    this.residual.d.copy(gradient);
    return this.projectResidual(out);
  }

  /**
   * Looks for a unit direction in the null space with curvature below −least, for (4.15). Lanczos cannot see through
   * the conditioning near the boundary, so with a preconditioner it runs as conjugate gradients on random data.
   */
  findNegativeCurvature(least: number, out: Step): boolean {
    if (this.direct || this.convex) return false;
    const { region, direction } = this;
    const { d } = out;
    if (this.precondition) {
      fillSeeded(this.residual.d);
      d.fill(0);
      const shifted = operatorOf((v, product) => region.multiply(v, product).axpy(least, v));
      if (this.iterate(shifted, out, Infinity, PROJECTION) !== "indefinite") return false;
      d.copy(direction);
    } else {
      const onNullSpace = operatorOf((v, product) =>
        this.project(region.multiply(this.project(v, product), direction), product).scale(region.mu ** 2),
      );
      leastEigenpair(onNullSpace, d.fill(0), { tolerance: 1e-10, maxIterations: 300, below: -1000 * least });
      this.project(d, d);
    }
    return region.multiply(d.scale(1 / d.norm2()), direction).dot(d) < -0.5 * least;
  }

  /**
   * Projects the residual into `out`, takes its part in the range of Ãᵀ away and adds that to y. Where little is left
   * this is repeated, as rounding would lead off the null space (Gould, Hribar and Nocedal).
   */
  private projectResidual(out: Vector, y?: Vector): Vector {
    const { residual, projection } = this;
    const first = residual.d.normInf();
    residual.y.fill(0);
    for (let before = first; ;) {
      this.projector.solve(residual, { d: out, y: projection.y }, PROJECTION);
      y?.axpy(1, projection.y);
      const left = residual.d.axpy(-1, this.pull(projection.y)).normInf();
      if (left <= 1e-14 * first) return out.fill(0);
      if (!(left < 1e-3 * before)) return out;
      before = left;
    }
  }

  /** Ãᵀ·y */
  private pull(y: Vector): Vector {
    return this.program.cones.scale(this.program.A.transposeMultiply(y, this.projection.d), true);
  }

  /** From out.d, whose residual is set. */
  private iterate(H: Pick<TrustRegion, "multiply">, out: Step, radius: number, relative: number): Outcome {
    const { residual, control } = this;
    const project = (r: Vector, g: Vector) => this.projectResidual(g, out.y).dot(r);
    control.reset().set({ target: 0, limit: 200 + 2 * Math.min(out.d.length, 5000) });
    const vectors = { r: residual.d, x: out.d, p: this.direction };
    const outcome = scoped(() => projectedCgSteps(H, project, vectors, control, { radius, relative }));
    this.steps += control.get("iterations") + 1;
    return outcome;
  }
}
