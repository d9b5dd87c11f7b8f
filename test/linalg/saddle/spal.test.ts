import { describe, expect, it } from "vitest";
import { staggeredGrid } from "../../../examples/support/staggered-grid.js";
import { solveSaddlePoint } from "../../../src/linalg/index.js";
import { diagonalRows, recording, solveDense, withSpectrum } from "../../support/iterative.js";
import { apply, expectNear, tabulate, transposed } from "../../support/plain-matrix.js";
import { dot, norm, plus, range } from "../../support/plain-vector.js";
import { planted, saddleResidual } from "../../support/saddle.js";

const cavity = staggeredGrid({ cells: 16, viscosity: 0.05 }).system;
const rate = ({ history }: { history: Float64Array }) => history.at(-1)! / history.at(-2)!;

describe("spal", () => {
  it("contracts at the rate ωμ/(1 + ωμ), also with a repeated row", () => {
    const A = diagonalRows([2, 6, 1]);
    const rows = [
      [1, 0, 0],
      [0, 1, 0],
    ];
    const options = { method: "spal", omega: 0.5, maxIterations: 30, tolerance: 0 } as const;
    expect(rate(solveSaddlePoint(planted(A, rows), options))).toBeCloseTo(3 / 4, 6); // μ = 6
    expect(rate(solveSaddlePoint(planted(A, [...rows, rows[1]]), options))).toBeCloseTo(3 / 5, 2); // μ = 3
    expect(rate(solveSaddlePoint(planted(A, rows), { ...options, Q: [1, 3] }))).toBeCloseTo(9 / 10, 6); // μ = 18
  });

  it("converges for an indefinite A only if ω < 1/(−2η)", () => {
    const system = planted(diagonalRows([1, -1]), [[0, 1]]);
    expect(rate(solveSaddlePoint(system, { method: "spal", omega: 0.4, maxIterations: 9 }))).toBeCloseTo(2 / 3, 9);
    expect(rate(solveSaddlePoint(system, { method: "spal", omega: 0.6, maxIterations: 9 }))).toBeCloseTo(3 / 2, 9);
    expect(solveSaddlePoint(system, { method: "spal", omega: 0.6 }).status).toBe("breakdown");
  });

  it("needs fewer steps on the cavity as ω falls", () => {
    const steps = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5].map(
      (omega) => solveSaddlePoint(cavity, { method: "spal", omega, tolerance: 1e-6 }).iterations,
    );
    expect(steps).toEqual([48, 9, 4, 3, 2]);
  });

  it.each(["gmres", "bicgstab"] as const)("solves inexactly by %s, sooner if δ shrinks", (inner) => {
    const { system } = staggeredGrid({ cells: 8, viscosity: 0.05 });
    const [steady, shrinking] = [{}, { deltaFactor: 0.3 }, { beta: 10 }].map((options) => {
      const result = solveSaddlePoint(system, { method: "spal", inner, maxIterations: 1e4, ...options });
      expect(saddleResidual(system, result)).toBeLessThan(1.01e-8);
      return result.outerIterations!;
    });
    expect(shrinking).toBeLessThan(steady);
  });
});

describe("spalbb", () => {
  it.each([
    ["bb2", Math.sqrt(0.8)],
    ["minimal-gradient", Math.sqrt(0.8)],
    ["bb1", 2],
  ] as const)("multiplies the error on [1 2; −2 1] with each %s step by %f", (step, factor) => {
    const system = { A: tabulate(2, 2, (i, j) => +(i === j) + 2 * (j - i)), B: [], f: [1, 3] };
    for (const maxIterations of [1, 2, 9]) {
      const result = solveSaddlePoint(system, { method: "spalbb", step, maxIterations });
      expect(saddleResidual(system, result) / factor ** maxIterations).toBeCloseTo(1, 12);
    }
  });

  const cauchy = (r: number[], w: number[]) => dot(r, r) / dot(r, w);
  const minimal = (r: number[], w: number[]) => dot(r, w) / dot(w, w);
  it.each([
    ["bb2", minimal, 1],
    ["bb1", cauchy, 1],
    ["minimal-gradient", minimal, 0],
  ] as const)("takes the lengths of %s, and only a delay lets the residual rise", (step, length, delay) => {
    const A = diagonalRows([1, 3, 20, 100]);
    A[0][1] = 0.5;
    const { multiply, inputs } = recording((x) => apply(A, x));
    const options = { method: "spalbb", step, omega: 1, maxIterations: 25, tolerance: 0 } as const;
    solveSaddlePoint({ A: multiply, B: [], f: [1, 1, 1, 1] }, options);
    for (let j = 0; j < 24; j++) {
      const earlier = inputs[Math.max(0, j - delay)];
      expectNear(inputs[j + 1], plus(inputs[j], -length(earlier, apply(A, earlier)), apply(A, inputs[j])));
    }
    expect(inputs.slice(1, 25).some((r, j) => norm(r) > norm(inputs[j]))).toBe(delay > 0);
  });

  it("solves the singular cavity, in about 20 outer iterations once ω is small", () => {
    const results = [1e-1, 1e-2, 1e-3, 1e-5].map((omega) =>
      solveSaddlePoint(cavity, { method: "spalbb", omega, tolerance: 1e-6 }),
    );
    for (const result of results) expect(saddleResidual(cavity, result)).toBeLessThan(1e-6);
    expect(results[0].outerIterations).toBeGreaterThan(60);
    expect(results[3].outerIterations).toBeLessThanOrEqual(21);
    expect(results[3].iterations).toBeGreaterThan(results[1].iterations);
  });

  it("reports an A that is not positive definite", () => {
    expect(solveSaddlePoint({ A: diagonalRows([-3, 1]), B: [[0, 1]], f: [1, 1] }, { method: "spalbb" }).status).toBe(
      "indefinite",
    );
  });
});

describe("a Q that is not diagonal", () => {
  const [n, m] = [9, 5];
  const B = tabulate(m, n, (i, j) => 2 * +(i === j) + Math.sin(i + 3 * j));
  const A = withSpectrum(range(n).map((i) => 1 + i));
  const system = planted(A, B);
  // Far from its diagonal, so that the inner norm is too.
  const Q = withSpectrum([0.01, 0.1, 1, 3, 10], 3);
  const omega = 0.05;

  it("gives the iterates of (2.4)", () => {
    const M = tabulate(n + m, n + m, (i, j) => {
      if (i < n) return j < n ? A[i][j] : B[j - n][i];
      return j < n ? B[i - n][j] : -omega * Q[i - n][j - n];
    });
    let y = range(m).fill(0);
    for (const maxIterations of [1, 2, 3]) {
      const z = [...solveDense(M, [...Array.from(system.f), ...plus(system.g!, -omega, apply(Q, y))])];
      y = z.slice(n);
      const result = solveSaddlePoint(system, { method: "spal", Q, omega, maxIterations });
      expectNear([...result.x, ...result.y], z, 1e-10);
    }
  });

  it("contracts at ωμ/(1 + ωμ) in every direction when Q = μ·BA⁻¹Bᵀ", () => {
    const S = B.map((row) => apply(B, solveDense(A, row)));
    const { history } = solveSaddlePoint(system, { method: "spal", Q: S, omega: 0.25, maxIterations: 6 });
    for (let k = 2; k <= 6; k++) expect(history[k] / history[k - 1]).toBeCloseTo(0.2, 8);
  });

  const inexact = [
    { method: "spalbb" },
    { method: "spal", inner: "gmres" },
    { method: "spal", inner: "bicgstab" },
  ] as const;
  it.each(inexact)("solves with %o, also for a function A", (variant) => {
    for (const leading of [A, (x: Float64Array) => apply(A, x)]) {
      for (const beta of [undefined, 0.1]) {
        const result = solveSaddlePoint({ ...system, A: leading }, { ...variant, Q, omega, beta });
        expect(saddleResidual(system, result)).toBeLessThan(1.01e-8);
      }
    }
  });

  it.each(inexact)("meets (3.2) in the norm of diag(I, βQ⁻¹) with %o", (variant) => {
    const [beta, delta] = [100, 0.3];
    const size = (f: ArrayLike<number>, g: ArrayLike<number>) => Math.sqrt(dot(f, f) + beta * dot(g, solveDense(Q, g)));
    // This g is short in that norm, and long in the norm of its diagonal.
    const stiff = { ...system, g: apply(Q, apply(Q, system.g!)) };
    // The residual that is reported changes first at the end of the first outer iteration.
    const onIteration = ({ residual }: { residual: number }) => Math.abs(residual - 1) < 1e-12;
    const { x, y, outerIterations } = solveSaddlePoint(stiff, { ...variant, Q, omega, beta, delta, onIteration });
    expect(outerIterations).toBe(1);
    const top = plus(plus(stiff.f, -1, apply(A, x)), -1, apply(transposed(B), y));
    const bottom = plus(plus(stiff.g, -1, apply(B, x)), omega, apply(Q, y));
    expect(size(top, bottom)).toBeLessThanOrEqual(delta * size(stiff.f, stiff.g));
  });
});
