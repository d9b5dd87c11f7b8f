import { describe, expect, it } from "vitest";
import { solve, type Options } from "../../../src/index.js";
import { withSpectrum } from "../../support/iterative.js";
import { randomEntries, randomRows } from "../../support/plain-matrix.js";
import { norm, range } from "../../support/plain-vector.js";
import { kktError, toProblem, type DenseQp } from "../../support/qp.js";
import { seededRandom } from "../../support/random.js";

const random = seededRandom(8);
const b = randomEntries(random, 6);
const convex = {
  P: withSpectrum(range(15).map((i) => 1 + i)),
  q: randomEntries(random, 15),
  A: randomRows(random, 6, 15),
  l: b,
  u: b,
};
const run = (qp: DenseQp, options: object) => solve(toProblem(qp), options as Options);
const method = "projected-cg";

describe.each([
  { method },
  { method, projection: "normal", preconditioner: "diagonal" },
  { method, projection: "basis" },
  { method, residualUpdate: "two-solve" },
  { method, residualUpdate: "none" },
  ...["null-space-gmres", "golub-kahan", "spal", "spalbb"].map((linearSolver) => ({
    method: "qp-equality",
    linearSolver,
  })),
])("%o", (options) => {
  it("solves with a fixed variable, a free row and a repeated one", () => {
    const fixed = (absent: number) => range(15).map((j) => (j === 3 ? 2 : absent));
    const qp = {
      ...convex,
      A: [...convex.A, convex.A[1], convex.q],
      l: [...b, b[1], -Infinity],
      u: [...b, b[1], Infinity],
      lower: fixed(-Infinity),
      upper: fixed(Infinity),
    };
    const result = run(qp, options);
    expect(result.status).toBe("optimal");
    expect(kktError(qp, result.x, result.multipliers)).toBeLessThan(1e-6);
  });

  it("tells infeasible and unbounded problems, and does not rest at a ridge point", () => {
    const contradictory = { ...convex, A: [...convex.A, convex.A[0]], l: [...b, 9], u: [...b, 9] };
    expect(run(contradictory, options).status).toBe("infeasible");
    const row = { A: [[0, 0, 1]], l: [0], u: [0] };
    expect(
      run(
        {
          ...row,
          P: [
            [1, 0, 0],
            [0, 0, 0],
            [0, 0, 1],
          ],
          q: [1, 1, 0],
        },
        options,
      ).status,
    ).toBe("unbounded");
    expect(
      run(
        {
          ...row,
          P: [
            [0, 1, 0],
            [1, 0, 0],
            [0, 0, 1],
          ],
          q: [0, 0, 0],
        },
        options,
      ).status,
    ).toBe("unbounded");
  });
});

describe(method, () => {
  it("solves a problem that is convex only on the null space", () => {
    const qp = {
      P: [
        [-1, 0],
        [0, 2],
      ],
      q: [1, 1],
      A: [[1, 0.1]],
      l: [1],
      u: [1],
    };
    const result = run(qp, { method });
    expect(result.status).toBe("optimal");
    expect(kktError(qp, result.x, result.multipliers)).toBeLessThan(1e-9);
  });

  it("stops at the trust radius", () => {
    const result = run({ ...convex, l: range(6).fill(0), u: range(6).fill(0) }, { method, radius: 0.01 });
    expect(result.status).toBe("stalled");
    expect(result.message).toMatch(/trust radius/);
    expect(norm(result.x)).toBeCloseTo(0.01, 12);
  });

  it("refuses inequalities", () => {
    expect(() => run({ ...convex, u: range(6).fill(9) }, { method })).toThrow(/inequalities/);
  });
});
