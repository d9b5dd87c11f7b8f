// A QP method that is chosen by name says what else ran.
import { describe, expect, it } from "vitest";
import { solveQP, type Options } from "../../../src/index.js";
import { diagonalRows, withSpectrum } from "../../support/iterative.js";
import { apply, randomEntries, randomRows, transposed } from "../../support/plain-matrix.js";
import { dot, norm, range } from "../../support/plain-vector.js";
import type { DenseQp } from "../../support/qp.js";
import { seededRandom } from "../../support/random.js";

const CERTIFICATE = "interior-point solves for a certificate";
const run = (qp: object, options: object) => {
  const result = solveQP(qp as DenseQp, options as Options);
  return { ...result, help: result.message.split("helped by ")[1]?.split(", ") ?? [] };
};

const plane = { P: diagonalRows([1, 2, 3]), q: [1, 0, -1], A: [[1, 1, 1]], l: 1, u: 1 };
const wedge = { ...plane, A: [...plane.A, [1, -1, 0]], l: [3, 0.5], u: [Infinity, 2], lower: 0 };
const conflict = { ...plane, A: [...plane.A, [1, -1, 0], [2, 0, 1]], l: [1, 0, 3], u: [1, 0, 3] };

describe("help for a named QP method", () => {
  it("needs none where steps that go very near the boundary would cycle", () => {
    const random = seededRandom(1);
    for (const trial of range(100)) {
      const near = (value: number) => value * (1 + (trial && 1.2 * (random() - 0.5)));
      const qp = { ...wedge, P: diagonalRows([1, 2, 3].map(near)), q: wedge.q.map(near), l: [1, 0.5].map(near) };
      const { status, iterations, help, objective } = run(qp, { method: "qp-interior-point" });
      expect([status, help]).toEqual(["optimal", []]);
      expect(iterations).toBeLessThan(15);
      expect(objective).toBeCloseTo(run(qp, { method: "qp-active-set" }).objective, 6);
    }
  });

  it.each([
    [plane, { method: "qp-equality" }],
    [plane, { method: "qp-equality", linearSolver: "golub-kahan" }],
    [plane, { method: "projected-cg" }],
    ...["augmented", "normal", "projected-cg"].map((linearSolver) => [
      wedge,
      { method: "qp-interior-point", linearSolver },
    ]),
    ...["phase-one", "big-m-one", "big-m-infinity"].map((start) => [wedge, { method: "qp-active-set", start }]),
    [wedge, { method: "qp-gradient-projection" }],
  ])("is not needed on a plain problem (%#)", (qp, options) => {
    expect(run(qp, options)).toMatchObject({ status: "optimal", help: [] });
  });

  it.each(["qp-equality", "projected-cg"])("is named when %s meets a problem with no solution", (method) => {
    expect(run(conflict, { method })).toMatchObject({ status: "infeasible", help: [CERTIFICATE] });
    const flat = run({ ...plane, P: diagonalRows([0, 0, 3]) }, { method });
    expect([flat.status, flat.help.at(-1)]).toEqual(["unbounded", CERTIFICATE]);
    const ridge = run({ ...plane, P: diagonalRows([-5, 1, 1]) }, { method });
    expect([ridge.status, ridge.help.at(-1)]).toEqual(["unbounded", "a seeded search for negative curvature"]);
  });

  it("is named when projected-cg has the Hessian factorized after all", () => {
    const result = run({ ...plane, P: diagonalRows([-0.1, 5, 5]) }, { method: "projected-cg" });
    expect(result).toMatchObject({ status: "optimal", help: ["a factorization for the inertia"] });
  });

  it("is named when Phase I takes over from the penalty", () => {
    expect(run(conflict, { method: "qp-active-set" })).toMatchObject({ status: "infeasible", help: [] });
    expect(run(conflict, { method: "qp-active-set", start: "big-m-one" }).help).toEqual(["Phase I"]);
  });

  it("is named when the interior-point method leaves its path or its linear solver", () => {
    const method = "qp-interior-point";
    const warmStart = solveQP(wedge, { method });
    expect(run({ ...wedge, q: [1, 0.1, -1] }, { method, warmStart }).help).toEqual([
      "Newton steps on a guessed active set",
    ]);
    const distant = run({ q: [-1, 1], lower: 0, upper: [1e9, 1] }, { method, scaling: false });
    expect(distant.x[0] / 1e9).toBeCloseTo(1, 6);
    expect(distant.help).toContain("a restart");
    const nearlyDependent = { ...plane, A: [...plane.A, [1, 1.00001, 1]], lower: -1 };
    for (const linearSolver of ["normal", "projected-cg"]) {
      expect(run(nearlyDependent, { method, linearSolver }).help).toEqual(["the augmented system"]);
    }
  });

  it("is not listed under auto", () => {
    expect(run(conflict, {}).help).toEqual([]);
  });
});

it("qp-gradient-projection proves conflicts among rows by the drift of the multipliers", () => {
  for (let seed = 1; seed <= 40; seed++) {
    const random = seededRandom(seed);
    const [rows, weights] = [randomRows(random, 5, 4), randomEntries(random, 5).map(Math.abs)];
    const l = randomEntries(random, 5);
    // The last row is a positive combination of the others, and must be less than they allow.
    const A = [...rows, apply(transposed(rows), weights)];
    const qp = {
      P: withSpectrum([0.1, 1, 2, 7], seed),
      q: randomEntries(random, 4),
      A,
      l: [...l, -Infinity],
      u: [...range(5).fill(Infinity), dot(weights, l) - 1],
    };
    const { status, multipliers: y } = run(qp, { method: "qp-gradient-projection", maxIterations: 300 });
    expect(status).toBe("infeasible");
    expect(norm(apply(transposed(A), y))).toBeLessThan(1e-4 * norm(y));
    expect(dot(y, [...l, qp.u[5]])).toBeLessThan(0);
  }
});
