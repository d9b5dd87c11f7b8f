// The noise experiment of Dai and Schittkowski (2008), Section 5.
import type { FunctionProblem } from "../../src/model/functions/types.js";
import { seededRandom } from "../../test/support/random.js";

/** A problem with scalar constraints, each with both bounds given. */
interface RangedProblem extends FunctionProblem {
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

/**
 * The two halves of the paper's criterion, on the true functions: violation under 1e-4, and f within 1% of the optimum.
 */
export function judgeNoisyRun({ objective, constraints }: RangedProblem, x: Float64Array, optimum: number) {
  const feasible = constraints.every(({ value, lower, upper }) => Math.max(lower - value(x), value(x) - upper) < 1e-4);
  const near = objective(x) - optimum < 0.01 * (Math.abs(optimum) < 1e-5 ? 1 : Math.abs(optimum));
  return { feasible, nearOptimal: feasible && near };
}

/** The options with which nonmonotone-sqp is the paper's code: it is told nothing but η, and never starts afresh. */
export function paperOptions(step: number) {
  return {
    differences: "forward",
    differenceStep: step,
    differenceFloor: 1e-5,
    restart: false,
    scaling: false,
    leastDecrease: 1e-7,
  } as const;
}
