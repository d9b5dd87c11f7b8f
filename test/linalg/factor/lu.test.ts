import fc from "fast-check";
import { expect, test } from "vitest";
import { Csc, type CscData } from "../../../src/linalg/sparse/csc.js";
import { Qr } from "../../../src/linalg/dense/qr.js";
import { Lu, type LuSettings } from "../../../src/linalg/factor/lu.js";
import { readMatrix } from "../../../src/linalg/sparse/matrix-input.js";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { withWatcher } from "../../../src/wasm/host.js";
import { kernels } from "../../../src/wasm/kernels.js";
import { meshMatrix } from "../../../kernel-cases/support/meshes.js";
import {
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
import { range } from "../../support/plain-vector.js";
import { seededRandom } from "../../support/random.js";

const random = seededRandom(8);
const factorize = (A: Rows | CscData, settings?: LuSettings) => new Lu(Csc.from(readMatrix("A", A)), settings);
const outside = (x: Vector, basis: Int32Array) => [...x.data].filter((entry, i) => entry !== 0 && !basis.includes(i));

/** Solves a consistent system with A and one with Aᵀ. */
function expectSolves(lu: Lu, tolerance = 1e-12) {
  const A = lu.matrix;
  const [x, y] = [A.columns, A.rows].map((n) => Vector.from(randomEntries(random, n)));
  const b = A.multiply(x, y.clone());
  const c = A.transposeMultiply(y, x.clone());
  lu.solve(b, x);
  lu.solveTransposed(c, y);
  const size = A.values.normInf() * (1 + x.normInf() + y.normInf());
  expect(A.multiplyAdd(-1, x, b).normInf()).toBeLessThanOrEqual(tolerance * size);
  expect(A.transposeMultiplyAdd(-1, y, c).normInf()).toBeLessThanOrEqual(tolerance * size);
  if (lu.rank < A.columns) expect(outside(x, lu.basisColumns)).toEqual([]);
  if (lu.rank < A.rows) expect(outside(y, lu.basisRows)).toEqual([]);
}

test("any shape, density and rank agrees with pivoted QR", () => {
  const size = fc.integer({ min: 1, max: 40 });
  const property = fc.property(
    fc.tuple(fc.nat(), size, size, fc.boolean(), fc.constantFrom(0.04, 0.1, 0.3, 1), fc.nat(2)),
    inArena(([seed, m, columns, square, density, kind]) => {
      const draw = seededRandom(seed);
      const n = square ? m : columns;
      const inner = Math.ceil(m * draw());
      let A = randomRows(draw, m, n, density);
      if (kind === 1) A = A.map((row) => row.map(Math.sign));
      if (kind === 2) A = times(randomRows(draw, m, inner, density), randomRows(draw, inner, n, density));
      const lu = factorize(A);
      const rank = (B: Rows) => new Qr(m, n).factor(denseOf(B));
      expect(lu.rank).toBe(rank(A));
      expect(rank([...lu.basisRows].map((i) => [...lu.basisColumns].map((j) => A[i][j])))).toBe(lu.rank);
      expectSolves(lu, 1e-11);
    }),
  );
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test.each([
  [0, 0],
  [0, 3],
  [3, 0],
  [2, 2],
])(
  "zeros of %i × %i have rank 0",
  inArena((m, n) => {
    const lu = new Lu(
      Csc.from(
        readMatrix(
          "A",
          tabulate(m, n, () => 0),
          { columns: n },
        ),
      ),
    );
    expect([lu.rank, lu.solve(new Vector(m).fill(1), new Vector(n).fill(1)).normInf()]).toEqual([0, 0]);
  }),
);

test(
  "a shuffled triangular matrix has no fill",
  inArena(() => {
    const L = tabulate(50, 50, (i, j) => (i === j ? 2 : i > j && random() < 0.2 ? 1 : 0));
    const lu = factorize(tabulate(50, 50, (i, j) => L[(7 * i) % 50][(11 * j) % 50]));
    expect(lu.factorEntries).toBe(lu.matrix.pattern.entries);
    expectSolves(lu);
  }),
);

test(
  "an arrow matrix keeps its dense row and column for last",
  inArena(() => {
    const lu = factorize(tabulate(400, 400, (i, j) => (i === j ? 3 : +(i * j === 0))));
    expect(lu.factorEntries).toBeLessThan(4 * 400);
    expectSolves(lu);
  }),
);

test.each([0.5, 30])(
  "a mesh with wind %d fills far less than its band, with its rows in any order",
  inArena((wind) => {
    const mesh = meshMatrix(70, wind);
    for (const data of [mesh, { ...mesh, rowIndices: mesh.rowIndices.map((i) => (11 * i + 1) % mesh.rows) }]) {
      const lu = factorize(data);
      expect(lu.rank).toBe(4900);
      expect(lu.factorEntries).toBeLessThan(0.6 * 2 * 70 * 4900);
      expectSolves(lu, 1e-11);
    }
  }),
);

test(
  "a floating mesh has one dependent column, though rounding hides its zero pivot",
  inArena(() => {
    const mesh = Csc.from(meshMatrix(100, 0.03));
    const sums = mesh.transposeMultiply(new Vector(1e4).fill(1), new Vector(1e4)).toArray();
    const data = mesh.toData();
    sums.forEach((sum, j) => (data.values[data.rowIndices.indexOf(j, data.columnStarts[j])] -= sum));
    expect(factorize(data).rank).toBe(9999);
  }),
);

test(
  "scaling of rows and columns is not taken for singularity",
  inArena(() => {
    const A = randomRows(random, 8, 8);
    expect(factorize(tabulate(8, 8, (i, j) => A[i][j] * 1e-20 ** i * 1e3 ** j)).rank).toBe(8);
    expect(
      factorize([
        [1, 1],
        [1, 1 + 1e-12],
      ]).rank,
    ).toBe(2);
    expect(
      factorize(
        [
          [1, 1],
          [1, 1 + 1e-12],
        ],
        { rankTolerance: 1e-10 },
      ).rank,
    ).toBe(1);
  }),
);

/** The largest entry of B₁⁻¹B, where B₁ is the basis. */
function largestCoefficient(lu: Lu): number {
  const x = new Vector(lu.matrix.columns);
  return Math.max(...transposed(rowsOf(lu.matrix.toData())).map((b) => lu.solve(Vector.from(b), x).normInf()));
}

test(
  "the basis of second differences does not march from one end",
  inArena(() => {
    const lu = factorize(tabulate(200, 202, (i, j) => [1, -2, 1][j - i] ?? 0));
    expect(lu.rank).toBe(200);
    expect(largestCoefficient(lu)).toBeLessThan(2);
  }),
);

test(
  "the basis of a mesh with boundary controls is well conditioned",
  inArena(() => {
    const interior = (node: number) => [node % 20, Math.floor(node / 20)].every((k) => k > 0 && k < 19);
    const lu = new Lu(Csc.from(meshMatrix(20)).select(range(400).filter(interior), range(400)));
    expect(largestCoefficient(lu)).toBeLessThan(2);
    expect(lu.conditionEstimate()).toBeLessThan(1e3);
  }),
);

test(
  "a nearly dependent column gives way to a better one",
  inArena(() => {
    const columns = [
      [1, 1, 1, 1],
      [1, 1 + 1e-9, 1, 1],
      [1, 2, 1, 1],
    ];
    for (const first of range(3)) {
      const lu = factorize(tabulate(4, 3, (i, j) => columns[(j + first) % 3][i]));
      expect([lu.rank, lu.conditionEstimate() < 100]).toEqual([2, true]);
    }
  }),
);

test(
  "the condition estimate is near the true figure",
  inArena(() => {
    const A = randomRows(random, 30, 30, 0.5);
    const lu = factorize(A);
    const inverseColumns = range(30).map((j) =>
      lu.solve(Vector.from(range(30).map((i) => +(i === j))), new Vector(30)),
    );
    const norm = Math.max(...transposed(A).map((column) => Vector.from(column).norm1()));
    const ratio = lu.conditionEstimate() / (norm * Math.max(...inverseColumns.map((column) => column.norm1())));
    expect(ratio).toBeGreaterThan(0.3);
    expect(ratio).toBeLessThan(1 + 1e-10);
  }),
);

test(
  "refactorizing follows new values, and allocates nothing once it has room",
  inArena(() => {
    const lu = factorize(meshMatrix(12));
    const { values } = lu.matrix;
    values.load(randomEntries(random, values.length));
    expect(lu.refactor()).toBe(144);
    expectSolves(lu, 1e-11);
    const x = new Vector(144).fill(1);
    const b = lu.matrix.multiply(x, new Vector(144));
    const before = kernels.bytesInUse();
    lu.refactor();
    expectNear(lu.solve(b, b).data, x.data, 1e-8);
    expect(kernels.bytesInUse()).toBe(before);
  }),
);

test(
  "a long factorization can be interrupted, and the next is right",
  inArena(() => {
    const lu = factorize(meshMatrix(100, 0.5));
    const interrupt = () => {
      throw new RangeError("stop");
    };
    expect(() => withWatcher(interrupt, () => lu.refactor())).toThrow("stop");
    expect(lu.refactor()).toBe(1e4);
    expectSolves(lu);
  }),
);
