import { describe, expect, it } from "vitest";
import { InputError, packSymmetric, solve, solveConeQP, unpackSymmetric, type ConeQpInput } from "../../src/index.js";
import { coneKktError, dot, dualSlack, plantedConeQp } from "../support/cones.js";
import { apply, expectNear } from "../support/plain-matrix.js";
import { range } from "../support/plain-vector.js";
import { kktError, nonconvexQp, plantedQp, toProblem, withConflict, withRay } from "../support/qp.js";

const seeds = range(25);
const NORM = {
  q: [1, 0, 0],
  A: [
    [0, 1, 0],
    [0, 0, 1],
  ],
  b: [3, 4],
  cones: [{ type: "second-order", size: 3 }],
} as const;

describe("solveConeQP", () => {
  it.each(["a matrix", "a function"])("finds planted solutions when P is %s", (form) => {
    for (const seed of seeds) {
      const { problem, optimum } = plantedConeQp(seed);
      const result = solveConeQP(form === "a matrix" ? problem : { ...problem, P: (v) => apply(problem.P, v) });
      expect([seed, result.status, result.objective]).toEqual([seed, "optimal", expect.closeTo(optimum, 4)]);
      expect(coneKktError(problem, result)).toBeLessThan(1e-6);
      expectNear(result.boundMultipliers, dualSlack(problem, result.x, result.multipliers), 1e-6);
    }
  });

  it("finds first-order points of nonconvex problems, and says that they are local", () => {
    for (const seed of seeds) {
      const { problem } = plantedConeQp(seed, "nonconvex");
      const result = solveConeQP(problem);
      expect([seed, result.status]).toEqual([seed, "optimal"]);
      expect(coneKktError(problem, result)).toBeLessThan(1e-6);
    }
    expect(
      solveConeQP({
        ...NORM,
        P: [
          [0, 0, 0],
          [0, -1, 0],
          [0, 0, 0],
        ],
      }).message,
    ).toMatch(/local/);
  });

  it("does not call a large but bounded objective unbounded", () => {
    for (const seed of [108, 129]) {
      const { problem, optimum } = plantedConeQp(seed);
      const [q, b] = [problem.q, problem.b].map((values) => values.map((value) => 1e5 * value));
      expect(solveConeQP({ ...problem, q, b }).objective / 1e10).toBeCloseTo(optimum, 4);
    }
  });

  it.each([1e-3, 1e-5])("reaches a solution far beyond its start, 1/%d", (small) => {
    const result = solveConeQP({ ...NORM, b: [Math.SQRT2, small], cones: [{ type: "semidefinite", order: 2 }] });
    expect([result.status, result.objective * small]).toEqual(["optimal", expect.closeTo(1, 5)]);
  });

  it("does not stop at a saddle of free variables", () => {
    expect(
      solveConeQP({
        P: [
          [-1, 0],
          [0, 1],
        ],
        cones: [{ type: "free", size: 2 }],
      }).status,
    ).toBe("unbounded");
  });

  it("prefers infeasible where there is also a ray, and sees nonconvex rays", () => {
    const cones = [{ type: "nonnegative", size: 2 }] as const;
    expect(solveConeQP({ q: [-1, 0], A: [[0, 1]], b: [-1], cones }).status).toBe("infeasible");
    expect(
      solveConeQP({
        P: [
          [-1, 0],
          [0, 1],
        ],
        q: [-1, 0],
        cones,
      }).status,
    ).toBe("unbounded");
  });

  it("keeps to limits, repeats its bits and gains from a warm start", () => {
    const { problem } = plantedConeQp(3);
    const first = solveConeQP(problem);
    expect(solveConeQP(problem).x).toEqual(first.x);
    expect(solveConeQP(problem, { warmStart: first }).iterations).toBeLessThan(first.iterations);
    expect(solveConeQP(problem, { maxIterations: 2 })).toMatchObject({ status: "iteration-limit", iterations: 2 });
    expect(solveConeQP(problem, { timeLimit: 0 }).status).toBe("time-limit");
    expect(solveConeQP(problem, { onIteration: () => false }).status).toBe("cancelled");
  });

  it("takes no rows, no objective, no variables and empty cones", () => {
    expectNear(solveConeQP({ P: [[2]], q: [-2], A: [], b: [], cones: [{ type: "free", size: 1 }] }).x, [1], 1e-7);
    expectNear(solveConeQP({ ...NORM, cones: [{ type: "semidefinite", order: 0 }, ...NORM.cones] }).x, [5, 3, 4], 1e-7);
    expect(solveConeQP({ ...NORM, q: undefined }).status).toBe("optimal");
    expect(solveConeQP({ cones: [] }).status).toBe("optimal");
  });

  it.each<[object, RegExp]>([
    [{ cones: [{ type: "nonnegative", size: 2 }] }, /cones: the cone sizes add up to 2, but there are 3 variables/],
    [{ cones: [{ type: "semidefinite", order: 3 }] }, /add up to 6.*k\(k \+ 1\)\/2/],
    [{ cones: [{ type: "semidefinite", size: 3 }] }, /cones\[0\].size.*order/],
    [{ cones: [{ type: "second_order", size: 3 }] }, /did you mean "second-order"/],
    [{ cones: [{ type: "free", size: 2.5 }] }, /cones\[0\].size/],
    [{ cones: undefined }, /cones: expected an array/],
    [{ b: undefined }, /A and b together/],
    [{ b: [1] }, /^A/],
    [{ q: [1, NaN, 0] }, /q\[1\]/],
  ])("names what is wrong with %o", (change, message) => {
    const call = () => solveConeQP({ ...NORM, ...change } as ConeQpInput);
    expect(call).toThrow(InputError);
    expect(call).toThrow(message);
  });

  it("refuses other methods", () => {
    expect(() => solveConeQP(NORM, { method: "interior-point" })).toThrow(/it has cones/);
  });
});

describe("packed matrices", () => {
  it("keep the trace product and unpack again", () => {
    const X = [
      [1, 2, 3],
      [2, 4, 5],
      [3, 5, 6],
    ];
    expect(dot(packSymmetric(X), packSymmetric(X))).toBeCloseTo(129, 12);
    expectNear(
      unpackSymmetric(packSymmetric(X)).flatMap((row) => [...row]),
      X.flat(),
    );
    expect(() => unpackSymmetric([1, 2])).toThrow(/k\(k \+ 1\)\/2/);
    expect(() =>
      packSymmetric([
        [1, 2],
        [3, 4],
      ]),
    ).toThrow(InputError);
  });
});

describe.each([
  ["cone-trust-region", 1e-8],
  ["cone-interior-point", 1e-9],
] as const)("%s on ordinary quadratic programs", (method, tolerance) => {
  it.each(seeds)("solves or refutes those of seed %i", (seed) => {
    const size = { n: 2 + (seed % 12), m: seed % 9, rank: seed % 3 ? seed % 4 : undefined };
    const qp = plantedQp(seed, size);
    const problems = [
      qp,
      method === "cone-trust-region" ? nonconvexQp(seed, size) : qp,
      withConflict(seed, qp),
      withRay(seed, qp),
    ];
    const results = problems.map((dense) => solve(toProblem(dense), { method, tolerance }));
    expect(results.map(({ status }) => status)).toEqual(["optimal", "optimal", "infeasible", "unbounded"]);
    for (const k of [0, 1]) expect(kktError(problems[k], results[k].x, results[k].multipliers)).toBeLessThan(1e-4);
  });
});
