import { expect, test } from "vitest";
import { minimize, solve } from "../../../src/index.js";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { FletcherMerit } from "../../../src/parts/fletcher-merit.js";
import { ConstraintBasis } from "../../../src/parts/null-space-step.js";
import { startOf } from "../../support/loaded-nlp.js";
import { expectNear, inArena } from "../../support/plain-matrix.js";
import { powellYuanProblem } from "../../support/powell-yuan-family.js";
import { circle, traced } from "../../support/small-nlps.js";
import { expectKktPoint } from "../../support/verify.js";

const method = "exact-penalty-sqp";

const maratos = (start) => ({
  objective: ([a, b]) => 2 * (a * a + b * b - 1) - a,
  gradient: ([a, b]) => [4 * a - 1, 4 * b],
  constraints: [circle(1)],
  start,
});

function estimatedAt(x) {
  const at = startOf(maratos(x));
  const basis = new ConstraintBasis(2, 1);
  basis.factor(at.jacobian);
  return { ...at, multipliers: basis.multipliers(at.gradient, new Vector(1)) };
}

test("takes full steps that raise both f and the violation", () => {
  const start = [Math.cos(0.1), Math.sin(0.1)];
  const { result, trace } = traced(maratos(start), { method, tolerance: 1e-12, scaling: false });
  expectNear(trace[1].x, [start[0] + 0.00996671, start[1] - 0.09933467], 1e-8);
  expect(trace[1].objective).toBeCloseTo(-0.98503745, 8);
  expect(trace[1].violation).toBeCloseTo(0.00996671, 8);
  expect(trace.slice(1).map(({ step, penalty }) => [step, penalty])).toEqual(Array(6).fill([1, 10]));
  // One value for each iterate, and three for the check.
  expect(result.evaluations.objective).toBe(trace.length + 3);
  expectNear(result.x, [1, 0], 1e-11);
});

test(
  "the merit function uses the least-squares multiplier of each point",
  inArena(() => {
    expectNear(traced(maratos([1, 1]), { method }).trace[1].x, [1.25, 0.25]);
    const [from, to] = [estimatedAt([1, 1]), estimatedAt([1.25, 0.25])];
    expectNear([from.multipliers.data[0], to.multipliers.data[0]], [-1.75, -1.61538462], 1e-8);
    const merit = new FletcherMerit(10, 0.1);
    expectNear([merit.value(from), merit.value(to)], [4.25, 0.94350962], 1e-8);

    // The unit step passes (2.11) for just those μ below the decrease over the slope, which is −10.36538462.
    const direction = { slope: -2.25, curvature: 0.625, first: 1, smallest: 1, negligible: 0 };
    const passes = (mu) => new FletcherMerit(10, mu).search(from, direction, () => to) === 1;
    const critical = (4.25 - 0.94350962) / 10.36538462;
    expect([passes(critical - 1e-6), passes(critical + 1e-6)]).toEqual([true, false]);
  }),
);

test("solves the paper's nearly linear family mostly with unit steps, and σ never falls", () => {
  let [iterations, unitRuns] = [0, 0];
  for (let draw = 0; draw < 20; draw++) {
    const trace = [];
    const onIteration = (progress) => void trace.push(progress);
    const result = solve(powellYuanProblem(1 + (draw % 4), 0.01, draw + 1), { method, tolerance: 1e-12, onIteration });
    expect(result.x.every((value) => Math.abs(value) < 1e-6)).toBe(true);
    iterations += result.iterations;
    unitRuns += trace.slice(1).every(({ step }) => step === 1);
    trace.slice(2).forEach(({ penalty }, k) => expect(penalty).toBeGreaterThanOrEqual(trace[k + 1].penalty));
  }
  expect(iterations).toBeLessThan(300);
  expect(unitRuns).toBeGreaterThanOrEqual(10);
});

test("the exact Hessian may be indefinite, and must be there", () => {
  const problem = {
    objective: ([a, b]) => -a * b,
    gradient: ([a, b]) => [-b, -a],
    constraints: [{ value: ([a, b]) => a + b, gradient: () => [1, 1], equals: 2 }],
    start: [5, 0],
  };
  const hessian = (_, weight) => [[0], [-weight, 0]];
  const result = minimize({ ...problem, hessian }, { method, hessian: "exact" });
  expectKktPoint(problem, result);
  expect(result.iterations).toBe(1);
  expect(() => minimize(problem, { method, hessian: "exact" })).toThrow(/no Hessian/);
});
