import { describe, expect, it } from "vitest";
import { expr, minimize, solve, sum, type Model, type Options, type Progress } from "../../../src/index.js";
import { BarrierSteps } from "../../../src/methods/nlp/exact-merit-interior/barrier-steps.js";
import { settings } from "../../../src/methods/nlp/exact-merit-interior/settings.js";
import { PrimalDualState } from "../../../src/parts/primal-dual-state.js";
import { readSettings } from "../../../src/settings.js";
import { expectNear } from "../../support/plain-matrix.js";
import { range } from "../../support/plain-vector.js";
import { circle, hs71Model, modelOf, withForm } from "../../support/primal-dual.js";
import { PLAIN_HS71 } from "../../support/small-nlps.js";
import { expectKktPoint, slopeOf } from "../../support/verify.js";

const method = "exact-merit-interior";

/** Runs Algorithm 1 with μ = 0.1. `phi` is the merit function at the present point, for a given penalty. */
function stepwise<T>(
  model: Model,
  work: (steps: BarrierSteps, state: PrimalDualState, phi: (c: number) => number) => T,
) {
  return withForm(model, (form) => {
    const state = new PrimalDualState(form, "bfgs");
    state.at.x.pushInside(form.lower, form.upper, 0.1);
    state.at.begin();
    state.z.fill(1);
    state.mu = 0.1;
    const steps = new BarrierSteps(state, readSettings("options", settings));
    return work(steps, state, (c) => {
      const g = state.at.constraints;
      return state.at.barrier(0.1) + steps.estimate.dot(g) + 0.5 * c * g.dot(g);
    });
  });
}

describe("exact-merit-interior", () => {
  it("accepts, with no penalty, a whole step that raises both the objective and the violation", () => {
    stepwise(circle([Math.cos(0.5), Math.sin(0.5)]), (steps, state, phi) => {
      const [f, before] = [state.at.objective, phi(0)];
      expect(steps.advance()).toBe(true);
      expect([state.alpha, steps.merit.penalty]).toEqual([1, 0]);
      expectNear(state.at.x.data, [1.107431, 0.05869], 1e-6);
      expectNear([state.at.objective - f, state.at.constraints.normInf()], [0.229849, 0.229849], 1e-6);
      expectNear([phi(0) - before, phi(1) - phi(0)], [-0.126364, 0.026415], 1e-6);
    });
  });

  it("has a merit function that is stationary at a solution for every penalty", () => {
    for (const c of [0, 1, 100]) {
      const phi = (x: Float64Array) => stepwise(circle([...x]), (_, __, phi) => phi(c));
      expectNear(slopeOf(phi, [1, 0]), [0, 0], 1e-8);
    }
  });

  it("lowers φ at each step, and keeps or at least doubles the penalty", () => {
    stepwise(hs71Model(), (steps, state, phi) => {
      const penalties = new Set([0]);
      for (let k = 0; state.residual(0.1) > 1e-5; k++) {
        const [c, plain, weight] = [steps.merit.penalty, phi(0), phi(1) - phi(0)];
        expect(k < 50 && steps.advance()).toBe(true);
        const { penalty } = steps.merit;
        expect(penalty === c || penalty >= 2 * c).toBe(true);
        expect(phi(penalty)).toBeLessThan(plain + penalty * weight);
        penalties.add(penalty);
      }
      expect(penalties.size).toBeGreaterThan(1);
    });
  });

  it("leaves the penalty alone at feasible points", () => {
    const model = modelOf([1, 2, 3], ([a, b, c]) => [expr`exp(${a}) + ${b}^4 - ${c}`, expr`${a} + ${b} + ${c} == 6`], {
      lower: 0,
    });
    stepwise(model, (steps) => {
      for (let k = 0; k < 10; k++) expect(steps.advance()).toBe(true);
      expect(steps.merit.penalty).toBe(0);
    });
  });

  it.each([
    {},
    { barrierRule: "constant" },
    { multiplierStep: "shared" },
    { secant: "barrier" },
    { initialPenalty: 1000 },
    { scaling: true },
    { hessian: "limited-bfgs" },
  ])("solves a general problem with first derivatives only, with %o", (variant) => {
    const result = solve(hs71Model(), { method, ...variant } as Options);
    expectKktPoint(PLAIN_HS71, result);
    expect(result.objective).toBeCloseTo(17.0140173, 5);
    expect(result.evaluations.hessian).toBe(0);
  });

  it("reports a conflict between linear rows", () => {
    const model = modelOf([0, 0], ([a, b]) => [expr`${a}^2 + ${b}^2`, expr`${a} >= 1`, expr`${a} <= 0`]);
    expect(solve(model, { method, maxIterations: 100 }).status).toBe("infeasible");
  });

  it("lowers μ by powers of 0.95 under the constant rule", () => {
    const log: Progress[] = [];
    solve(hs71Model(), { method, barrierRule: "constant", onIteration: (progress) => log.push(progress) });
    const powers = log.map(({ barrier = NaN }) => Math.log(barrier / 0.1) / Math.log(0.95));
    expectNear(powers, powers.map(Math.round), 1e-9);
    expect(Math.max(...powers)).toBeGreaterThan(100);
  });

  it("takes plain functions, a warm start, dependent rows and many variables", () => {
    const cold = minimize(PLAIN_HS71, { method });
    expectKktPoint(PLAIN_HS71, cold);
    expectKktPoint(PLAIN_HS71, minimize(PLAIN_HS71, { method, warmStart: cold }));
    const doubled = { ...PLAIN_HS71, constraints: [...PLAIN_HS71.constraints, PLAIN_HS71.constraints[1]] };
    expectKktPoint(doubled, minimize(doubled, { method, tolerance: 1e-7 }));
    const n = 3000;
    const large = modelOf(
      range(n).fill(2),
      (x) => [sum(x, (e) => expr`${e} - log(${e})`), expr`${sum(x)} <= ${n / 2}`],
      {
        lower: 0,
      },
    );
    expectNear(solve(large, { method }).x, range(n).fill(0.5), 1e-6);
  });
});
