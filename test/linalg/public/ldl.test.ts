import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../src/errors.js";
import { parseMatrixMarket } from "../../../src/io/index.js";
import { dropUpper } from "../../../src/linalg/sparse/csc-data.js";
import { analyzeLdl, ldl, type LdlOptions } from "../../../src/linalg/index.js";
import { backwardError, symmetricProduct } from "../../support/backward-error.js";
import { expectNear } from "../../support/plain-matrix.js";
import { range } from "../../support/plain-vector.js";
import { seededRandom } from "../../support/random.js";
import { hasShared, sharedPath } from "../../support/shared.js";
import { gridControl, lowerOf, type Entry } from "../../support/symmetric.js";

const K = [
  [2, 0, 1],
  [0, 2, 1],
  [1, 1, 0],
];

test("solves for one and for several right-hand sides, and leaves them unchanged", () => {
  const factors = ldl(K);
  const b = Float64Array.of(5, 7, 3);
  expectNear(factors.solve(b), [1, 2, 3]);
  expectNear(factors.solveMany([b, [2, 0, 1]]), [
    [1, 2, 3],
    [1, 0, 0],
  ]);
  expect([...b]).toEqual([5, 7, 3]);
  expect([factors.inertia, factors.rank, factors.factorEntries]).toEqual([{ positive: 2, negative: 1, zero: 0 }, 3, 5]);
});

test("takes either triangle as triplets", () => {
  const [first, second] = [
    [0, 1, 2, 2],
    [0, 1, 0, 1],
  ];
  const shape = { rows: 3, columns: 3, values: [2, 2, 1, 1] };
  expectNear(
    ldl({ ...shape, rowIndices: first, columnIndices: second }, { triangle: "lower" }).solve([5, 7, 3]),
    [1, 2, 3],
  );
  expectNear(
    ldl({ ...shape, rowIndices: second, columnIndices: first }, { triangle: "upper" }).solve([5, 7, 3]),
    [1, 2, 3],
  );
});

test("a singular matrix reports its rank, and a system with no solution its error", () => {
  const factors = ldl([
    [1, 2],
    [2, 4],
  ]);
  expect(factors.rank).toBe(1);
  const x = factors.solve([3, 6]);
  expect(x[0] + 2 * x[1]).toBeCloseTo(3, 14);
  expect(factors.backwardError).toBeLessThan(1e-15);
  factors.solve([1, 0]);
  expect(factors.backwardError).toBeGreaterThan(0.01);
});

test("refactorizes with fewer entries or a new diagonal, and refuses other new entries", () => {
  const factors = ldl(K);
  factors.refactor([
    [2, 0, 0],
    [0, 2, 1],
    [0, 1, 3],
  ]);
  expect(factors.inertia.positive).toBe(3);
  expect(() =>
    factors.refactor([
      [2, 1, 0],
      [1, 2, 1],
      [0, 1, 3],
    ]),
  ).toThrow("matrix[1][0]: the first matrix had no entry");
  expect(() => factors.refactor([[1]])).toThrow("expected 3");
  expectNear(factors.solve([2, 3, 4]), [1, 1, 1]);
});

test("raises a threshold that was too low to give an accurate solution", () => {
  const A = [
    [1e-19, 1, 1],
    [1, 1, 0.3],
    [1, 0.3, -2],
  ];
  const factors = ldl(A, { pivotThreshold: 0, ordering: [0, 1, 2] });
  expectNear(factors.solve([2, 2.3, -0.7]), [1, 1, 1]);
  expect(factors.rank).toBe(3);
});

test("an analysis predicts the factor, and its ordering is accepted back", () => {
  const lower = gridControl([10, 10], () => 1);
  const { ordering, factorEntries, operations } = analyzeLdl(lower, { triangle: "lower" });
  const factors = ldl(lower, { triangle: "lower", ordering: [...ordering] });
  expect(factors.factorEntries).toBe(factorEntries);
  expect(operations).toBeGreaterThan(factorEntries);
  expect(factors.ordering).toHaveLength(300);
});

test.each<[string, () => unknown]>([
  [
    "matrix[1][0]",
    () =>
      ldl([
        [1, 0],
        [NaN, 1],
      ]),
  ],
  ["square", () => ldl([[1, 0]])],
  [
    "symmetric",
    () =>
      ldl([
        [1, 0],
        [1, 1],
      ]),
  ],
  ["options.pivotThreshold", () => ldl(K, { pivotThreshold: 0.9 })],
  ['did you mean "ordering"', () => ldl(K, { orderng: [] } as LdlOptions)],
  ["options.ordering[2]: row 0 is listed twice", () => ldl(K, { ordering: [0, 1, 0] })],
  ["options.ordering[1]", () => analyzeLdl(K, { ordering: [0, 1.5, 2] })],
  ["options.ordering[0]", () => ldl(K, { ordering: [3, 1, 2] })],
  ["b: expected 3 entries", () => ldl(K).solve([1])],
  [
    "rightHandSides[1][2]",
    () =>
      ldl(K).solveMany([
        [1, 2, 3],
        [1, 2, NaN],
      ]),
  ],
  ["rightHandSides[0]", () => ldl(K).solveMany([1, 2, 3] as never)],
])("bad input is named: %s", (message, call) => {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});

test("cannot be used once disposed", () => {
  const factors = ldl(K);
  factors.dispose();
  factors.dispose();
  expect(() => factors.solve([1, 2, 3])).toThrow("used after dispose()");
  expect(() => factors.rank).toThrow("used after dispose()");
});

describe.skipIf(!hasShared)("public test matrices", () => {
  test.each([
    ["cont-050", 2597, 2401, 0],
    ["cvxqp3_m", 1000, 750, 0],
    ["dtoc3", 14999, 9998, 0],
    ["ksip", 20, 1001, 0],
    ["liswet1", 10002, 10000, 0],
    ["hard/qship12l", 5427, 1042, 109],
    ["hard/stcqp1", 4097, 939, 1113],
    ["hard/cvxqp3_m-late", 2750, 3000, 0],
    ["hard/qpcboei1-late", 1951, 1355, 0],
  ])("%s", (name, positive, negative, zero) => {
    const lower = dropUpper(parseMatrixMarket(readFileSync(sharedPath("problems/kkt", `${name}.mtx.gz`))));
    const factors = ldl(lower, { triangle: "lower" });
    const b = symmetricProduct(lower, new Float64Array(lower.rows).fill(1)).product;
    expect(backwardError(lower, b, factors.solve(b))).toBeLessThan(1e-12);
    expect(factors.inertia).toEqual({ positive, negative, zero });
    factors.dispose();
  });
});

test("a sparse [B, Cᵀ; C, 0] with no diagonal and a tall C has twice the rank of C", () => {
  for (let seed = 0; seed < 40; seed++) {
    const random = seededRandom(seed);
    const [n, border] = [120, 30];
    const pick = (count: number) => Math.floor(random() * count);
    const entries = range(5 * n).map((): Entry => [border + pick(n - border), pick(border), random() - 0.5]);
    const inside = range(border - 1).map((i): Entry => [i + 1, i, random()]);
    const { inertia } = ldl(lowerOf(n, [...entries, ...inside]), { triangle: "lower" });
    expect(inertia).toEqual({ positive: border, negative: border, zero: n - 2 * border });
  }
});
