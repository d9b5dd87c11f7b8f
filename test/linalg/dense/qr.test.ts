import { expect, test } from "vitest";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { seededRandom } from "../../support/random.js";
import { DenseMatrix } from "../../../src/linalg/dense/matrix.js";
import { Qr } from "../../../src/linalg/dense/qr.js";
import { ChangingQr } from "../../../src/linalg/dense/changing-qr.js";
import {
  apply,
  denseOf,
  expectNear,
  identityRows,
  inArena,
  randomEntries,
  randomRows,
  rowsOf,
  tabulate,
  times,
  transposed,
  type Rows,
} from "../../support/plain-matrix.js";

const random = seededRandom(3);

function expectFactors(Q: Rows, R: Rows, A: Rows) {
  expectNear(times(transposed(Q), Q), identityRows(Q.length));
  expectNear(times(Q, R), A);
  expect(R.every((row, i) => row.slice(0, i).every((entry) => entry === 0))).toBe(true);
}

test.each([
  [1, 1, 1],
  [5, 5, 5],
  [9, 4, 4],
  [4, 9, 4],
  [12, 8, 3],
  [7, 12, 5],
  [90, 75, 61],
])(
  "%i × %i of rank %i",
  inArena((m, n, rank) => {
    const A = times(randomRows(random, m, rank), randomRows(random, rank, n));
    const qr = new Qr(m + 1, n + 2);
    expect(qr.factor(denseOf(A))).toBe(rank);
    const order = [...qr.permutation.data];
    const R = rowsOf(new DenseMatrix(m, n).copy(qr.r).keepUpper());
    const Q = rowsOf(qr.formQ(new DenseMatrix(m, m)));
    expectFactors(
      Q,
      R,
      tabulate(m, n, (i, j) => A[i][order[j]]),
    );
    expectNear(rowsOf(qr.applyQ(DenseMatrix.identity(m))), Q);
    expectNear(rowsOf(qr.applyQTransposed(DenseMatrix.identity(m))), transposed(Q));

    const Zt = transposed(rowsOf(qr.nullSpace(new DenseMatrix(m, m))));
    expectNear(
      times(Zt, A),
      tabulate(m - rank, n, () => 0),
    );

    const b = randomEntries(random, m);
    const residual = apply(A, qr.solve(Vector.from(b), new Vector(n)).toArray()).map((v, i) => v - b[i]);
    expectNear(apply(transposed(A), residual), new Float64Array(n), 1e-11);

    const c = apply(transposed(A), b);
    const shortest = qr.solveTransposed(Vector.from(c), new Vector(m)).toArray();
    expectNear(apply(transposed(A), shortest), c, 1e-11);
    expectNear(apply(Zt, shortest), new Float64Array(m - rank));
  }),
);

test.each([1e-310, 1e-200, 1e200])(
  "the rank does not depend on a scale of %d",
  inArena((scale) => {
    const A = denseOf([
      [1, 2, 0],
      [2, 4, 1],
      [0, 0, 3],
    ]);
    A.values.scale(scale);
    expect(new Qr(3, 3).factor(A, 1e-8)).toBe(2);
  }),
);

test(
  "zero and empty matrices have rank 0 and the whole space as null space",
  inArena(() => {
    for (const n of [0, 2]) {
      const qr = new Qr(3, n);
      expect(qr.factor(new DenseMatrix(3, n))).toBe(0);
      expect(rowsOf(qr.nullSpace(new DenseMatrix(3, 3)))).toEqual(identityRows(3));
    }
  }),
);

test(
  "without pivoting the columns keep their order",
  inArena(() => {
    const qr = new Qr(2, 2, false);
    qr.factor(
      denseOf([
        [3, 10],
        [4, 0],
      ]),
    );
    expectNear([qr.r.get(0, 0), qr.r.get(0, 1), qr.r.get(1, 1)].map(Math.abs), [5, 6, 8]);
  }),
);

test.each([1, 4, 7])(
  "factors of %i rows follow a random series of changes",
  inArena((m) => {
    const start = randomRows(random, m, 3);
    const qr = new Qr(m, 3);
    qr.factor(denseOf(start));
    const factors = new ChangingQr(qr, 1e-11);
    let columns = transposed(start);
    for (let change = 0; change < 60; change++) {
      const [x, y] = [randomEntries(random, m), randomEntries(random, columns.length)];
      const kind = columns.length === 1 ? 0 : columns.length === 10 ? 1 : Math.floor(3 * random());
      const place = Math.floor(random() * (columns.length + +(kind === 0)));
      if (kind === 0) {
        factors.reserveColumn();
        factors.insertColumn(Vector.from(x), place);
        columns.splice(place, 0, x);
      } else if (kind === 1) {
        factors.removeColumn(place);
        columns.splice(place, 1);
      } else {
        factors.addOuter(Vector.from(x), Vector.from(y));
        columns = columns.map((column, j) => column.map((entry, i) => entry + x[i] * y[j]));
      }
      const A = transposed(columns.map((_, k) => columns[factors.permutation.data[k]]));
      expectFactors(rowsOf(factors.formQ(new DenseMatrix(m, m))), rowsOf(factors.r), A);
    }
  }),
);
