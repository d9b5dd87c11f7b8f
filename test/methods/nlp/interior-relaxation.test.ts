import { describe, expect, it } from "vitest";
import { expr, minimize, solve, sum, type Model, type Options, type Progress } from "../../../src/index.js";
import { relax } from "../../../src/methods/nlp/interior-relaxation/index.js";
import { InnerSteps } from "../../../src/methods/nlp/interior-relaxation/inner-steps.js";
import { NormalStep } from "../../../src/methods/nlp/interior-relaxation/normal-step.js";
import { RelaxedProblem } from "../../../src/methods/nlp/interior-relaxation/relaxed-problem.js";
import { settings } from "../../../src/methods/nlp/interior-relaxation/settings.js";
import { Monitor } from "../../../src/parts/monitor.js";
import { readSettings } from "../../../src/settings.js";
import { expectNear } from "../../support/plain-matrix.js";
import { range } from "../../support/plain-vector.js";
import { cusp, hs71Model, isolated, jamming, modelOf, withForm } from "../../support/primal-dual.js";
import { PLAIN_HS71 } from "../../support/small-nlps.js";
import { expectKktPoint } from "../../support/verify.js";

const method = "interior-relaxation";
const defaults = readSettings("options", settings);

function started(model: Model, work: (problem: RelaxedProblem) => void): void {
  withForm(model, (form) => {
    const problem = new RelaxedProblem(form, 0.1, 1);
    expect(problem.start()).toBe(true);
    work(problem);
  });
}

function finished(model: Model, iterations: number, work: (problem: RelaxedProblem) => void): void {
  started(model, (problem) => {
    Monitor.over(problem.iterate(), { tolerance: 1e-8, maxIterations: iterations }, (monitor) =>
      relax(problem, monitor, defaults),
    );
    work(problem);
  });
}

describe("interior-relaxation", () => {
  it("keeps zy = τμ over all sizes, and has z = t just where ts = μ", () => {
    started(isolated(), ({ at }) => {
      at.t.load([1e8, -1e8, 0.5, -2]);
      at.s.load([1e-12, 1e8, 2e-9, -5e-10]);
      at.relax(1e-9, 0.5);
      const [z, y] = [at.z.data, at.y.data];
      expectNear(
        z.map((entry, j) => (entry * y[j]) / 0.5e-9),
        [1, 1, 1, 1],
        1e-14,
      );
      expect(z[2]).toBeCloseTo(0.5, 14);
      expect(z[3]).toBeGreaterThan(0);
    });
  });

  it.each([
    { name: "TP1", model: jamming, f: -4, r: 14, g: 7.6026 },
    { name: "TP2", model: cusp, f: 20, r: 8.9116, g: 0.7071 },
    // The paper prints r = 43.1944 here, but its definition gives 1 + 6 + 6 − 1 + 1.
    { name: "TP3", model: isolated, f: 5, r: 13, g: 7.5805 },
  ])("starts $name with the paper's residuals", ({ model, f, r, g }) => {
    started(model(), (problem) => {
      expectNear([problem.at.objective, problem.residual(), problem.regularity()], [f, r, g], 1e-4);
    });
  });

  it.each([jamming, cusp, isolated, hs71Model])("lowers φ and keeps z ≥ t at each step (%#)", (model) => {
    started(model(), (problem) => {
      const steps = new InnerSteps(problem, defaults);
      for (let k = 0; k < 6; k++) {
        const { barrier, infeasibility } = problem.at;
        expect(steps.advance()).toBe(true);
        const { at } = problem;
        expect(steps.rho * at.barrier + at.infeasibility).toBeLessThan(steps.rho * barrier + infeasibility);
        expect(at.relaxationError.min()).toBeGreaterThan(-1e-13);
      }
    });
  });

  it("keeps the normal step within its radius, and no worse than the Cauchy point", () => {
    started(jamming(), ({ at, inequalities, leastSquares }) => {
      const step = (xi: number) => {
        const normal = new NormalStep(inequalities, leastSquares, xi);
        const gain = normal.find(at, 1e-12);
        return { gain, length: Math.sqrt(normal.p.dot(normal.p)) };
      };
      const [none, short, longer, free] = [1e-9, 0.02, 0.04, 1e8].map(step);
      expect(longer.length / short.length).toBeCloseTo(2, 9);
      expect(short.gain).toBeGreaterThan(none.gain);
      expect(longer.gain).toBeGreaterThan(short.gain);
      expect(free.gain).toBeCloseTo(at.infeasibility, 6);
    });
  });

  it("solves TP1 by passing outside the bounds, where interior line searches jam", () => {
    const log: Progress[] = [];
    const result = solve(jamming(), { method, onIteration: (progress) => log.push(progress) });
    expect(result.status).toBe("optimal");
    expectNear(result.x, [2, 3, 0], 1e-7);
    expect(result.iterations).toBeLessThanOrEqual(28);
    expect(log.some(({ x }) => Math.min(x[1], x[2]) < -0.1)).toBe(true);
    finished(jamming(), 100, ({ at }) => expectNear([...at.t.data, ...at.s.data], [3, 0, 0, 1], 1e-7));
    expect(solve(jamming(), { method: "exact-merit-interior", maxIterations: 200 }).x[0]).toBeLessThan(0);
  });

  it("ends TP2 near its singular minimum, with large multipliers", () => {
    // No multipliers exist there, and the method's slopes balance to four digits.
    const { x, multipliers: y, status } = solve(cusp(), { method, tolerance: 1e-4 });
    expect(["optimal", "acceptable"]).toContain(status);
    expectNear(x, [1, 0], 0.0095);
    expect(-y[0]).toBeGreaterThan(7000);
    expectNear([y[1], y[2] / y[0]], [0, 1], 1e-4);
  });

  it("ends TP3 where it is least infeasible, with slacks of −½", () => {
    const result = solve(isolated(), { method });
    expect(result.status).toBe("infeasible");
    expectNear(result.x, [0, 0], 1e-4);
    finished(isolated(), 60, (problem) => {
      expectNear(problem.at.t.data, [-0.5, -0.5, -0.5, -0.5], 5e-5);
      expect(problem.violation()).toBeCloseTo(2, 6);
      expect(problem.tau).toBeLessThan(1e-5);
      expect(problem.mu).toBeGreaterThan(0.01);
    });
  });

  it("shows a conflict between a curved row and the bounds", () => {
    const model = modelOf([5, 5], ([a, b]) => [expr`${a} - ${b}`, expr`${a}^2 + ${b}^4 <= 1`], { lower: [2, -3] });
    const result = solve(model, { method });
    expect(result.status).toBe("infeasible");
    expect(result.x[0]).toBe(2);
  });

  it.each([{}, { hessian: "auto" }, { hessian: "limited-bfgs" }, { beyondBounds: "evaluate" }, { scaling: false }])(
    "solves a general problem with %o",
    (variant) => expectKktPoint(PLAIN_HS71, solve(hs71Model(), { method, ...variant } as Options)),
  );

  it("calls plain functions within the bounds only, and takes dependent rows and a warm start", () => {
    let [least, most] = [Infinity, -Infinity];
    const objective = (x: Float64Array) => {
      [least, most] = [Math.min(least, ...x), Math.max(most, ...x)];
      return PLAIN_HS71.objective(x);
    };
    const doubled = { ...PLAIN_HS71, constraints: [...PLAIN_HS71.constraints, ...PLAIN_HS71.constraints] };
    const cold = minimize({ ...doubled, objective }, { method, tolerance: 1e-7 });
    expectKktPoint(doubled, cold);
    expect(least >= 1 && most <= 5).toBe(true);
    expectKktPoint(doubled, minimize(doubled, { method, tolerance: 1e-7, warmStart: cold }));
  });

  it("solves 10,000 variables", () => {
    const n = 10_000;
    const model = modelOf(
      range(n).fill(3),
      (x) => [sum(x, (e) => expr`(${e} - 2)^2`), ...range(n).map((i) => expr`${x[i]}^2 + ${x[(i + 1) % n]}^2 <= 2`)],
      { lower: 0 },
    );
    expectNear(solve(model, { method, hessian: "auto" }).x, range(n).fill(1), 1e-6);
  });
});
