// The noise experiment of Dai and Schittkowski (2008), Section 5.
import type { FunctionProblem } from "../../src/model/functions/types.js";
import { seededRandom } from "../../test/support/random.js";

/** A problem with scalar constraints, each with both bounds given. */
export interface RangedProblem extends FunctionProblem {
  readonly constraints: readonly { value(x: Float64Array): number; lower: number; upper: number }[];
}

/** The problem in the form g(x) = 0 or g(x) ≥ 0, with no derivatives, and every value times 1 + noise·(1 − 2U). */
export function withNoise(problem: RangedProblem, noise: number, seed: number): FunctionProblem {
  const random = seededRandom(seed);
  const blur = (value: number) => value * (1 + noise * (1 - 2 * random()));
  const constraints = problem.constraints.flatMap(({ value, lower, upper }) => {
    const above = { value: (x: Float64Array) => blur(value(x) - lower), lower: 0 };
    const below = { value: (x: Float64Array) => blur(upper - value(x)), lower: 0 };
    if (lower === upper) return [{ ...above, upper: 0 }];
    return [...(lower > -Infinity ? [above] : []), ...(upper < Infinity ? [below] : [])];
  });
  const { start, lower, upper, objective } = problem;
  return { start, lower, upper, constraints, objective: (x) => blur(objective(x)) };
}

/** The paper's criterion, on the true functions: violation under 1e-4, and the objective within 1% of the optimum. */
export function isNearOptimal({ objective, constraints }: RangedProblem, x: Float64Array, optimum: number): boolean {
  const feasible = constraints.every(({ value, lower, upper }) => Math.max(lower - value(x), value(x) - upper) < 1e-4);
  return feasible && objective(x) - optimum < 0.01 * (Math.abs(optimum) < 1e-5 ? 1 : Math.abs(optimum));
}
