import { describe, expect, it } from "vitest";
import { staggeredGrid } from "../../../examples/support/staggered-grid.js";
import { cg, solveSaddlePoint } from "../../../src/linalg/index.js";
import { kernels } from "../../../src/wasm/kernels.js";
import { denseRows, diagonalRows, krylovBasis, matrixOf, recording, solveDense } from "../../support/iterative.js";
import { apply, expectNear, randomRows, tabulate, times, transposed } from "../../support/plain-matrix.js";
import { dot, norm, plus, range, scaled } from "../../support/plain-vector.js";
import { seededRandom } from "../../support/random.js";
import { fomIterates, planted, reduced, saddleResidual, sparseProduct } from "../../support/saddle.js";

const method = "golub-kahan";
const oseen = reduced(staggeredGrid({ cells: 6, viscosity: 0.1 }).system);
const [A, B] = [denseRows(oseen.A), denseRows(oseen.B)];
const inverse = matrixOf(A.length, (x) => solveDense(A, x));
const S = times(times(B, inverse), transposed(B));
const after = (maxIterations: number) => solveSaddlePoint(oseen, { method, maxIterations });

describe("golub-kahan", () => {
  it("gives the iterates of FOM on the Schur complement", () => {
    const counts = [1, 2, 5, 9, 14];
    fomIterates(oseen, counts).forEach((expected, k) => {
      const { x, y } = after(counts[k]);
      expectNear(y, expected, 1e-9 * norm(expected));
      const residual = plus(oseen.g!, -1, apply(B, x));
      expectNear(
        apply(
          krylovBasis((v) => apply(S, v), oseen.g!, counts[k]),
          residual,
        ),
        range(counts[k]).fill(0),
        1e-11,
      );
      expectNear(apply(A, x), scaled(-1, apply(transposed(B), y)));
    });
  });

  it("bidiagonalizes: VᵀAV is unit lower triangular, and its factors give QᵀSQ", () => {
    const { multiply, inputs } = recording((x) => apply(A, x));
    solveSaddlePoint({ ...oseen, A: multiply }, { method, maxIterations: 6, leadingSolve: (r) => apply(inverse, r) });
    const V = inputs.slice(0, 6).map((w) => scaled(1 / Math.sqrt(dot(w, apply(A, w))), w));
    const L = times(times(V, A), transposed(V));
    expectNear(
      L,
      tabulate(6, 6, (i, j) => (i > j ? L[i][j] : +(i === j))),
      1e-10,
    );
    expect(Math.abs(L[2][0])).toBeGreaterThan(1e-4);
    const Q = krylovBasis((v) => apply(S, v), oseen.g!, 6);
    const H = times(times(Q, B), transposed(V));
    const bidiagonal = H.map((row) => solveDense(L, row));
    expectNear(
      bidiagonal,
      tabulate(6, 6, (i, j) => (i === j || i === j + 1 ? bidiagonal[i][j] : 0)),
      1e-10,
    );
    expectNear(times(H, transposed(bidiagonal)), times(times(Q, S), transposed(Q)), 1e-10);
  });

  it("knows its residual without forming the iterate", () => {
    const { history } = after(12);
    for (const k of [1, 4, 11]) expect(history[k] / saddleResidual(oseen, after(k))).toBeCloseTo(1, 8);
  });

  it("can stop on the error in the energy norm", () => {
    const exact = solveSaddlePoint(oseen, { method, tolerance: 1e-13 }).x;
    const energy = (x: ArrayLike<number>) => Math.sqrt(dot(x, apply(A, x)));
    const { iterations, status } = solveSaddlePoint(oseen, { method, tolerance: 0, energyTolerance: 1e-3 });
    const error = (k: number) => energy(plus(after(k).x, -1, exact)) / energy(exact);
    expect(status).toBe("converged");
    expect(error(iterations - 5)).toBeLessThan(1.2e-3);
    expect(error(iterations - 6)).toBeGreaterThan(0.8e-3);
  });

  it("takes at most 0.6 of the steps of full GMRES, and keeps only short vectors", () => {
    const system = reduced(staggeredGrid({ cells: 16, viscosity: 0.01 }).system);
    const [long, short] = [system.f.length, system.g!.length];
    const limits = { tolerance: 1e-3, maxIterations: 2000 };
    const used: number[] = [];
    const result = solveSaddlePoint(system, { method, ...limits, onIteration: () => used.push(kernels.bytesInUse()) });
    const { iterations } = result;
    expect(saddleResidual(system, result)).toBeLessThan(1e-3);
    const gmres = (restart?: number) =>
      solveSaddlePoint(system, { method: "schur-complement", preconditioner: "central-schur", ...limits, restart });
    expect(iterations).toBeLessThan(0.6 * gmres().iterations);
    const restart = Math.floor((iterations * short) / (long + short));
    expect(gmres(restart).iterations).toBeGreaterThan(3 * iterations);
    expect((used[40] - used[0]) / 40 / 8).toBeLessThan(long);
  });

  it("is CG on the Schur complement for a symmetric A", () => {
    const stokes = reduced(staggeredGrid({ cells: 6, convection: false }).system);
    const rows = denseRows(stokes.A);
    const schur = (y: Float64Array) => apply(B, solveDense(rows, sparseProduct(stokes.B, y, rows.length, true)));
    const expected = cg(schur, scaled(-1, stokes.g!), { maxIterations: 4 }).x;
    expectNear(solveSaddlePoint(stokes, { method, maxIterations: 4 }).y, expected, 1e-10);
  });

  it("augments a singular A, and reports one that is not positive", () => {
    const rows = randomRows(seededRandom(2), 4, 9);
    const system = planted(diagonalRows([0, 0, 0, 1, 2, 3, 4, 5, 6]), rows);
    for (const augmentation of [undefined, 50]) {
      expect(saddleResidual(system, solveSaddlePoint(system, { method, augmentation }))).toBeLessThan(1.01e-8);
    }
    expect(solveSaddlePoint(planted(diagonalRows(range(9).fill(-1)), rows), { method }).status).toBe("indefinite");
  });
});
