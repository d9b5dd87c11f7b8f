import { describe, expect, test } from "vitest";
import { judgeNoisyRun, paperOptions, withNoise } from "../../../bench/support/noise.js";
import { plainProblem } from "../../../bench/support/plain-functions.js";
import { minimize } from "../../../src/index.js";
import { DenseMatrix } from "../../../src/linalg/dense/matrix.js";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { AugmentedLagrangian } from "../../../src/methods/nlp/nonmonotone-sqp/merit.js";
import { DirectionQp } from "../../../src/methods/nlp/nonmonotone-sqp/direction-qp.js";
import { FirstOrder } from "../../../src/parts/first-order.js";
import { startOf } from "../../support/loaded-nlp.js";
import { inArena } from "../../support/plain-matrix.js";
import { HS71, traced, watched, withoutDerivatives } from "../../support/small-nlps.js";
import { vardiRuns } from "../../support/vardi-problems.js";
import { expectKktPoint } from "../../support/verify.js";

const method = "nonmonotone-sqp";

test(
  "φ′(0) is the slope of the merit function, on both of its branches, and is negative",
  inArena(() => {
    const loose = { value: ([a, b]) => a * b, gradient: ([a, b]) => [b, a, 0, 0], lower: -50, upper: 90 };
    const at = startOf({ ...HS71, start: [1.5, 4, 3, 1.2], constraints: [...HS71.constraints, loose] });
    const [merit, subproblem, trial] = [AugmentedLagrangian, DirectionQp, FirstOrder].map((Part) => new Part(at.nlp));
    merit.resetPenalties(at);
    merit.v.load([-0.3, 0.2, 0.01]);
    subproblem.solve(at, DenseMatrix.identity(4), merit.v);
    const { d, u } = subproblem;
    merit.aim(u, d.dot(d), 1);
    const phi = (alpha) => (trial.evaluateAlong(at.x, alpha, d), merit.value(trial, alpha));
    const difference = (phi(1e-6) - phi(-1e-6)) / 2e-6;
    merit.value(at, 0);
    const slope = merit.slope(at, d);
    expect(slope).toBeCloseTo(difference, 6);
    expect(slope).toBeLessThan(-0.25 * d.dot(d));
  }),
);

test(
  "an inconsistent linearization gives a δ between 0 and 1",
  inArena(() => {
    const constraints = [{ value: ([a]) => a * a, gradient: ([a]) => [2 * a], lower: 4 }];
    const at = startOf({ objective: ([a]) => a, start: [0.5], upper: 3, constraints });
    const subproblem = new DirectionQp(at.nlp);
    expect(subproblem.solve(at, DenseMatrix.identity(1), new Vector(1))).toBe(true);
    expect(subproblem.d.data[0]).toBeCloseTo(2.5, 10);
    expect(subproblem.delta).toBeCloseTo(1 / 3, 10);
  }),
);

test.each([
  ["working-set", (calls) => expect(calls).toBe(1)],
  ["all", (calls) => expect(calls).toBeGreaterThan(3)],
])("gradients: %s decides whether an inactive inequality is differentiated again", (gradients, check) => {
  const inactive = { value: ([a]) => a * a, gradient: ([a]) => [2 * a, 0, 0, 0], upper: 100 };
  let [calls, duringRun] = [0, 0];
  const problem = watched(
    { ...HS71, constraints: [...HS71.constraints, inactive] },
    (_, kind) => (calls += kind === "gradient 2"),
  );
  const result = minimize(problem, { method, gradients, onIteration: () => void (duringRun = calls) });
  expectKktPoint({ ...HS71, constraints: [...HS71.constraints, inactive] }, result);
  check(duringRun);
});

test("without noise the fallback changes nothing, and with no memory neither does any strategy", () => {
  const rosenbrock = { objective: ([a, b]) => 100 * (b - a * a) ** 2 + (1 - a) ** 2, start: [-1.2, 1] };
  const path = (options) => traced(rosenbrock, { method, tolerance: 1e-5, ...options }).trace.map(({ x }) => x);
  const monotone = path({ lineSearch: "monotone" });
  expect(path({ lineSearch: "fallback" })).toEqual(monotone);
  expect(path({ lineSearch: "nonmonotone" })).not.toEqual(monotone);
  expect(path({ lineSearch: "nonmonotone", memory: 0 })).toEqual(monotone);
});

describe("finite differences", () => {
  const offsets = (options) => {
    const points = [];
    const problem = { objective: ([a, b, c]) => a + b * b + c, start: [4, 0, 2], upper: [9, 9, 2] };
    minimize(
      watched(problem, (x) => points.push([...x])),
      { method, maxIterations: 0, scaling: false, ...options },
    );
    return points.slice(1, 4).map((point, j) => point[j] - problem.start[j]);
  };

  test("step by √noise, backwards at an upper bound", () => {
    offsets({ noise: 1e-4 }).forEach((offset, j) => expect(offset).toBeCloseTo([0.04, 0.01, -0.02][j], 12));
  });

  test("take the fixed step and the floor of (49)", () => {
    const found = offsets({ noise: 1e-4, differenceStep: 0.1, differenceFloor: 1e-5 });
    found.forEach((offset, j) => expect(offset).toBeCloseTo([0.4, 1e-6, -0.2][j], 12));
  });

  test("cost fewer calls while they are forward, and end as accurately", () => {
    const [adaptive, central] = ["adaptive", "central"].map((differences) =>
      minimize(withoutDerivatives(HS71), { method, differences }),
    );
    expectKktPoint(HS71, adaptive, 1e-7);
    expect(adaptive.evaluations.objective).toBeLessThan(central.evaluations.objective);
  });

  test("never let their own error pass for optimality", () => {
    const problem = { objective: ([a]) => (a - 1) ** 2, start: [3] };
    const result = minimize(problem, { method, differences: "forward", differenceStep: 0.1, tolerance: 1e-3 });
    expect(result.status !== "optimal" || Math.abs(result.x[0] - 1) < 1e-3).toBe(true);
  });
});

describe("with 1% of noise in every value", () => {
  const problems = vardiRuns()
    .filter(({ start }) => Math.max(...start.map(Math.abs)) < 10)
    .map(({ model, minima }) => ({ problem: plainProblem(model.toProblem()), minima }));

  function tally(options) {
    const runs = [1, 2, 3].flatMap((seed) =>
      problems.map(({ problem, minima }) => {
        const result = minimize(withNoise(problem, 1e-2, seed), {
          method,
          tolerance: 1e-7,
          maxIterations: 500,
          ...options,
        });
        // Of Vardi's printed minima, the one that the run has come nearest to.
        const distance = (minimum) => Math.abs(problem.objective(result.x) - minimum);
        const [optimum] = minima.toSorted((a, b) => distance(a) - distance(b));
        const { feasible, nearOptimal } = judgeNoisyRun(problem, result.x, optimum);
        return {
          ...result,
          nearOptimal,
          success: nearOptimal || (feasible && result.message.includes("leastDecrease")),
        };
      }),
    );
    const successes = runs.filter(({ success }) => success);
    return {
      share: successes.length / runs.length,
      nearOptimal: runs.filter(({ nearOptimal }) => nearOptimal).length / runs.length,
      iterations: successes.reduce((sum, { iterations }) => sum + iterations, 0) / successes.length,
    };
  }

  test("the fallback succeeds far more often than the monotone search, in fewer iterations than the other", () => {
    const [monotone, always, fallback] = ["monotone", "nonmonotone", "fallback"].map((lineSearch) =>
      tally({ ...paperOptions(0.1), lineSearch }),
    );
    expect(fallback.share).toBeGreaterThan(Math.max(0.65, 1.5 * monotone.share));
    expect(fallback.iterations).toBeLessThan(always.iterations / 2);
  });

  test("the noise option ends within 1% of the optimum", () => {
    expect(tally({ noise: 1e-2 }).nearOptimal).toBeGreaterThan(0.65);
  });
});

test("a warm start from the solution ends at once", () => {
  expect(minimize(HS71, { method, warmStart: minimize(HS71, { method }) }).iterations).toBeLessThanOrEqual(1);
});

test.each([1e-4, 1e8])("a factor of %d on the objective or on a row costs few iterations", (factor) => {
  const scaled = (f) => (x) => factor * f(x);
  const plain = withoutDerivatives(HS71);
  const row = { value: scaled(plain.constraints[0].value), lower: 25 * factor };
  for (const problem of [
    { ...plain, objective: scaled(plain.objective) },
    { ...plain, constraints: [row, plain.constraints[1]] },
  ]) {
    const result = minimize(problem, { method });
    expect(HS71.objective(result.x)).toBeCloseTo(17.0140173, 4);
    expect(result.iterations).toBeLessThan(25);
  }
});

test.each([0.05, 0.3, 0.6, 0.99])("from a = %d it passes the point where a constraint touches a bound", (start) => {
  const constraints = [{ value: ([a, b]) => a * a + b, equals: 1 }];
  const problem = { objective: ([a, b]) => a - b, constraints, start: [start, 1], lower: -1, upper: 1 };
  const { x } = minimize(problem, { method });
  expect(x[0]).toBeCloseTo(-0.5, 6);
});

test("a small objective is minimized as accurately as any other", () => {
  const objective = ([a, b]) => 1e-7 * (100 * (b - a * a) ** 2 + (1 - a) ** 2);
  expect(minimize({ objective, start: [-1.2, 1] }, { method }).x[0]).toBeCloseTo(1, 4);
});
