import { expect, test } from "vitest";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { seededRandom } from "../../support/random.js";
import { Csc, SymmetricCsc } from "../../../src/linalg/sparse/csc.js";
import { DenseMatrix } from "../../../src/linalg/dense/matrix.js";
import { readMatrix, readSymmetric } from "../../../src/linalg/sparse/matrix-input.js";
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
  type Rows,
} from "../../support/plain-matrix.js";

const random = seededRandom(1);

/** A as a block in the middle of NaNs, which show up in any result that reads outside it. */
function framed(A: Rows): DenseMatrix {
  const frame = new DenseMatrix(A.length + 3, A[0].length + 2);
  frame.values.fill(NaN);
  return frame.block(1, 1, A.length, A[0].length).copy(denseOf(A));
}

test.each([
  [1, 1],
  [2, 3],
  [7, 4],
  [8, 9],
  [5, 13],
])(
  "vector products and scaling of %i × %i",
  inArena((m, n) => {
    const A = randomRows(random, m, n);
    const [x, y] = [randomEntries(random, n), randomEntries(random, m)];
    const [vx, vy] = [Vector.from(x), Vector.from(y)];
    expectNear(
      framed(A).multiplyAdd(2, vx, vy.clone()).data,
      apply(A, x).map((v, i) => y[i] + 2 * v),
    );
    expectNear(framed(A).transposeMultiply(vy, vx.clone()).data, apply(transposed(A), y));
    expectNear(
      rowsOf(framed(A).addOuter(3, vy, vx)),
      tabulate(m, n, (i, j) => A[i][j] + 3 * y[i] * x[j]),
    );
    expectNear(
      rowsOf(framed(A).scale(vy, vx)),
      tabulate(m, n, (i, j) => y[i] * A[i][j] * x[j]),
    );
    expectNear(
      rowsOf(framed(A).setIdentity(2)),
      tabulate(m, n, (i, j) => 2 * +(i === j)),
    );
  }),
);

test.each([
  [1, 1, 1],
  [4, 4, 4],
  [5, 7, 3],
  [135, 9, 131],
  [6, 133, 2],
])(
  "products of %i × %i with depth %i",
  inArena((m, n, depth) => {
    const [A, B, C] = [randomRows(random, m, depth), randomRows(random, depth, n), randomRows(random, m, n)];
    const AB = times(A, B);
    for (const form of ["AB", "AtB", "ABt", "AtBt"] as const) {
      const left = framed(form.startsWith("At") ? transposed(A) : A);
      const right = framed(form.endsWith("Bt") ? transposed(B) : B);
      for (const lower of [false, true]) {
        const expected = tabulate(m, n, (i, j) => C[i][j] - (lower && i < j ? 0 : 2 * AB[i][j]));
        expectNear(rowsOf(framed(C).addProduct(-2, left, right, form, lower)), expected);
      }
    }
    const gram = new DenseMatrix(m, m).symmetricProduct(framed(A), framed(A), "ABt");
    expectNear(rowsOf(gram), times(A, transposed(A)));
  }),
);

test(
  "a product of depth 0 is zero",
  inArena(() => {
    const product = DenseMatrix.identity(2).product(new DenseMatrix(2, 0), new DenseMatrix(0, 2));
    expect([...product.values.data]).toEqual([0, 0, 0, 0]);
  }),
);

test.each([1, 2, 5, 8, 17, 43])(
  "triangular solves of order %i read one triangle",
  inArena((n) => {
    const L = tabulate(n, n, (i, j) => (i < j ? 0 : i === j ? 2 + random() : random() - 0.5));
    const U = transposed(L);
    const guarded = tabulate(n, n, (i, j) => (i < j ? NaN : L[i][j]));
    const [lower, upper] = [framed(guarded), framed(transposed(guarded))];
    for (const count of [1, 6]) {
      const X = randomRows(random, n, count);
      expectNear(rowsOf(lower.solveLower(framed(times(L, X)))), X);
      expectNear(rowsOf(lower.solveLowerTransposed(framed(times(U, X)))), X);
      expectNear(rowsOf(upper.solveUpper(framed(times(U, X)))), X);
      expectNear(rowsOf(upper.solveUpperTransposed(framed(times(L, X)))), X);
    }
  }),
);

test(
  "sparse matrices become dense",
  inArena(() => {
    const A = randomRows(random, 5, 3, 0.6);
    const sparse = Csc.from(readMatrix("A", A));
    expect(rowsOf(DenseMatrix.from(sparse))).toEqual(A);
    expect(rowsOf(framed(transposed(A)).loadTransposed(sparse))).toEqual(transposed(A));
    const S = times(A, transposed(A));
    expectNear(rowsOf(DenseMatrix.from(SymmetricCsc.from(readSymmetric("S", S)))), S, 0);
  }),
);
