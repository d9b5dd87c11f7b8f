import { describe, expect, it } from "vitest";
import { readTestSet, verdictOn } from "../../bench/support/test-set.js";
import { InputError, Model, expr, solve, solveQP, type QpInput } from "../../src/index.js";
import { readProblem } from "../../src/node/index.js";
import { springChain } from "../support/control.js";
import { kktError, nonconvexQp, plantedQp } from "../support/qp.js";
import { hasShared, sharedPath } from "../support/shared.js";

const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 7));
// prettier-ignore
const [FULL, UPPER, LOWER] = [[[4, 1], [1, 2]], [[4, 1], [0, 2]], [[4, 0], [1, 2]]];
const REST = { q: [1, 1], A: [[1, 1]], l: 1, u: 1, lower: 0, upper: 0.7 };

describe("solveQP", () => {
  it("keeps its input apart from that of solves in its callback, and gives arrays that share no buffer", () => {
    const { problem } = springChain(2, 3);
    const alone = solveQP(problem);
    const onIteration = () => {
      for (let k = 0; k < 100; k++) solveQP({ q: new Float64Array(20).fill(k + 1), lower: k });
    };
    const result = solveQP(problem, { onIteration });
    expect(result.objective).toBeCloseTo(alone.objective, 9);
    for (const { x, multipliers } of [result, solveQP({ ...problem, lower: 1, upper: 0 })]) {
      for (const values of [x, multipliers]) expect(values.buffer.byteLength).toBe(values.byteLength);
    }
  });

  it.each<[string, Partial<QpInput>]>([
    ["dense rows", { P: FULL }],
    ["typed rows", { P: FULL.map((row) => Float64Array.from(row)) }],
    ["the upper triangle", { P: UPPER, triangle: "upper" }],
    ["the lower triangle", { P: LOWER, triangle: "lower" }],
    [
      "triplets",
      { P: { rows: 2, columns: 2, rowIndices: [0, 1, 0, 1], columnIndices: [1, 0, 0, 1], values: [1, 1, 4, 2] } },
    ],
    [
      "columns",
      {
        P: { rows: 2, columns: 2, columnStarts: [0, 1, 3], rowIndices: [0, 0, 1], values: [4, 1, 2] },
        triangle: "upper",
      },
    ],
  ])("reads P as %s, and leaves it unchanged", (_, form) => {
    const problem = { ...REST, ...form, constant: 2 };
    const copy = structuredClone(problem);
    const { x, multipliers, boundMultipliers, objective } = solveQP(problem);
    expect([...x, ...multipliers, ...boundMultipliers, objective]).toEqual(near(0.3, 0.7, -2.9, 0, -0.2, 3.88));
    expect(problem).toEqual(copy);
  });

  it.each<[object, RegExp]>([
    [{ P: UPPER }, /^P\[\d\]\[\d\].*triangle: "upper"/],
    [{ P: FULL, triangle: "lower" }, /^P\[0\]\[1\]: lies outside/],
    [{ P: [[1]] }, /^P: expected 2 rows/],
    [{ q: [1, NaN] }, /^q\[1\]/],
    [{ q: undefined }, /^q: expected at least one/],
    [{ A: [[1, 1, 1]] }, /^A\[0\]/],
    [{ A: undefined }, /^A: expected a matrix/],
    [{ l: undefined, u: undefined }, /^A: expected l or u/],
    [{ u: [1, 2] }, /^u: expected 1 entries/],
    [{ constant: "1" }, /^constant/],
    [{ lowr: 0 }, /did you mean "lower"/],
  ])("refuses %j", (change, message) => {
    expect(() => solveQP({ ...REST, ...change })).toThrow(InputError);
    expect(() => solveQP({ ...REST, ...change })).toThrow(message);
  });

  it("takes a bound of 1e20 for none", () => {
    expect(solveQP({ q: [-1], upper: 1e20 }).status).toBe("unbounded");
  });

  it.each([{}, { method: "qp-interior-point" } as const])(
    "reaches a distant bound that is active, with %j",
    (options) => {
      const { status, x } = solveQP({ q: [-1, 1], A: [[1, -1]], l: 0, lower: 0, upper: 1e9 }, options);
      expect([status, x[0] / 1e9]).toEqual(["optimal", ...near(1)]);
    },
  );

  it.each(["auto", "qp-interior-point", "qp-active-set", "qp-gradient-projection", "qp-equality"] as const)(
    "%s solves problems with nothing to choose",
    (method) => {
      expect(solveQP({ q: [] }, { method }).status).toBe("optimal");
      expect(solveQP({ P: FULL, q: [1, 1], lower: 1, upper: 1 }, { method })).toMatchObject({
        status: "optimal",
        objective: 6,
      });
    },
  );

  it.each([
    { method: "qp-interior-point" },
    { method: "qp-active-set" },
    { method: "qp-active-set", path: "dual" },
    { method: "qp-gradient-projection" },
  ] as const)("%j obeys the iteration limit and onIteration", (options) => {
    const problem = plantedQp(3, { n: 20, m: 30 });
    expect(solveQP(problem, { ...options, maxIterations: 2 })).toMatchObject({
      status: "iteration-limit",
      iterations: 2,
    });
    expect(solveQP(problem, { ...options, onIteration: ({ iteration }) => iteration < 2 }).status).toBe("cancelled");
  });
});

describe("auto on quadratic programs", () => {
  it("chooses by size and structure", () => {
    const { problem } = springChain(3, 10);
    expect(solveQP(plantedQp(1, { n: 60, m: 20 })).methodsTried).toEqual(["qp-active-set"]);
    expect(solveQP(problem).methodsTried).toEqual(["qp-interior-point"]);
    expect(solveQP({ ...problem, lower: undefined, upper: undefined }).methodsTried).toEqual(["qp-equality"]);
    expect(solveQP({ P: problem.P, lower: 1 }).methodsTried).toEqual(["qp-gradient-projection"]);
  });

  it("recognises a model, and a concave maximization as convex", () => {
    const model = new Model();
    const [a, b] = model.variables("x", 2, { lower: 0 });
    model.maximize(expr`6 * ${a} + 4 * ${b} - 13 - ${a}^2 - ${b}^2`);
    model.constraint(expr`${a} + ${b} + 1 <= 4`);
    const result = solve(model);
    expect([result.method, ...result.x, result.objective]).toEqual(["qp-active-set", ...near(2, 1, -2)]);
    expect(result.message).not.toMatch(/local/);
  });

  it.each([0, 3, 300])("says that the solution of a nonconvex problem with %i rows is local", (m) => {
    // Equalities among so many rows would leave one feasible point.
    const problem = nonconvexQp(2, { n: 8, m });
    expect(solveQP({ ...problem, u: problem.u.map((u) => u + 1) })).toMatchObject({
      status: "optimal",
      message: expect.stringMatching(/only local/),
    });
  });

  it.each([{}, { method: "qp-active-set", path: "dual" } as const])(
    "%j finds the global minimum where P is definite only on the equalities",
    (options) => {
      // prettier-ignore
      const problem = { P: [[4, 0], [0, -0.5]], q: [0, -11], A: [[1, -1]], l: 1, u: 1, lower: [0, -5] };
      const { method, x, multipliers, message } = solveQP(problem, options);
      expect([method, ...x, ...multipliers]).toEqual(["qp-active-set", ...near(3, 2, -12)]);
      expect(message).not.toMatch(/local/);
    },
  );

  it("solves tiny linear and semidefinite programs by the dual path", () => {
    const problems = Array.from({ length: 40 }, (_, seed) => plantedQp(seed, { n: 6, m: 9, rank: seed % 4 }));
    const results = problems.map((problem) => solveQP(problem));
    results.forEach(({ x, multipliers }, k) => expect(kktError(problems[k], x, multipliers)).toBeLessThan(1e-6));
    expect(results.filter(({ methodsTried }) => `${methodsTried}` === "qp-active-set").length).toBeGreaterThan(35);
  });

  it.each(["auto", "qp-active-set"] as const)("%s leaves ridge points and maxima", (method) => {
    // prettier-ignore
    const [ridge, cap] = [[[0, 1], [1, 0]], [[-1, 0], [0, -1]]];
    expect(solveQP({ P: ridge, lower: -1, upper: 1 }, { method }).objective).toBeCloseTo(-1, 6);
    expect(solveQP({ P: cap, A: [[1, 1]], u: 3, lower: 0, upper: 1 }, { method }).objective).toBeCloseTo(-1, 6);
    expect(solveQP({ P: ridge }, { method }).status).toBe("unbounded");
  });

  it("tests convexity by inertia where the diagonal does not tell", () => {
    // prettier-ignore
    const withCoupling = (c: number) => ({ P: [[1, c, c], [c, 1, c], [c, c, 1]], lower: -1, upper: 1 });
    expect(solveQP(withCoupling(1), { method: "qp-interior-point" }).status).toBe("optimal");
    expect(() => solveQP(withCoupling(-0.51), { method: "qp-interior-point" })).toThrow(/not convex/);
  });

  it.skipIf(!hasShared)(
    "solves hard problems of Maros and Mészáros",
    async () => {
      const names = "^(liswet1|yao|powell20|qforplan|qgfrdxpn|qgrow22|qe226|qetamacr|qbore3d|dualc1|ksip|values)$";
      for (const entry of readTestSet(sharedPath("problems", "maros-meszaros"), names)) {
        expect(await verdictOn(entry, solve(await readProblem(entry.path))), entry.name).toBe("solved");
      }
    },
    60_000,
  );
});
