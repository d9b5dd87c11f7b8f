import { expect, test } from "vitest";
import { dot, expr, Model, power, solve, sum, sumSquares, type Expression, type Variable } from "../../src/index.js";
import { bundleModel, projected, seededScene } from "../support/bundle.js";

const LM = "levenberg-marquardt";

function modelOf(objective: (r: Expression[], x: Variable[], model: Model) => Expression, maximize = false): Model {
  const model = new Model();
  const [a, b] = model.variables("x", 2, { start: [0.2, 1] });
  const written = objective([expr`10 * (${b} - ${a}^2)`, expr`1 - ${a}`, expr`${b} - 2`], [a, b], model);
  if (maximize) model.maximize(written);
  else model.minimize(written);
  return model;
}

test.each<[string, Parameters<typeof modelOf>[0], boolean?]>([
  ["sumSquares", (r) => sumSquares(r)],
  ["a mean, with a constant", (r) => expr`${sum(r, (each) => expr`${each} * ${each}`)} / 3 - 7`],
  [
    "weights",
    (r) =>
      dot(
        [1, 4, 0.1],
        r.map((each) => power(each, 2)),
      ),
  ],
  ["a parameter as a weight", ([r, s, t], _, model) => expr`${r}^2 + ${s}^2 + ${model.parameter("w", 3)} * ${t}^2`],
  ["the negative, maximized", ([r, s, t]) => expr`5 - ${r}^2 - 2 * ${s}^2 + -(${t}^2)`, true],
])("auto finds %s, and agrees with a method that does not", (_, objective, maximize) => {
  const model = modelOf(objective, maximize);
  const [fit, other] = [solve(model), solve(model, { method: "interior-point", warmStart: { x: [1.3, 1.8] } })];
  expect([fit.status, fit.methodsTried]).toEqual(["optimal", [LM]]);
  expect(fit.objective).toBeCloseTo(other.objective, 10);
  expect(fit.x[0]).toBeCloseTo(other.x[0], 6);
});

test.each<[string, Parameters<typeof modelOf>[0]]>([
  ["a linear term", (r, [a]) => expr`${sumSquares(r)} + ${a}`],
  ["a negative weight", ([r, s, t]) => expr`${r}^2 + ${s}^2 - 0.01 * ${t}^2`],
  ["a variable as a weight", ([r, s], [, b]) => expr`${r}^2 + ${b} * ${s}^2`],
])("with %s it is no sum of squares", (_, objective) => {
  expect(solve(modelOf(objective)).methodsTried).not.toContain(LM);
  expect(() => solve(modelOf(objective), { method: LM })).toThrow("not known to be a sum of squares");
});

test("linear residuals go to the method only by name", () => {
  const model = modelOf(([, s, t], [a, b]) => sumSquares(s, t, expr`${a} - ${b}`));
  expect(solve(model).method).toMatch(/^qp-/);
  expect([...solve(model, { method: LM }).x].map((value) => +value.toFixed(10))).toEqual([1.3333333333, 1.6666666667]);
});

test("so does a long chain of short residuals", () => {
  const model = new Model();
  const x = model.variables("x", 200, { start: 2 });
  model.minimize(sum(199, (k) => expr`(${x[k + 1]} - ${x[k]}^2)^2 + (${x[k]} - 1)^2`));
  const [auto, named] = [solve(model), solve(model, { method: LM })];
  expect([auto.methodsTried, named.status]).toEqual([["interior-point"], "optimal"]);
  expect(Math.max(...named.x.map((value) => Math.abs(value - 1)))).toBeLessThan(1e-9);
});

test("a weight that changes between solves is followed", () => {
  const model = new Model();
  const [a, w] = [model.variable("a", { start: 1, lower: 0.1, upper: 9 }), model.parameter("w", 1)];
  model.minimize(expr`log(${a})^2 + ${w} * (log(${a}) - 1)^2`);
  for (const weight of [1, 3, 0, -0.5]) {
    w.value = weight;
    expect(Math.log(solve(model).value(a))).toBeCloseTo(weight / (1 + weight), 6);
  }
});

test("a bundle adjustment is solved although its frame is free", () => {
  const scene = seededScene(5, 150);
  const { status, methodsTried, x, objective, iterations } = solve(bundleModel(scene));
  const cost = (at: number[]) =>
    scene.sightings.reduce((total, { camera, point, u, v }) => {
      const seen = projected(at.slice(9 * camera, 9 * camera + 9), at.slice(45 + 3 * point, 48 + 3 * point));
      return total + (seen[0] - u) ** 2 + (seen[1] - v) ** 2;
    }, 0);
  expect([status, methodsTried]).toEqual(["optimal", [LM]]);
  expect(iterations).toBeLessThan(20);
  expect(cost([...x])).toBeCloseTo(objective, 8);
  for (let j = 0; j < x.length; j += 23)
    for (const step of [1e-6, -1e-6]) expect(cost([...x].with(j, x[j] + step))).toBeGreaterThan(objective - 1e-10);
});
