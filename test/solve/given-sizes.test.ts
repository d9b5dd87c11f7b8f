// Sizes that the user gives, and `scaling: false`.
import { describe, expect, test } from "vitest";
import { Model, QpSolver, expr, minimize, solve, solveConeQP, solveQP } from "../../src/index.js";
import { parseProblem } from "../../src/io/index.js";
import { NL_SMALL } from "../support/sample-files.js";

/** A well of width 1e-9 at 3e-9. From 0 nothing but a size says how far to look. */
const WELL = { centre: 3e-9, width: 2e-9 };
const well = (a) => -Math.exp(-(((a - WELL.centre) / WELL.width) ** 2));

/** How far the first iteration moves a variable. */
function firstStep(run) {
  const seen = [];
  run({ maxIterations: 1, onIteration: ({ x }) => void seen.push(x[0]) });
  return Math.abs(seen.at(-1) - seen[0]);
}

describe("a variable's size", () => {
  test("sets the length of the first step", () => {
    const stepFor = (size) =>
      firstStep((options) => minimize({ objective: ([a]) => -a, gradient: () => [-1], start: [0], size }, options));
    expect(stepFor(2 ** 20) / stepFor(2 ** -20)).toBeCloseTo(2 ** 40, -3);
  });

  test("keeps the differences of a function within it", () => {
    let farthest = 0;
    const objective = ([a]) => ((farthest = Math.max(farthest, Math.abs(a))), well(a));
    const { status, x } = minimize({ objective, start: [0], size: 1e-9 });
    expect(status).toBe("optimal");
    expect(x[0] / WELL.centre).toBeCloseTo(1, 6);
    expect(farthest).toBeLessThan(1e-7);
  });

  test("reaches a model's problem, with those of rows and the objective", () => {
    const model = new Model();
    const a = model.variable("a", { size: 1e-9 });
    const [b] = model.variables("b", 2, { size: [1e6, 2], lower: 0 });
    model.minimize(expr`(${a} / 1e-9 - 2)^2 + (${b} / 1e6 - 1)^4`, { size: 1 });
    const row = model.constraint(expr`1e15 * ${a} + ${b}`, { upper: 2.5e6, size: 1e6 });
    expect([a.size, b.size, row.size]).toEqual([1e-9, 1e6, 1e6]);
    const { status, x, multipliers } = solve(model);
    expect(status).toBe("optimal");
    expect(1e15 * x[0] + x[1]).toBeCloseTo(2.5e6, 1);
    expect(2 * (x[0] / 1e-9 - 2) + 1e6 * multipliers[0]).toBeCloseTo(0, 7);
  });
});

describe("sizes that are far off", () => {
  const qp = {
    P: [
      [2, 0],
      [0, 2],
    ],
    q: [-2, -5],
    A: [[1, 2]],
    u: [4],
    lower: 0,
  };
  const cone = { q: [1, 0], A: [[0, 1]], b: [1.7], cones: [{ type: "second-order", size: 2 }] };
  const inSolver = (problem) => {
    const solver = new QpSolver(problem);
    const result = solver.solve();
    solver.dispose();
    return result;
  };
  const functions = {
    objective: ([a, b]) => a * a + b * b - 2 * a - 5 * b,
    start: [0, 0],
    constraints: [{ value: ([a, b]) => a + 2 * b, upper: 4 }],
  };

  describe.each([1e-4, 1e4])("by %d", (size) => {
    test.each([
      ["solveQP", () => solveQP({ ...qp, size, constraintSize: [1 / size], objectiveSize: size })],
      ["QpSolver", () => inSolver({ ...qp, size: [size, 1], constraintSize: size })],
      ["solveConeQP", () => solveConeQP({ ...cone, size, objectiveSize: 1 / size })],
      ["minimize", () => minimize({ ...functions, size, objectiveSize: size })],
    ])("do not change the answer of %s", (_, run) => {
      const { status, x } = run();
      expect(status).toBe("optimal");
      expect(x[1]).toBeCloseTo(1.7, 5);
    });
  });
});

test("a .nl file's scaling factors are the reciprocals of sizes", () => {
  const suffixes = "S4 1 scaling_factor\n1 1000\nS5 1 scaling_factor\n0 0.25\nS2 1 scaling_factor\n0 8\nC0\n";
  const problem = parseProblem(NL_SMALL.replace("C0\n", suffixes), { name: "a.nl" });
  expect([[...problem.variableSizes], [...problem.constraintSizes], problem.objectiveSize]).toEqual([
    [0, 1e-3],
    [4],
    0.125,
  ]);
  const { status, x, multipliers } = solve(problem);
  expect(status).toBe("optimal");
  expect([x[0], x[1], multipliers[0]]).toEqual([0, 1, 2].map((value) => expect.closeTo(value, 6)));
});

describe("scaling: false", () => {
  test("gives the method the problem as written", () => {
    const run = (size) => (options) =>
      minimize(
        { objective: ([a]) => -1e-3 * a, gradient: () => [-1e-3], start: [0], size },
        { ...options, method: "nonmonotone-sqp", scaling: false },
      );
    expect(firstStep(run(1e6))).toBe(firstStep(run(1e-6)));
  });

  test("leaves the check as strict", () => {
    const objective = ([a]) => 1e-20 * (a / 1e6 - 1) ** 2;
    const { status, x } = minimize({ objective, start: [3e6] }, { scaling: false });
    expect(status !== "optimal" || Math.abs(x[0] - 1e6) < 1).toBe(true);
    expect(
      solveQP({ q: [1], A: [[1], [1]], l: [2e-9, -Infinity], u: [Infinity, 1e-9] }, { scaling: false }).status,
    ).not.toBe("optimal");
  });
});
