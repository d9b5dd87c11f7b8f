// Evidence that a cone program has no solution. The method looks for it, and the final check repeats the tests on the
// original data.
import { isCurved } from "../../linalg/cones/cones.js";
import { fillSeeded, Vector } from "../../linalg/vectors/vector.js";
import type { ConeProgram } from "../../model/cone-program.js";
import { scoped } from "../../wasm/arena.js";
import type { Monitor } from "../monitor.js";

/**
 * Whether y proves that no x in the cones has Ax = b and ‖x‖∞ ≤ reach·(the size that b gives x). For such an x,
 * bᵀy = xᵀAᵀy, which is not negative if Aᵀy lies in the dual cone.
 */
export function provesInfeasible({ A, b, cones }: ConeProgram, y: Vector, reach: number): boolean {
  const margin = -b.dot(y);
  if (!(margin > 0)) return false;
  return scoped(() => {
    const weights = y.clone().absolute(y);
    const rows = A.raiseToRowMaxima(new Vector(A.rows)).dot(weights);
    const terms = weights.product(weights, b).norm1();
    const s = A.transposeMultiply(y, new Vector(A.columns));
    const outside = cones.project(s.clone(), true).axpy(-1, s).norm1();
    return margin > 1e-9 * (terms + rows) && margin > reach * outside * Math.max(1, terms / (rows || 1));
  });
}

/** A relative slope or curvature that is smaller may be rounding. */
const LEAST_DESCENT = 1e-6;

/**
 * Whether the objective falls for ever from x along a ray of the cones, by its curvature or else by its slope. It must
 * do so by more than multipliers of `reach` times its size could undo through what the ray misses of A·ray = 0, and a
 * slope must outlast the curvature for `length` times the distance that the data suggest.
 */
export function provesUnbounded(
  { Q, c, A }: ConeProgram,
  x: Vector,
  ray: Vector,
  reach: number,
  length: number,
): boolean {
  return scoped(() => {
    const r = ray.clone().scale(1 / ray.norm2());
    const rows = A.raiseToRowMaxima(new Vector(A.rows)).clamp(1e-300, Infinity);
    const doubt = reach * rows.quotient(A.multiply(r, new Vector(A.rows)), rows).normInf() + LEAST_DESCENT;
    if (!Q) return -c.dot(r) > doubt * c.normInf();
    const product = c.clone();
    const norm = Q.multiply(fillSeeded(c.clone()), product).normInf();
    const curvature = Q.multiply(r, product).dot(r) / (norm || 1);
    const slope = (product.dot(x) + c.dot(r)) / Math.max(c.normInf(), norm * x.normInf());
    return -curvature > doubt || -slope > doubt + length * Math.max(0, curvature - 1e-15);
  });
}

/** A method's tests are stricter than those of the final check. */
const REACH = 1e7;
const LENGTH = 1e13;
const NOISE = 1e-7;

/** Tests the directions in which a method's iterates grow. */
export class CertificateSearch {
  /** The last direction that was nearly a proof. It is worth offering if the run gets no further. */
  readonly ray: Vector;
  suspectsRay = false;
  private readonly trial: Vector;
  private readonly rows: [Vector, Vector];

  constructor(private readonly program: ConeProgram) {
    [this.ray, this.trial] = [program.c.clone(), program.c.clone()];
    this.rows = [program.b.clone(), program.b.clone()];
  }

  /** Ends the run if y is a proof that the check accepts. */
  stopIfConflict(y: Vector, monitor: Monitor): void {
    const unit = this.rows[0].affine(1 / y.normInf(), y);
    if (provesInfeasible(this.program, unit, REACH)) monitor.stopIfInfeasible({ x: this.trial.fill(0), y: unit });
  }

  /** Whether the nearest direction of the cones is a ray from x, which is then kept. */
  revealsRay(direction: Vector, x: Vector): boolean {
    const { program, trial } = this;
    const { A, cones } = program;
    const [terms, residual] = this.rows;
    cones.project(trial.affine(1 / direction.normInf(), direction));
    if (!provesUnbounded(program, x, trial, 10, 0)) return false;
    let miss = 0;
    if (!cones.blocks.some(isCurved)) {
      // Far out along it every row must hold, also one that the ray barely touches.
      trial.dropBelow(NOISE);
      A.raiseToRowMaxima(terms.fill(1e-300), trial);
      miss = terms.quotient(A.multiply(trial, residual), terms).normInf();
    }
    if (miss > 10 * NOISE || !provesUnbounded(program, x, trial, REACH / 80, LENGTH / 10)) return false;
    this.ray.copy(trial);
    this.suspectsRay = true;
    return miss <= NOISE && provesUnbounded(program, x, trial, REACH, LENGTH);
  }
}
