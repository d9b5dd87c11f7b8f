// Where there is no solution, x or y grows without limit, and steps become nearly null vectors of the linear system.
// Inverse iteration cleans those into certificates.
import { isCurved } from "../../linalg/cones/cones.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { ConeProgram } from "../../model/cone-program.js";
import type { Monitor } from "../../parts/monitor.js";
import { provesInfeasible, provesUnbounded } from "./certificates.js";
import { newStep, type Step } from "./projector.js";
import type { Subproblem } from "./subproblem.js";

/** Shorter directions are not tested. The tests are stricter than those of the final check. */
const LONG = 1e3;
const REACH = 1e7;
const LENGTH = 1e13;
const NOISE = 1e-7;

export class Divergence {
  /** A direction in which the objective falls for ever, once one is revealed or suspected. */
  readonly ray: Vector;
  /** Whether `ray` is nearly a proof, and worth offering if the run gets no further. */
  suspectsRay = false;
  private readonly right: Step;
  private readonly solution: Step;
  private readonly trial: Vector;

  constructor(
    private readonly program: ConeProgram,
    private readonly subproblem: Subproblem,
    private readonly convex: boolean,
  ) {
    [this.right, this.solution] = [newStep(program), newStep(program)];
    [this.ray, this.trial] = [new Vector(program.c.length), new Vector(program.c.length)];
  }

  /** Ends the run if this change in the multipliers leads to a proof that the check accepts. */
  revealsConflict(y: Vector, monitor: Monitor): boolean {
    if (!(y.normInf() > LONG)) return false;
    const { right, solution, program } = this;
    const proves = (v: Vector) =>
      provesInfeasible(program, right.y.affine(-Math.sign(v.dot(program.b)) / v.normInf(), v), REACH) &&
      monitor.stopIfInfeasible({ x: program.cones.x, y: right.y });
    if (proves(y)) return true;
    right.d.fill(0);
    this.subproblem.solve(right, solution);
    return proves(solution.y);
  }

  /** Whether the scaled step d leads to a ray. */
  revealsRay(d: Vector): boolean {
    const { trial, right, solution, program } = this;
    const { A, cones } = program;
    if (!(cones.scale(trial.copy(d)).normInf() > LONG)) return false;
    // A convex objective has the same slope along its rays everywhere, and x may be far out by now.
    const proves = (reach: number, length: number) =>
      provesUnbounded(program, this.convex ? right.d.fill(0) : cones.x, trial, reach, length);
    cones.project(trial);
    if (!proves(10, 0)) return false;
    for (let round = 0; round < 2 && (this.convex || this.subproblem.direct); round++) {
      cones.scale(right.d.affine(1 / trial.normInf(), trial), true);
      right.y.fill(0);
      this.subproblem.solve(right, solution);
      cones.scale(trial.affine(Math.sign(solution.d.dot(right.d)), solution.d));
    }
    cones.project(trial.scale(1 / trial.normInf()));
    if (!cones.blocks.some(isCurved)) {
      // Far out along it every row must hold, also one that the ray barely touches.
      trial.data.forEach((entry, j, data) => (data[j] = Math.abs(entry) < NOISE ? 0 : entry));
      const terms = A.raiseToRowMaxima(solution.y.fill(1e-300), trial);
      if (terms.quotient(A.multiply(trial, right.y), terms).normInf() > NOISE) return false;
    }
    if (!proves(REACH / 80, LENGTH / 10)) return false;
    this.ray.copy(trial);
    this.suspectsRay = true;
    return proves(REACH, LENGTH);
  }
}
