import { describe, expect, it } from "vitest";
import { expr, minimize, solve, sum, type Options, type Progress } from "../../../src/index.js";
import { PenaltyPath } from "../../../src/methods/nlp/quadratic-penalty/penalty-path.js";
import { readProblem } from "../../../src/node/index.js";
import { interpolateCubic } from "../../../src/parts/line-search.js";
import { expectNear } from "../../support/plain-matrix.js";
import { range } from "../../support/plain-vector.js";
import { circle, modelOf, withForm } from "../../support/primal-dual.js";
import { hasShared, sharedPath } from "../../support/shared.js";
import { expectKktPoint } from "../../support/verify.js";

const method = "quadratic-penalty";

function traced(model: Parameters<typeof solve>[0], options = {}) {
  const log: Progress[] = [];
  const result = solve(model, { method, ...options, onIteration: (progress) => log.push(progress) } as Options);
  return { result, log };
}

describe("quadratic-penalty", () => {
  it("extrapolates with the old μ in the matrix and the new one on the right", () => {
    const x = 2 / 2.1;
    const model = modelOf([x, x], ([a, b]) => [expr`(${a}^2 + ${b}^2) / 2`, expr`${a} + ${b} == 2`]);
    withForm(model, (form) => {
      const path = new PenaltyPath(form, "auto");
      path.at.y.fill(-x);
      path.mu = 0.1;
      expect(path.at.evaluate() && path.at.complete()).toBe(true);
      expect(path.at.residual(0.1)).toBeLessThan(1e-15);
      expect(path.extrapolate(0.01)).toBe(true);
      expectNear([...path.trial.x.data, -path.trial.y.data[0]], [0.9931973, 0.9931973, 0.9931973], 1e-7);
    });
  });

  it("lowers the merit function at each inner step", () => {
    withForm(circle([3, -4]), (form) => {
      const path = new PenaltyPath(form, "auto");
      path.mu = 0.01;
      expect(path.at.evaluate() && path.at.complete()).toBe(true);
      while (path.at.residual(0.01) > 1e-6) {
        const before = path.at.merit(0.01, 0.01);
        expect(path.descend(0.01)).toBe(true);
        expect(path.at.merit(0.01, 0.01)).toBeLessThan(before);
      }
    });
  });

  it("backtracks to the minimum of a cubic", () => {
    const cubic = (alpha: number) => [alpha, 12 * alpha ** 3 - alpha] as const;
    expect(interpolateCubic(cubic(0.5), cubic(1), -1, 0.1, 0.9)).toBeCloseTo(1 / 6, 12);
    expect(interpolateCubic([1, 1], undefined, -1, 0.1, 0.9)).toBeCloseTo(0.25, 12);
    expect(interpolateCubic([0.5, NaN], cubic(1), -1, 0.1, 0.9)).toBeCloseTo(0.05, 12);
  });

  it("follows the path with order 1.8 and no inner iterations near a regular solution", () => {
    const model = modelOf([-2, 1.5, 2, -1, -1], ([a, b, c, d, e]) => [
      expr`${a} * ${b} * ${c} * ${d} * ${e}`,
      expr`${a}^2 + ${b}^2 + ${c}^2 + ${d}^2 + ${e}^2 == 10`,
      expr`${b} * ${c} == 5 * ${d} * ${e}`,
      expr`${a}^3 + ${b}^3 == -1`,
    ]);
    const { result, log } = traced(model, { tolerance: 1e-12 });
    expect(result.objective).toBeCloseTo(-2.9197004, 7);
    const path = log.slice(1, 6);
    expect(path.map(({ penalty = 0 }) => +penalty.toPrecision(4))).toEqual([0.1, 0.01, 2.512e-4, 3.311e-7, 2.168e-12]);
    for (const { violation, penalty = 0, phase } of path) {
      expect(phase).toBeUndefined();
      expect(violation / penalty).toBeGreaterThan(0.5);
      expect(violation / penalty).toBeLessThan(50);
    }
  });

  it.each([false, true])("solves a convex quadratic problem in one step (dependent row: %s)", (dependent) => {
    const model = modelOf([-4, 1, 1], ([a, b, c]) => {
      const g = expr`${a} + 2 * ${b} + 3 * ${c} - 1`;
      return [expr`(${a} + ${b})^2 + (${b} + ${c})^2`, expr`${g} == 0`, ...(dependent ? [expr`${g} == ${g}^2`] : [])];
    });
    const result = solve(model, { method });
    expect(result.iterations).toBe(1);
    expectNear(result.x, [0.5, -0.5, 0.5], 1e-8);
  });

  it("takes more equalities than variables, and fixed variables", () => {
    const rows = [1, 2, 3, 4].map((k) => ({ value: (x: Float64Array) => (x[0] * x[1]) ** k, equals: 1 }));
    const problem = {
      objective: (x: Float64Array) => x[0] ** 2 + x[1] ** 2 + x[2],
      gradient: (x: Float64Array) => [2 * x[0], 2 * x[1], 1],
      start: [2, 0.7, 0],
      lower: [-Infinity, -Infinity, 5],
      upper: [Infinity, Infinity, 5],
      constraints: rows,
    };
    const result = minimize(problem, { method, tolerance: 1e-7 });
    expectKktPoint(problem, result);
    expectNear(result.x, [1, 1, 5], 1e-5);
  });

  it("solves a rank-deficient problem of 20,000 variables", () => {
    const n = 10_000;
    const model = modelOf(range(2 * n).fill(0), (x) => [
      sum(x, (entry) => expr`(${entry} - 1)^2`),
      ...range(n).map((i) => expr`${x[i]} + ${x[n + i]}^3 == 0.5 * ${x[(i + 1) % n]} + 1`),
      expr`2 * (${x[0]} + ${x[n]}^3) == ${x[1]} + 2`,
    ]);
    const { x, status } = solve(model, { method });
    expect(status).toBe("optimal");
    expect(Math.max(...range(n).map((i) => Math.abs(x[i] + x[n + i] ** 3 - 0.5 * x[(i + 1) % n] - 1)))).toBeLessThan(
      1e-7,
    );
    expect((x[0] - 1) / 0.5).toBeCloseTo((x[n] - 1) / (3 * x[n] ** 2), 6);
  });

  it("tells a conflict from an unbounded objective", () => {
    const conflict = modelOf([1, 2], ([a, b]) => [expr`${a} + ${b}`, expr`${a}^2 + ${b}^2 == -1`]);
    expect(solve(conflict, { method }).status).toBe("infeasible");
    const unbounded = modelOf([1, 2], ([a, b]) => [expr`${a} + ${b}`, expr`${a} == ${b}`]);
    expect(solve(unbounded, { method }).status).toBe("unbounded");
  });

  it("recovers from an outer step that leaves the domain", () => {
    const model = modelOf([20, 20], ([a, b]) => [expr`${a} - log(${a}) + ${b} - log(${b})`, expr`${a} == ${b}`]);
    expectNear(solve(model, { method }).x, [1, 1], 1e-6);
  });

  it("refuses bounds and inequalities, and names methods that fit", () => {
    const bounded = modelOf([1], ([a]) => [expr`${a}^2`], { lower: 0 });
    expect(() => solve(bounded, { method })).toThrow(/bounds.*interior-point/);
    expect(() =>
      solve(
        modelOf([1], ([a]) => [expr`${a}^2`, expr`${a}^3 >= 1`]),
        { method },
      ),
    ).toThrow(/inequality/);
  });

  it.skipIf(!hasShared)("needs to raise μ in the inner iterations", async () => {
    const problem = await readProblem(sharedPath("problems/cute/orthrega.nl.gz"));
    const rises = (log: Progress[]) =>
      log.slice(2).some(({ penalty = 0 }, k) => penalty > log[k + 1].penalty! && k > 0);
    const raised = traced(problem, { maxIterations: 200 });
    const constant = traced(problem, { maxIterations: 200, raisePenalty: false });
    expect([raised.result.status, rises(raised.log)]).toEqual(["optimal", true]);
    expect([constant.result.iterations, rises(constant.log)]).toEqual([200, false]);
    expect(constant.result.status).not.toBe("optimal");
  });
});
