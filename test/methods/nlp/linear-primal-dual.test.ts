import { describe, expect, it } from "vitest";
import { expr, minimize, solve, sum, type Model, type Options, type Progress } from "../../../src/index.js";
import { settings } from "../../../src/methods/nlp/linear-primal-dual/settings.js";
import { ShiftedPenalty } from "../../../src/methods/nlp/linear-primal-dual/shifted-penalty.js";
import { PrimalDualState } from "../../../src/parts/primal-dual-state.js";
import { readSettings } from "../../../src/settings.js";
import { expectNear } from "../../support/plain-matrix.js";
import { range } from "../../support/plain-vector.js";
import { modelOf, withForm } from "../../support/primal-dual.js";
import { expectKktPoint } from "../../support/verify.js";

const method = "linear-primal-dual";

/** Starts at the model's own start, with z = 1 and μ = 1. */
function stepwise(model: Model, options: object, work: (steps: ShiftedPenalty, state: PrimalDualState) => void) {
  withForm(model, (form) => {
    const state = new PrimalDualState(form);
    state.at.begin();
    state.z.fill(1);
    work(new ShiftedPenalty(state, readSettings("options", settings, options), 1e-8), state);
  });
}

const steep = () =>
  modelOf([1, 1], ([a, b]) => [expr`(${a}^2 + ${b}^2) / 2 + 100 * (${a} + ${b})`, expr`${a} + ${b} == 4`], {
    lower: 0,
  });

/** A nonconvex objective, with a range, an equality, and a start that satisfies neither. */
const wavy = {
  objective: (x: Float64Array) => 30 * Math.cos(x[0]) - x[0] * x[1] + (x[2] - 3) ** 4 + 500 * x[3] + x[1] ** 2 / 4,
  start: [9, 0, 5, 2],
  lower: [0, -5, -Infinity, 0],
  upper: [30, 40, Infinity, Infinity],
  constraints: [
    { value: (x: Float64Array) => x[0] + x[1] + x[2] - x[3], equals: -8, linear: true },
    { value: (x: Float64Array) => x[0] - 2 * x[2], lower: -1, upper: 3, linear: true },
  ],
};
const wavyModel = () =>
  modelOf(
    wavy.start,
    ([a, b, c, d]) => [
      expr`30 * cos(${a}) - ${a} * ${b} + (${c} - 3)^4 + 500 * ${d} + ${b}^2 / 4`,
      expr`${a} + ${b} + ${c} - ${d} == -8`,
      expr`-1 <= ${a} - 2 * ${c} <= 3`,
    ],
    wavy,
  );

describe("linear-primal-dual", () => {
  it("refuses a primal-dual step uphill, and takes a Newton step that adds infeasibility", () => {
    stepwise(steep(), { descent: 0.5 }, (steps, state) => {
      expect(steps.rho).toBe(16.5);
      expect(steps.chooseDirection() && steps.newton).toBe(true);
      expect(steps.dXi).toBeCloseTo(167 / 20.5, 9);
      expectNear([...state.dx.data, ...state.y.data], [-8.14634, -8.14634, -83.70732], 1e-5);
      expect(steps.search()).toBe(true);
      expect(steps.xi).toBeGreaterThan(1);
    });
    const result = solve(steep(), { method, startDistance: 1, descent: 0.5 });
    expectNear([...result.x, result.objective, ...result.multipliers], [2, 2, 404, -102], 1e-5);
  });

  it("is feasible after one primal-dual step when ρ is large", () => {
    stepwise(steep(), { descent: 0.5, initialPenalty: 1000 }, (steps, state) => {
      expect(steps.chooseDirection() && !steps.newton).toBe(true);
      expect(steps.slope).toBeCloseTo(-1800, 9);
      expect(steps.search()).toBe(true);
      expect([state.alpha, steps.xi]).toEqual([1, 0]);
      expectNear(state.at.x.data, [2, 2], 1e-12);
    });
  });

  it("raises ρ in place of the Newton step on request", () => {
    stepwise(steep(), { descent: 0.5, penaltyRaises: 1 }, (steps) => {
      expect(steps.chooseDirection() && !steps.newton).toBe(true);
      expect(steps.rho).toBeCloseTo(204, 9);
    });
  });

  it("keeps Ax − b = ξr₀, and takes no Newton step once ξ = 0", () => {
    stepwise(wavyModel(), { descent: 0.9 }, (steps, state) => {
      const r0 = state.at.constraints.toArray();
      const kinds = new Set();
      while (state.mu > 1e-7) {
        const feasible = steps.xi === 0;
        expect(steps.chooseDirection() && steps.search()).toBe(true);
        steps.updateMultipliers();
        steps.updateParameters(false);
        kinds.add(`${feasible ? "feasible" : "infeasible"} ${steps.newton ? "Newton" : "primal-dual"}`);
        expectNear(
          state.at.constraints.data,
          r0.map((entry) => steps.xi * entry),
          1e-9,
        );
        expect(state.z.min()).toBeGreaterThan(0);
      }
      expect(kinds).toContain("infeasible Newton");
      expect(kinds).toContain("feasible primal-dual");
      expect(kinds).not.toContain("feasible Newton");
    });
  });

  it("modifies G only when it is indefinite on the null space", () => {
    const shift = (sign: number, modification: string) => {
      const model = modelOf([1, 1], ([a, b]) => [expr`10 * ${a} * ${b}`, expr`${a} + ${sign} * ${b} == 0`]);
      let found = NaN;
      stepwise(model, { modification }, (steps, state) => {
        expect(steps.chooseDirection()).toBe(true);
        found = state.system.correction.shift;
      });
      return found;
    };
    expect([shift(-1, "adaptive"), shift(-1, "norm")]).toEqual([0, 0]);
    expect(shift(1, "adaptive")).toBeGreaterThan(10);
    // G + ‖G‖I is singular here, so the shift must grow once more.
    expect(shift(1, "norm")).toBeGreaterThan(10);
  });

  it.each([
    { modification: "norm" },
    { dualStep: "backtrack" },
    { dualStep: "nearest" },
    { dualStep: "primal" },
    { barrierFactor: 0.2 },
    { memory: 3 },
    { looseIterations: 3 },
    { penaltyRaises: 2 },
    { shrinkingMargin: true },
    { scaling: true },
    { hessian: "bfgs" },
    { hessian: "limited-bfgs" },
  ])("solves a nonconvex problem with %o", (variant) => {
    expectKktPoint(wavy, solve(wavyModel(), { method, ...variant } as Options));
  });

  it("follows a preset sequence of μ on request", () => {
    const log: Progress[] = [];
    solve(steep(), { method, barrierFactor: 0.25, onIteration: (progress) => log.push(progress) });
    const values = [...new Set(log.map(({ barrier }) => barrier))];
    expect(values.length).toBeGreaterThan(5);
    expect(values).toEqual(values.map((_, k) => 100 * 0.25 ** k));
  });

  it("takes plain functions, and a warm start", () => {
    expectKktPoint(wavy, minimize(wavy, { method, tolerance: 1e-7 }));
    const cold = solve(wavyModel(), { method });
    const warm = solve(wavyModel(), { method, warmStart: cold });
    expectKktPoint(wavy, warm);
    expect(warm.iterations).toBeLessThan(cold.iterations / 2);
  });

  it("copes with dependent rows and no strictly feasible point", () => {
    const model = modelOf(
      [3, 3, 3],
      ([a, b, c]) => [expr`(${c} - 1)^2 - ${a} - ${b}`, expr`${a} + ${b} == 0`, expr`2 * ${a} + 2 * ${b} == 0`],
      { lower: 0 },
    );
    const result = solve(model, { method });
    expect(result.status).toBe("optimal");
    expectNear(result.x, [0, 0, 1], 1e-6);
  });

  it("solves 20,000 variables", () => {
    const n = 10_000;
    const model = modelOf(
      range(2 * n).fill(0),
      (x) => [
        sum(range(n), (i) => expr`(${x[i]} - 2)^2 - ${x[n + i]}^2 / 4`),
        ...range(n).map((i) => expr`${x[i]} + ${x[n + i]} == 1`),
      ],
      { lower: 0 },
    );
    const { x } = solve(model, { method });
    expect(Math.max(...x.map((entry, j) => Math.abs(entry - +(j < n))))).toBeLessThan(1e-6);
  });

  it("reports conflicts and unbounded objectives, and refuses nonlinear rows", () => {
    const conflict = modelOf([1, 2], ([a, b]) => [expr`${a}^2 + ${b}^2`, expr`${a} + ${b} == 1`], { lower: [2, 0] });
    expect(solve(conflict, { method }).status).toBe("infeasible");
    const unbounded = modelOf([1, 2], ([a, b]) => [expr`-${a} * ${b}`, expr`${a} - ${b} <= 1`], { lower: 0 });
    expect(solve(unbounded, { method }).status).toBe("unbounded");
    const curved = modelOf([1], ([a]) => [expr`${a}`, expr`${a}^2 <= 1`]);
    expect(() => solve(curved, { method })).toThrow(/linear.*interior-point/);
  });
});
