import { expect, test } from "vitest";
import { SymmetricEigen } from "../../../src/linalg/dense/eigen.js";
import {
  denseOf,
  expectNear,
  identityRows,
  inArena,
  randomRows,
  rowsOf,
  tabulate,
  times,
  transposed,
  type Rows,
} from "../../support/plain-matrix.js";
import { range } from "../../support/plain-vector.js";
import { seededRandom } from "../../support/random.js";

const random = seededRandom(4);

function symmetric(n: number): Rows {
  const B = randomRows(random, n, n);
  return tabulate(n, n, (i, j) => B[i][j] + B[j][i]);
}

const cases: Record<string, Rows> = {
  ...Object.fromEntries([0, 1, 2, 3, 10, 75].map((n) => [`a random matrix of order ${n}`, symmetric(n)])),
  zeros: tabulate(5, 5, () => 0),
  "a diagonal matrix": tabulate(6, 6, (i, j) => (i === j ? (i * 5) % 6 : 0)),
  "a matrix of rank one": tabulate(40, 40, () => 1),
  "a zero diagonal": tabulate(9, 9, (i, j) => +(Math.abs(i - j) === 1)),
  "Wilkinson's close pairs": tabulate(21, 21, (i, j) => (i === j ? Math.abs(i - 10) : +(Math.abs(i - j) === 1))),
  "entries that fall to 1e-300": symmetric(16).map((row, i) => row.map((entry, j) => entry * 1e-10 ** (i + j))),
  "entries that rise from 1e-300": symmetric(16).map((row, i) => row.map((entry, j) => entry * 1e-10 ** (30 - i - j))),
};

test.each(Object.entries(cases))(
  "decomposes %s from the lower triangle",
  inArena((_, A) => {
    const n = A.length;
    const eigen = new SymmetricEigen(n);
    const lower = denseOf(tabulate(n, n, (i, j) => (i < j ? NaN : A[i][j])));
    expect(eigen.factor(lower)).toBe(true);
    const values = [...eigen.values.data];
    const V = rowsOf(eigen.vectors);
    expect(values).toEqual(values.toSorted((a, b) => a - b));
    expectNear(times(transposed(V), V), identityRows(n));
    expectNear(
      times(A, V),
      tabulate(n, n, (i, j) => V[i][j] * values[j]),
    );
    eigen.factor(lower, false);
    expectNear(eigen.values.data, values);
  }),
);

test.each([1e-300, 1, 1e300])(
  "finds the spectrum of second differences scaled by %d",
  inArena((scale) => {
    const eigen = new SymmetricEigen(12);
    eigen.factor(denseOf(tabulate(12, 12, (i, j) => scale * ([2, -1][Math.abs(i - j)] ?? 0))));
    expectNear(
      eigen.values.scale(1 / scale).data,
      range(12).map((k) => 2 - 2 * Math.cos(((k + 1) * Math.PI) / 13)),
    );
  }),
);

test.each([NaN, Infinity])(
  "an entry of %d fails",
  inArena((entry) => {
    const eigen = new SymmetricEigen(2);
    expect(
      eigen.factor(
        denseOf([
          [1, 0],
          [entry, 1],
        ]),
      ),
    ).toBe(false);
    expect(eigen.values.min()).toBeNaN();
  }),
);
