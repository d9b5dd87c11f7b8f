// What users have stored with a released version must still open. Never change these samples.
import { expect, test, vi } from "vitest";
import { compile } from "../../playground/src/language/compile.js";
import { readDraft } from "../../playground/src/problem/draft.js";
import { Model, expr, solve } from "../../src/index.js";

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
