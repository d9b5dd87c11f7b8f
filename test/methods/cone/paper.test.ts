import { describe, expect, it } from "vitest";
import { solveConeQP, solveTrustRegion, type Cone, type ConeQpInput, type Progress } from "../../../src/index.js";
import { Cones } from "../../../src/linalg/cones/cones.js";
import { Csc } from "../../../src/linalg/sparse/csc.js";
import { symmetricEigenvalues } from "../../../src/linalg/index.js";
import { readMatrix } from "../../../src/linalg/sparse/matrix-input.js";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { StepSolver } from "../../../src/parts/cone/step-solver.js";
import { ConeSystem } from "../../../src/parts/cone/system.js";
import { scoped } from "../../../src/wasm/arena.js";
import { coneKktError, conflictMargin, dot, dualSlack, margin, plantedConeQp } from "../../support/cones.js";
import { apply, expectNear, randomEntries, randomRows, tabulate } from "../../support/plain-matrix.js";
import { seededRandom } from "../../support/random.js";

const diagonal = (...entries: number[]) =>
  tabulate(entries.length, entries.length, (i, j) => (i === j ? entries[i] : 0));
const method = "cone-trust-region";
const AS_IN_THE_PAPER = {
  method,
  precondition: false,
  extrapolate: false,
  tolerance: 1e-5,
} as const;

function randomSymmetric(random: () => number, n: number): number[][] {
  const half = randomRows(random, n, n);
  return tabulate(n, n, (i, j) => half[i][j] + half[j][i]);
}

describe("the ball solver", () => {
  const singular = { P: diagonal(0, 4), q: [-2.4, -6.4], radius: 1 };
  const hard = { P: diagonal(-2, 1), q: [0, -1], radius: 1 };

  it("takes Algorithm 4.1's steps on a singular convex problem", () => {
    expectNear(solveTrustRegion(singular, { maxIterations: 1 }).x, [0.124141, 0.331042], 1e-6);
    expect(solveTrustRegion(singular, { maxIterations: 5 }).objective).toBeCloseTo(-5.27993, 5);
    const { status, x, multiplier } = solveTrustRegion(singular, { tolerance: 1e-12 });
    expect(status).toBe("optimal");
    expectNear([...x, multiplier], [0.6, 0.8, 4], 1e-5);
  });

  it("reaches −7/6 in the hard case, where Algorithm 4.1 alone stops at −1/2", () => {
    const { status, x, objective } = solveTrustRegion(hard);
    expect([status, Math.abs(objective + 7 / 6) < 1e-8]).toEqual(["optimal", true]);
    expectNear([Math.abs(x[0]), x[1]], [Math.sqrt(8) / 3, 1 / 3], 1e-6);
    expect(solveTrustRegion(hard, { global: false }).objective).toBeCloseTo(-0.5, 7);
  });

  it("handles a zero gradient, a zero matrix and no variables", () => {
    expect(solveTrustRegion({ ...hard, q: [0, 0], radius: 3 })).toMatchObject({
      status: "optimal",
      objective: expect.closeTo(-9, 9),
    });
    expect(solveTrustRegion({ ...singular, q: [0, 0] })).toMatchObject({ status: "optimal", objective: 0 });
    expect(solveTrustRegion({ P: diagonal(0, 0), q: [3, 4], radius: 2 }).objective).toBeCloseTo(-10, 6);
    expect(solveTrustRegion({ P: [], q: [], radius: 1 }).status).toBe("optimal");
  });

  it.each([true, false])("meets the conditions of a global minimum from products alone, gapRule %s", (gapRule) => {
    for (let seed = 0; seed < 60; seed++) {
      const random = seededRandom(seed);
      const n = 1 + (seed % 23);
      const [size, pull, radius] = [0, 0, 0].map(() => 10 ** (6 * random() - 3));
      const P = randomSymmetric(random, n).map((row, i) =>
        row.map((v, j) => size * (v + (i === j && seed % 3 === 0 ? n : 0))),
      );
      const q = randomEntries(random, n).map((v) => pull * v);
      const { status, x, multiplier } = solveTrustRegion(
        { P: (v) => apply(P, v), q, radius },
        { gapRule, tolerance: 1e-10 },
      );
      expect(status, `seed ${seed}`).toBe("optimal");
      const scale = size * radius + pull;
      expect(Math.hypot(...x)).toBeLessThanOrEqual(radius * (1 + 1e-15));
      expect(Math.hypot(...apply(P, x).map((v, j) => v + q[j] + multiplier * x[j]))).toBeLessThan(1e-4 * scale);
      expect((symmetricEigenvalues(P)[0] + multiplier) * radius).toBeGreaterThan(-1e-4 * scale);
    }
  });

  it("reports limits and bad input", () => {
    expect(solveTrustRegion(singular, { maxIterations: 1 }).status).toBe("iteration-limit");
    expect(solveTrustRegion(singular, { timeLimit: 0 }).status).toBe("time-limit");
    expect(solveTrustRegion(singular, { onIteration: () => false }).status).toBe("cancelled");
    expect(solveTrustRegion({ ...singular, P: () => [NaN, 0] }).status).toBe("evaluation-error");
    expect(() => solveTrustRegion({ ...singular, radius: 0 })).toThrow(/radius/);
  });
});

describe("Algorithm 4.1", () => {
  it.each<[Cone, number]>([
    [{ type: "nonnegative", size: 6 }, 6],
    [{ type: "second-order", size: 6 }, 2],
    [{ type: "semidefinite", order: 3 }, 3],
  ])("keeps Lemma 4.1 on %o with an indefinite objective", (cone, degree) => {
    for (let seed = 0; seed < 5; seed++) {
      const random = seededRandom(seed);
      const start = scoped(() => [...new Cones([cone]).identity.data]);
      const A = [start, randomEntries(random, 6)];
      const problem = {
        P: randomSymmetric(random, 6),
        q: randomEntries(random, 6),
        A,
        b: apply(A, start),
        cones: [cone],
      };
      const iterates: Progress[] = [];
      const result = solveConeQP({ ...problem, start }, { ...AS_IN_THE_PAPER, onIteration: (at) => iterates.push(at) });
      expect(result.status).toBe("optimal");

      const central = iterates.filter(({ x, barrier: mu = NaN }) =>
        scoped(() => {
          const cones = new Cones([cone]);
          const [c, b] = [Vector.from(problem.q), Vector.from(problem.b)];
          const program = { Q: undefined, c, constant: 0, A: Csc.from(readMatrix("A", A)), b, cones, start: c };
          const solver = new StepSolver(program, new ConeSystem(program, false, false));
          cones.moveTo(Vector.from(x));
          solver.system.factor(mu, 1, 1);
          const slope = cones.scale(Vector.from(dualSlack(problem, x, [0, 0])), true).axpy(-mu, cones.identity);
          const y = new Vector(2);
          if (solver.project(slope, slope.clone(), y).norm2() >= 1) return false;
          const s = dualSlack(problem, x, y.scale(-1).toArray());
          expect(margin([cone], s)).toBeGreaterThan(0);
          expect(dot(x, s)).toBeLessThanOrEqual((degree + Math.sqrt(degree)) * mu);
          return true;
        }),
      );
      expect(central.length).toBeGreaterThan(3);
    }
  });

  it.each([AS_IN_THE_PAPER, { method } as const, {}])(
    "leaves a ridge point at which the gradient vanishes, with %o",
    (options) => {
      const cones: Cone[] = [{ type: "second-order", size: 3 }];
      for (const P of [diagonal(0, -2, 1), (v: Float64Array) => [0, -2 * v[1], v[2]]]) {
        const result = solveConeQP({ P, A: [[1, 0, 0]], b: [1], cones, start: [1, 0, 0] }, options);
        expect([result.status, result.objective]).toEqual(["optimal", expect.closeTo(-1, 4)]);
      }
    },
  );

  it("finds its own start, and takes §6's rule on the orthant", () => {
    const problem = { P: diagonal(1, 2), q: [-1, 1], cones: [{ type: "nonnegative", size: 2 }] } as const;
    expectNear(solveConeQP(problem, { ...AS_IN_THE_PAPER, gapRule: true }).x, [1, 0], 1e-4);
  });
});

describe("cone-trust-region with its defaults", () => {
  const ball = {
    P: diagonal(0, 0, 4),
    q: [0, -2.4, -6.4],
    A: [[1, 0, 0]],
    b: [1],
    cones: [{ type: "second-order", size: 3 }],
    start: [1, 0, 0],
  } as const;
  const follow = (problem: ConeQpInput, options: object) => {
    const iterates: Progress[] = [];
    const result = solveConeQP(problem, { method, ...options, onIteration: (at) => iterates.push(at) });
    return { ...result, iterates };
  };

  it("takes the ball solver's first step, and says that nothing helped", () => {
    const { iterates, x, message, methodsTried } = follow(ball, {});
    expectNear(iterates[1].x, [1, 0.124141, 0.331042], 1e-6);
    expectNear(x, [1, 0.6, 0.8], 1e-5);
    expect([message, methodsTried]).toEqual(["the optimality conditions hold within the tolerance", [method]]);
  });

  it("needs an iteration for each doubling that a small radius lacks", () => {
    const [wide, narrow] = [0.5, 1e-6].map((radius) => follow(ball, { radius }));
    expect(narrow.status).toBe("optimal");
    expect(narrow.iterations - wide.iterations).toBeGreaterThan(15);
    narrow.iterates.slice(0, 15).forEach(({ radius }, k) => expect(radius! / 2 ** k).toBeCloseTo(1e-6, 12));
  });

  it("stays feasible and within the radius, in the barrier's norm, by several steps of conjugate gradients", () => {
    const [n, random] = [12, seededRandom(1)];
    const P = randomSymmetric(random, n).map((row, i) => row.map((v, j) => v + (i === j ? n : 0)));
    const start = P.map(() => 1);
    const cones = [{ type: "nonnegative", size: n }] as const;
    const problem = { P, q: randomEntries(random, n).map((v) => 30 * v), A: [start], b: [n], cones, start };
    const { iterates, iterations, evaluations, status } = follow(problem, { tolerance: 1e-6 });
    expect(status).toBe("optimal");
    expect(evaluations.hessianProducts).toBeGreaterThan(1.5 * iterations);
    const shares = iterates.slice(1).map(({ x }, k) => {
      const { x: before, radius } = iterates[k];
      expect(dot(x, start)).toBeCloseTo(n, 9);
      return Math.hypot(...x.map((value, j) => value / before[j] - 1)) / radius!;
    });
    expect(Math.max(...shares)).toBeCloseTo(1, 6);
    expect(shares).toContain(0);
  });

  it.each([{}, { precondition: true, extrapolate: true }])("solves and refutes convex programs with %o", (options) => {
    for (let seed = 0; seed < 20; seed++) {
      const { problem, optimum } = plantedConeQp(seed);
      const result = solveConeQP(problem, { method, ...options });
      expect([seed, result.status, result.objective]).toEqual([seed, "optimal", expect.closeTo(optimum, 4)]);
      expect(coneKktError(problem, result)).toBeLessThan(1e-6);
      const { problem: conflict } = plantedConeQp(seed, "conflict");
      const { status, multipliers, message } = solveConeQP(conflict, { method, ...options });
      expect([seed, status, conflictMargin(conflict, multipliers) > -1e-5]).toEqual([seed, "infeasible", true]);
      expect(message).toMatch(/artificial variable/);
    }
  });
});
