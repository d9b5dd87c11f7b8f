import fc from "fast-check";
import { expect, test } from "vitest";
import { controlModel, PLANTS } from "../../bench/control/plants.js";
import * as karush from "../../src/index.js";
import { kernels } from "../../src/wasm/kernels.js";
import { chain } from "../support/chain.js";

const { Model, expr, solve } = karush;

/** The same solve on a copy of the model, which has kept nothing. */
const afresh = (model, options) => solve(structuredClone(model.toProblem()), options);

function expectAlike(kept, fresh, digits = 6) {
  expect(kept.status).toBe(fresh.status);
  if (kept.status === "optimal") kept.x.forEach((value, j) => expect(value).toBeCloseTo(fresh.x[j], digits));
}

test.each(PLANTS)("each step of a loop on the $name is that of a fresh solve, with fewer evaluations", (plant) => {
  const { model, now, next } = controlModel(karush, { ...plant, stages: 12 });
  let warmStart = solve(model);
  let saved = 0;
  for (let step = 0; step < 25; step++) {
    warmStart.value(next).forEach((value, i) => (now[i].value = value));
    const fresh = afresh(model, { warmStart });
    warmStart = solve(model, { warmStart });
    expect(warmStart.status).toBe("optimal");
    expectAlike(warmStart, fresh, 5);
    saved += fresh.evaluations.hessian - warmStart.evaluations.hessian;
  }
  expect(saved).toBeGreaterThan(10);
});

test("bounds, parameters and methods may change in any way between steps", () => {
  const change = fc.oneof(
    fc.record({ pull: fc.constantFrom(0, 1e-9, 0.3, 2, 500) }),
    fc.record({ j: fc.nat(5), lower: fc.constantFrom(-Infinity, -1, 0.2), upper: fc.constantFrom(0.2, 1, Infinity) }),
    fc.record({ method: fc.constantFrom("auto", "interior-point", "exact-merit-interior", "nonmonotone-sqp") }),
  );
  const property = fc.property(fc.array(change, { minLength: 12, maxLength: 12 }), (changes) => {
    const problem = chain(6, 4, "ranged", true).toProblem();
    let options = { warmStart: solve(problem) };
    for (const { pull, j, lower, upper, method } of changes) {
      if (pull !== undefined) problem.parameters[0] = pull;
      if (j !== undefined) [problem.lower[j], problem.upper[j]] = [lower, upper];
      options = { ...options, ...(method && { method }) };
      const fresh = solve(structuredClone(problem), options);
      options.warmStart = solve(problem, options);
      expectAlike(options.warmStart, fresh, 4);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test("sizes that a parameter has left behind excuse no conflict", () => {
  const model = new Model();
  const a = model.variable("a");
  const unit = model.parameter("unit", 1);
  const gap = model.parameter("gap", 3);
  model.minimize(expr`(${a} / ${unit})^4`);
  model.constraint(expr`${a} >= 2 * ${unit}`);
  model.constraint(expr`${a}^3 <= (${gap} * ${unit})^3`);
  let warmStart = solve(model);
  for (let step = 0; step < 4; step++) warmStart = solve(model, { warmStart });
  unit.value = 1e-9;
  expect(solve(model, { warmStart }).x[0] / 2e-9).toBeCloseTo(1, 6);
  gap.value = 1;
  expect(solve(model, { warmStart }).status).not.toBe("optimal");
});

test("a cold solve does not depend on the solves before it", () => {
  const { model, now } = controlModel(karush, { ...PLANTS[0], stages: 9 });
  let warmStart = solve(model);
  for (let step = 0; step < 4; step++) warmStart = solve(model, { warmStart });
  now[1].value = 0.1;
  expect({ ...solve(model), seconds: 0 }).toEqual({ ...afresh(model), seconds: 0 });
});

test("a loop survives a callback that throws or solves the same model, and many loops hold little memory", () => {
  const inUse: number[] = [];
  for (let loop = 0; loop < 40; loop++) {
    const model = chain(30, 4, "curved", true);
    const first = solve(model);
    const again = (onIteration?) => solve(model, { warmStart: { x: first.x }, onIteration });
    again();
    expectAlike(again(), first);
    if (loop < 2) {
      const nested = again(() => expectAlike(again(), first));
      expect(() => again(() => JSON.parse("{"))).toThrow(SyntaxError);
      for (const result of [nested, again(), again(), again()]) expectAlike(result, first);
    }
    again(({ iteration }) => void (iteration === 0 && inUse.push(kernels.bytesInUse())));
  }
  expect(inUse[39]).toBeLessThan(1.6 * inUse[12]);
});
