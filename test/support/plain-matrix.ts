// Matrices as arrays of rows, with the plain formulas that kernels are checked against.
import { expect } from "vitest";
import type { CscData } from "../../src/linalg/sparse/csc.js";
import { DenseMatrix } from "../../src/linalg/dense/matrix.js";
import { scoped } from "../../src/wasm/arena.js";
import { range } from "./plain-vector.js";

export type Rows = number[][];

export const tabulate = (m: number, n: number, entry: (i: number, j: number) => number): Rows =>
  range(m).map((i) => range(n).map((j) => entry(i, j)));

/** Entries uniform on (−1, 1), or with probability 1 − density zero. */
export const randomRows = (random: () => number, m: number, n: number, density = 1): Rows =>
  tabulate(m, n, () => (random() < density ? 2 * random() - 1 : 0));

export const randomEntries = (random: () => number, n: number): number[] => randomRows(random, 1, n)[0];

export const identityRows = (n: number): Rows => tabulate(n, n, (i, j) => +(i === j));

export const transposed = (A: Rows): Rows => tabulate(A[0]?.length ?? 0, A.length, (i, j) => A[j][i]);

export const apply = (A: Rows, x: ArrayLike<number>): number[] =>
  A.map((row) => row.reduce((sum, entry, j) => sum + entry * x[j], 0));

export function times(A: Rows, B: Rows): Rows {
  const columns = transposed(B);
  return A.map((row) => apply(columns, row));
}

export const denseOf = (A: Rows, columns = A[0]?.length ?? 0): DenseMatrix => {
  const matrix = new DenseMatrix(A.length, columns);
  matrix.values.load(transposed(A).flat());
  return matrix;
};

export function rowsOf(matrix: DenseMatrix | CscData): Rows {
  if (matrix instanceof DenseMatrix) return matrix.toRows().map((row) => [...row]);
  const A = tabulate(matrix.rows, matrix.columns, () => 0);
  for (let j = 0; j < matrix.columns; j++) {
    for (let k = matrix.columnStarts[j]; k < matrix.columnStarts[j + 1]; k++) {
      A[matrix.rowIndices[k]][j] += matrix.values[k];
    }
  }
  return A;
}

type Numbers = ArrayLike<number> | ArrayLike<number>[];

const flatten = (numbers: Numbers): number[] =>
  Array.from(numbers as ArrayLike<number | ArrayLike<number>>).flatMap((x) =>
    typeof x === "number" ? x : Array.from(x),
  );

/** Expects equal sizes, and no difference above `tolerance`. NaN fails. */
export function expectNear(actual: Numbers, expected: Numbers, tolerance = 1e-12): void {
  const [a, b] = [flatten(actual), flatten(expected)];
  expect(a.length).toBe(b.length);
  expect(a.reduce((worst, x, i) => Math.max(worst, Math.abs(x - b[i])), 0)).toBeLessThanOrEqual(tolerance);
}

/** A test body that runs in an arena of its own. */
export const inArena =
  <A extends unknown[]>(body: (...values: A) => void) =>
  (...values: A): void =>
    scoped(() => body(...values));
