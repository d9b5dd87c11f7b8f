import { readQp, type QpInput } from "../model/qp-input.js";
import { loadQp } from "../model/qp.js";
import { qpAsNlp } from "../model/qp-nlp.js";
import { sharingBuffers } from "../slab.js";
import { runPipeline } from "./pipeline.js";
import { readOptions, type Options } from "./options.js";
import type { ResultData } from "./result.js";

/**
 * Minimizes ½xᵀPx + qᵀx subject to l ≤ Ax ≤ u and lower ≤ x ≤ upper. Matrices are dense rows, triplets or compressed
 * columns. If P is not positive semidefinite, a solution is local and the result's message says so.
 *
 * @example
 * solveQP({ P: [[2, 0], [0, 2]], q: [-2, -5], A: [[1, 2]], u: [4], lower: 0 }).x; // 0.6, 1.7
 */
export function solveQP(problem: QpInput, options?: Options): ResultData {
  const checked = sharingBuffers(() => readQp(problem));
  return runPipeline(checked, () => qpAsNlp(loadQp(checked)), readOptions(options));
}
