import { expect, test } from "vitest";
import { Model, expr } from "../../src/index.js";
import { Vector } from "../../src/linalg/vectors/vector.js";
import { expressionNlp } from "../../src/model/tape/index.js";
import { readOptions } from "../../src/solve/options.js";
import { Task } from "../../src/solve/prepare/task.js";
import { Check } from "../../src/solve/verify/check.js";
import { scoped } from "../../src/wasm/arena.js";

function grade(build, x, y = []) {
  const model = new Model();
  const [objective, ...rows] = build(model.variables("x", x.length));
  model.minimize(objective);
  for (const row of rows) model.constraint(row);
  const problem = model.toProblem();
  return scoped(() => {
    const { nlp, sizes, presolved } = new Task(problem, expressionNlp(problem), readOptions({ scaling: false }));
    return new Check(nlp, sizes, presolved, 1e-8).judge({ x: Vector.from(x), y: Vector.from(y) }).grade;
  });
}

test.each([
  ["the solution", 1, -1, "optimal"],
  ["a violation of 5e-8", 1 - 5e-8, -1, "acceptable"],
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

test("a vast size for a variable at 0 does not excuse a row that it bends", () => {
  const model = new Model();
  const [a, b] = model.variables("x", 2, { size: [1e6, 1e20] });
  model.minimize(expr`1e-6 * ${a}^2 - ${a}`);
  model.constraint(expr`${a}^2 + ${b}^2 == 1`);
  const problem = model.toProblem();
  scoped(() => {
    const { nlp, sizes, presolved } = new Task(problem, expressionNlp(problem), readOptions({}));
    const check = new Check(nlp, sizes, presolved, 1e-8);
    expect(check.judge({ x: Vector.from([5e5 + 1e-7, 0]), y: Vector.from([0]) }).grade).toBeUndefined();
    expect(check.residuals.violation).toBeGreaterThan(1e-3);
  });
});
