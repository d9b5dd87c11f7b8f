import { describe, expect, it } from "vitest";
import { staggeredGrid } from "../../../examples/support/staggered-grid.js";
import { solveSaddlePoint, type SaddlePointSystem, type SchurComplementOptions } from "../../../src/linalg/index.js";
import { schurSplitting } from "../../../src/linalg/saddle/schur-complement.js";
import { blockPreconditioner } from "../../../src/linalg/saddle/splitting.js";
import { invert } from "../../../src/linalg/saddle/system.js";
import { Csc } from "../../../src/linalg/sparse/csc.js";
import { readMatrix } from "../../../src/linalg/sparse/matrix-input.js";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { diagonalRows, matrixOf, solveDense, withSpectrum } from "../../support/iterative.js";
import { apply, expectNear, identityRows, inArena, randomRows, tabulate, times } from "../../support/plain-matrix.js";
import { range } from "../../support/plain-vector.js";
import { seededRandom } from "../../support/random.js";
import { planted, saddleResidual } from "../../support/saddle.js";

const [n, m] = [14, 8];
const method = "schur-complement";
const B = randomRows(seededRandom(1), m, n).map((row, i) => row.map((entry, j) => entry + 3 * +(i === j)));
const A = withSpectrum(range(n).map((i) => 1 + i));
const S = B.map((row) => apply(B, solveDense(A, row)));

function steps(system: SaddlePointSystem, options: SchurComplementOptions = {}): number {
  const result = solveSaddlePoint(system, { method, ...options });
  expect(saddleResidual(system, result)).toBeLessThan(1.01e-8);
  return result.iterations;
}

describe("the Schur-complement preconditioners", () => {
  it(
    "invert the matrices of (4.1)",
    inArena(() => {
      const [leading, rows] = [A, B].map((matrix) => Csc.from(readMatrix("matrix", matrix)));
      const splitting = schurSplitting({ A: leading, B: rows, symmetric: true }, invert(leading));
      for (const [kind, below, above, corner] of [
        ["lower-schur", 1, 0, -1],
        ["central-schur", 0, 0, 1],
        ["upper-schur", 0, 1, -1],
        ["constraint", 1, 1, -1],
      ] as const) {
        const matrix = tabulate(n + m, n + m, (i, j) => {
          if (i < n) return j < n ? A[i][j] : above * B[j - n][i];
          return j < n ? below * B[i - n][j] : corner * +(i === j) + below * above * S[i - n][j - n];
        });
        const P = blockPreconditioner(splitting, kind);
        const inverse = matrixOf(n + m, (r) => P.multiply(Vector.from(r), new Vector(n + m)).toArray());
        expectNear(times(matrix, inverse), identityRows(n + m), 1e-10);
      }
    }),
  );

  it.each([[A], [diagonalRows(range(n).map((i) => 1 + i))]])("take the steps of Table 4.2 with the exact S", (A) => {
    const exact = (options: SchurComplementOptions) => steps(planted(A, B), { approximation: "exact", ...options });
    expect(exact({ preconditioner: "lower-schur" })).toBe(2);
    expect(exact({ preconditioner: "upper-schur" })).toBe(2);
    expect(exact({ preconditioner: "central-schur" })).toBe(3);
    expect(exact({ preconditioner: "constraint" })).toBe(1);
    expect(exact({ iteration: "nonstandard-cg" })).toBe(1);
    expect(exact({ iteration: "reduced-cg" })).toBe(1);
  });

  it("take a step for each eigenvalue of S₀⁻¹S, and the central one two", () => {
    // S₀⁻¹S has the eigenvalues 2, 5 and 9.
    const approximation = (r: Float64Array) => solveDense(S, r).map((entry, i) => entry * [2, 5, 9][i % 3]);
    const count = (options: SchurComplementOptions) => steps(planted(A, B), { approximation, ...options });
    expect(count({ preconditioner: "lower-schur" })).toBe(4);
    expect(count({ preconditioner: "upper-schur" })).toBe(4);
    expect(count({ preconditioner: "central-schur" })).toBe(7);
    expect(count({ preconditioner: "constraint" })).toBeLessThanOrEqual(4);
  });

  it("give in Algorithm 2 the iterates of Algorithm 3, completed by (3.7)", () => {
    const system = planted(A, B);
    for (const maxIterations of [1, 2, 4]) {
      const [ours, reference] = (["nonstandard-cg", "reduced-cg"] as const).map((iteration) =>
        solveSaddlePoint(system, { method, iteration, maxIterations }),
      );
      expectNear([ours.x, ours.y], [reference.x, reference.y], 1e-10);
      expect(saddleResidual({ ...system, g: apply(B, ours.x) }, ours)).toBeLessThan(1e-13);
    }
  });

  it("beat the null-space ones for few rows, and lose for many (Example 4.1)", () => {
    const leading = withSpectrum(range(100).map((i) => 0.01 ** (i / 99)));
    const [few, many] = [10, 90].map((rows) => {
      const system = planted(leading, randomRows(seededRandom(rows), rows, 100, 0.5));
      return steps(system) / solveSaddlePoint(system).iterations;
    });
    expect(few).toBeLessThan(0.5);
    expect(many).toBeGreaterThan(2);
  });

  it("solve the singular Stokes cavity, sooner as S₀ nears S", () => {
    const { system } = staggeredGrid({ cells: 12, convection: false });
    const [identity, incomplete, exact] = (["identity", "incomplete-cholesky", "exact"] as const).map((approximation) =>
      steps(system, { approximation }),
    );
    expect(incomplete).toBeLessThan(identity);
    expect(exact).toBeLessThanOrEqual(3);
  });
});
