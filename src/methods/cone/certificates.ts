// Evidence that a cone program has no solution. The method looks for it, and the final check repeats the tests on the
// original data.
import { Vector } from "../../linalg/vector.js";
import type { ConeProgram } from "../../model/cone-program.js";
import { scoped } from "../../wasm/arena.js";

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

/**
 * Whether the objective falls all the way from x to x + ray, and so steeply that multipliers of `reach` times the
 * gradient's size could not undo that through what the ray, which lies in the cones, misses of A·ray = 0.
 */
export function provesUnbounded({ Q, c, A }: ConeProgram, x: Vector, ray: Vector, reach: number): boolean {
  return scoped(() => {
    const far = x.clone().axpy(1, ray);
    const gradient = Q ? Q.multiply(far, c.clone()).axpy(1, c) : c;
    const rows = A.raiseToRowMaxima(new Vector(A.rows)).clamp(1e-300, Infinity);
    const missed = rows.quotient(A.multiply(ray, new Vector(A.rows)), rows).normInf();
    return -gradient.dot(ray) > gradient.normInf() * (reach * missed + 1e-10 * ray.normInf());
  });
}
