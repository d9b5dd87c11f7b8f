// The examples and exercises of Nocedal and Wright, Numerical Optimization, 2nd ed., Chapter 16.
import { describe, expect, it } from "vitest";
import { wholeMatrix } from "../../../src/linalg/sparse/blocks.js";
import { Box } from "../../../src/linalg/qp/box.js";
import { PrimalMethod } from "../../../src/parts/qp/primal-active-set.js";
import { loadQp } from "../../../src/model/qp.js";
import { solveQP } from "../../../src/solve/solve-qp.js";
import { scoped } from "../../../src/wasm/arena.js";
import { kktError, toProblem, type DenseQp } from "../../support/qp.js";
import { seededUniform } from "../../support/random.js";
import { STRICTLY_CONVEX_VARIANTS, traced } from "./variants.js";

const near = (values: number[], digits = 9) => values.map((value) => expect.closeTo(value, digits));
const diagonal = (entries: number[]) => entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)));

// prettier-ignore
const EXAMPLE_2 = { P: [[6, 2, 1], [2, 5, 2], [1, 2, 4]], q: [-8, -3, -3], A: [[1, 0, 1], [0, 1, 1]], l: [3, 0], u: [3, 0] };
// prettier-ignore
const EXAMPLE_4 = {
  P: diagonal([2, 2]), q: [-2, -5], A: [[1, -2], [-1, -2], [-1, 2], [1, 0], [0, 1]], l: [-2, -6, -2, 0, 0], start: [2, 0],
};
// prettier-ignore
const EXERCISE_24 = { P: diagonal([2, 2]), q: [-6, -4], A: [[-1, -1], [1, 0], [0, 1]], l: [-3, 0, 0], start: [1, 1] };
// prettier-ignore
const EXERCISE_26 = { P: [[4, 1], [1, 2]], q: [-1, 1], lower: [0, 0], upper: [5, 3], start: [0, 2] };
// prettier-ignore
const SOLUTIONS: [string, DenseQp, number[], number[]][] = [
  ["Example 16.2", EXAMPLE_2, [2, -1, 1], [-3, 2]],
  ["Example 16.4", EXAMPLE_4, [1.4, 1.7], [-0.8, 0, 0, 0, 0]],
  ["Exercise 16.1", { P: [[8, 2], [2, 2]], q: [2, 3], A: [[1, -1], [-1, -1], [-1, 0]], l: [0, -4, -3] }, [1 / 6, -5 / 3], [0, 0, 0]],
  ["Exercise 16.11", { P: [[2, -2], [-2, 4]], q: [-2, -6], A: [[0.5, 0.5], [-1, 2]], u: [1, 2], lower: [0, 0] }, [0.8, 1.2], [5.6, 0]],
  ["Exercise 16.24", EXERCISE_24, [2, 1], [-2, 0, 0]],
  ["Exercise 16.26", EXERCISE_26, [0.25, 0], []],
  ["the degenerate case of Section 16.4", { P: diagonal([2, 2]), q: [0, 2], A: diagonal([1, 1]), l: [0, 0] }, [0, 0], [0, -2]],
];

describe.each(STRICTLY_CONVEX_VARIANTS)("%j", (options) => {
  it.each(SOLUTIONS)("solves %s", (name, problem, x, y) => {
    const result = solveQP(problem, options);
    // Where complementarity is not strict, an interior point is as far off as the root of its gap.
    const digits = name.includes("degenerate") ? 3 : 6;
    expect(result.status).toBe("optimal");
    expect([...result.x]).toEqual(near(x, digits));
    expect([...result.multipliers]).toEqual(near(y, digits));
  });
});

describe("qp-equality", () => {
  it.each(["kkt", "schur-complement", "null-space"] as const)(
    "solves Example 16.2 in one step by %s",
    (linearSolver) => {
      const result = solveQP(EXAMPLE_2, { method: "qp-equality", linearSolver });
      expect([result.status, result.iterations]).toEqual(["optimal", 1]);
      expect([...result.x, ...result.multipliers, result.objective]).toEqual(near([2, -1, 1, -3, 2, -3.5]));
    },
  );
});

describe("Algorithm 16.3", () => {
  const iterates = (held?: number[]) => {
    const warmStart = held && { x: [2, 0], multipliers: [1, 2, 3, 4, 5].map((i) => -Number(held.includes(i))) };
    return traced(EXAMPLE_4, { method: "qp-active-set", warmStart }).trace.map(({ x, step }) => [...x, step ?? 0]);
  };

  it("follows the trace of Example 16.4", () => {
    // prettier-ignore
    const expected = [[2, 0, 0], [2, 0, 0], [1, 0, 1], [1, 0, 0], [1, 1.5, 0.6], [1.4, 1.7, 1]];
    expect(iterates()).toEqual(expected.map((row) => near(row)));
  });

  it("has the multipliers of Example 16.4 at each stationary point", () => {
    const seen: number[][] = [];
    scoped(() => {
      const method = new PrimalMethod(loadQp(toProblem(EXAMPLE_4)), false);
      method.startAt(method.qp.start);
      method.iterate(({ y }) => seen.push([...y.data]) > 0);
    });
    // prettier-ignore
    expect([seen[0], seen[2], seen[5]]).toEqual([[0, 0, 2, 0, 1], [0, 0, 0, 0, 5], [-0.8, 0, 0, 0, 0]].map((y) => near(y)));
  });

  it("takes its first working set from a warm start", () => {
    expect(iterates([3])[1]).toEqual(near([2.2, 0.1, 1]));
    expect(iterates([5])[1]).toEqual(near([1, 0, 1]));
    expect(iterates([]).slice(1)).toEqual([near([4 / 3, 5 / 3, 2 / 3]), near([1.4, 1.7, 1])]);
  });

  it("does not cycle on Beale's degenerate linear program", () => {
    // prettier-ignore
    const A = [[0.25, -8, -1, 9], [0.5, -12, -0.5, 3], [0, 0, 1, 0]];
    const result = solveQP({ q: [-0.75, 20, -0.5, 6], A, u: [0, 0, 1], lower: 0 }, { method: "qp-active-set" });
    expect([...result.x, result.objective]).toEqual(near([1, 0, 1, 0, -1.25]));
  });
});

describe("Algorithm 16.4", () => {
  const asPrinted = {
    method: "qp-interior-point",
    start: "ones",
    steps: "equal",
    tau: 0.995,
    equilibrate: false,
    correctors: 0,
  } as const;

  it("follows Exercise 16.24 from all ones", () => {
    const { trace } = traced(EXERCISE_24, asPrinted);
    expect([...trace[1].x, trace[1].step]).toEqual(near([1.872645, 1.122355, 0.649289], 5));
    expect(trace.findIndex(({ barrier = 1 }) => barrier < 1e-8)).toBe(5);
  });

  it("takes another first step without the corrector", () => {
    const { trace, result } = traced(EXERCISE_24, { ...asPrinted, centering: 0.0197516 });
    expect(Math.abs(trace[1].x[0] - 1.872645)).toBeGreaterThan(0.01);
    expect([...result.x]).toEqual(near([2, 1], 6));
  });

  it("shrinks the primal residual by 1 − α", () => {
    const { trace } = traced({ ...EXERCISE_24, start: [3, 3] }, asPrinted);
    // The violation is relative to the largest row, x₁ + x₂.
    const [before, after] = trace.map(({ violation, x }) => violation * (x[0] + x[1]));
    expect(trace[1].step).toBeLessThan(1);
    expect(after).toBeCloseTo((1 - trace[1].step!) * before, 7);
  });
});

describe("Algorithm 16.5", () => {
  it("finds the Cauchy points of Exercise 16.26", () => {
    scoped(() => {
      const qp = loadQp(toProblem(EXERCISE_26));
      const x = qp.start;
      for (const expected of [
        [0, 0],
        [0.25, 0],
      ]) {
        const gradient = qp.P.multiplyAdd(1, x, qp.q.clone());
        new Box(qp.lower, qp.upper).search(wholeMatrix(qp.P), gradient, gradient.clone().scale(-1), x);
        expect([...x.data]).toEqual(expected);
      }
    });
  });

  it("finds 200 active bounds at once, where Algorithm 16.3 adds one at a time", () => {
    const random = seededUniform(1);
    const q = Array.from({ length: 200 }, () => Math.sign(random()) * (2.5 + random()));
    const problem = { P: diagonal(q.map(() => 1)), q, lower: q.map(() => -1), upper: q.map(() => 1) };
    const [projection, activeSet] = (["qp-gradient-projection", "qp-active-set"] as const).map((method) =>
      solveQP(problem, { method }),
    );
    expect(projection.iterations).toBe(1);
    expect(activeSet.iterations).toBeGreaterThanOrEqual(200);
    for (const { x } of [projection, activeSet]) expect(kktError(problem, x, [])).toBeLessThan(1e-12);
  });
});
