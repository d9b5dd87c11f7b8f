// Where a method departs from its paper, an option gives the paper's rule, and the message owns up to any help.
import { describe, expect, test } from "vitest";
import { expr, minimize, solve, type Model, type Options } from "../../../src/index.js";
import { expectNear } from "../../support/plain-matrix.js";
import { circle, modelOf } from "../../support/primal-dual.js";
import { CONFLICT_AT_START } from "../../support/small-nlps.js";
import { vardiRuns } from "../../support/vardi-problems.js";

function run(model: Model, options: object) {
  const trace = [];
  const result = solve(model, { maxIterations: 200, ...options, onIteration: (at) => void trace.push(at) } as Options);
  return { ...result, path: trace.map(({ x }) => [...x]), phases: trace.map(({ phase }) => phase) };
}

describe("the paper's own rule", () => {
  test("of interior-relaxation never raises ρ, and takes longer on Hock–Schittkowski 18", () => {
    const hs18 = modelOf(
      [2, 2],
      ([a, b]) => [expr`${a}^2 / 100 + ${b}^2`, expr`${a} * ${b} >= 25`, expr`${a}^2 + ${b}^2 >= 25`],
      { lower: [2, 0], upper: 50 },
    );
    const [ours, paper] = [{}, { raisePenalty: false }].map((rule) =>
      run(hs18, { method: "interior-relaxation", maxIterations: 1000, ...rule }),
    );
    for (const { x } of [ours, paper]) expectNear(x, [Math.sqrt(250), Math.sqrt(2.5)], 1e-5);
    expect(paper.path[1]).toEqual(ours.path[1]);
    expect(paper.iterations).toBeGreaterThan(2 * ours.iterations);
  });

  test("of nonmonotone-sqp keeps its penalties after a restoration, and runs off the circle again", () => {
    const hill = modelOf([1, 2], ([a, b]) => [expr`${a} - ${a}^4 - ${b}^4`, expr`${a}^2 + ${b}^2 == 1`]);
    const [ours, paper] = [{}, { stiffening: 1 }].map((rule) => run(hill, { method: "nonmonotone-sqp", ...rule }));
    const restorations = ({ phases }) => phases.filter((phase) => phase === "restoration").length;
    const first = ours.phases.indexOf("restoration");
    expect(first).toBeGreaterThan(0);
    expect(paper.path.slice(0, first + 1)).toEqual(ours.path.slice(0, first + 1));
    expect(restorations(paper)).toBeGreaterThan(restorations(ours));
    expect(Math.hypot(...ours.x)).toBeCloseTo(1, 7);
  });

  test("of accelerated-restoration never starts afresh", () => {
    const { model } = vardiRuns().find(({ number, start }) => number === 4 && start.join() === "-10,10,10")!;
    const [ours, paper] = [{}, { restart: false }].map((rule) =>
      run(model, { method: "accelerated-restoration", ...rule }),
    );
    expect(ours.phases).toContain("restart");
    expect(ours.message).toContain("helped by a restart");
    expect(paper.phases).not.toContain("restart");
    expect(paper.message).not.toMatch(/restart|restoration/);
    expect(paper.path).not.toEqual(ours.path);
  });

  test("of linear-primal-dual is held up by rounding in the constraints, where multipliers are large", () => {
    const model = modelOf(
      [1, 1, 1],
      ([a, b, c]) => {
        const row = expr`${a} + ${b} + ${c} - 3`;
        return [expr`1e8 * ${row} + (${a} - 2)^4 + ${b}^2 + exp(${c})`, expr`${row} == 0`, expr`${row} == 0`];
      },
      { lower: 0 },
    );
    const [ours, paper] = [{}, { meritDrift: false }].map((rule) =>
      run(model, { method: "linear-primal-dual", scaling: false, ...rule }),
    );
    expect(ours.status).toBe("optimal");
    expect(ours.x[0] + ours.x[1] + ours.x[2]).toBeCloseTo(3, 7);
    expect((ours.multipliers[0] + ours.multipliers[1]) / 1e8).toBeCloseTo(-1, 6);
    expect(paper.iterations).toBeGreaterThan(2 * ours.iterations);
  });

  test.each(["truncated-newton", "curvilinear-newton"])("of %s stops where the Hessian is infinite", (method) => {
    const model = modelOf([0, 0], ([a, b]) => [expr`${a}^1.5 + (${a} - 2)^2 + (${b} - 1)^2`]);
    const [ours, paper] = [{}, { steepestDescent: false }].map((rule) =>
      run(model, { method, scaling: false, ...rule }),
    );
    // The gradient at the start is (−4, −2).
    expect(ours.path[1][0] / ours.path[1][1]).toBeCloseTo(2, 12);
    expect(1.5 * Math.sqrt(ours.x[0]) + 2 * (ours.x[0] - 2)).toBeCloseTo(0, 7);
    expect(ours.message).toMatch(/; helped by steepest descent$/);
    expect(paper).toMatchObject({ status: "stalled", path: [[0, 0]] });
  });
});

describe("the message of a named method", () => {
  const ridge = () => modelOf([0], ([a]) => [expr`${a}^4 - ${a}^2`]);

  test.each([
    "interior-point",
    "exact-merit-interior",
    "interior-relaxation",
    "quadratic-penalty",
    "nonmonotone-sqp",
    "exact-penalty-sqp",
    "trust-region-sqp",
    "accelerated-restoration",
    "inexact-restoration",
    "balanced-dual",
  ])("%s tells of a move off a ridge point, and of nothing when it needed no help", (method) => {
    const helped = run(ridge(), { method });
    expect(helped.objective).toBeCloseTo(-0.25, 7);
    expect(helped.message).toContain("helped by a move to a lower point");
    expect(run(circle([0.8, 0.6]), { method, tolerance: 1e-6 }).message).not.toContain("helped");
  });

  test.each([
    "exact-penalty-sqp",
    "trust-region-sqp",
    "accelerated-restoration",
    "inexact-restoration",
    "balanced-dual",
  ])("%s tells how it left the centre of a circle", (method) => {
    const centred = modelOf([0, 0], ([a, b]) => [expr`${a}^2 + 2 * ${b}^2`, expr`${a}^2 + ${b}^2 == 1`]);
    const { x, message } = run(centred, { method, tolerance: 1e-6 });
    expect(Math.hypot(...x)).toBeCloseTo(1, 5);
    expect(message).toContain("a seeded step towards feasibility");
  });

  test("tells of a restoration, also when a limit ends the solve", () => {
    const method = "exact-penalty-sqp";
    const whole = minimize(CONFLICT_AT_START, { method });
    const cut = minimize(CONFLICT_AT_START, { method, maxIterations: whole.iterations - 3 });
    expect(cut.status).toBe("iteration-limit");
    for (const { message } of [whole, cut]) expect(message).toMatch(/; helped by .*Gauss–Newton restoration/);
  });

  test("tells of a run in revised sizes", () => {
    const { status, message } = run(
      modelOf([1], ([a]) => [expr`-exp(${a} / 10) - ${a}^4`]),
      { method: "interior-point" },
    );
    expect(status).toBe("unbounded");
    expect(message).toContain("helped by a run in revised sizes");
  });

  test("is not that of auto, which is free to use any means", () => {
    expect(run(ridge(), {})).toMatchObject({ status: "optimal", message: expect.not.stringContaining("helped") });
  });
});
