// Newton's equations for the embedding, in the space that Nesterov and Todd's S scales. They are those of a
// `ConeSystem` with μ = 1, and one more row and column for the relative change in τ. Refinement sees the whole, which
// is regular even where the leading block is not.
import { Refinement } from "../../../linalg/factor/refinement.js";
import { Stacked } from "../../../linalg/vectors/stacked.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import type { ConeProgram } from "../../../model/cone-program.js";
import { ScaledHessian, StepSolver } from "../../../parts/cone/step-solver.js";
import { ConeSystem, DAMPING } from "../../../parts/cone/system.js";

/** The error of a step, as a share of what it is to remove. */
const ENOUGH = 1e-2;
const ITERATIVE = { relative: 1e-7 };

/** Its vectors hold S⁻¹·Δx, Δy and Δτ/τ. */
export class EmbeddedSystem {
  readonly system: ConeSystem;
  /** Steps of conjugate gradients, which are needed where the factors hold only a likeness of Q. */
  products = 0;
  private exact = true;
  private iterative: { solver: StepSolver; right: Stacked; out: Stacked } | undefined;
  private readonly hessian: ScaledHessian;
  private readonly refinement: Refinement;
  /** The last column and row, the leading block's solution for that column, and the pivot that is left. */
  readonly column: Stacked;
  readonly row: Stacked;
  private readonly response: Vector;
  private corner = 0;
  private pivot = 0;
  private readonly work: Stacked;
  /** One over the size against which each residual counts. */
  private readonly weights: Vector;
  private readonly weighted: Vector;

  constructor(private readonly program: ConeProgram) {
    const { rows: m, columns: n } = program.A;
    this.system = new ConeSystem(program, true, true);
    this.hessian = new ScaledHessian(program);
    this.refinement = new Refinement(n + m + 1);
    [this.column, this.row, this.work] = [0, 0, 0].map(() => new Stacked(n, m));
    [this.response, this.weights, this.weighted] = [n + m, n + m + 1, n + m + 1].map((size) => new Vector(size));
  }

  /** Factorizes the leading block. Call it before scaling any vector. */
  factor(sizeOfX: number, sizeOfY: number): void {
    this.exact = this.system.factor(1, sizeOfX, sizeOfY) === true;
  }

  /**
   * Call once the last row and column are set. Errors in the residuals count against `floors`. `near` is a vector that
   * ends in 1 and is nearly null: solving only for the difference from it keeps the last pivot accurate.
   */
  border(corner: number, gap: number, floors: [dual: number, primal: number], near?: Vector): void {
    const { column, row, weights } = this;
    const { cones } = this.program;
    this.solveBlock(near ? this.multiplyAdd(1, near, weights.fill(0)) : column.all, this.response);
    if (near) this.response.axpy(-1, near);
    this.pivot = (this.corner = corner) - row.all.dot(this.response);
    const onCones = Math.sqrt((cones.degree + 1) / gap);
    weights.fill(1 / floors[1]).data[weights.length - 1] = 1 / gap;
    weights.slice(0, cones.x.length).affine(1 / floors[0] - onCones, cones.free, onCones);
  }

  /** Solves with refinement, and returns the error. */
  refine(right: Vector, out: Vector): number {
    const error = (residual: Vector) => this.weighted.product(residual, this.weights).normInf();
    return this.refinement.solve(this, right, out, { error, enough: ENOUGH, mostSteps: 10 });
  }

  solve(right: Vector, out: Vector): void {
    const { length } = this.response;
    const rest = out.slice(0, length);
    this.solveBlock(right, rest);
    const rho = (right.data[length] - this.row.all.dot(rest)) / this.pivot;
    rest.axpy(-rho, this.response);
    out.data[length] = rho;
  }

  multiplyAdd(a: number, v: Vector, out: Vector): Vector {
    const { A, cones } = this.program;
    const { all, variables, rows } = this.work;
    const [n, last] = [A.columns, all.length];
    const [d, rho] = [v.slice(0, n), v.data[last]];
    A.multiply(cones.scale(variables.copy(d)), rows);
    const top = this.weighted.slice(0, n);
    if (this.program.Q) this.program.Q.multiply(variables, top);
    else top.fill(0);
    variables
      .combine(1, d, 1, cones.scale(A.transposeMultiplyAdd(1, v.slice(n, last), top), true))
      .addProduct(-1, cones.free, d);
    out.slice(0, last).axpy(a, all.axpy(rho, this.column.all));
    out.data[last] += a * (this.row.all.dot(v) + this.corner * rho);
    return out;
  }

  /** Solves with the leading block, for the first n + m entries. */
  solveBlock(right: Vector, out: Vector): void {
    if (this.exact) return this.system.solve(right, out);
    const { rows: m, columns: n } = this.program.A;
    const iterative = (this.iterative ??= {
      solver: new StepSolver(this.program, this.system),
      right: new Stacked(n, m),
      out: new Stacked(n, m),
    });
    this.hessian.damping = DAMPING;
    iterative.right.all.copy(right);
    iterative.solver.solve(this.hessian, iterative.right, iterative.out, ITERATIVE);
    this.products += iterative.solver.steps;
    out.copy(iterative.out.all);
  }
}
