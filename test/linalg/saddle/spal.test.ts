import { describe, expect, it } from "vitest";
import { staggeredGrid } from "../../../examples/support/staggered-grid.js";
import { solveSaddlePoint } from "../../../src/linalg/index.js";
import { diagonalRows, recording } from "../../support/iterative.js";
import { apply, expectNear } from "../../support/plain-matrix.js";
import { dot, norm, plus } from "../../support/plain-vector.js";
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
  it("shrinks the error by √0.8 a step on [1 2; −2 1], where the first Barzilai–Borwein step doubles it", () => {
    const A = [
      [1, 2],
      [-2, 1],
    ];
    for (const maxIterations of [1, 2, 9]) {
      const { residual } = solveSaddlePoint({ A, B: [], f: [1, 3] }, { method: "spalbb", maxIterations });
      expect(residual).toBeCloseTo(0.8 ** (maxIterations / 2), 12);
    }
    const r = [1, 3];
    expect(norm(plus(r, -dot(r, r) / dot(r, apply(A, r)), apply(A, r))) / norm(r)).toBeCloseTo(2, 12);
  });

  it("steps by the minimal-gradient length of the residual before, so that the residual can rise", () => {
    const A = diagonalRows([1, 3, 20, 100]);
    A[0][1] = 0.5;
    const f = [1, 1, 1, 1];
    const { multiply, inputs } = recording((x) => apply(A, x));
    solveSaddlePoint({ A: multiply, B: [], f }, { method: "spalbb", omega: 1, maxIterations: 25, tolerance: 0 });
    for (let j = 1; j < 24; j++) {
      const before = apply(A, inputs[j - 1]);
      expectNear(
        inputs[j + 1],
        plus(inputs[j], -dot(inputs[j - 1], before) / dot(before, before), apply(A, inputs[j])),
      );
    }
    expect(inputs.slice(1, 25).some((r, j) => norm(r) > norm(inputs[j]))).toBe(true);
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
