import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../src/errors.js";
import { bicgstab, cg, gmres, leastEigenpair, minres, planarCg } from "../../../src/linalg/index.js";
import { diagonalRows, reflected, residualOf, withSpectrum } from "../../support/iterative.js";
import { meshMatrix } from "../../../kernel-cases/support/meshes.js";
import { apply, expectNear, randomEntries, randomRows, rowsOf, tabulate } from "../../support/plain-matrix.js";
import { dot, norm, ones, plus, range, scaled } from "../../support/plain-vector.js";
import { seededRandom } from "../../support/random.js";

const solvers = Object.entries({ cg, minres, gmres, bicgstab, planarCg });
const mesh = rowsOf(meshMatrix(9));
const side = randomEntries(seededRandom(1), 81);
/** Second differences with free ends: the constants are its null space. */
const neumann = (n: number) =>
  tabulate(n, n, (i, j) => (i === j ? +(i > 0) + +(i < n - 1) : -+(Math.abs(i - j) === 1)));

describe.each(solvers)("%s", (_name, solver) => {
  it("solves positive definite systems of any length, stored or as a function", () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 14 }), fc.nat(1000), (n, seed) => {
        const random = seededRandom(seed);
        const A = withSpectrum(
          range(n).map(() => 0.1 + random()),
          seed,
        );
        const b = randomEntries(random, n);
        for (const result of [
          solver(A, b),
          solver((x) => apply(A, x), b),
          solver((x, out) => out.set(apply(A, x)), b),
        ]) {
          expect(result.status).toBe("converged");
          expect(residualOf(A, b, result.x)).toBeLessThan(1.01e-8);
        }
      }),
      { seed: 1, numRuns: 20 },
    );
  });

  it("reports the true residual and its history", () => {
    const told: number[] = [];
    const result = solver(mesh, side, { maxIterations: 6, onIteration: ({ residual }) => told.push(residual) });
    expect(result).toMatchObject({ status: "iteration-limit", iterations: 6 });
    expect(result.residual).toBeCloseTo(residualOf(mesh, side, result.x), 13);
    expectNear(result.history, [1, ...told], 1e-12);
  });

  it("starts where it is told, and leaves its inputs alone", () => {
    const start = Object.freeze(Array.from(solver(mesh, side, { tolerance: 1e-12 }).x));
    expect(solver(mesh, Object.freeze([...side]), { start })).toMatchObject({ status: "converged", iterations: 0 });
  });

  it("stops when cancelled", () => {
    const result = solver(mesh, side, { onIteration: ({ iteration }) => iteration < 3 });
    expect(result).toMatchObject({ status: "cancelled", iterations: 3 });
  });

  it.each([1e-200, 1e200])("solves for a right-hand side of size %d", (size) => {
    const { x, status } = solver(mesh, scaled(size, side));
    expect(status).toBe("converged");
    expect(residualOf(mesh, side, scaled(1 / size, x))).toBeLessThan(1.01e-8);
  });

  it("gives zero for a zero or empty right-hand side", () => {
    expect([...solver([[2]], [0], { start: [5] }).x]).toEqual([0]);
    expect(solver([], []).status).toBe("converged");
  });

  it("calls a tolerance that rounding forbids stagnation", () => {
    const result = solver(mesh, side, { tolerance: 0 });
    expect(result.status).toBe("stagnated");
    expect(residualOf(mesh, side, result.x)).toBeLessThan(1e-14);
  });

  it("solves a singular system that is consistent, and keeps x finite for one that is not", () => {
    const A = neumann(30);
    const b = side.slice(0, 30);
    expect(residualOf(A, apply(A, b), solver(A, apply(A, b)).x)).toBeLessThan(1.01e-8);
    const result = solver(A, b);
    expect(result.status).toMatch(solver === bicgstab ? /breakdown|stagnated|iteration-limit/ : /inconsistent/);
    expect(result.x.every(Number.isFinite)).toBe(true);
  });

  it("turns a product that is not finite into a breakdown", () => {
    let calls = 0;
    const result = solver((x) => (++calls > 4 ? x.map(() => NaN) : apply(mesh, x)), side);
    expect(result.status).toBe("breakdown");
    expect([...result.x, result.residual, ...result.history].every(Number.isFinite)).toBe(true);
  });

  it("passes on the user's exception, and can be called from its own operator", () => {
    const fault = new Error("mine");
    const failing = () => {
      throw fault;
    };
    expect(() => solver(failing, side)).toThrow(fault);
    const inverse = solver((x) => solver(mesh, x, { tolerance: 1e-13 }).x, side, { tolerance: 1e-10 });
    expectNear(inverse.x, apply(mesh, side), 1e-7);
  });

  it.each([
    ["A", () => solver([[1, 0]], [1, 2])],
    ["A", () => solver(() => [1], [1, 2])],
    ["A", () => solver(async () => [1], [1])],
    ["b[1]", () => solver(mesh, [1, NaN])],
    ["options.start", () => solver([[1]], [1], { start: [1, 2] })],
    ["options.tolerence", () => solver([[1]], [1], { tolerence: 1 } as object)],
  ])("names a bad %s", (field, call) => {
    expect(call).toThrow(expect.objectContaining({ field, name: "InputError" }));
  });
});

describe("indefinite and unsymmetric systems", () => {
  const indefinite = withSpectrum(range(20).map((i) => (i % 2 ? 1 : -1) * (1 + i)));
  const b = side.slice(0, 20);

  it("are refused by cg with a status or an error", () => {
    expect(cg(indefinite, b).status).toBe("indefinite");
    expect(cg(diagonalRows([1, -1]), [1, 1]).status).toBe("indefinite");
    expect(() => cg(meshMatrix(3, 0.5), ones(9))).toThrow(InputError);
  });

  it("give MINRES and GMRES the same falling residuals", () => {
    const { history } = minres(indefinite, b, { maxIterations: 10 });
    expectNear(history, gmres(indefinite, b, { maxIterations: 10 }).history, 1e-10);
    expect(history.every((value, k) => k === 0 || value <= history[k - 1])).toBe(true);
  });

  it.each([minres, gmres])("leave a least-squares answer when inconsistent", (solver) => {
    const A = neumann(20);
    expect(norm(apply(A, plus(b, -1, apply(A, solver(A, b).x))))).toBeLessThan(1e-4);
  });

  it("do not pass for inconsistent when they are only ill-conditioned", () => {
    const A = diagonalRows([1e-11, 1, 2, -3]);
    for (const solver of [minres, gmres, planarCg])
      expect(residualOf(A, ones(4), solver(A, ones(4)).x)).toBeLessThan(1.01e-8);
    expect(
      gmres(
        [
          [0, 1],
          [0, 0],
        ],
        [1, 0],
      ).status,
    ).toBe("breakdown");
  });

  it("are solved by GMRES, restarted or not, and by BiCGSTAB", () => {
    const A = meshMatrix(9, 0.8);
    const results = [gmres(A, side), gmres(A, side, { restart: 5 }), bicgstab(A, side, { preconditioner: "diagonal" })];
    for (const { x } of results) expect(residualOf(rowsOf(A), side, x)).toBeLessThan(1.01e-8);
    expect(results[1].iterations).toBeGreaterThan(results[0].iterations);
  });

  it("stagnate restarted GMRES on a cyclic shift, and break BiCGSTAB", () => {
    const shift = tabulate(6, 6, (i, j) => +(i === (j + 1) % 6));
    const first = [1, 0, 0, 0, 0, 0];
    expect(gmres(shift, first, { restart: 3 }).status).toBe("stagnated");
    expect(gmres(shift, first)).toMatchObject({ status: "converged", iterations: 6 });
    expect(bicgstab(shift, first).status).toBe("breakdown");
  });
});

describe("preconditioners", () => {
  const weights = range(81).map((i) => 10 ** (i % 4));
  const uneven = tabulate(81, 81, (i, j) => weights[i] * mesh[i][j] * weights[j]);

  it.each([cg, minres, gmres, bicgstab])("shorten the solve of a badly scaled system", (solver) => {
    const steps = (["none", "diagonal", "incomplete-cholesky"] as const).map((preconditioner) => {
      const { x, iterations, history } = solver(uneven, side, { preconditioner, maxIterations: 5000 });
      expect(residualOf(uneven, side, x)).toBeLessThan(1.01e-8);
      expect(history[2]).toBeCloseTo(solver(uneven, side, { preconditioner, maxIterations: 2 }).residual, 6);
      return iterations;
    });
    expect(steps[1]).toBeLessThan(steps[0]);
    expect(steps[2]).toBeLessThan(steps[1] / 2);
    const own = solver(uneven, side, { preconditioner: (r) => r.map((entry, i) => entry / uneven[i][i]) });
    expect(Math.abs(own.iterations - steps[1])).toBeLessThanOrEqual(3);
  });

  it("make incomplete Cholesky exact when nothing is dropped", () => {
    const R = randomRows(seededRandom(3), 40, 40, 0.08);
    const A = tabulate(40, 40, (i, j) => dot(R[i], R[j]) + +(i === j));
    expect(cg(A, ones(40), { preconditioner: "incomplete-cholesky", dropTolerance: 0 }).iterations).toBe(1);
  });

  it.each(["diagonal", "incomplete-cholesky", "planar-cg", "lanczos"] as const)(
    "keep %s positive definite",
    (preconditioner) => {
      const A = tabulate(81, 81, (i, j) => mesh[i][j] - (i === j ? (i === 5 ? 4 : 2.9) : 0));
      expect(residualOf(A, side, minres(A, side, { preconditioner }).x)).toBeLessThan(1.01e-8);
    },
  );

  it("are refused when they cannot be built or are not positive definite", () => {
    expect(() => cg((x) => x, [1], { preconditioner: "diagonal" })).toThrow(/stored matrix/);
    for (const solver of [cg, minres])
      expect(solver(mesh, side, { preconditioner: (r) => scaled(-1, r) }).status).toBe("indefinite");
  });

  it("show in the Ritz values of cg", () => {
    const { tridiagonal } = cg(diagonalRows([2, 6, 12]), ones(3), {
      tridiagonal: true,
      preconditioner: (r) => [r[0] / 2, r[1] / 3, r[2] / 4],
    });
    expectNear(tridiagonal!.ritzValues, [1, 2, 3], 1e-12);
  });
});

describe("leastEigenpair", () => {
  it.each([1, 2, 7, 150, 400])("finds it at order %d", (n) => {
    const multiply = reflected(range(n).map((i) => i / n - 0.3));
    const { status, value, vector } = leastEigenpair(multiply, { order: n });
    expect(status).toBe("converged");
    expect(value).toBeCloseTo(-0.3, 10);
    expect(norm(vector)).toBeCloseTo(1, 12);
    expect(norm(plus(multiply(vector), -value, vector))).toBeLessThan(1e-8);
  });

  it("rebuilds the vector when the basis is too large to store", () => {
    const entry = (i: number) => (i === 7 ? -0.05 : (i % 100) / 100);
    const multiply = (x: Float64Array, out: Float64Array) => {
      for (let i = 0; i < x.length; i++) out[i] = entry(i) * x[i];
    };
    const { iterations, vector, value } = leastEigenpair(multiply, { order: 100_000 });
    expect(iterations).toBeGreaterThan(30);
    expectNear([value, Math.abs(vector[7])], [-0.05, 1], 1e-10);
  });

  it("reads a stored matrix, and reports what goes wrong", () => {
    expect(leastEigenpair(mesh).value).toBeCloseTo(4 - 4 * Math.cos(Math.PI / 10), 12);
    expect(leastEigenpair(mesh, { maxIterations: 3 }).status).toBe("iteration-limit");
    expect(leastEigenpair(() => [NaN], { order: 1 }).status).toBe("breakdown");
    expect(
      leastEigenpair([
        [0, 0],
        [0, 0],
      ]),
    ).toMatchObject({ status: "converged", value: 0 });
    expect(() => leastEigenpair((x) => x)).toThrow(/options.order/);
  });
});
