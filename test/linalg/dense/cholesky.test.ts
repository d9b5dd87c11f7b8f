import { expect, test } from "vitest";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { seededRandom } from "../../support/random.js";
import { Cholesky } from "../../../src/linalg/dense/cholesky.js";
import { DenseMatrix } from "../../../src/linalg/dense/matrix.js";
import {
  apply,
  denseOf,
  expectNear,
  inArena,
  randomEntries,
  randomRows,
  rowsOf,
  tabulate,
  times,
  transposed,
} from "../../support/plain-matrix.js";

const random = seededRandom(2);

function positiveDefinite(n: number) {
  const B = randomRows(random, n, n);
  return times(B, transposed(B)).map((row, i) => row.map((entry, j) => entry + +(i === j)));
}

const restored = ({ lower }: Cholesky) => times(rowsOf(lower), transposed(rowsOf(lower)));

test.each([0, 1, 2, 7, 16, 17, 70])(
  "factors, solves, updates and downdates order %i",
  inArena((n) => {
    const A = positiveDefinite(n);
    const x = randomEntries(random, n);
    const cholesky = new Cholesky(n + 1);
    expect(cholesky.factor(denseOf(tabulate(n, n, (i, j) => (i < j ? NaN : A[i][j]))))).toBe(true);
    expectNear(restored(cholesky), A);
    expectNear(cholesky.solve(Vector.from(apply(A, x)), new Vector(n)).data, x);
    cholesky.update(Vector.from(x));
    expectNear(
      restored(cholesky),
      tabulate(n, n, (i, j) => A[i][j] + x[i] * x[j]),
    );
    expect(cholesky.downdate(Vector.from(x))).toBe(true);
    expectNear(restored(cholesky), A);
    expect(rowsOf(cholesky.lower).every((row, i) => row[i] > 0)).toBe(true);
  }),
);

test.each([0, 9, 39])(
  "reports a failure at pivot %i, which a shift cures",
  inArena((j) => {
    const A = denseOf(positiveDefinite(40));
    const cholesky = new Cholesky(40);
    A.set(j, j, -1);
    expect(cholesky.factor(A)).toBe(false);
    expect(cholesky.failedPivot).toBe(j);
    expect(cholesky.lower.get(j, j)).toBeLessThanOrEqual(-1);
    expect(cholesky.factor(A, 50)).toBe(true);
    expect(cholesky.failedPivot).toBe(-1);
    A.set(39, j, NaN);
    expect(cholesky.factor(A, 50)).toBe(false);
  }),
);

test(
  "a downdate that would lose definiteness changes nothing",
  inArena(() => {
    const cholesky = new Cholesky(3);
    cholesky.factor(new DenseMatrix(3, 3), 4);
    expect(cholesky.downdate(Vector.from([0, 2, 0]))).toBe(false);
    expect(cholesky.logDeterminant()).toBeCloseTo(Math.log(64), 13);
  }),
);
