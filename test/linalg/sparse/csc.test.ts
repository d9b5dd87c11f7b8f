import { describe, expect, test } from "vitest";
import { Csc, SymmetricCsc } from "../../../src/linalg/sparse/csc.js";
import { readMatrix, readSymmetric } from "../../../src/linalg/sparse/matrix-input.js";
import { Pattern } from "../../../src/linalg/sparse/pattern.js";
import { Indices, Vector } from "../../../src/linalg/vectors/vector.js";
import {
  apply,
  expectNear,
  identityRows,
  inArena,
  randomEntries,
  randomRows,
  rowsOf,
  tabulate,
} from "../../support/plain-matrix.js";
import { range } from "../../support/plain-vector.js";
import { seededRandom } from "../../support/random.js";

const random = seededRandom(6);
const plain = (matrix: Csc | SymmetricCsc) => rowsOf(matrix.toData());
const marked = (pattern: Pattern) => plain(new Csc(pattern, new Vector(pattern.entries).fill(1)));
const evens = (n: number) => range(n).filter((i) => i % 2 === 0);

describe.each([
  [0, 0],
  [0, 2],
  [2, 0],
  [1, 1],
  [7, 4],
  [6, 9],
])("%i × %i", (m, n) => {
  const A = randomRows(random, m, n, 0.7);
  const At = tabulate(n, m, (i, j) => A[j][i]);
  const [x, y] = [randomEntries(random, n), randomEntries(random, m)];
  const load = () => Csc.from(readMatrix("A", A, { columns: n }));

  test(
    "products",
    inArena(() => {
      expectNear(
        load().multiplyAdd(2, Vector.from(x), Vector.from(y)).data,
        apply(A, x).map((v, i) => y[i] + 2 * v),
      );
      expectNear(load().transposeMultiply(Vector.from(y), Vector.from(x)).data, apply(At, y));
    }),
  );

  test(
    "scaling and maxima",
    inArena(() => {
      expectNear(
        plain(load().scale(Vector.from(y), Vector.from(x))),
        tabulate(m, n, (i, j) => y[i] * A[i][j] * x[j]),
      );
      const largest = (row: number[], weights?: number[]) =>
        Math.max(0, ...row.map((v, j) => Math.abs(v * (weights?.[j] ?? 1))));
      expectNear(
        load().raiseToRowMaxima(new Vector(m)).data,
        A.map((row) => largest(row)),
      );
      expectNear(
        load().raiseToRowMaxima(new Vector(m), Vector.from(x)).data,
        A.map((row) => largest(row, x)),
      );
      expectNear(
        load().raiseToColumnMaxima(new Vector(n)).data,
        At.map((row) => largest(row)),
      );
      expectNear(
        load().raiseToColumnMaxima(new Vector(n), Vector.from(y)).data,
        At.map((row) => largest(row, y)),
      );
    }),
  );

  test(
    "transposing and selecting",
    inArena(() => {
      expect(plain(load().transpose())).toEqual(At);
      expect(plain(load().select(evens(m), evens(n)))).toEqual(evens(m).map((i) => evens(n).map((j) => A[i][j])));
    }),
  );

  test(
    "symmetric products and selection",
    inArena(() => {
      const half = randomRows(random, n, n, 0.4);
      const S = tabulate(n, n, (i, j) => half[i][j] + half[j][i]);
      const matrix = SymmetricCsc.from(readSymmetric("S", S));
      expectNear(matrix.multiply(Vector.from(x), new Vector(n)).data, apply(S, x));
      expect(plain(matrix.select(evens(n)))).toEqual(evens(n).map((i) => evens(n).map((j) => (i < j ? 0 : S[i][j]))));
    }),
  );

  test(
    "standard patterns",
    inArena(() => {
      expect(marked(Pattern.empty(m, n))).toEqual(tabulate(m, n, () => 0));
      expect(marked(Pattern.full(m, n))).toEqual(tabulate(m, n, () => 1));
      expect(marked(Pattern.full(n, n, true))).toEqual(tabulate(n, n, (i, j) => +(i >= j)));
      expect(marked(Pattern.diagonal(n))).toEqual(identityRows(n));
    }),
  );

  test(
    "assembly of overlapping and transposed blocks",
    inArena(() => {
      const { pattern: block, values } = load();
      const { pattern, slots } = Pattern.assemble(m + n, m + n, [
        { pattern: block, down: n },
        { pattern: block, right: n, transposed: true },
        { pattern: block, down: n },
      ]);
      const sum = new Csc(pattern);
      for (const places of slots) sum.values.scatterAdd(places, 1, values);
      expect(pattern.entries).toBe(2 * block.entries);
      expectNear(
        plain(sum),
        tabulate(m + n, m + n, (i, j) => 2 * (A[i - n]?.[j] ?? 0) + (A[j - n]?.[i] ?? 0)),
        0,
      );
    }),
  );
});

test(
  "repeated positions share a slot, and rows ascend",
  inArena(() => {
    const { pattern, slots } = Pattern.fromPositions(3, 3, Indices.from([2, 0, 2, 1]), Indices.from([2, 2, 2, 0]));
    expect([pattern.start, pattern.row, slots].map(({ data }) => [...data])).toEqual([
      [0, 1, 1, 3],
      [1, 0, 2],
      [2, 1, 2, 0],
    ]);
  }),
);
