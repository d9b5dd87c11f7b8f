import { Evaluator } from "../../src/model/builder/evaluator.js";
import type { ExpressionProblem, Problem } from "../../src/model/problem.js";

/** The constraints and then the objective at x, computed with no tape. */
export function functionValues(problem: Problem, x: ArrayLike<number>): number[] {
  const { graph, roots, linear, parameters } = problem as ExpressionProblem;
  const evaluator = new Evaluator(graph, x, parameters);
  const values = Array.from(roots, (root) => (root < 0 ? 0 : (evaluator.valueOf(root) as number)));
  linear.row.forEach((i, k) => (values[i] += linear.coefficient[k] * x[linear.variable[k]]));
  return values;
}
