import { describe, expect, test, vi } from "vitest";
import { abs, dot, expr, InputError, max, min, Model, norm, solve, sum, sumSquares } from "../../../src/index.js";
import { parseProblem } from "../../../src/io/index.js";
import { readOptions } from "../../../src/solve/options.js";
import { planFor } from "../../../src/solve/prepare/kinks/plan.js";
import { solveProblem } from "../../../src/solve/solve.js";
import * as records from "../../../src/model/tape/records.js";
import { KINKED, kinkedModel, offsets, REPORTED } from "../../support/kinked-models.js";
import { NAMED_METHODS, unlessRefused } from "../../support/methods.js";
import { seededUniform } from "../../support/random.js";
import { nlText } from "../../support/sample-files.js";

const close = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits));
const cases = Object.entries(KINKED);

function expectAnswer(result, given, scale = 1) {
  expect(result.status, result.message).toBe("optimal");
  expect([...result.x].map((value) => value / scale)).toEqual(close(given.x, 4));
  expect(result.objective).toBeCloseTo(given.objective, 6);
  if (given.multipliers) expect([...result.multipliers]).toEqual(close(given.multipliers, 4));
  const z = given.boundMultipliers ?? given.x.map(() => 0);
  expect([...result.boundMultipliers].map((value) => value * scale)).toEqual(close(z, 4));
}

test.each(Object.entries(REPORTED))("%s is optimal in under 50 iterations", (_, given) => {
  const result = solve(kinkedModel(given).model);
  expect([...result.x]).toEqual(close(given.x, 6));
  expect(result.objective).toBeCloseTo(given.objective, 7);
  expect(result.status).toBe("optimal");
  expect(result.iterations).toBeLessThan(50);
});

describe.each(cases)("%s", (_, given) => {
  test("is solved by the methods of its class, and again from a stored result", () => {
    const { model } = kinkedModel(given);
    const result = solve(model);
    expectAnswer(result, given);
    expect(result.multipliers).toHaveLength(model.toProblem().constraintLower.length);
    expect(result.message).not.toContain("kink");
    if (given.family) expect(result.methodsTried).toEqual([expect.stringMatching(`^${given.family}-`)]);
    const again = solve(model, { warmStart: JSON.parse(JSON.stringify(result)) });
    expectAnswer(again, given);
    if (given.family === "qp") expect(again.iterations).toBeLessThanOrEqual(1);
  });

  test("is solved in other units", () => {
    for (const scale of [1e-6, 1e5]) expectAnswer(solve(kinkedModel(given, scale).model), given, scale);
  });
});

describe("a method chosen by name", () => {
  const bounded = kinkedModel({ x: [0], lower: 1, build: (model, [a]) => model.minimize(expr`${a}^2`) }).model;
  const takingBounds = NAMED_METHODS.filter((method) => unlessRefused(() => solve(bounded, { method })));

  test.each(takingBounds)("%s solves what it takes, and runs alone", (method) => {
    for (const given of Object.values(REPORTED)) {
      const result = unlessRefused(() => solve(kinkedModel(given).model, { method }));
      if (!result) continue;
      expect(result.methodsTried).toEqual([method]);
      // One that takes only linear rows has a norm as it is.
      if (result.status !== "optimal" && /lies on the kink/.test(result.message)) continue;
      expect([result.status, ...result.x], result.message).toEqual(["optimal", ...close(given.x, 3)]);
    }
  });

  test.each(["qp-interior-point", "qp-active-set", "interior-point", "nonmonotone-sqp", "cone-trust-region"])(
    "%s takes a lasso",
    (method) => expectAnswer(solve(kinkedModel(REPORTED.lasso).model, { method }), REPORTED.lasso),
  );

  test("one that takes no bounds ends on a kink, and says so", () => {
    const { message } = solve(kinkedModel(REPORTED["a minimax fit"]).model, { method: "trust-region-sqp" });
    expect(message).toMatch(/the point lies on the kink of max\(abs\(.*…\) in the objective/);
  });

  test("one that takes no bounds still solves a model whose kinks are elsewhere", () => {
    const model = new Model();
    const a = model.variable("a", { start: 1 });
    model.minimize(expr`(${a} - 3)^2 + abs(${a})`);
    expect(solve(model, { method: "truncated-newton" })).toMatchObject({
      status: "optimal",
      objective: close([2.75])[0],
    });
  });
});

describe.each([
  ["a quadratic program", 1, 0],
  ["a cone program", 2, 0],
  ["a nonlinear program", 2, 0.1],
])("in the user's terms, as %s", (_, order, wave) => {
  const size = (x) => norm(x, order);
  const length = (a, b) => (Math.abs(a) ** order + Math.abs(b) ** order) ** (1 / order);
  const f = ([a, b]) => 7 - 3 * length(a - 1, b - 2) - (a * a) / 2 + wave * Math.sin(b);
  const model = new Model();
  const x = model.variables("x", 2, { start: [5, -3], lower: -9 });
  model.maximize(expr`7 - 3 * ${size(offsets(x, [1, 2]))} - ${x[0]}^2 / 2 + ${wave && expr`${wave} * sin(${x[1]})`}`);
  model.constraint("reach", expr`${size(x)} <= 20`);
  const expectUsersTerms = (result, status) => {
    expect(result.status).toBe(status);
    expect([result.x.length, result.multipliers.length, result.boundMultipliers.length]).toEqual([2, 1, 2]);
    expect(result.objective).toBeCloseTo(f(result.x), 12);
  };

  test("progress", () => {
    const seen = [];
    const result = solve(model, { onIteration: (progress) => seen.push(progress) });
    expectUsersTerms(result, "optimal");
    expect(result.value(x)).toEqual(close([1, 2]));
    for (const progress of seen) expect([progress.x.length, progress.objective]).toEqual(close([2, f(progress.x)], 9));
    const counts = seen.map(({ iteration }) => iteration);
    expect(counts).toEqual(counts.toSorted((a, b) => a - b));
    expect(counts.at(-1)).toBe(result.iterations);
  });

  test("limits and cancellation", () => {
    for (const maxIterations of [0, 1, 2, 3]) {
      const result = solve(model, { maxIterations });
      expectUsersTerms(result, "iteration-limit");
      expect(result.iterations).toBe(maxIterations);
    }
    expectUsersTerms(solve(model, { onIteration: ({ iteration }) => iteration < 2 }), "cancelled");
    expect(solve(model, { timeLimit: 0 })).toMatchObject({ status: "time-limit", x: { length: 2 } });
  });

  test("the point that an ended worker has left", () => {
    let salvaged;
    const observe = ({ method, x }, y) => (salvaged = { method, x, y: y.toArray() });
    solveProblem(model.toProblem(), { ...readOptions({ maxIterations: 3 }), observe });
    expect(salvaged.y).toHaveLength(1);
    const result = solveProblem(model.toProblem(), { ...readOptions(), salvaged });
    expectUsersTerms(result, "cancelled");
    expect([...result.x]).toEqual(close([...salvaged.x], 12));
  });

  test("a warm start of the wrong size, and an exception from onIteration", () => {
    expect(() => solve(model, { warmStart: { x: [1, 2, 3] } })).toThrow("warmStart.x: expected 2 entries, got 3");
    const error = new InputError("options.method", "of another solve");
    const onIteration = vi.fn(() => {
      throw error;
    });
    expect(() => solve(model, { onIteration })).toThrow(error);
    expect(onIteration).toHaveBeenCalledOnce();
  });
});

describe("solving again", () => {
  test("a weight that changes sign changes what is rewritten, and each rewrite keeps its tape", () => {
    const model = new Model();
    const weight = model.parameter("weight", 1);
    const a = model.variable("a", { start: 1 });
    model.minimize(expr`(${a} - 0.3)^2 + ${weight} * abs(${a})`);
    const solveAll = () =>
      [1, -1, 0, 0.2].map((value) => {
        weight.value = value;
        return solve(model).x[0];
      });
    expect(solveAll()).toEqual(close([0, 0.8, 0.3, 0.2]));
    const makeRecord = vi.spyOn(records, "makeRecord");
    expect(solveAll()).toEqual(close([0, 0.8, 0.3, 0.2]));
    expect(makeRecord).not.toHaveBeenCalled();
    weight.value = 1;
    model.minimize(abs(a));
    solve(model);
    expect(makeRecord).toHaveBeenCalled();
    makeRecord.mockRestore();
  });

  test("a bound that gives a factor its sign", () => {
    const model = new Model();
    const [a, b] = model.variables("x", 2, { start: 1 });
    model.minimize(expr`${a} * abs(${b}) + 4 * (${a} - 1)^2 + (${b} - 0.2)^2`);
    a.lower = 0.5;
    expect(solve(model).value([a, b])).toEqual(close([1, 0]));
    [a.lower, a.upper] = [-2, -1];
    expect(solve(model).value([a, b])).toEqual(close([-1, 0.7]));
  });

  test("a factor in a norm that changes sign", () => {
    const model = new Model();
    const p = model.parameter("p", 2);
    const [a, b] = model.variables("x", 2, { start: 1 });
    model.minimize(expr`sqrt((${p} * ${a}) * (${p} * ${a}) + ${b}^2) + (${a} - 3)^2`);
    for (p.value of [2, -2, 2]) expect(solve(model).value([a, b])).toEqual(close([2, 0], 4));
  });

  test.each([1, 2])("a path of weights on a %s-norm, each from the last solution", (order) => {
    const model = new Model();
    const weight = model.parameter("weight", 20);
    const x = model.variables("x", 2);
    model.minimize(expr`${sumSquares(offsets(x, [3, 4]))} + ${weight} * ${norm(x, order)}`);
    let warmStart;
    for (weight.value of [20, 11, 9, 7, 1, 0, 5, 12]) {
      warmStart = solve(model, { warmStart });
      const shrunk = [3, 4].map((a) => Math.max(0, a - (weight.value / 2) * (order === 1 ? 1 : a / 5)));
      expect([warmStart.status, ...warmStart.x]).toEqual(["optimal", ...close(shrunk)]);
    }
  });
});

describe("models with no solution", () => {
  const SIZES = [
    ["abs", (x) => norm(x, 1)],
    ["max", (x) => norm(x, Infinity)],
    ["a norm", (x) => norm(x)],
    ["a curved norm", (x) => expr`exp(${norm(x)}) - 1`],
  ];

  test.each(SIZES)("a conflict with %s names the user's rows", (_, size) => {
    const model = new Model();
    const x = model.variables("x", 2);
    model.constraint("near", expr`${size(x)} <= 1`);
    model.constraint("far", expr`${sum(x)} >= 5`);
    const result = solve(model);
    expect(result.status).toBe("infeasible");
    expect(result.message).toMatch(/satisfies near, far$/);
  });

  test.each(SIZES.slice(0, 3))("a slope that outruns %s", (_, size) => {
    const model = new Model();
    const x = model.variables("x", 2);
    model.minimize(expr`${size(x)} - 3 * ${x[0]}`);
    const result = solve(model);
    expect(result.status).toBe("unbounded");
    expect(result.objective).toBeLessThan(-1e3);
    expect(result.message).not.toMatch(/x\[[2-9]/);
  });

  test("a magnitude below 0, and a range that is empty", () => {
    for (const bounds of [{ upper: -1 }, { lower: 3, upper: 2 }]) {
      const model = new Model();
      model.constraint("size", abs(model.variable("a")), bounds);
      expect(solve(model)).toMatchObject({ status: "infeasible", message: expect.stringContaining("size") });
    }
  });

  test("a fault within a kink is laid to the function that has it", () => {
    const model = new Model();
    const a = model.variable("a", { lower: -3, upper: -1 });
    model.constraint("limit", expr`max(log(${a}), ${a}) <= 1`);
    const { status, message } = solve(model);
    expect([status, message]).toEqual(["evaluation-error", expect.stringMatching(/^constraint limit .* log\(-/)]);
  });
});

describe("what cannot be rewritten", () => {
  test("a run that ends on such a kink names it", () => {
    const model = new Model();
    const [a, cost] = [model.variable("a", { start: 3 }), model.variable("cost")];
    model.minimize(expr`${cost} + (${a} - 0.6)^2`);
    model.constraint("price", expr`${cost} == abs(2 * (${a} - 0.5)) + 1`);
    const result = solve(model, { maxIterations: 300 });
    expect(result.value(a)).toBeCloseTo(0.5, 3);
    expect(result.message).toContain("the point lies on the kink of abs(2 * (a - 0.5)) in constraint price");
  });

  test("one that ends elsewhere does not", () => {
    const model = new Model();
    const a = model.variable("a", { start: 1 });
    model.minimize(expr`${a}^2 - abs(${a})`);
    expect(solve(model)).toMatchObject({ status: "optimal", message: expect.not.stringContaining("kink") });
  });

  test("a function's domain is not widened", () => {
    const model = new Model();
    const a = model.variable("a", { start: 3 });
    model.minimize(expr`sqrt(max(${a}, 2 * ${a} - 4)) + (${a} + 5)^2`);
    expect(solve(model, { maxIterations: 100 }).x[0]).toBeGreaterThanOrEqual(0);
  });

  test("a factor at 0 does not hide the size of its kink", () => {
    // With a = 0, any t above 3 in the place of |b| would make the rewritten problem stationary.
    for (const size of [(b) => abs(b), (b) => norm([b, b])]) {
      const model = new Model();
      const [a, b] = model.variables("x", 2, { lower: [0, -9], upper: [1, 9], start: [0, 8] });
      model.minimize(expr`${a} * (${size(b)} - 3) + (${b} - 1)^2 * 10`);
      expect(solve(model)).toMatchObject({ status: "optimal", x: { 0: close([1])[0] } });
    }
  });
});

test("a start on a kink but for rounding gives it no size", () => {
  const model = new Model();
  const [a, b] = model.variables("x", 2, { start: [0.1, 0.2] });
  model.minimize(expr`abs(${a} + ${b} - 0.3) + max(${a} + ${b} - 0.3, -9) + cosh(${a} - 4) + cosh(${b} - 4)`);
  const result = solve(model);
  expect(result.value([a, b])).toEqual(close([4, 4].map((c) => c - Math.asinh(2))));
  expect(result.iterations).toBeLessThan(30);
});

test("a magnitude whose kink a factor takes away is left as it is", () => {
  const model = new Model();
  const a = model.variable("a", { start: 1 });
  model.minimize(expr`3 * abs(${a})^2 * abs(${a})^0.85 + abs(${a} - 1)^3`);
  expect(planFor(model.toProblem(), "smooth")).toMatchObject({ kinks: [], left: [] });
});

test("depth has no limit", () => {
  const model = new Model();
  const a = model.variable("a", { start: 3 });
  let [deep, least] = [abs(a), a];
  for (let k = 0; k < 15_000; k++) deep = expr`${deep} + 0`;
  for (let k = 0; k < 12_000; k++) least = min(least, 5 + k);
  model.minimize(max(deep, expr`-${least}`));
  expect(solve(model)).toMatchObject({ status: "optimal", objective: close([0])[0] });
});

describe("convex quadratic rows", () => {
  /** A limit on the variance of a portfolio of n assets with three factors. */
  function portfolio(n) {
    const random = seededUniform(n);
    const model = new Model();
    const w = model.variables("w", n, { lower: 0 });
    const exposures = Array.from({ length: 3 }, () => dot(w.map(random), w));
    model.maximize(dot(w.map(random), w));
    model.constraint(expr`${sum(w)} == 1`);
    model.constraint(expr`${sumSquares(exposures)} + 0.25 * ${sumSquares(w)} + 0.01 <= 0.04`);
    return model;
  }

  test.each([
    [150, "auto", "cone-interior-point"],
    [20, "auto", "interior-point"],
    [20, "cone-interior-point", "cone-interior-point"],
  ])("with %d assets, %s takes %s", (n, method, taken) => {
    const [ours, theirs] = [method, "interior-point"].map((method) => solve(portfolio(n), { method }));
    expect(ours).toMatchObject({ status: "optimal", methodsTried: [taken] });
    for (const key of ["x", "multipliers", "boundMultipliers"])
      expect([...ours[key]]).toEqual(close([...theirs[key]], 3));
  });
});

describe(".nl files", () => {
  test("abs, and lists under max and min, beside linear terms", () => {
    // min max(|a − 1|, b, −b) + ½a subject to 1 ≤ min(a, b, 7) + b ≤ 30
    const body = "C0|o11|3|v0|v1|n7|O0 0|o12|3|o15|o1|v0|n1|v1|o16|v1|r|0 1 30|b|3|3|J0 1|1 1|G0 1|0 0.5";
    const result = solve(parseProblem(nlText({ n: 2, m: 1, jacobian: 1, gradient: 1 }, body)));
    expect([result.status, result.objective, ...result.x]).toEqual(["optimal", ...close([0.75, 0.5, 0.5])]);
  });

  test("a convex piecewise-linear term", () => {
    const body = "O0 0|o64|3|n-1|n-2|n0.5|n3|n4|v0|b|3";
    const result = solve(parseProblem(nlText({ n: 1 }, body)));
    expect([result.method, result.objective, ...result.x]).toEqual([expect.stringMatching(/^qp-/), ...close([-1, -2])]);
  });

  test("a norm of products", () => {
    const body = "O0 0|o39|o0|o2|v0|v0|o2|v1|v1|x2|0 1|1 1|b|3|3|G0 1|0 0.5";
    const result = solve(parseProblem(nlText({ n: 2, gradient: 1 }, body)));
    expect([result.status, ...result.x]).toEqual(["optimal", ...close([0, 0])]);
  });
});
