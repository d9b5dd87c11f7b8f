// Points that pass a naive test of the gradient and are no minimum, and starts at which a derivative fails.
import { expect, test } from "vitest";
import { Model, expr, minimize, solve } from "../../src/index.js";

const rosenbrock = ([a, b]) => (1 - a) ** 2 + 100 * (b - a * a) ** 2;

function solved(options, build) {
  const model = new Model();
  const [objective, row] = build(model.variables("x", 2, options));
  model.minimize(objective);
  if (row) model.constraint(row);
  return solve(model);
}

test.each([1e-6, 1e-12])("an objective scaled by %d is still minimized", (scale) => {
  const { x } = minimize({ objective: (x) => scale * rosenbrock(x), start: [-1.2, 1] });
  for (const value of x) expect(value).toBeCloseTo(1, 5);
});

test("a variable in tiny units is still moved", () => {
  expect(solved({}, ([a]) => [expr`cosh(${a} / 1e10 - 3)`]).x[0] / 3e10).toBeCloseTo(1, 6);
  expect(solved({ lower: 0, upper: 1e6 }, ([a]) => [expr`-1e-9 * ${a}`]).x[0]).toBeCloseTo(1e6, 2);
});

test("a slope that fades but never ends is no minimum", () => {
  const fading = (objective) => minimize({ objective, start: [1], lower: 0 }).status;
  expect(fading(([a]) => -Math.sqrt(a))).toBe("unbounded");
  expect(fading(([a]) => -Math.log(a))).toBe("stalled");
});

test("a start on a flat maximum or an inflection is left", () => {
  expect(solved({}, ([a]) => [expr`-${a}^4`])).toMatchObject({
    status: "unbounded",
    message: expect.stringMatching(/x\[0]/),
  });
  expect(solved({ lower: -2, upper: 2 }, ([a]) => [expr`${a}^3`]).objective).toBeCloseTo(-8, 6);
});

test("a start at the tip of a norm, or where a constraint's gradient vanishes, is left", () => {
  const tip = solved({}, ([a, b]) => [expr`${a} + ${b}`, expr`sqrt(${a}^2 + ${b}^2) <= 1`]);
  expect(tip.objective).toBeCloseTo(-Math.SQRT2, 6);
  expect(solved({}, ([a, b]) => [expr`${a}^2 + ${b}^2`, expr`${a} * ${b} == 1`]).objective).toBeCloseTo(2, 6);
});

test("a large constant does not drown the differences", () => {
  expect(minimize({ objective: ([a]) => 1e12 + (a - 3) ** 2, start: [0] }).x[0]).toBeCloseTo(3, 1);
});

test("a minimum at a cusp, whose multipliers are huge too, is kept", () => {
  const { status, x } = minimize(
    {
      objective: ([a, b]) => (a - 2) ** 2 + b * b,
      gradient: ([a, b]) => [2 * (a - 2), 2 * b],
      start: [-2, -2],
      lower: 0,
      constraints: [{ value: ([a, b]) => (1 - a) ** 3 - b, gradient: ([a]) => [-3 * (1 - a) ** 2, -1], lower: 0 }],
    },
    { tolerance: 1e-6 },
  );
  expect(status).toBe("optimal");
  expect(x[0]).toBeCloseTo(1, 2);
});
