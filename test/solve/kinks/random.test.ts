import fc from "fast-check";
import { expect, test } from "vitest";
import * as karush from "../../../src/index.js";
import { Evaluator } from "../../../src/model/builder/evaluator.js";
import { planFor } from "../../../src/solve/prepare/kinks/plan.js";
import { Smoothed } from "../../../src/solve/prepare/kinks/smoothed.js";
import { seededUniform } from "../../support/random.js";
import { randomKinkedModel } from "../../support/random-kinks.js";

const { expr, Model, sensitivity, solve } = karush;
const runs = (usual) => ({ seed: 17, numRuns: Number(process.env.KARUSH_FUZZ_RUNS ?? usual), endOnFailure: true });
const seeds = fc.noBias(fc.integer({ min: 1, max: 1e9 }));
const shapes = fc.record({
  seed: seeds,
  n: fc.integer({ min: 1, max: 6 }),
  norms: fc.boolean(),
  curved: fc.boolean(),
  maximize: fc.boolean(),
});
const close = (values, digits) => values.map((value) => expect.closeTo(value, digits));

test("rewritten models agree with the same reformulated by hand", () => {
  fc.assert(
    fc.property(shapes, (shape) => {
      const [ours, theirs] = [false, true].map((reformulated) => {
        const { model, x, rows } = randomKinkedModel(shape, reformulated);
        const result = solve(model);
        return { ...result, x: result.value(x), y: result.multiplier(rows) };
      });
      expect(ours.status).toBe("optimal");
      expect(ours.objective).toBeCloseTo(theirs.objective, 5);
      expect(ours.x).toEqual(close(theirs.x, 3));
      expect(ours.y).toEqual(close(theirs.y, 2));
    }),
    runs(80),
  );
});

test("sensitivities agree with differences of solves", () => {
  let [asked, declined] = [0, 0];
  fc.assert(
    fc.property(shapes, fc.nat(2), (shape, which) => {
      const { model, parameters } = randomKinkedModel(shape);
      const p = parameters[which];
      const result = solve(model);
      const found = sensitivity(model, result, p);
      const [step, value] = [1e-4, p.value];
      const [ahead, behind] = [step, -step].map((offset) => {
        p.value = value + offset;
        return solve(model, { tolerance: 1e-11, warmStart: result });
      });
      const entries = (of) => [of.objective, ...of.x, ...of.multipliers];
      entries(found).forEach((derivative, k) => {
        asked++;
        if (Number.isNaN(derivative)) return void declined++;
        const difference = (entries(ahead)[k] - entries(behind)[k]) / (2 * step);
        expect(Math.abs(derivative - difference)).toBeLessThan(2e-3 * (1 + Math.abs(difference)));
      });
    }),
    runs(60),
  );
  expect(declined / asked).toBeLessThan(0.01);
});

const UNARY = "abs abs abs negate exp expm1 sqrt log log1p log10 cosh sinh tanh atan asin acos atanh acosh erf sin";
const BINARY = "max max min min add subtract multiply multiply divide power logSumExp";

/** Any formula at all, over variables and parameters of all signs. */
function randomFormula(random) {
  const pick = (list) => list[Math.floor(((random() + 1) / 2) * list.length)];
  const model = new Model();
  const boxes = [[-2, 2], [0, 3], [0.2, 0.9], [-3, 0], [-2, -0.5], [1, 4]]; // prettier-ignore
  const pool = boxes.map(([lower, upper]) => model.variable("x", { lower, upper }));
  pool.push(...model.parameters("p", [1.5, -0.5]));
  const term = () => pick(random() < 0.3 ? pool.slice(-3) : pool);
  const number = () => pick([-2, -1, -0.5, 0, 0.5, 1, 1.5, 2, 3]);
  const makers = [
    () => karush[pick(UNARY.split(" "))](term()),
    () => karush[pick(UNARY.split(" "))](term()),
    () => karush[pick(BINARY.split(" "))](term(), term()),
    () => karush[pick(BINARY.split(" "))](term(), number()),
    () => karush[pick(BINARY.split(" "))](number(), term()),
    () => karush.norm([term(), term()]),
    () => karush.dot([number(), 2], [term(), term()]),
    () => karush.ifElse(pick([pool[6], expr`${term()} > 0`]), term(), term()),
  ];
  for (let k = 0; k < 7; k++) pool.push(pick(makers)());
  model[pick(["minimize", "maximize"])](pool.at(-1));
  return model.toProblem();
}

test("no rewrite is inexact: at its best it is the formula, and it is never better or defined elsewhere", () => {
  let loosened = 0;
  fc.assert(
    fc.property(seeds, (seed) => {
      const random = seededUniform(seed);
      const original = randomFormula(random);
      const plan = planFor(original, "derivatives");
      if (!plan?.changes) return;
      const smoothed = new Smoothed(plan, "cone");
      const { problem } = smoothed;
      const sign = original.sense === "maximize" ? -1 : 1;
      const costOf = ({ graph, roots, parameters }, x) =>
        sign * new Evaluator(graph, x, parameters).valueOf(roots.at(-1));
      for (let trial = 0; trial < 12; trial++) {
        const point = original.lower.map((low, j) => low + ((original.upper[j] - low) * (random() + 1)) / 2);
        const [x, cost] = [smoothed.lifted(point), costOf(original, point)];
        const slack = 1e-9 * (1 + Math.abs(cost));
        if (Math.abs(cost) < 1e9) {
          const parts = new Evaluator(problem.graph, x, problem.parameters);
          if (smoothed.rewrite.kinks.some((kink) => !kink.parts.every((k) => Number.isFinite(parts.valueOf(k)))))
            continue;
          expect(Math.abs(costOf(problem, x) - cost)).toBeLessThan(slack);
          x.forEach((value, j) => expect(value >= problem.lower[j] && value <= problem.upper[j]).toBe(true));
        }

        const evaluator = new Evaluator(problem.graph, x, problem.parameters);
        const feasible = smoothed.rewrite.kinks.every(({ kind, variable: t, parts, limit }) => {
          const a = parts.map((part) => evaluator.valueOf(part));
          const room = Math.max(0, 3 * random());
          if (kind === "abs") [x[t], x[t + 1]] = [Math.max(a[0], 0) + room, Math.max(-a[0], 0) + room];
          else if (kind === "norm") x[t] = Math.hypot(...a) + room;
          else x[t] = Math[kind](limit, ...a) + (kind === "max" ? room : -room);
          return a.every(Number.isFinite) && x[t] >= problem.lower[t] && x[t] <= problem.upper[t];
        });
        const relaxed = costOf(problem, x);
        if (!feasible || !Number.isFinite(relaxed) || Math.abs(cost) === Infinity) continue;
        loosened++;
        expect(relaxed).toBeGreaterThanOrEqual(cost - slack);
      }
    }),
    runs(600),
  );
  expect(loosened).toBeGreaterThan(100);
});
