import { describe, expect, it } from "vitest";
import { staggeredGrid } from "../../../examples/support/staggered-grid.js";
import { Csc, SymmetricCsc } from "../../../src/linalg/sparse/csc.js";
import { solveSaddlePoint, type SaddlePointOptions, type SaddlePointSystem } from "../../../src/linalg/index.js";
import { readMatrix, readSymmetric } from "../../../src/linalg/sparse/matrix-input.js";
import { FundamentalBasis } from "../../../src/linalg/saddle/fundamental-basis.js";
import { nullSpaceSplitting } from "../../../src/linalg/saddle/null-space.js";
import { blockPreconditioner } from "../../../src/linalg/saddle/splitting.js";
import { spanningForest } from "../../../src/linalg/saddle/spanning-forest.js";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { diagonalRows, matrixOf, solveDense, withSpectrum } from "../../support/iterative.js";
import {
  apply,
  expectNear,
  identityRows,
  inArena,
  randomRows,
  tabulate,
  times,
  transposed,
} from "../../support/plain-matrix.js";
import { range, scaled } from "../../support/plain-vector.js";
import { seededRandom } from "../../support/random.js";
import { boundaryControl, planted, saddleResidual, scaledIdentity, sparseOf } from "../../support/saddle.js";

const [n, m] = [14, 8];
const B = randomRows(seededRandom(1), m, n).map((row, i) => row.map((entry, j) => entry + 3 * +(i === j)));
const definite = withSpectrum(range(n).map((i) => 1 + i));
const singular = withSpectrum(range(n).map((i) => (i < 5 ? 0 : i)));

function steps(system: SaddlePointSystem, options: SaddlePointOptions = {}): number {
  const result = solveSaddlePoint(system, options);
  expect(saddleResidual(system, result)).toBeLessThan(1.01e-8);
  return result.iterations;
}

describe("the null-space preconditioners", () => {
  it(
    "invert the matrices that define them",
    inArena(() => {
      const basis = new FundamentalBasis(Csc.from(readMatrix("B", B)), range(m));
      const splitting = nullSpaceSplitting(SymmetricCsc.from(readSymmetric("A", definite)), basis);
      const Z = matrixOf(n - m, (x2) => basis.extend(Vector.from(x2), undefined, new Vector(n)).toArray());
      expectNear(
        times(B, Z),
        tabulate(m, n - m, () => 0),
      );
      const N = times(times(transposed(Z), definite), Z);
      const K = [
        ...definite.map((row, i) => [...row, ...transposed(B)[i]]),
        ...B.map((row) => [...row, ...range(m).fill(0)]),
      ];
      const free = (i: number) => i >= m && i < n;
      for (const kind of ["central-null", "lower-null", "upper-null", "constraint"] as const) {
        const matrix = tabulate(n + m, n + m, (i, j) => {
          if (free(i) && free(j)) return +(i === j) + (kind === "constraint" ? K[i][j] - N[i - m][j - m] : 0);
          const kept = kind === "constraint" || free(i) === free(j) || kind === (free(i) ? "lower-null" : "upper-null");
          return kept ? K[i][j] : 0;
        });
        const inverse = matrixOf(n + m, (r) =>
          blockPreconditioner(splitting, kind)
            .multiply(Vector.from(r), new Vector(n + m))
            .toArray(),
        );
        expectNear(times(matrix, inverse), identityRows(n + m), 1e-10);
      }
    }),
  );

  it.each([[definite], [singular]])("end at once with the exact N, also for a singular A", (A) => {
    const exact = (options: object) => steps(planted(A, B), { approximation: "exact", ...options });
    expect(exact({ preconditioner: "constraint" })).toBe(1);
    expect(exact({ preconditioner: "lower-null" })).toBe(2);
    expect(exact({ preconditioner: "upper-null" })).toBe(2);
    for (const iteration of ["nonstandard-cg", "reduced-cg", "projected-cg", "projected-minres"])
      expect(exact({ iteration })).toBe(1);
  });

  it("need three steps for the central one only if A₂₂ = 0", () => {
    const A = diagonalRows(range(n).map((i) => (i < m ? 1 + i : 0)));
    const options = { approximation: "exact", preconditioner: "central-null", basis: range(m) } as const;
    expect(steps(planted(A, B), options)).toBeLessThanOrEqual(3);
    expect(steps(planted(definite, B), options)).toBeGreaterThan(6);
  });

  it("beat the Schur-complement ones on boundary control", () => {
    const system = boundaryControl(24);
    const lower = steps(system);
    expect(lower).toBeLessThanOrEqual(25);
    expect(steps(system, { preconditioner: "central-null" }) / lower).toBeCloseTo(2, 0);
    expect(steps(system, { approximation: "incomplete-cholesky" })).toBeLessThan(lower);
    expect(steps(system, { approximation: "exact", preconditioner: "central-null" })).toBeGreaterThan(12);
    const method = "schur-complement";
    expect(steps(system, { method, approximation: "exact", preconditioner: "central-schur" })).toBe(3);
    expect(solveSaddlePoint(system, { method, maxIterations: 150 }).status).toBe("iteration-limit");
  });

  it.each(["gmres", "projected-cg", "projected-minres"] as const)("solve second differences by %s", (iteration) => {
    const differences = sparseOf(2000, 2002, (add) =>
      range(2000).forEach((i) => [1, -2, 1].forEach((value, k) => add(i, i + k, value))),
    );
    expect(
      steps(planted(scaledIdentity(2002, 2), differences), { iteration, preconditioner: "constraint" }),
    ).toBeLessThan(9);
  });
});

describe("conjugate gradients in a nonstandard inner product", () => {
  const system = planted(definite, B);

  it("give the iterates of CG on the reduced system, completed by (3.7)", () => {
    const approximation = (r: Float64Array) => r.map((entry, i) => entry / (1 + i));
    for (const maxIterations of [1, 2, 4]) {
      const [ours, reference] = (["nonstandard-cg", "reduced-cg"] as const).map((iteration) =>
        solveSaddlePoint(system, { iteration, approximation, maxIterations }),
      );
      expectNear([ours.x, ours.y], [reference.x, reference.y], 1e-10);
      expectNear(apply(B, ours.x), system.g!);
    }
  });

  it.each([
    ["Bramble and Pasciak", 0.5, { c: 1, d: 0, sign: -1 }, -1],
    ["Schöberl and Zulehner", 1.5, { c: 1, d: 1, sign: 1 }, -1000],
  ] as const)("solve with the preconditioner of %s", (_name, factor, family, schur) => {
    const leadingSolve = (r: Float64Array) => scaled(1 / factor, solveDense(definite, r));
    const options = {
      method: "inner-product-cg",
      leadingSolve,
      schurSolve: (r: Float64Array) => scaled(schur, r),
      ...family,
    } as const;
    expect(steps(system, options)).toBeLessThanOrEqual(2 * (n + m));
  });
});

describe("the choice of basis", () => {
  const { system: stokes } = staggeredGrid({ cells: 8, convection: false });

  it(
    "is a spanning tree for an incidence matrix, less one dependent row",
    inArena(() => {
      const divergence = Csc.from(readMatrix("B", stokes.B));
      expect(spanningForest(divergence)).toHaveLength(63);
      expect(new FundamentalBasis(divergence).rank).toBe(63);
      expect(spanningForest(Csc.from(readMatrix("B", B)))).toBeUndefined();
      const darcy = planted(diagonalRows(range(112).map((i) => 1 + (i % 5))), stokes.B);
      expect(steps(darcy, { approximation: "incomplete-cholesky" })).toBeLessThan(steps(darcy) / 2);
    }),
  );

  it("can be the user's, which is checked and whose condition is reported", () => {
    const system = planted(identityRows(3), [
      [1e-6, 0, 1],
      [0, 1, 0],
    ]);
    expect(solveSaddlePoint(system).basisCondition).toBeCloseTo(1);
    expect(solveSaddlePoint(system, { basis: [1, 0] }).basisCondition).toBeGreaterThan(3e5);
    for (const basis of [[0, 2], [0], [1, 1], [0, 3]])
      expect(() => solveSaddlePoint(system, { basis })).toThrow(/options.basis/);
  });
});
