// Steps in the space that the cones scale, by projected conjugate gradients with a `ConeSystem` for the projection.
import { Refinement } from "../../linalg/factor/refinement.js";
import { Control, type Outcome } from "../../linalg/krylov/control.js";
import { projectedCgSteps } from "../../linalg/saddle/projected-cg.js";
import type { Operator } from "../../linalg/sparse/csc.js";
import { Stacked } from "../../linalg/vectors/stacked.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { ConeProgram } from "../../model/cone-program.js";
import { scoped } from "../../wasm/arena.js";
import type { ConeSystem } from "./system.js";

/** Relative residuals of a projection: enough, and failed. */
const ACCURACY = 1e-9;
const FAILURE = 1e-3;

/** Sᵀ·Q·S + μ·I. Free variables have no barrier, and `damping` for μ. */
export class ScaledHessian implements Operator {
  mu = 1;
  damping = 0;
  private readonly work: Vector;

  constructor(private readonly program: Pick<ConeProgram, "cones" | "Q">) {
    this.work = program.cones.x.clone();
  }

  multiply(v: Vector, out: Vector): Vector {
    const { cones, Q } = this.program;
    if (Q) cones.scale(Q.multiply(cones.scale(this.work.copy(v)), out), true).axpy(this.mu, v);
    else out.affine(this.mu, v);
    return out.addProduct(this.damping - this.mu, cones.free, v);
  }
}

/** Stacked vectors hold a scaled step d and a change in the multipliers, or the two parts of a right-hand side. */
export class StepSolver {
  /** Steps of conjugate gradients in the last `solve`, and its last direction. */
  steps = 0;
  readonly direction: Vector;
  /** Set when a projection fails to get accurate. */
  failed = false;
  private readonly control = new Control();
  private readonly refinement: Refinement;
  private readonly residual: Stacked;
  private readonly projection: Stacked;

  constructor(
    private readonly program: ConeProgram,
    readonly system: ConeSystem,
  ) {
    const { rows: m, columns: n } = program.A;
    [this.residual, this.projection] = [new Stacked(n, m), new Stacked(n, m)];
    this.refinement = new Refinement(n + m);
    this.direction = new Vector(n);
  }

  /** Minimizes ½dᵀH·d − right.variablesᵀd with Ã·d = right.rows, as far as the limits allow. */
  solve(H: Operator, right: Stacked, out: Stacked, limits: { relative: number; radius?: number }): Outcome {
    const { residual, control } = this;
    const { variables: r } = residual;
    r.fill(0);
    residual.rows.copy(right.rows);
    this.refine(out);
    H.multiply(out.variables, r).combine(1, right.variables, -1, r).axpy(-1, this.pull(out.rows));
    const project = (_: Vector, g: Vector) => this.projectResidual(g, out.rows).dot(r);
    control.reset().set({ target: 0, limit: 200 + 2 * Math.min(r.length, 5000) });
    const vectors = { r, x: out.variables, p: this.direction };
    const outcome = scoped(() => projectedCgSteps(H, project, vectors, control, limits));
    this.steps = control.get("iterations") + Number(outcome === "boundary" || outcome === "indefinite");
    return outcome;
  }

  /** out ← the projection of v. Adds its multipliers to y. */
  project(v: Vector, out: Vector, y?: Vector): Vector {
    this.residual.variables.copy(v);
    return this.projectResidual(out, y);
  }

  private refine(out: Stacked): void {
    const n = this.direction.length;
    const error = (left: Vector) =>
      Math.max(left.slice(0, n).normInf(), this.system.rowWeight * left.slice(n).normInf());
    const size = error(this.residual.all);
    const goal = { error, enough: ACCURACY * size, mostSteps: 8 };
    if (size === 0) out.all.fill(0);
    else if (!(this.refinement.solve(this.system, this.residual.all, out.all, goal) <= FAILURE * size))
      this.failed = true;
  }

  /**
   * Projects the residual into `out`, takes its part in the range of Ãᵀ away and adds that to y. Where little is left
   * this is repeated, as rounding would lead off the null space (Gould, Hribar and Nocedal).
   */
  private projectResidual(out: Vector, y?: Vector): Vector {
    const { residual, projection } = this;
    const first = residual.variables.normInf();
    residual.rows.fill(0);
    for (let before = first; ;) {
      this.refine(projection);
      out.copy(projection.variables);
      y?.axpy(1, projection.rows);
      const left = residual.variables.axpy(-1, this.pull(projection.rows)).normInf();
      if (left <= 1e-14 * first) return out.fill(0);
      if (!(left < 1e-3 * before)) return out;
      before = left;
    }
  }

  /** Ãᵀ·y */
  private pull(y: Vector): Vector {
    return this.program.cones.scale(this.program.A.transposeMultiply(y, this.projection.variables), true);
  }
}
