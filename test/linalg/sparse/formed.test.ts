import { expect, test } from "vitest";
import { LimitError } from "../../../src/errors.js";
import { diagonalOf, isDiagonal, shifted, wholeMatrix } from "../../../src/linalg/sparse/blocks.js";
import { Csc } from "../../../src/linalg/sparse/csc.js";
import { formSymmetric, gram } from "../../../src/linalg/sparse/formed.js";
import { readMatrix } from "../../../src/linalg/sparse/matrix-input.js";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { expectNear, inArena, randomEntries, randomRows, rowsOf, tabulate } from "../../support/plain-matrix.js";
import { seededRandom } from "../../support/random.js";

test.each([
  [0, 3],
  [3, 0],
  [1, 1],
  [7, 4],
  [70, 9],
])(
  "B·D·Bᵀ for a B of %i × %i is the plain sum, by either way of forming it",
  inArena((m: number, n: number) => {
    const random = seededRandom(m + n);
    const [B, weights] = [randomRows(random, m, n, 0.3), randomEntries(random, n)];
    const expected = tabulate(m, m, (i, j) => weights.reduce((sum, weight, k) => sum + B[i][k] * weight * B[j][k], 0));
    const product = gram(Csc.from(readMatrix("B", B, { columns: n })), Vector.from(weights));
    for (const matrix of [product, formSymmetric(product, m, "it")]) {
      expectNear(rowsOf(wholeMatrix(matrix).toData()), expected);
    }
    const diagonal = expected.map((row, i) => row[i] + 2);
    expectNear(diagonalOf(wholeMatrix(shifted(product, 2))).data, diagonal);
    expect(isDiagonal(product)).toBe(expected.every((row, i) => row.every((entry, j) => i === j || entry === 0)));
  }),
);

test(
  "a matrix that is too dense is refused by name",
  inArena(() => {
    const full = { multiply: (_: Vector, out: Vector) => out.fill(1) };
    expect(() => formSymmetric(full, 20, "the matrix", 100)).toThrow(LimitError);
  }),
);
