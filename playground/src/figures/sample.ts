// The functions of a problem with two variables, sampled on a grid.
import type { Problem } from "../../../src/index.js";
import { eachEntry } from "../../../src/linalg/sparse/csc-data.js";
import { Evaluator } from "../../../src/model/builder/evaluator.js";
import type { Interval } from "./frame.js";

/** Graph nodes and terms to evaluate for one figure, which bounds the time that the page is busy. */
const BUDGET = 1_000_000;
const FINEST = 80;
const COARSEST = 24;
const MOST_CONSTRAINTS = 40;

/** The constraints and then the objective. */
function evaluate(problem: Problem, x: readonly number[]): Float64Array {
  const m = problem.constraintLower.length;
  const out = new Float64Array(m + 1);
  if (problem.kind === "expression") {
    const { graph, roots, linear, parameters } = problem;
    const evaluator = new Evaluator(graph, x, parameters);
    roots.forEach((root, i) => (out[i] = root < 0 ? 0 : (evaluator.valueOf(root) ?? NaN)));
    linear.row.forEach((i, k) => (out[i] += linear.coefficient[k] * x[linear.variable[k]]));
  } else if (problem.kind === "quadratic") {
    out[m] = problem.constant + problem.q[0] * x[0] + problem.q[1] * x[1];
    eachEntry(problem.P, (i, j, value) => (out[m] += (i === j ? 0.5 : 1) * value * x[i] * x[j]));
    eachEntry(problem.A, (i, j, value) => (out[i] += value * x[j]));
  }
  return out;
}

/** The cells along each side of the grid, or 0 if the problem cannot be drawn so. */
export function gridSide(problem: Problem): number {
  if (problem.start.length !== 2 || problem.constraintLower.length > MOST_CONSTRAINTS) return 0;
  if (problem.kind !== "expression") return problem.kind === "quadratic" ? FINEST : 0;
  const cost = problem.graph.op.length + problem.graph.argument.length + problem.linear.row.length;
  const side = Math.min(FINEST, Math.floor(Math.sqrt(BUDGET / cost)));
  return side < COARSEST ? 0 : side;
}

/** For each constraint and then the objective, its values at the centres of the cells, by rows from the top. */
export function sample(problem: Problem, side: number, across: Interval, up: Interval): number[][] {
  const fields = Array.from({ length: problem.constraintLower.length + 1 }, (): number[] => []);
  const centre = (from: number, to: number, k: number) => from + ((k + 0.5) / side) * (to - from);
  for (let row = 0; row < side; row++) {
    for (let column = 0; column < side; column++) {
      const values = evaluate(problem, [centre(...across, column), centre(up[1], up[0], row)]);
      values.forEach((value, i) => fields[i].push(value));
    }
  }
  return fields;
}
