import { expect, test } from "vitest";
import { abs, expr, Model, norm, sensitivity, solve, sum, sumSquares } from "../../../src/index.js";
import { offsets } from "../../support/kinked-models.js";

const close = (values) => values.map((value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, 6)));

function derivativesOf(value, n, write, variables = {}) {
  const model = new Model();
  const p = model.parameter("p", value);
  write(model, p, model.variables("x", n, variables));
  const found = sensitivity(model, JSON.parse(JSON.stringify(solve(model))), p);
  return { ...found, x: [...found.x], y: [...found.multipliers] };
}

const shrinking = (a, order) => (model, p, x) =>
  model.minimize(expr`${sumSquares(offsets(x, a))} + ${p} * ${norm(x, order)}`);

test.each([
  [2, [-0.5, 0, 0, 0.5], 3],
  [0, [-0.5, 0.5, -0.5, 0.5], 5.6],
])("the lasso by its weight, at %s", (weight, x, objective) => {
  const found = derivativesOf(weight, 4, shrinking([3, -0.4, 0.2, -2], 1));
  expect(found).toMatchObject({ x: close(x), objective: close([objective])[0], degenerate: false });
});

test("where a coefficient of the lasso is about to leave 0, it alone has no derivative", () => {
  const found = derivativesOf(0.8, 4, shrinking([3, -0.4, 0.2, -2], 1));
  expect(found).toMatchObject({ x: close([-0.5, NaN, 0, 0.5]), degenerate: true });
  expect(found.message).toMatch(/leave its kink, so x\[1\] may/);
});

test.each([
  [4, [-0.3, -0.4]],
  [10, [NaN, NaN]],
  [12, [0, 0]],
])("a group by its weight, at %s", (weight, x) => {
  expect(derivativesOf(weight, 2, shrinking([3, 4], 2)).x).toEqual(close(x));
});

test.each(["minimize", "maximize"])("a facility follows the customer that it sits on: %s", (sense) => {
  const sign = sense === "maximize" ? -1 : 1;
  const found = derivativesOf(0.2, 2, (model, p, x) => {
    const far = (...a) => norm(offsets(x, a));
    model[sense](expr`${sign} * (${far(1, 0)} + ${far(-1, 0)} + 3 * ${far(0, p)})`);
  });
  expect(found).toMatchObject({ x: close([0, 1]), degenerate: false });
  expect(found.objective).toBeCloseTo((sign * 0.4) / Math.sqrt(1.04), 6);
});

test("the limit of a row with kinks", () => {
  const found = derivativesOf(1, 2, (model, p, [a, b]) => {
    model.minimize(expr`(${a} - 2)^2 + (${b} - 2)^2`);
    model.constraint(expr`max(abs(${a}), 2 * abs(${b})) <= ${p}`);
  });
  expect(found).toMatchObject({ x: close([1, 0.5]), y: close([-2.5]), objective: close([-3.5])[0] });
});

test.each([
  [0.1, 1, -2],
  [9, 3, -6],
])("each side of a range around a kink follows its own bound: %s", (target, slope, y) => {
  const write = (model, p, [a]) => {
    model.minimize(expr`(${a} - ${target})^2`);
    model.constraint(expr`${p} <= abs(${a}) <= 3 * ${p}`);
  };
  expect(derivativesOf(1, 1, write, { start: 2 })).toMatchObject({ x: close([slope]), y: close([y]) });
});

test.each([1, 2, Infinity])("a %s-norm at its kink in a row that is not active holds nothing", (order) => {
  const found = derivativesOf(0, 2, (model, p, x) => {
    model.minimize(sumSquares(offsets(x, [p, 0])));
    model.constraint(expr`${norm(x, order)} <= 10`);
  });
  expect(found).toMatchObject({ x: close([1, 0]), y: close([0]), degenerate: false });
});

test("a flat patch of total variation, whose kinks depend on one another, moves as one", () => {
  const found = derivativesOf(0.1, 4, (model, p, x) => {
    const variation = sum(4, (j) => abs(expr`${x[j]} - ${x[(j + 1) % 4]}`));
    model.minimize(sum(sumSquares(offsets(x, [p, 0.2, 0.55, 0])), expr`0.45 * ${variation}`));
  });
  expect(found).toMatchObject({ x: close([0.25, 0.25, 0.25, 0.25]), degenerate: false });
});

test("a median of an even number of points is not determined", () => {
  const found = derivativesOf(1, 1, (model, p, [a]) => model.minimize(expr`abs(${a} - ${p}) + abs(${a} - 4)`));
  expect(found).toMatchObject({ x: [NaN], objective: close([-1])[0], degenerate: true });
});

test("a result that no longer solves the model is refused", () => {
  const model = new Model();
  const p = model.parameter("p", 1);
  const x = model.variables("x", 2);
  shrinking([3, 4], 1)(model, p, x);
  const result = solve(model);
  x[0].upper = 1;
  expect(() => sensitivity(model, result, p)).toThrow("is not a solution of the model as it is now");
});
