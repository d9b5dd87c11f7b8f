import fc from "fast-check";
import { expect, test } from "vitest";
import { plainProblem } from "../../../bench/support/plain-functions.js";
import { minimize } from "../../../src/index.js";
import { DenseMatrix } from "../../../src/linalg/dense/matrix.js";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { StepCurve } from "../../../src/methods/nlp/trust-region-sqp/step-curve.js";
import { ConstraintBasis } from "../../../src/parts/null-space-step.js";
import { startOf } from "../../support/loaded-nlp.js";
import {
  apply,
  denseOf,
  expectNear,
  inArena,
  randomEntries,
  randomRows,
  times,
  transposed,
} from "../../support/plain-matrix.js";
import { seededRandom } from "../../support/random.js";
import { traced } from "../../support/small-nlps.js";
import { vardiRuns } from "../../support/vardi-problems.js";
import { expectKktPoint } from "../../support/verify.js";

const method = "trust-region-sqp";
const runs = vardiRuns().map((run) => ({ ...run, problem: plainProblem(run.model.toProblem()) }));

/** The curve for the gradient g, the constraints h with the Jacobian J, and B. */
function curveOf(g, h, J, B) {
  const constraints = J.map((row, i) => ({ value: () => h[i], gradient: () => row, equals: 0 }));
  const at = startOf({ objective: () => 0, gradient: () => g, constraints, start: g.map(() => 0) });
  const basis = new ConstraintBasis(g.length, h.length);
  const curve = new StepCurve(g.length);
  basis.factor(at.jacobian);
  curve.prepare(basis, B, at.gradient, at.constraints);
  return { curve, basis };
}

test(
  "one λ shifts the Hessian and shrinks the target",
  inArena(() => {
    const { curve } = curveOf([0, 1], [-10], [[1, 0]], DenseMatrix.identity(2));
    curve.fit(1, 1e-10);
    expect(curve.lambda).toBeCloseTo(10.0413, 4);
    expectNear(curve.d.toArray(), [0.99589, -0.09057], 1e-5);
  }),
);

test("every step solves (3.2), steps shorten as λ grows, and they turn towards −∇L(x, ṽ)", () => {
  const property = (seed) =>
    inArena(() => {
      const random = seededRandom(seed);
      const [g, h, J, C] = [
        randomEntries(random, 5),
        randomEntries(random, 2),
        randomRows(random, 2, 5),
        randomRows(random, 7, 5),
      ];
      const B = times(transposed(C), C);
      const { curve, basis } = curveOf(g, h, J, denseOf(B));
      /** What is left of w after the best choice of v in w + Jᵀv. */
      const tangential = (w) => {
        const pull = apply(transposed(J), basis.multipliers(Vector.from(w), new Vector(2)).toArray());
        return w.map((entry, j) => entry + pull[j]);
      };
      let before = Infinity;
      for (const lambda of [0, 0.1, 1, 1.5, 4, 30, 1e3, 1e10]) {
        const length = curve.moveTo(lambda);
        const d = curve.d.toArray();
        expect(length).toBeLessThanOrEqual(before * (1 + 1e-12));
        before = length;
        expectNear(
          apply(J, d),
          h.map((value) => -curve.share * value),
          1e-9,
        );
        expectNear(
          tangential(apply(B, d).map((entry, j) => entry + lambda * d[j] + g[j])),
          g.map(() => 0),
          1e-8,
        );
      }
      const normal = curve.normal.toArray();
      expectNear(
        curve.d.toArray().map((entry) => 1e10 * entry),
        tangential(g).map((entry, j) => normal[j] - entry),
        1e-6,
      );
      for (const radius of [1e-6, 0.01, 0.3, 3]) {
        const length = curve.fit(radius);
        expect(curve.lambda === 0 ? length <= 1.125 * radius : Math.abs(length - radius) < 0.125 * radius).toBe(true);
      }
    })();
  fc.assert(fc.property(fc.integer({ min: 1, max: 1e9 }), property), { seed: 5, numRuns: 25 });
});

test("all 29 runs of the paper converge, within 1.5 times its 696 evaluations", () => {
  let [evaluations, listed] = [0, 0];
  for (const { problem, minima } of runs) {
    const result = minimize(problem, { method, tolerance: 1e-6, restart: false, scaling: false });
    expectKktPoint(problem, result, 1e-5);
    evaluations += result.evaluations.objective;
    listed += minima.some((minimum) => Math.abs(result.objective - minimum) < 1e-4);
  }
  expect(evaluations).toBeLessThanOrEqual(1.5 * 696);
  expect(listed).toBeGreaterThanOrEqual(26);
});

test.each([{ variant: "penalty" }, { variant: "lagrangian" }, { variant: "exact-search" }, { firstScale: "factor" }])(
  "%o converges from a near start",
  (options) => {
    const { problem, minima } = runs.find(({ number }) => number === 7);
    expect(minimize(problem, { method, restart: false, ...options }).objective).toBeCloseTo(minima[0], 7);
  },
);

test("linear constraints hold from the first whole step on", () => {
  const { trace } = traced(runs.findLast(({ number }) => number === 11).problem, { method });
  const first = trace.findIndex(({ violation }) => violation < 1e-3);
  expect(first).toBeGreaterThan(1);
  expect(trace.length - first).toBeGreaterThan(2);
  for (const { violation } of trace.slice(first)) expect(violation).toBeLessThan(1e-13);
});

test("of two equal constraints one gets the multiplier 0", () => {
  const { problem, minima } = runs.find(({ number }) => number === 12);
  const result = minimize({ ...problem, constraints: [...problem.constraints, problem.constraints[0]] }, { method });
  expect(result.objective).toBeCloseTo(minima[0], 5);
  expect([0, 2].filter((i) => result.multipliers[i] === 0)).toHaveLength(1);
});
