// Random problems with a planted solution, conflict or ray.
import { describe, expect, it } from "vitest";
import type { Options } from "../../../src/solve/options.js";
import { solveQP } from "../../../src/solve/solve-qp.js";
import {
  badlyScaled,
  farkasMargin,
  kktError,
  nonconvexQp,
  objectiveAt,
  plantedQp,
  withConflict,
  withRay,
  type DenseQp,
} from "../../support/qp.js";
import { fuzzRuns } from "../../support/runs.js";
import { CONVEX_VARIANTS, STRICTLY_CONVEX_VARIANTS } from "./variants.js";

const SEEDS = fuzzRuns(30);
const sizeOf = (seed: number) => ({ n: 1 + (seed % 11), m: (7 * seed) % 17 });
const semidefinite = (seed: number) => plantedQp(seed, { ...sizeOf(seed), rank: seed % 4 });

/** Lists the seeds for which `fault` has something to say. */
function expectNoFault(fault: (seed: number) => string | false): void {
  const faults = Array.from({ length: SEEDS }, (_, seed) => [seed, fault(seed)]).filter(([, found]) => found);
  if (faults.length > 0) expect.fail(`${faults.length} seeds fail: ${faults.join("; ")}`);
}

function unsolved(problem: DenseQp, options: Options): string | false {
  const { status, x, multipliers } = solveQP(problem, options);
  const error = kktError(problem, x, multipliers);
  return (status !== "optimal" || !(error < 1e-3)) && `${status} ${error}`;
}

const INTERIOR_VARIANTS: Options[] = [
  { start: "affine" as const },
  { start: "ones" as const, equilibrate: false },
  { steps: "equal" as const },
  { centering: 0.2 },
  { correctors: 3 },
  { linearSolver: "normal" as const },
  { linearSolver: "projected-cg" as const },
].map((settings) => ({ method: "qp-interior-point", ...settings }));

describe.each([...STRICTLY_CONVEX_VARIANTS, ...INTERIOR_VARIANTS])("%j", (options) => {
  it("solves strictly convex problems", () =>
    expectNoFault((seed) => unsolved(plantedQp(seed, sizeOf(seed)), options)));
});

describe.each(CONVEX_VARIANTS)("%j", (options) => {
  it("solves linear and semidefinite problems", () => expectNoFault((seed) => unsolved(semidefinite(seed), options)));

  it("is indifferent to scale, and to bounds too distant to matter", () =>
    expectNoFault((seed) => {
      const problem = semidefinite(seed);
      const { factor, ...scaled } = badlyScaled(seed, problem, 4);
      const boxed = { ...problem, upper: problem.upper.map((bound) => Math.min(bound, 10 ** (7 + (seed % 24)))) };
      const [plain, ...others] = [problem, scaled, boxed].map((form) => solveQP(form, options));
      const errors = [
        (others[0].objective - factor * plain.objective) / Math.max(1, factor),
        others[1].objective - plain.objective,
      ];
      return (others.some(({ status }) => status !== "optimal") || !(Math.hypot(...errors) < 1e-5)) && `${errors}`;
    }));

  it("proves a conflict, also beside a ray", () =>
    expectNoFault((seed) => {
      const base = [plantedQp(seed, sizeOf(seed)), semidefinite(seed), withRay(seed, semidefinite(seed))][seed % 3];
      const problem = withConflict(seed, base);
      const { status, multipliers } = solveQP(problem, options);
      return (status !== "infeasible" || !(farkasMargin(problem, multipliers) > 0)) && status;
    }));

  it("finds a ray", () =>
    expectNoFault((seed) => {
      const problem = withRay(seed, semidefinite(seed));
      const { status, x } = solveQP(problem, options);
      return (
        (status !== "unbounded" || !(objectiveAt({ q: problem.q }, x) < -1e6 * Math.max(...problem.q.map(Math.abs)))) &&
        status
      );
    }));

  it("goes on from an earlier result after the data change", () =>
    expectNoFault((seed) => {
      const problem = plantedQp(seed, sizeOf(seed));
      const warmStart = solveQP(problem, options);
      const widened = {
        ...problem,
        q: problem.q.map((entry, j) => entry + 0.2 * Math.sin(j)),
        u: problem.u.map((u) => u + 0.1),
      };
      return unsolved(widened, { ...options, warmStart });
    }));
});

it.each<Options>([{}, { method: "qp-interior-point" }, { method: "interior-point" }])(
  "%j reaches a near bound beside one that stands for none",
  (options) => {
    for (const far of [1e6, 1e11, 1e15]) {
      expect(solveQP({ q: [1.1], lower: -0.25, upper: far }, options).x[0]).toBeCloseTo(-0.25, 6);
      expect(solveQP({ q: [-1.1], lower: -far, upper: 0.25 }, options).x[0]).toBeCloseTo(0.25, 6);
    }
  },
);

it("interior-point takes no size from a huge box around a strictly convex problem", () =>
  expectNoFault((seed) => {
    const [problem, far] = [plantedQp(seed, { n: 4 + (seed % 7), m: 9 }), 10 ** (12 + (seed % 7))];
    const [free, boxed] = [Infinity, far].map((bound) =>
      solveQP({ ...problem, lower: -bound, upper: bound }, { method: "interior-point" }),
    );
    return !(Math.abs(boxed.objective - free.objective) < 1e-5) && `${boxed.objective - free.objective}`;
  }));

describe("nonconvex problems", () => {
  it.each<Options>([{}, { method: "qp-active-set" }, { method: "qp-active-set", start: "big-m-one" }])(
    "are solved by %j",
    (options) => expectNoFault((seed) => unsolved(nonconvexQp(seed, sizeOf(seed)), options)),
  );

  it.each(["project", "stop"] as const)("in a box are solved by gradient projection with subspace %s", (subspace) =>
    expectNoFault((seed) =>
      unsolved(nonconvexQp(seed, { n: 1 + (seed % 30), m: 0 }), { method: "qp-gradient-projection", subspace }),
    ),
  );
});

describe("gradient projection", () => {
  it("solves semidefinite problems in a box, and finds their rays", () =>
    expectNoFault((seed) => {
      const problem = plantedQp(seed, { n: 2 + (seed % 9), m: 0, rank: seed % 3 });
      const { P, q } = withRay(seed, problem);
      const { status } = solveQP({ P, q }, { method: "qp-gradient-projection" });
      return (status !== "unbounded" && status) || unsolved(problem, { method: "qp-gradient-projection" });
    }));
});

describe.each(["kkt", "schur-complement", "null-space"] as const)("qp-equality by %s", (linearSolver) => {
  const options = { method: "qp-equality", linearSolver } as const;
  /** Equalities that hold at (1, …, 1). With more rows than variables they are dependent. */
  const equalities = ({ P, q, A }: Required<DenseQp>) => {
    const sides = A.map((row) => row.reduce((sum, entry) => sum + entry));
    return { P, q, A, l: sides, u: sides };
  };

  it("allows dependent rows", () =>
    expectNoFault((seed) => unsolved(equalities(plantedQp(seed, sizeOf(seed))), options)));

  it("proves a conflict", () =>
    expectNoFault((seed) => {
      const { P, q, A, l } = equalities(plantedQp(seed, { n: 1 + (seed % 7), m: 1 + (seed % 5) }));
      const sides = [...l, 2 * l[0] + 0.1];
      const { status } = solveQP({ P, q, A: [...A, A[0].map((entry) => 2 * entry)], l: sides, u: sides }, options);
      return status !== "infeasible" && status;
    }));

  it.skipIf(linearSolver === "schur-complement")("finds rays of zero and of negative curvature", () =>
    expectNoFault((seed) => {
      const { P, q, ...rest } = equalities(plantedQp(seed, { n: 6 + (seed % 5), m: seed % 3, rank: 2 }));
      const { status } = solveQP(
        {
          P: P.map((row) => row.map((entry) => (seed % 2 ? -entry : entry))),
          q: q.map((_, j) => Math.sin(seed + j)),
          ...rest,
        },
        options,
      );
      return status !== "unbounded" && status;
    }),
  );
});
