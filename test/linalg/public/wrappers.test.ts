import { describe, expect, it } from "vitest";
import { InputError } from "../../../src/errors.js";
import {
  cholesky,
  lu,
  multiplyVector,
  qr,
  sparseMatrix,
  symmetricEigen,
  symmetricEigenvalues,
  transpose,
  type QrFactors,
} from "../../../src/linalg/index.js";
import {
  apply,
  expectNear,
  identityRows,
  randomEntries,
  randomRows,
  rowsOf,
  tabulate,
  times,
  transposed,
  type Rows,
} from "../../support/plain-matrix.js";
import { range } from "../../support/plain-vector.js";
import { seededRandom } from "../../support/random.js";

const random = seededRandom(9);
const plain = (rows: Float64Array[]) => rows.map((row) => [...row]);

it("makes, transposes and multiplies sparse matrices", () => {
  const A = [
    [1, 0, 2],
    [0, 3, 0],
  ];
  expect(rowsOf(transpose(sparseMatrix(A)))).toEqual(transposed(A));
  expect([...multiplyVector(A, [1, 2, 3])]).toEqual([7, 6]);
  expect(() => multiplyVector(A, [1, 2])).toThrow("x: expected 3 entries, got 2");
});

describe("lu", () => {
  it("solves with a matrix and its transpose, and again after refactoring", () => {
    const [A, B] = [randomRows(random, 9, 9), randomRows(random, 9, 9, 0.8)];
    const b = randomEntries(random, 9);
    const factors = lu(A);
    for (const M of [A, B]) {
      expectNear(apply(M, factors.solve(b)), b);
      expectNear(apply(transposed(M), factors.solveTransposed(b)), b);
      expect(factors.backwardError).toBeLessThan(1e-15);
      factors.refactor(B);
    }
  });

  it("reports the rank of a singular matrix, and a contradiction in its backward error", () => {
    const A = [
      [1, 2, 0],
      [2, 4, 0],
      [0, 1, 1],
    ];
    const factors = lu(A);
    expect(factors.rank).toBe(2);
    expectNear(apply(A, factors.solve([1, 2, 3])), [1, 2, 3]);
    factors.solve([1, 0, 3]);
    expect(factors.backwardError).toBeGreaterThan(0.01);
  });

  it("chooses the large columns of a wide matrix as its basis", () => {
    const factors = lu([
      [1e-3, 2, 0, 1],
      [1e-3, 0, 4, 1],
    ]);
    expect([[...factors.basisRows], [...factors.basisColumns], [...factors.solve([2, 8])]]).toEqual([
      [0, 1],
      [1, 2],
      [0, 1, 2, 0],
    ]);
    expect(factors.conditionEstimate()).toBe(2);
  });

  it("names a bad argument, and stays usable", () => {
    const factors = lu(identityRows(2));
    expect(() => factors.solve([1, NaN])).toThrow("b[1]");
    expect(() =>
      factors.refactor([
        [1, 1],
        [0, 1],
      ]),
    ).toThrow("matrix[0][1]: the first matrix had no entry here");
    expect(() => factors.refactor([[1]])).toThrow("expected 2 rows");
    expect(() => lu([[1]], { pivotTreshold: 1 } as never)).toThrow('did you mean "pivotThreshold"');
    expect([...factors.solve([1, 2])]).toEqual([1, 2]);
  });
});

describe("cholesky", () => {
  it("factors, solves, updates and downdates", () => {
    const factor = cholesky(
      [
        [4, 2],
        [0, 10],
      ],
      { triangle: "upper" },
    );
    expect(plain(factor.lower())).toEqual([
      [2, 0],
      [1, 3],
    ]);
    factor.update([1, 1]);
    expectNear(factor.solve([8, 14]), [1, 1]);
    expect([factor.downdate([9, 0]), factor.downdate([1, 1])]).toEqual([false, true]);
    expect(factor.logDeterminant()).toBeCloseTo(Math.log(36), 13);
  });

  it("names the pivot of a matrix that is not positive definite", () => {
    expect(() =>
      cholesky([
        [1, 2],
        [2, 1],
      ]),
    ).toThrow("matrix[1][1]: the matrix is not positive definite: the pivot here is -3");
  });
});

describe("qr", () => {
  function expectFactors(factors: QrFactors, A: Rows) {
    const { permutation, rank } = factors;
    const [m, n] = [A.length, permutation.length];
    expect(rank).toBe(qr(A, { rankTolerance: 1e-11 }).rank);
    expectNear(
      times(plain(factors.q()), plain(factors.r())),
      tabulate(m, n, (i, k) => A[i][permutation[k]]),
    );
    expectNear(
      times(plain(factors.leftNullSpace()), A),
      tabulate(m - rank, n, () => 0),
    );
    const b = randomEntries(random, m);
    const c = apply(transposed(A), b);
    expectNear(apply(transposed(A), apply(A, factors.solve(b))), c, 1e-10);
    expectNear(apply(transposed(A), factors.solveTransposed(c)), c, 1e-10);
  }

  it("keeps its rank right as dependent and independent columns come and go", () => {
    const pool = [
      ...times(randomRows(random, 6, 2), randomRows(random, 2, 5)),
      ...randomRows(random, 4, 5),
      [0, 0, 0, 0, 0],
    ];
    let columns = pool.slice(0, 3);
    const factors = qr(transposed(columns));
    for (let change = 0; change < 150; change++) {
      expectFactors(factors, transposed(columns));
      const index = Math.floor(random() * columns.length);
      if (change % 25 === 24) {
        const [u, v] = [randomEntries(random, 5), randomEntries(random, columns.length)];
        factors.update(u, v);
        columns = columns.map((column, j) => column.map((entry, i) => entry + u[i] * v[j]));
      } else if (columns.length > 1 + 10 * random()) {
        factors.removeColumn(index);
        columns.splice(index, 1);
      } else {
        const column = pool[Math.floor(random() * pool.length)];
        factors.insertColumn(column, index);
        columns.splice(index, 0, column);
      }
    }
  });

  it("fits a line to many points without forming Q", () => {
    const t = range(50_000).map((k) => k / 50_000);
    expectNear(qr(t.map((s) => [1, s])).solve(t.map((s) => 3 - 2 * s)), [3, -2], 1e-10);
  });

  it("grows from no columns, and names a bad index", () => {
    const factors = qr([[], []]);
    factors.insertColumn([3, 4]);
    expectNear(factors.solve([6, 8]), [2]);
    expect(() => factors.removeColumn(1)).toThrow("index: expected an integer ≥ 0 and < 1, got 1");
    expect(() => factors.update([1, 1], [1, 1])).toThrow("v: expected 1 entries");
  });
});

it("finds eigenvalues, with and without vectors", () => {
  const A = [
    [2, 1],
    [1, 2],
  ];
  const { values, vectors } = symmetricEigen(A);
  expectNear(
    [values, symmetricEigenvalues(A)],
    [
      [1, 3],
      [1, 3],
    ],
  );
  expectNear(
    vectors.map((v) => apply(A, v)),
    vectors.map((v, k) => v.map((entry) => entry * values[k])),
  );
  expectNear(
    vectors.map((v) => Math.hypot(...v)),
    [1, 1],
  );
  expect(() =>
    symmetricEigen([
      [1, 2],
      [3, 4],
    ]),
  ).toThrow("must be symmetric");
});

it.each([lu, cholesky, qr])("%o accepts an empty matrix, and refuses use after dispose", (factorize) => {
  const factors = factorize([]);
  expect(factors.solve([])).toHaveLength(0);
  factors.dispose();
  expect(() => factors.solve([])).toThrow(new InputError(factorize.name, "used after dispose()"));
});
