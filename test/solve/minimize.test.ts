import { describe, expect, test } from "vitest";
import { InputError, checkDerivatives, minimize } from "../../src/index.js";
import { expectKktPoint } from "../support/verify.js";

const rosenbrock = ([a, b]) => (1 - a) ** 2 + 100 * (b - a * a) ** 2;
const rosenbrockGradient = ([a, b]) => [-2 * (1 - a) - 400 * a * (b - a * a), 200 * (b - a * a)];
const disc = { value: ([a, b]) => a * a + b * b, upper: 1 };
const inDisc = { objective: rosenbrock, start: [-1.2, 1], constraints: [disc] };
const exact = {
  ...inDisc,
  gradient: rosenbrockGradient,
  constraints: [{ ...disc, gradient: ([a, b]) => [2 * a, 2 * b] }],
  hessian: ([a, b], weight, [y]) => [
    [weight * (2 - 400 * b + 1200 * a * a) + 2 * y, -400 * a * weight],
    [-400 * a * weight, 200 * weight + 2 * y],
  ],
};

describe("minimize", () => {
  test.each([
    ["no derivatives", inDisc, {}],
    ["a gradient only", { ...inDisc, gradient: rosenbrockGradient }, {}],
    ["all derivatives", exact, {}],
    ["dense BFGS", inDisc, { method: "interior-point" }],
    ["limited-memory BFGS", inDisc, { method: "interior-point", hessian: "limited-bfgs" }],
  ])("solves with %s", (_, problem, options) => {
    const result = minimize(problem, options);
    expect(result.status).toBe("optimal");
    expectKktPoint(inDisc, result);
    expect(result.objective).toBeCloseTo(0.0456748087, 7);
  });

  test("differences a sparse block with a few calls, whatever its size", () => {
    const n = 400;
    let calls = 0;
    const rowIndices = Array.from({ length: 2 * (n - 1) }, (_, k) => k >> 1);
    const columnIndices = rowIndices.map((i, k) => i + (k % 2));
    const values = (x) => (calls++, Array.from({ length: n - 1 }, (_, i) => x[i] * x[i + 1]));
    const result = minimize({
      objective: (x) => x.reduce((total, value) => total + value * value, 0),
      gradient: (x) => x.map((value) => 2 * value),
      start: Array(n).fill(3),
      constraints: [{ count: n - 1, values, lower: 1, sparsity: { rowIndices, columnIndices } }],
    });
    expect(Math.min(...values(result.x))).toBeGreaterThan(1 - 1e-6);
    expect(result.objective).toBeCloseTo(n, 3);
    expect(calls).toBeLessThan(20 * (result.iterations + 2));
  });

  test("takes sparse derivatives, and adds values that share a position", () => {
    const problem = {
      objective: ([a, b, c]) => a * a + b * b + c * c,
      gradient: (x) => x.map((value) => 2 * value),
      start: [1, 2, 3],
      constraints: [{ value: (x) => x[0] + 2 * x[2], variables: [2, 0, 2], gradient: () => [1, 1, 1], equals: 5 }],
      hessian: (_, weight) => [2 * weight, weight, weight, 2 * weight],
      hessianSparsity: { rowIndices: [0, 1, 1, 2], columnIndices: [0, 1, 1, 2] },
    };
    expect(checkDerivatives(problem)).toEqual([]);
    const { x, iterations } = minimize(problem);
    [1, 0, 2].forEach((value, j) => expect(x[j]).toBeCloseTo(value, 8));
    expect(iterations).toBe(1);
  });

  test.each(["auto", "interior-point"])("%s steps back from where the objective is not finite", (method) => {
    expect(minimize({ objective: ([a]) => a - Math.log(a), start: [30] }, { method }).x[0]).toBeCloseTo(1, 6);
  });

  test("names a function that is not finite at the start", () => {
    const result = minimize({
      objective: ([a]) => a,
      start: [-1],
      constraints: [{ name: "root", value: ([a]) => Math.sqrt(a), lower: 1 }],
    });
    expect(result.status).toBe("evaluation-error");
    expect(result.message).toMatch(/root/);
  });

  test("is not misled by a function that changes its argument, and leaves its inputs alone", () => {
    const start = Float64Array.of(-1.2, 1);
    const result = minimize({ ...inDisc, start, objective: (x) => [rosenbrock(x), x.fill(9)][0] });
    expectKktPoint(inDisc, result);
    expect([...start]).toEqual([-1.2, 1]);
  });

  test("passes on a user's exception unchanged, and the next solve is right", () => {
    const thrown = { reason: "mine" };
    let calls = 0;
    let caught;
    try {
      minimize({
        ...inDisc,
        objective: (x) =>
          ++calls < 30
            ? rosenbrock(x)
            : (() => {
                throw thrown;
              })(),
      });
    } catch (error) {
      caught = error;
    }
    expect(caught).toBe(thrown);
    expectKktPoint(inDisc, minimize(inDisc));
  });

  test("solves inside another solve's callback", () => {
    const inner = (a) =>
      minimize({ objective: ([t]) => (t - a) ** 2 + t * t, gradient: ([t]) => [4 * t - 2 * a], start: [0] }).objective;
    expect(minimize({ objective: ([a]) => inner(a) - a, start: [5] }, { tolerance: 1e-6 }).x[0]).toBeCloseTo(1, 4);
  });

  test.each([
    ["start[1]", { start: [0, NaN] }],
    ["lower", { lower: [0] }],
    ["objective", { objective: async () => 1 }],
    ["objective", { objective: () => [1] }],
    ["gradient", { gradient: () => [1] }],
    ["problem.constraint", { constraint: [] }],
    ["constraints[0]", { constraints: [{ value: rosenbrock }] }],
    ["constraints[0].variables[0]", { constraints: [{ ...disc, variables: [2] }] }],
    ["constraints[0].values", { constraints: [{ count: 2, values: () => [1], upper: 0 }] }],
    ["hessianSparsity.rowIndices[0]", { hessian: () => [1], hessianSparsity: { rowIndices: [0], columnIndices: [1] } }],
  ])("names %s when it is wrong", (field, change) => {
    const run = () => minimize({ ...inDisc, ...change });
    expect(run).toThrow(InputError);
    expect(run).toThrow(`${field}:`);
  });
});

describe("checkDerivatives", () => {
  const entries = (change) => checkDerivatives({ ...exact, ...change }).map(({ entry }) => entry);

  test("accepts right derivatives", () => expect(entries({})).toEqual([]));

  test("names the wrong entry", () => {
    expect(entries({ gradient: (x) => [rosenbrockGradient(x)[0], 0] })).toEqual(["gradient[1]"]);
    expect(entries({ constraints: [{ ...disc, gradient: ([a, b]) => [a, 2 * b] }] })).toEqual([
      "constraints[0].gradient[0]",
    ]);
    expect(entries({ hessian: (x, weight) => exact.hessian(x, weight, [0]) })).toEqual([
      "hessian[0][0]",
      "hessian[1][1]",
    ]);
  });

  test("finds an entry that a sparsity leaves out", () => {
    expect(entries({ constraints: [{ ...disc, variables: [0] }] })).toEqual([
      expect.stringMatching(/constraints\[0].*variable 1/),
    ]);
  });
});
