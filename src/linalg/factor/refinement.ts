// Iterative refinement, for every direct solver.
import { Vector } from "../vectors/vector.js";

/** A matrix together with factors of it, or of one close to it. */
export interface FactoredSystem {
  /** out += a·A·x */
  multiplyAdd(a: number, x: Vector, out: Vector): Vector;
  solve(b: Vector, x: Vector): void;
}

export function factoredSystem(
  matrix: Pick<FactoredSystem, "multiplyAdd">,
  factors: Pick<FactoredSystem, "solve">,
): FactoredSystem {
  return { multiplyAdd: (a, x, out) => matrix.multiplyAdd(a, x, out), solve: (b, x) => factors.solve(b, x) };
}

/** When a solution is good enough. */
export interface RefinementGoal {
  /** The error of x, whose residual is given. */
  error(residual: Vector, x: Vector): number;
  readonly enough: number;
  readonly mostSteps: number;
}

/** The workspace for systems of rows × columns. */
export class Refinement {
  private readonly residual: Vector;
  private readonly trial: Vector;

  constructor(rows: number, columns = rows) {
    this.residual = new Vector(rows);
    this.trial = new Vector(columns);
  }

  /**
   * Solves A·x = b for another vector x, and refines while the error is more than enough and each step halves it. A
   * step that does not lower it is not taken. Returns the error.
   */
  solve(system: FactoredSystem, b: Vector, x: Vector, goal: RefinementGoal): number {
    const { residual, trial } = this;
    system.solve(b, x);
    let error = goal.error(system.multiplyAdd(-1, x, residual.copy(b)), x);
    for (let steps = 0; error > goal.enough && steps < goal.mostSteps; steps++) {
      system.solve(residual, trial);
      const before = error;
      const after = goal.error(system.multiplyAdd(-1, trial.axpy(1, x), residual.copy(b)), trial);
      if (!(after < before)) break;
      x.copy(trial);
      error = after;
      if (after > 0.5 * before) break;
    }
    return error;
  }

  /** Refines down to rounding, and returns the backward error ‖b − A·x‖∞ / (‖A‖∞·‖x‖∞ + ‖b‖∞). `norm` is ‖A‖∞. */
  solveFully(system: FactoredSystem & { readonly norm: number }, b: Vector, x: Vector): number {
    const sizeAt = (solution: Vector) => system.norm * solution.normInf() + b.normInf();
    // The size is that of the first solution, so that a step cannot look good merely by being huge.
    let size: number | undefined;
    const error = (residual: Vector) => residual.normInf() / ((size ??= sizeAt(x)) || 1);
    const reached = this.solve(system, b, x, { error, enough: 1e-15, mostSteps: 10 });
    return reached === 0 ? 0 : reached * (size! / sizeAt(x));
  }
}
