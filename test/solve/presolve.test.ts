// Rows that say no more than a bound or another row, and the way back for their multipliers.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Model, dot, expr, solve, solveQP, sum } from "../../src/index.js";
import { loadQp } from "../../src/model/qp.js";
import { qpAsNlp } from "../../src/model/qp-nlp.js";
import { presolve } from "../../src/solve/prepare/presolve.js";
import { scoped } from "../../src/wasm/arena.js";
import { farkasMargin, kktError, plantedQp, toProblem } from "../support/qp.js";
import { seededRandom } from "../support/random.js";

const INF = Infinity;

function boundsAfter(dense) {
  return scoped(() => {
    const { bounds, conflict } = presolve(qpAsNlp(loadQp(toProblem(dense))));
    const [lower, upper, l, u] = [bounds.lower, bounds.upper, bounds.constraintLower, bounds.constraintUpper].map(
      ({ data }) => [...data],
    );
    return { lower, upper, l, u, conflict: conflict !== undefined };
  });
}

describe("presolve", () => {
  test("makes a bound of a row with one entry", () => {
    const found = boundsAfter({ q: [1, 1], A: [[0, -2]], l: [-6], u: [4] });
    expect(found).toMatchObject({ lower: [-INF, -2], upper: [INF, 3], l: [-INF], u: [INF] });
  });

  test("follows a fixed variable into the rows that it leaves with one entry or none", () => {
    const found = boundsAfter({
      q: [1, 1],
      A: [
        [2, 0],
        [1, 1],
        [3, 0],
        [0, 0],
      ],
      l: [4, 5, 0, -1],
      u: [4, 5, 7, 0],
    });
    expect(found).toMatchObject({ lower: [2, 3], upper: [2, 3], u: [INF, INF, INF, INF] });
  });

  test("joins rows that are multiples of each other, and no others", () => {
    const found = boundsAfter({
      q: [1, 1],
      A: [
        [1, 2],
        [-3, -6],
        [1, 2 + 1e-9],
      ],
      l: [1, -12, 0],
      u: [9, 0, 8],
    });
    expect(found).toMatchObject({ l: [1, -INF, 0], u: [4, INF, 8] });
  });

  test.each([
    ["an empty row", { A: [[0, 0]], l: [1e-12] }],
    ["a row and a bound", { A: [[1e-9, 0]], l: [2e-9], upper: [1, INF] }],
    [
      "two rows with one entry",
      {
        A: [
          [1, 0],
          [-2, 0],
        ],
        l: [2e-9, -2e-9],
      },
    ],
    [
      "twin rows",
      {
        A: [
          [1, 3],
          [2, 6],
        ],
        l: [1, -INF],
        u: [INF, 1],
      },
    ],
    ["a row beyond the box", { A: [[1, -1]], l: [2.5], lower: [-1, -1], upper: [1, 1] }],
  ])("proves the conflict of %s without an iteration", (_, rows) => {
    const problem = { q: [1, 1], ...rows };
    const { status, iterations, multipliers, message } = solve(toProblem(problem));
    expect([status, iterations]).toEqual(["infeasible", 0]);
    expect(message).toContain("c[0]");
    expect(farkasMargin(problem, multipliers)).toBeGreaterThan(0);
  });

  test("takes a range that only rounding closes for a point", () => {
    const { status, x } = solveQP({ q: [1], A: [[3], [1]], l: [0.1 + 0.2, -INF], u: [INF, 0.1] });
    expect(status).toBe("optimal");
    expect(x[0]).toBeCloseTo(0.1, 14);
  });
});

/** The same problem, with bounds written as rows, rows repeated with a factor, and an empty row. */
function padded(seed) {
  const random = seededRandom(seed);
  const dense = plantedQp(seed, { n: 6, m: 4 });
  const { A, l, u, lower, upper } = dense;
  const add = (row, low, high) => {
    const factor = (random() < 0.5 ? -1 : 1) * 2 ** Math.floor(6 * random() - 3);
    A.push(row.map((value) => factor * value));
    l.push(Math.min(factor * low, factor * high));
    u.push(Math.max(factor * low, factor * high));
  };
  for (let i = 0; i < 4; i++) {
    if (random() < 0.5) continue;
    add(A[i], l[i], u[i]);
    if (random() < 0.5) l[i] -= 1;
  }
  for (let j = 0; j < 6; j++) {
    if (random() < 0.5) continue;
    add(
      lower.map((_, k) => Number(k === j)),
      lower[j],
      upper[j],
    );
    if (random() < 0.7) [lower[j], upper[j]] = [-INF, INF];
  }
  add([0, 0, 0, 0, 0, 0], -1, 1);
  return dense;
}

function modelOf({ P, q, A, l, u, lower, upper }) {
  const model = new Model();
  const x = model.variables("x", q.length, { lower, upper });
  model.minimize(sum(x, (each, j) => expr`${each} * (${q[j]} + ${dot(P[j], x)} / 2)`));
  A.forEach((row, i) => model.constraint(dot(row, x), { lower: l[i], upper: u[i] }));
  return model;
}

describe.each([
  ["matrices", "auto", toProblem],
  ["matrices", "qp-interior-point", toProblem],
  ["a model", "interior-point", modelOf],
  ["a model", "nonmonotone-sqp", modelOf],
])("%s by %s", (_, method, build) => {
  test("gets multipliers for the rows as written, which serve as a warm start", () => {
    const property = fc.property(fc.integer({ min: 1, max: 1e9 }), (seed) => {
      const dense = padded(seed);
      const cold = solve(build(dense), { method });
      const warm = solve(build(dense), { method, warmStart: cold });
      for (const { status, x, multipliers } of [cold, warm]) {
        expect(status).toBe("optimal");
        // An interior point keeps some way from a bound that is only weakly active.
        expect(kktError(dense, x, multipliers)).toBeLessThan(1e-4);
      }
    });
    fc.assert(property, { seed: 3, numRuns: 40 });
  });
});
