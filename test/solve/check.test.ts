import { expect, test } from "vitest";
import { Model, expr } from "../../src/index.js";
import { Vector } from "../../src/linalg/vector.js";
import { expressionNlp } from "../../src/model/tape/index.js";
import { Check } from "../../src/solve/check.js";
import { scoped } from "../../src/wasm/arena.js";

function grade(build, x, y = []) {
  const model = new Model();
  const [objective, ...rows] = build(model.variables("x", x.length));
  model.minimize(objective);
  for (const row of rows) model.constraint(row);
  return scoped(() =>
    new Check(expressionNlp(model.toProblem()), 1e-8).grade({ x: Vector.from(x), y: Vector.from(y) }),
  );
}

test.each([
  ["the solution", 1, -1, "optimal"],
  ["a violation of 1e-7", 1 - 1e-7, -1, "acceptable"],
  ["a violation of 1e-5", 1 - 1e-5, -1, undefined],
  ["a multiplier on a slack row", 1.01, -1, undefined],
  ["a multiplier that is too small", 1, -0.999, undefined],
  ["NaN", 1, NaN, undefined],
])("min a subject to a ≥ 1: %s", (_, a, y, expected) => {
  expect(grade(([a]) => [a, expr`${a} >= 1`], [a], [y])).toBe(expected);
});

test("a multiplier of the wrong sign balances nothing, however the row is scaled", () => {
  expect(grade(([a]) => [expr`-${a}`, expr`1e12 * ${a} >= 0`], [0], [1e-12])).toBeUndefined();
});

test("one huge term does not excuse another variable's slope", () => {
  expect(grade(([a, b]) => [expr`1e12 * ${a} + ${b}^2`, expr`${a} >= 0`], [0, 1], [-1e12])).toBeUndefined();
});

test.each([2e6, 1e10])("a point %d out on a ray of descent is no minimum, however large its terms", (far) => {
  expect(grade(([a, b]) => [expr`${a}^2 - 2 * ${a} * ${b} + ${b}^2 - ${a} - ${b}`], [far, far])).toBeUndefined();
});
