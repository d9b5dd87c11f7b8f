// What users have stored with a released version must still open. Never change these samples.
import { expect, test, vi } from "vitest";
import { compile } from "../../playground/src/language/compile.js";
import { readDraft } from "../../playground/src/problem/draft.js";
import { Model, expr, solve } from "../../src/index.js";
import { parseProblem } from "../../src/io/index.js";

const RESULT_1 = `{"status":"optimal","message":"the optimality conditions hold within the tolerance",
"method":"interior-point","methodsTried":["interior-point"],"x":[1.0908712179606253,0.9000000011107124],
"objective":0.6931272802826,"multipliers":[1.3776304552389729,-2.116552093807689e-9],
"boundMultipliers":[0,2.2797348247118787],"residuals":{"violation":8.087090043287219e-9,
"stationarity":7.440238727796708e-10,"complementarity":1.0211292515962627e-9},"iterations":9,
"evaluations":{"objective":11,"constraints":12,"gradient":12,"jacobian":12,"hessian":9,"hessianProducts":0},
"seconds":0.04608149199999997}`;

const DRAFT_1 = `# A saved model
var a >= 0, start 3
var b >= 0.9, <= 5, start 3
minimize (a - 2)^4 + (b - 1)^2
constraint disc: a^2 + b^2 <= 2
`;

const SOLUTION = [Math.sqrt(1.19), 0.9].map((value) => expect.closeTo(value, 7));

test("a result as JSON, version 1, serves as a warm start", () => {
  const model = new Model();
  const [a, b] = model.variables("x", 2, { lower: [0, 0.9], start: [3, 3] });
  model.minimize(expr`(${a} - 2)^4 + (${b} - 1)^2`);
  model.constraint("disc", expr`${a}^2 + ${b}^2 <= 2`);
  model.constraint("floor", expr`2 * ${a} >= 1`);
  const { x, iterations } = solve(model, { warmStart: JSON.parse(RESULT_1) });
  expect([...x]).toEqual(SOLUTION);
  expect(iterations).toBeLessThanOrEqual(2);
});

test("the playground's saved model, version 1, is found and solved", () => {
  vi.stubGlobal("localStorage", { getItem: (key) => (key === "karush-playground-model" ? DRAFT_1 : null) });
  const text = readDraft();
  vi.unstubAllGlobals();
  expect([...solve(compile(text).problem).x]).toEqual(SOLUTION);
});

test("model text, version 1, is read from a file too", () => {
  expect([...solve(parseProblem(DRAFT_1)).x]).toEqual(SOLUTION);
});

test("every form of model text, version 1, keeps its meaning", () => {
  const text = `param p = [1, 2.5e0, .5]  param norm = 2  param erf[i in 1..2] = i < 2 ? 1 : erf[i-1] + 1
    var θ[i in 1..3 if i != 2] ≥ −1 ≤ 4 start p[i]  var end = 3
    let sum2 = sum((θ[i] - p[i]) ** norm for i in 1..3 if i % 2 == 1 and 1 or 0)
    maximize -sum2 - erf[2] * end
    constraint floor: 0 <= θ[1] + θ[3] <= 1  constraint tie: end = 3
    scene "s" line "a": θ[1], k for k in 1..2 dots θ[3], 0 globe "g" dots 1, 2, end chart "c", "x", "y"`;
  for (const problem of [compile(text).problem, parseProblem(text)]) {
    const result = solve(problem);
    expect([result.value("θ[1]"), result.value("θ[3]"), result.objective]).toEqual(
      [0.75, 0.25, -6.125].map((value) => expect.closeTo(value, 6)),
    );
  }
});
