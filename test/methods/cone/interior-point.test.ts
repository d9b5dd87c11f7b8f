import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { solve, solveConeQP, type Cone, type Progress } from "../../../src/index.js";
import { coneKktError, conflictMargin, objectiveAt, plantedConeQp, rowError, margin } from "../../support/cones.js";
import { apply } from "../../support/plain-matrix.js";
import { range } from "../../support/plain-vector.js";
import { plantedQp, toProblem, withRay } from "../../support/qp.js";

const method = "cone-interior-point";
const forSeeds = (holds: (seed: number) => void) =>
  fc.assert(fc.property(fc.nat(1e6), holds), { seed: 15, numRuns: Number(process.env.KARUSH_FUZZ_RUNS ?? 100) });

describe(method, () => {
  it("finds every planted solution in a few iterations", () =>
    forSeeds((seed) => {
      const { problem, optimum } = plantedConeQp(seed);
      const result = solveConeQP(problem, { method });
      expect([result.status, result.objective]).toEqual(["optimal", expect.closeTo(optimum, 4)]);
      expect(coneKktError(problem, result)).toBeLessThan(1e-6);
      expect(result.iterations).toBeLessThan(25);
    }));

  it("proves every planted conflict", () =>
    forSeeds((seed) => {
      const { problem } = plantedConeQp(seed, "conflict");
      const { status, multipliers } = solveConeQP(problem, { method });
      expect(status).toBe("infeasible");
      expect(conflictMargin(problem, multipliers)).toBeGreaterThan(-1e-5);
    }));

  it("ends far out on every planted ray", () =>
    forSeeds((seed) => {
      const { problem } = plantedConeQp(seed, "ray");
      const { status, x } = solveConeQP(problem, { method });
      expect(status).toBe("unbounded");
      expect(objectiveAt(problem, x)).toBeLessThan(-1e6);
      expect(Math.max(rowError(problem, x), -margin(problem.cones, x))).toBeLessThan(1e-6 * Math.hypot(...x));
    }));

  it("searches for the least curved ray where the first is not accurate enough, and names its phases", () => {
    const phases = new Set<Progress["phase"]>();
    for (const seed of [21, 163, 610, 619, 654]) {
      const qp = plantedQp(seed, { n: 2 + (seed % 12), m: seed % 9, rank: seed % 3 ? seed % 4 : undefined });
      const result = solve(toProblem(withRay(seed, qp)), { method, onIteration: ({ phase }) => phases.add(phase) });
      expect([seed, result.status, result.methodsTried]).toEqual([seed, "unbounded", [method]]);
    }
    expect([...phases]).toEqual([undefined, "phase one", "ray search"]);
  });

  it("is what auto takes for a convex objective, and refuses any other, also as a function", () => {
    for (const [plant, chosen] of [
      ["solution", method],
      ["nonconvex", "cone-trust-region"],
    ] as const) {
      const { problem } = plantedConeQp(3, plant);
      for (const given of [problem, { ...problem, P: (v: Float64Array) => apply(problem.P, v) }]) {
        expect(solveConeQP(given).methodsTried).toEqual([chosen]);
        if (plant === "nonconvex") expect(() => solveConeQP(given, { method })).toThrow(/not (known to be )?convex/);
      }
    }
  });

  it("takes a thousand small cones, and one of 20,000 entries", () => {
    // The point with the least summed distance to points round a circle is its centre.
    const count = 1000;
    const rows = range(2 * count);
    const sum = solveConeQP({
      q: [0, 0, ...range(3 * count).map((j) => Number(j % 3 === 0))],
      A: {
        rows: 2 * count,
        columns: 2 + 3 * count,
        rowIndices: [...rows, ...rows],
        columnIndices: [...rows.map((i) => i % 2), ...rows.map((i) => 3 + i + (i >> 1))],
        values: [...rows, ...rows].map(() => 1),
      },
      b: rows.map((i) => 3 + (i % 2 ? Math.sin : Math.cos)((2 * Math.PI * (i >> 1)) / count)),
      cones: [{ type: "free", size: 2 }, ...range(count).map((): Cone => ({ type: "second-order", size: 3 }))],
    });
    expect([sum.objective, sum.x[0], sum.x[1]]).toEqual([count, 3, 3].map((value) => expect.closeTo(value, 4)));

    // The shortest y with Σy = 1.
    const size = 20_000;
    const norm = solveConeQP({
      q: range(size + 1).map((j) => Number(j === 0)),
      A: [range(size + 1).map((j) => Number(j > 0))],
      b: [1],
      cones: [{ type: "second-order", size: size + 1 }],
    });
    expect([norm.status, norm.objective * Math.sqrt(size)]).toEqual(["optimal", expect.closeTo(1, 6)]);
  });
});
