import { describe, expect, test } from "vitest";
import * as karush from "../../src/index.js";
import { swingUp } from "../../examples/support/swing-up.js";
import { expectKktPoint } from "../support/verify.js";

const { InputError, Model, expr, minimize, solve, sum } = karush;

function hs071(sense = "minimize") {
  const model = new Model();
  const x = model.variables("x", 4, { lower: 1, upper: 5, start: [1, 5, 5, 1] });
  const f = expr`${x[0]} * ${x[3]} * (${x[0]} + ${x[1]} + ${x[2]}) + ${x[2]}`;
  model[sense](sense === "minimize" ? f : expr`-${f}`);
  model.constraint("product", expr`${x[0]} * ${x[1]} * ${x[2]} * ${x[3]} >= 25`);
  model.constraint("sphere", expr`${sum(x, (v) => expr`${v}^2`)} == 40`);
  return model;
}

const hs071Functions = (sign) => ({
  objective: ([a, b, c, d]) => sign * (a * d * (a + b + c) + c),
  lower: 1,
  upper: 5,
  constraints: [
    { value: ([a, b, c, d]) => a * b * c * d, lower: 25 },
    { value: (x) => x.reduce((total, v) => total + v * v, 0), equals: 40 },
  ],
});

describe("results", () => {
  test.each([
    ["minimize", 1],
    ["maximize", -1],
  ])("satisfy ∇f + Jᵀy − z = 0 when we %s", (sense, sign) => {
    const result = solve(hs071(sense));
    expectKktPoint(hs071Functions(sign), result, 1e-7, sign);
    expect(result.objective).toBeCloseTo(sign * 17.0140173, 6);
    expect(result.multiplier("sphere")).toBe(result.multipliers[1]);
  });

  test("clone as plain data, and serve as a warm start after a trip through JSON", () => {
    const result = solve(hs071("maximize"));
    expect(structuredClone(result).x).toEqual(result.x);
    expect(solve(hs071("maximize"), { warmStart: JSON.parse(JSON.stringify(result)) }).iterations).toBeLessThanOrEqual(
      2,
    );
  });

  test("have the same bits every time", () => {
    const { model } = swingUp(karush, 60);
    const bits = () => ({ ...solve(model), seconds: 0 });
    expect(bits()).toEqual(bits());
  });
});

describe("limits", () => {
  test("maxIterations holds over all methods, and the point stays finite", () => {
    const result = solve(hs071(), { maxIterations: 2 });
    expect([result.status, result.iterations]).toEqual(["iteration-limit", 2]);
    expect(result.x.every((value) => value >= 1 && value <= 5)).toBe(true);
  });

  test("a time limit of 0 stops at once", () => expect(solve(hs071(), { timeLimit: 0 }).status).toBe("time-limit"));

  test("onIteration cancels by returning false", () => {
    const seen = [];
    const result = solve(hs071(), { onIteration: ({ iteration }) => seen.push(iteration) < 4 });
    expect([result.status, seen]).toEqual(["cancelled", [0, 1, 2, 3]]);
  });

  test("a cancellation is noticed inside the differences of one gradient", () => {
    let calls = 0;
    const objective = (x) => (calls++, x.reduce((total, v) => total + (v - 1) ** 2, 0));
    const result = minimize({ objective, start: Array(500).fill(0) }, { interrupted: () => calls > 10 });
    expect(result.status).toBe("cancelled");
    expect(calls).toBeLessThan(100);
  });
});

describe("failures are explained", () => {
  test("crossed bounds name the variable", () => {
    const model = new Model();
    model.minimize(model.variable("width", { lower: 2, upper: 1 }));
    expect(solve(model)).toMatchObject({ status: "infeasible", message: expect.stringMatching(/width/) });
  });

  test("a conflict names its constraints and no others", () => {
    const model = new Model();
    const [a, b, c] = model.variables("x", 3, { start: 0.5 });
    model.minimize(expr`${a} + ${c}^2`);
    model.constraint("inside", expr`${a}^2 + ${b}^2 <= 1`);
    model.constraint("bystander", expr`${c}^2 <= 4`);
    model.constraint("beyond", expr`${a} + ${b} >= 3`);
    const { status, message } = solve(model);
    expect(status).toBe("infeasible");
    expect(message).toMatch(/inside, beyond/);
  });

  test("an evaluation error names the constraint and the operation", () => {
    const model = new Model();
    const a = model.variable("a", { start: -1 });
    model.minimize(expr`${a}^4`);
    model.constraint("entropy", expr`log(${a}) >= 0`);
    expect(solve(model)).toMatchObject({ status: "evaluation-error", message: expect.stringMatching(/entropy.*log/) });
  });
});

describe("auto", () => {
  test("leaves a maximum on a constraint", () => {
    const model = new Model();
    const [a, b] = model.variables("x", 2, { start: [0, 1] });
    model.minimize(b);
    model.constraint(expr`${a}^2 + ${b}^2 == 1`);
    expect(solve(model).objective).toBeCloseTo(-1, 7);
  });

  test("solves the problem on which line-search interior methods jam", () => {
    // Wächter and Biegler, Math. Programming 88 (2000).
    const model = new Model();
    const [a, b, c] = model.variables("x", 3, { lower: [-Infinity, 0, 0], start: [-2, 1, 1] });
    model.minimize(a);
    model.constraint(expr`${a}^2 - ${b} == 1`);
    model.constraint(expr`${a} - ${c} == 0.5`);
    const result = solve(model);
    expect(result.status).toBe("optimal");
    expect(result.x[0]).toBeCloseTo(1, 6);
  });

  test("solves where the bounds leave no interior", () => {
    const model = new Model();
    const [a, b, c] = model.variables("x", 3, { lower: 0, start: 1 });
    model.minimize(expr`exp(${c}) - 2 * ${c} - ${a} - 3 * ${b}`);
    model.constraint(expr`${a} + sinh(${b}) == 0`);
    const result = solve(model, { method: "interior-point" });
    expect(result.status).toBe("optimal");
    expect(result.objective).toBeCloseTo(2 - 2 * Math.LN2, 6);
  });

  test("a warm start takes a third of the iterations after a change of 1%", () => {
    const { model, parameters } = swingUp(karush, 200);
    const first = solve(model);
    for (const parameter of parameters) parameter.value *= 1.01;
    const [cold, warm] = [solve(model), solve(model, { warmStart: first })];
    expect(warm.objective).toBeCloseTo(cold.objective, 5);
    expect(3 * warm.iterations).toBeLessThanOrEqual(cold.iterations);
  });

  test("a warm start from far away still solves", () => {
    const { model, parameters } = swingUp(karush, 200);
    const first = solve(model);
    parameters[1].value = -1;
    expect(solve(model, { warmStart: first }).objective).toBeCloseTo(solve(model).objective, 5);
  });
});

describe("bad calls", () => {
  test.each([
    [{ tolerence: 1e-6 }, /options\.tolerence.*"tolerance"/],
    [{ method: "interior-pont" }, /options\.method.*"interior-point"/],
    [{ tolerance: NaN }, /options\.tolerance/],
    [{ maxIterations: 1.5 }, /options\.maxIterations/],
    [{ warmStart: { x: [1] } }, /options\.warmStart\.x: expected 4/],
    [{ method: "truncated-newton" }, /truncated-newton cannot.*Try auto, interior-point/],
  ])("%o", (options, message) => {
    expect(() => solve(hs071(), options)).toThrow(InputError);
    expect(() => solve(hs071(), options)).toThrow(message);
  });

  test("a promise is not a problem", () => expect(() => solve(Promise.resolve())).toThrow(/await/));
});
