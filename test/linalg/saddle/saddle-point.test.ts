import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { staggeredGrid } from "../../../examples/support/staggered-grid.js";
import { solveSaddlePoint, type SaddlePointOptions } from "../../../src/linalg/index.js";
import { denseRows, diagonalRows, solveDense, withSpectrum } from "../../support/iterative.js";
import { apply, expectNear, identityRows, randomEntries, randomRows, tabulate } from "../../support/plain-matrix.js";
import { range } from "../../support/plain-vector.js";
import { seededRandom } from "../../support/random.js";
import { planted, saddleResidual } from "../../support/saddle.js";

const general: SaddlePointOptions[] = [
  { method: "null-space" },
  { method: "null-space", preconditioner: "constraint" },
  { method: "golub-kahan" },
  { method: "spal" },
  { method: "spal", inner: "gmres" },
  { method: "spalbb" },
  { method: "spalbb", step: "minimal-gradient" },
  { method: "schur-complement" },
  { method: "schur-complement", preconditioner: "central-schur" },
  { method: "schur-complement", preconditioner: "upper-schur" },
  { method: "schur-complement", preconditioner: "constraint" },
];
const symmetricOnly: SaddlePointOptions[] = [
  ...(["nonstandard-cg", "reduced-cg", "projected-cg", "projected-minres"] as const).map((iteration) => ({
    iteration,
  })),
  { method: "schur-complement", iteration: "nonstandard-cg" },
  { method: "schur-complement", iteration: "reduced-cg" },
  { method: "schur-complement", approximation: "exact" },
  { method: "schur-complement", approximation: "incomplete-cholesky" },
];

function randomSystem(seed: number, n: number, m: number, skew = 0) {
  const random = seededRandom(seed);
  const [symmetric, R] = [
    withSpectrum(
      range(n).map(() => 1 + random()),
      seed,
    ),
    randomRows(random, n, n),
  ];
  const B = randomRows(random, m, n, 0.6).map((row, i) => row.map((entry, j) => entry + 3 * +(i === j)));
  const A = tabulate(n, n, (i, j) => symmetric[i][j] + skew * (R[i][j] - R[j][i]));
  return { A, B, f: randomEntries(random, n), g: randomEntries(random, m) };
}

describe.each([...general, ...symmetricOnly])("solveSaddlePoint with %o", (options) => {
  it("solves systems of every shape in the one convention", () => {
    fc.assert(
      fc.property(
        fc.nat(1000),
        fc.integer({ min: 1, max: 9 }),
        fc.nat(9),
        fc.boolean(),
        fc.boolean(),
        (seed, n, m, skew, corner) => {
          const system = randomSystem(seed, n, Math.min(m, n), skew && general.includes(options) ? 0.2 : 0);
          const full = { ...system, C: corner ? system.g.map((entry) => Math.max(entry, 0)) : undefined };
          const result = solveSaddlePoint(full, options);
          expect(result.status).toBe("converged");
          expect(saddleResidual(full, result)).toBeLessThan(1.01e-8);
          expect(result.residual).toBeCloseTo(saddleResidual(full, result), 13);
          expect(result.history).toHaveLength(result.iterations + 1);
        },
      ),
      { seed: 2, numRuns: 25 },
    );
  });

  it("accepts a repeated row, and calls a contradictory one inconsistent", () => {
    const { A, B, f, g } = randomSystem(5, 12, 5);
    const repeated = { A, B: [...B, B[2]], f, g: [...g, g[2]] };
    expect(saddleResidual(repeated, solveSaddlePoint(repeated, options))).toBeLessThan(1.01e-8);
    const { status, x, y } = solveSaddlePoint({ ...repeated, g: [...g, g[2] + 1] }, options);
    expect(status).toBe("inconsistent");
    expect([...x, ...y].every(Number.isFinite)).toBe(true);
  });

  it("resumes from a start, and can be cancelled", () => {
    const system = randomSystem(6, 20, 9);
    const { x, y } = solveSaddlePoint(system, options);
    expect(solveSaddlePoint(system, { ...options, start: [...x, ...y] }).iterations).toBe(0);
    expect(solveSaddlePoint(system, { ...options, onIteration: () => false })).toMatchObject({
      status: "cancelled",
      iterations: 1,
    });
  });
});

describe("solveSaddlePoint", () => {
  it("takes A as a function wherever it need not be factorized", () => {
    const system = randomSystem(7, 10, 4, 0.2);
    const free = { ...system, A: (x: Float64Array) => apply(system.A, x) };
    const leadingSolve = (r: Float64Array) => solveDense(system.A, r);
    const withSolve = (["golub-kahan", "schur-complement"] as const).map((method) => ({ method, leadingSolve }));
    for (const options of [general[0], general[4], general[5], ...withSolve]) {
      expect(saddleResidual(system, solveSaddlePoint(free, options))).toBeLessThan(1.01e-8);
    }
    const C = [0, 1, 0, 2];
    expect(saddleResidual({ ...system, C }, solveSaddlePoint({ ...free, C }))).toBeLessThan(1.01e-8);
    for (const options of [general[2], general[3], general[7]])
      expect(() => solveSaddlePoint(free, options)).toThrow(/cannot be factorized/);
  });

  const small = planted(identityRows(2), [[1, 1]]);
  it.each([
    ["B[0]", { ...small, B: [[1]] }, {}],
    ["g", { ...small, g: [1, 2] }, {}],
    ["C[0]", { ...small, C: [-1] }, {}],
    ["system.b", { ...small, b: [1] }, {}],
    ["options.method", small, { method: "nullspace" }],
    ["options.omega", small, { method: "golub-kahan", omega: 1 }],
    ["options.basis", { ...small, C: [1] }, { basis: [0] }],
    ["options.Q", small, { method: "spal", Q: [0] }],
    ["options.Q", small, { method: "spalbb", Q: [[-1]] }],
    ["options.Q", small, { method: "spal", Q: identityRows(2) }],
    ["options.Q", small, { method: "spal", Q: null }],
    ["options.step", small, { method: "spal", step: "bb1" }],
    ["options.preconditioner", small, { method: "schur-complement", preconditioner: "lower-null" }],
    ["A", { ...small, A: diagonalRows([1, 0]) }, { method: "schur-complement" }],
    ["options.preconditioner", small, { iteration: "projected-cg", preconditioner: "lower-null" }],
    ["options.leadingSolve", small, { method: "inner-product-cg" }],
    [
      "A",
      {
        ...small,
        A: [
          [1, 1],
          [0, 1],
        ],
      },
      { approximation: "exact" },
    ],
  ])("names a bad %s", (field, system, options) => {
    expect(() => solveSaddlePoint(system, options as SaddlePointOptions)).toThrow(expect.objectContaining({ field }));
  });
});

describe("the staggered grid", () => {
  it.each(["cavity", "step", "obstacle", "porous"] as const)(
    "gives each method the same flow in the %s domain",
    (domain) => {
      const { system } = staggeredGrid({ cells: 8, viscosity: 0.2, domain });
      const [reference, ...others] = [general[3], general[2], general[5]].map(
        (options) => solveSaddlePoint(system, options).x,
      );
      expect(Math.max(...reference)).toBeGreaterThan(0.3);
      for (const x of others) expectNear(x, reference, 1e-4);
    },
  );

  it("adds skew convection to the Stokes matrix", () => {
    const [oseen, stokes] = [true, false].map((convection) =>
      denseRows(staggeredGrid({ cells: 4, convection }).system.A),
    );
    expectNear(
      tabulate(24, 24, (i, j) => (oseen[i][j] + oseen[j][i]) / 2),
      stokes,
    );
  });

  it("lets the flow past the obstacle settle to a parabola", () => {
    const { system, face } = staggeredGrid({ cells: 16, domain: "obstacle", convection: false });
    const { x } = solveSaddlePoint(system, { method: "golub-kahan" });
    expectNear(
      range(16).map((j) => x[face(0, 64, j)]),
      range(16).map((j) => 1 - ((j + 0.5) / 8 - 1) ** 2),
      0.01,
    );
  });
});
