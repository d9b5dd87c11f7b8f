import { describe, expect, it } from "vitest";
import { SymmetricCsc, type Operator } from "../../../src/linalg/sparse/csc.js";
import { SymmetricEigen } from "../../../src/linalg/dense/eigen.js";
import { cg, planarCg } from "../../../src/linalg/index.js";
import { Control } from "../../../src/linalg/krylov/control.js";
import { KrylovPreconditioner } from "../../../src/linalg/krylov/krylov-preconditioner.js";
import { PlanarCg } from "../../../src/linalg/krylov/planar-cg.js";
import { descentCg } from "../../../src/linalg/krylov/recurrences.js";
import { BlockFactors } from "../../../src/linalg/krylov/tridiagonal.js";
import { readSymmetric } from "../../../src/linalg/sparse/matrix-input.js";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { kernels } from "../../../src/wasm/kernels.js";
import {
  diagonalRows,
  krylovBasis,
  matrixOf,
  recording,
  reflected,
  residualOf,
  solveDense,
  withSpectrum,
} from "../../support/iterative.js";
import {
  apply,
  denseOf,
  expectNear,
  identityRows,
  inArena,
  randomEntries,
  rowsOf,
  tabulate,
  times,
  transposed,
  type Rows,
} from "../../support/plain-matrix.js";
import { dot, norm, ones, plus, range, scaled } from "../../support/plain-vector.js";
import { seededRandom } from "../../support/random.js";

const model = (A: Rows, b: number[], s: ArrayLike<number>) => dot(s, apply(A, s)) / 2 - dot(b, s);

function eigen(A: Rows) {
  const factors = new SymmetricEigen(A.length);
  factors.factor(denseOf(A));
  return { values: [...factors.values.toArray()], vectors: rowsOf(factors.vectors) };
}

/** f(A) for a symmetric A. */
function mapped(A: Rows, f: (value: number) => number): Rows {
  const { values, vectors } = eigen(A);
  return times(times(vectors, diagonalRows(values.map(f))), transposed(vectors));
}

/** The eigenvalues of M·A, for a positive definite M. */
function spectrum(M: Rows, A: Rows): number[] {
  const root = mapped(M, Math.sqrt);
  return eigen(times(times(root, A), root)).values;
}

const rowsOfOperator = (M: Operator, n: number) =>
  matrixOf(n, (x) => M.multiply(Vector.from(x), new Vector(n)).toArray());

/** h steps, with all that they leave behind. */
function run(rows: Rows, b: number[], h: number, { threshold = 1e-4, descent = false } = {}) {
  const n = b.length;
  const A = SymmetricCsc.from(readSymmetric("A", rows));
  const space = new KrylovPreconditioner(n, h);
  const [s, d] = [new Vector(n), new Vector(n)];
  const control = new Control({ factors: true }).set({ limit: h });
  const planar = new PlanarCg(n, { threshold, descent, direction: d, basis: space.basis });
  planar.run(A, Vector.from(b), s, control);
  const factors = new BlockFactors(control.factors.toArray());
  const k = factors.order;
  const [L, B, T] = (["L", "B", "T"] as const).map((name) => tabulate(k, k, (i, j) => factors[name](i, j)));
  const R = range(k).map((j) => [...space.basis.slice(j * n, (j + 1) * n).toArray()]);
  const planes = B.filter((row, i) => row[i - 1]).length;
  return {
    A,
    s: s.toArray(),
    d: d.toArray(),
    curvature: planar.curvature,
    L,
    B,
    T,
    R,
    planes,
    control,
    M: space.fromPlanarCg(factors),
  };
}

const spread = range(12).map((i) => (i % 2 ? 1 : -1) * (2 + i / 2));
const mixed = withSpectrum(spread, 4);
const side = randomEntries(seededRandom(2), 12);

describe("planar CG", () => {
  it("steps over the exact breakdown of CG", () => {
    const { x, iterations, negativeCurvature } = planarCg(diagonalRows([1, -1]), [1, 1]);
    expect(iterations).toBe(2);
    expectNear(x, [1, -1]);
    expectNear(negativeCurvature!.direction, [0, 1]);
  });

  it(
    "solves a symmetric spectrum in planar steps alone",
    inArena(() => {
      const entries = [-5, -4, -3, -2, 2, 3, 4, 5];
      const { s, planes } = run(diagonalRows(entries), ones(8), 8);
      expect(planes).toBe(4);
      expectNear(
        s,
        entries.map((entry) => 1 / entry),
      );
    }),
  );

  it("is CG on a positive definite matrix", () => {
    const A = withSpectrum(spread.map(Math.abs));
    for (const maxIterations of [1, 3, 7]) {
      const result = planarCg(A, side, { maxIterations });
      expectNear(result.x, cg(A, side, { maxIterations }).x);
      expect(result.negativeCurvature).toBeUndefined();
    }
  });

  it.each([0.15, 0.3, 0.6])(
    "factorizes the Lanczos matrix, and streams its direction, at threshold %d",
    inArena((threshold) => {
      const { s, d, curvature, L, B, T, R, planes } = run(mixed, side, 12, { threshold });
      expect(planes).toBeGreaterThan(0);
      if (threshold < 0.5) expect(planes).toBeLessThan(6);
      expect(residualOf(mixed, side, s)).toBeLessThan(1e-9);
      expectNear(times(R, transposed(R)), identityRows(12), 1e-9);
      expectNear(times(times(R, mixed), transposed(R)), T, 1e-9);
      const V = krylovBasis((x) => apply(mixed, x), side, 12);
      expectNear(T.flat().map(Math.abs), times(times(V, mixed), transposed(V)).flat().map(Math.abs), 1e-9);

      // Theorem 3.2, with dense matrices.
      const { values, vectors } = eigen(B);
      expect(values.filter((value) => value < 0)).toHaveLength(6);
      const dense = apply(transposed(R), solveDense(transposed(L), transposed(vectors)[0]));
      expectNear(d, scaled(Math.sign(dot(d, dense)), dense), 1e-8);
      expectNear([curvature, dot(d, apply(mixed, d))], [values[0], values[0]], 1e-8);
    }),
  );

  it("returns the Ritz values, and a direction that does not ascend", () => {
    const { tridiagonal, negativeCurvature } = planarCg(mixed, side, { planarThreshold: 0.3, tridiagonal: true });
    expectNear(
      tridiagonal!.ritzValues,
      [...spread].sort((a, b) => a - b),
      1e-8,
    );
    expect(dot(negativeCurvature!.direction, side)).toBeGreaterThanOrEqual(0);
  });

  it("takes one product a step, and no second pass", () => {
    const { multiply, inputs } = recording((x) => apply(mixed, x));
    const { iterations } = planarCg(multiply, side, { planarThreshold: 0.3 });
    expect(inputs).toHaveLength(iterations + 1); // and one for the true residual
  });

  it(
    "needs no more memory for many steps than for few",
    inArena(() => {
      const multiply = reflected(range(400).map((i) => (i % 2 ? 1 : -1) * (1 + i)));
      const used: number[] = [];
      planarCg(multiply, ones(400), { maxIterations: 100, onIteration: () => used.push(kernels.bytesInUse()) });
      expect(used[99] - used[0]).toBeLessThan(8 * 400);
    }),
  );

  it.each([1e-4, 0.3, 1])(
    "lowers the model at every step of the descent form, at threshold %d",
    inArena((threshold) => {
      let before = 0;
      for (let h = 1; h <= 12;) {
        const { s, control } = run(mixed, side, h, { threshold, descent: true });
        const value = model(mixed, side, s);
        expect(value).toBeLessThan(before);
        expect(control.get("model") / value).toBeCloseTo(1, 8);
        [before, h] = [value, control.get("iterations") + 1];
      }
    }),
  );
});

describe("the preconditioner of Fasano and Roma", () => {
  const afterSteps = (A: Operator, M: Operator, b: number[], limit: number) => {
    const s = new Vector(b.length);
    descentCg(A, M)(Vector.from(b), s, new Control().set({ limit }));
    return s.toArray();
  };

  it(
    "has h − 1 unit eigenvalues, and gives the last CG iterate in one step",
    inArena(() => {
      const rows = diagonalRows(range(10).map((i) => i + 2));
      const { A, M, s } = run(rows, ones(10), 4);
      const values = spectrum(rowsOfOperator(M, 10), rows);
      expect(values.filter((value) => Math.abs(value - 1) < 1e-10)).toHaveLength(3);
      expect(values[0]).toBeCloseTo(0.791558, 6);
      expect(model(rows, ones(10), s)).toBeCloseTo(-1.0080645, 7);
      expectNear(apply(rowsOfOperator(M, 10), ones(10)), s);
      expectNear(afterSteps(A, M, ones(10), 1), s);
    }),
  );

  it(
    "lowers an indefinite model further in one step than the steps that built it",
    inArena(() => {
      const rows = diagonalRows([-3, -2, 2, 3, 4, 5, 6, 7]);
      const b = ones(8);
      const signed = run(rows, b, 4);
      const { A, M, B, s } = run(rows, b, 4, { descent: true });
      expectNear(
        B.map((row, i) => row[i]),
        [2.75, -3.302534, 5.504104, 1.162987],
        1e-6,
      );
      expectNear(apply(rowsOfOperator(M, 8), b), s, 1e-10); // (5.3)
      const units = spectrum(rowsOfOperator(M, 8), rows).filter((value) => Math.abs(Math.abs(value) - 1) < 1e-9);
      expectNear(units, [-1, 1, 1], 1e-9);
      const values = [signed.s, s, afterSteps(A, M, b, 1)].map((step) => model(rows, b, step));
      expectNear(values, [-0.884735, -8.211943, -23.382568], 1e-6);

      const later = [1, 2, 3, 4].map((limit) => model(rows, b, afterSteps(A, M, b, limit)));
      expect(later.every((value, k) => k === 0 || value < later[k - 1])).toBe(true); // Proposition 5.1
    }),
  );

  it(
    "follows (3.16) through planar steps",
    inArena(() => {
      const { M, L, B, R, planes } = run(mixed, side, 6, { threshold: 0.6 });
      expect(planes).toBeGreaterThan(0);
      // The paper divides q by the norm of the dummy residual (3.1).
      const D = diagonalRows(B.map((row, i) => (row[i - 1] ? 1 + Math.abs(B[i - 1][i - 1]) : 1)));
      const P = times(
        transposed(R),
        times(
          matrixOf(L.length, (x) => solveDense(transposed(L), x)),
          D,
        ),
      );
      const middle = mapped(times(times(transposed(P), mixed), P), (value) => 1 / Math.abs(value));
      const [inside, projector] = [times(times(P, middle), transposed(P)), times(transposed(R), R)];
      expectNear(
        rowsOfOperator(M, 12),
        tabulate(12, 12, (i, j) => +(i === j) - projector[i][j] + inside[i][j]),
        1e-9,
      );
      expect(eigen(rowsOfOperator(M, 12)).values[0]).toBeGreaterThan(0);
    }),
  );

  it(
    "follows (3.17) when built by Lanczos",
    inArena(() => {
      const M = new KrylovPreconditioner(12, 5).fromLanczos(
        SymmetricCsc.from(readSymmetric("A", mixed)),
        Vector.from(side),
      );
      const U = krylovBasis((x) => apply(mixed, x), side, 5);
      const core = mapped(times(times(U, mixed), transposed(U)), (value) => 1 / Math.abs(value) - 1);
      const expected = matrixOf(12, (x) => plus(x, 1, apply(transposed(U), apply(core, apply(U, x)))));
      expect(norm(plus(rowsOfOperator(M, 12).flat(), -1, expected.flat()))).toBeLessThan(1e-10);
    }),
  );
});
