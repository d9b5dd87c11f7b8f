import { Vector } from "../vectors/vector.js";

/** A matrix together with factors of it, or of one close to it. */
export interface FactoredSystem {
  /** ‖A‖∞ */
  readonly norm: number;
  /** out += a·A·x */
  multiplyAdd(a: number, x: Vector, out: Vector): Vector;
  solve(b: Vector, x: Vector): void;
}

const MAX_STEPS = 10;

/** Iterative refinement, with its workspace, for systems of rows × columns. */
export class Refinement {
  private readonly b: Vector;
  private readonly residual: Vector;
  private readonly trial: Vector;

  constructor(rows: number, columns: number) {
    this.b = new Vector(rows);
    this.residual = new Vector(rows);
    this.trial = new Vector(columns);
  }

  /**
   * Solves A·x = b, refining while the backward error ‖b − A·x‖∞ / (‖A‖∞·‖x‖∞ + ‖b‖∞) is above `tolerance` and still
   * falls. Returns that error. x may be b.
   */
  solve(system: FactoredSystem, b: Vector, x: Vector, tolerance = 1e-15): number {
    const { residual, trial } = this;
    if (x.pointer === b.pointer) b = this.b.copy(b);
    system.solve(b, x);
    // The size is that of the first solution, so that a step cannot look good merely by being huge.
    const size = system.norm * x.normInf() + b.normInf();
    let norm = system.multiplyAdd(-1, x, residual.copy(b)).normInf();
    let steps = 0;
    while (steps < MAX_STEPS && norm > tolerance * size) {
      system.solve(residual, trial);
      const before = norm;
      const after = system.multiplyAdd(-1, trial.axpy(1, x), residual.copy(b)).normInf();
      if (!(after < before)) break;
      x.copy(trial);
      norm = after;
      steps++;
      if (after > 0.5 * before) break;
    }
    return norm === 0 ? 0 : norm / (steps > 0 ? system.norm * x.normInf() + b.normInf() : size);
  }
}
