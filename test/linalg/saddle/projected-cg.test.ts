import { describe, expect, it } from "vitest";
import { diagonalMatrix } from "../../../src/linalg/sparse/blocks.js";
import { Csc } from "../../../src/linalg/sparse/csc.js";
import { projectedCg, type ProjectedCgOptions } from "../../../src/linalg/index.js";
import { readMatrix } from "../../../src/linalg/sparse/matrix-input.js";
import { augmentedSystem, cosineMeter, normalEquations } from "../../../src/linalg/saddle/projections.js";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { diagonalRows, withSpectrum } from "../../support/iterative.js";
import { apply, expectNear, inArena, randomEntries, randomRows, transposed } from "../../support/plain-matrix.js";
import { dot, norm, plus, range } from "../../support/plain-vector.js";
import { seededRandom } from "../../support/random.js";
import { cvxeqp3, sparseProduct } from "../../support/saddle.js";

const random = seededRandom(3);
const small = {
  P: withSpectrum(range(12).map((i) => 1 + i)),
  q: randomEntries(random, 12),
  A: randomRows(random, 4, 12),
  b: randomEntries(random, 4),
};
const projections = ["augmented", "normal"] as const;
const variants: ProjectedCgOptions[] = [
  { projection: "basis" },
  ...projections.flatMap((projection) =>
    (["none", "two-solve", "one-solve"] as const).flatMap((residualUpdate) =>
      [0, 3].map((refinements) => ({ projection, residualUpdate, refinements })),
    ),
  ),
];

describe.each(projections)("the %s projection", (projection) => {
  it(
    "is made accurate by refinement in Example 1",
    inArena(() => {
      const B = Csc.from(
        readMatrix("A", [
          [1000, 0, 1, 1],
          [1, 0.0001, 0.1, 0.1],
        ]),
      );
      const G = new Vector(4).fill(1);
      const P = projection === "normal" ? normalEquations(B, G) : augmentedSystem(B, diagonalMatrix(G));
      const [r, g, v] = [Vector.from([1000001.00001, 0.0001, 1000.1, 1000.1]), new Vector(4), new Vector(2)];
      P.solve(r, new Vector(2), g, v);
      expect(cosineMeter(B)(g)).toBeGreaterThan(1e-7);
      for (let step = 0; step < 2; step++) P.refine(r, g, v);
      expect(cosineMeter(B)(g)).toBeLessThan(1e-12);
      expectNear(g.toArray(), [1.020299e-17, 1.010096e-11, -5.101495e-15, -5.101495e-15], 1e-15);
    }),
  );

  it("reaches 1e-12 on CVXEQP3 with the residual update, and not without", () => {
    const problem = cvxeqp3(1000);
    const best = projectedCg(problem, { projection });
    expect(best.status).toBe("converged");
    expect(best.cosine).toBeLessThanOrEqual(1e-12);
    expect(dot(best.x, sparseProduct(problem.P, best.x, 1000)) / 2).toBeCloseTo(1175922.13897, 4);
    expectNear(sparseProduct(problem.A, best.x, 750), problem.b, 1e-11);

    const single = projectedCg(problem, { projection, refinements: 0 });
    expect(single).toMatchObject({ status: "converged", solves: single.iterations + 2 });

    const textbook = projectedCg(problem, { projection, residualUpdate: "none", refinements: 0 });
    expect(textbook.status).not.toBe("converged");
    expect(Math.min(...textbook.history)).toBeGreaterThan(1e-6);
    const symmetric = projectedCg(problem, {
      projection,
      residualUpdate: "none",
      projectedNorm: true,
      tolerance: 1e-8,
    });
    expect(symmetric.status).toBe("converged");
  });
});

describe("projectedCg", () => {
  it.each(["identity", "diagonal"] as const)(
    "gives the same iterates in every variant with the %s",
    (preconditioner) => {
      const { x: start } = projectedCg(small, { maxIterations: 0 });
      const [first, ...others] = variants.map(
        (variant) => projectedCg(small, { ...variant, preconditioner, start, maxIterations: 3 }).x,
      );
      for (const x of others) expectNear(x, first);
    },
  );

  it.each(variants)("satisfies the optimality conditions with %o", (variant) => {
    const { x, y, status, residual } = projectedCg(
      { ...small, P: (x) => apply(small.P, x) },
      { ...variant, tolerance: 1e-7 },
    );
    const gradient = plus(plus(apply(small.P, x), 1, small.q), 1, apply(transposed(small.A), y));
    expect(status).toBe("converged");
    expect(norm(gradient)).toBeLessThan(1e-6);
    expect(residual).toBeCloseTo(norm(gradient), 12);
    expectNear(apply(small.A, x), small.b);
  });

  it("ends in one step with G = P, even if that is indefinite off the null space", () => {
    const P = diagonalRows([-1, 2, 3, 4]);
    for (const projection of ["augmented", "basis"] as const) {
      const result = projectedCg(
        { P, q: [1, 1, 1, 1], A: [[1, 0.1, 0, 0]], b: [1] },
        { preconditioner: P, projection },
      );
      expect(result).toMatchObject({ status: "converged", iterations: 1 });
    }
  });

  it("stops on the trust radius, still feasible", () => {
    const [nearest, free] = [0, 100].map((maxIterations) => norm(projectedCg(small, { maxIterations }).x));
    const radius = (nearest + free) / 2;
    const { status, x } = projectedCg(small, { radius });
    expect(status).toBe("boundary");
    expect(norm(x)).toBeCloseTo(radius, 12);
    expectNear(apply(small.A, x), small.b);
    expect(projectedCg(small, { radius: nearest / 2 })).toMatchObject({ status: "boundary", iterations: 0 });
  });

  it("returns a direction of negative curvature, and follows it to a radius", () => {
    const problem = { ...small, P: withSpectrum(range(12).map((i) => i - 5.5)) };
    const { status, direction } = projectedCg(problem);
    expect(status).toBe("indefinite");
    expect(dot(direction!, apply(problem.P, direction!))).toBeLessThan(0);
    expectNear(apply(small.A, direction!), [0, 0, 0, 0], 1e-11);
    expect(norm(projectedCg(problem, { radius: 100 }).x)).toBeCloseTo(100, 9);
  });

  it.each([...projections, "basis"] as const)("reports dependent and contradictory rows with %s", (projection) => {
    const A = [...small.A, plus(small.A[0], 2, small.A[1])];
    const sum = small.b[0] + 2 * small.b[1];
    expect(projectedCg({ ...small, A, b: [...small.b, sum] }, { projection })).toMatchObject({
      status: "converged",
      rank: 4,
    });
    expect(projectedCg({ ...small, A, b: [...small.b, sum + 1] }, { projection }).status).toBe("inconsistent");
  });

  it("works with no constraints, no freedom, a relative tolerance and a cancellation", () => {
    expectNear(projectedCg({ P: diagonalRows([2, 4]), q: [2, 2] }).x, [-1, -0.5]);
    expect(projectedCg({ P: [[1]], q: [1e6], A: [[3]], b: [1] })).toMatchObject({ status: "converged", iterations: 0 });
    expect(projectedCg(small, { relativeTolerance: 0.1 }).iterations).toBeLessThan(5);
    expect(projectedCg(small, { onIteration: () => false })).toMatchObject({ status: "cancelled", iterations: 1 });
  });

  it.each([
    ["options.preconditioner", { preconditioner: diagonalRows(range(12).fill(-1)) }],
    ["options.preconditioner", { preconditioner: small.P, projection: "normal" }],
    ["options.projectedNorm", { preconditioner: "diagonal", projectedNorm: true }],
    ["options.radius", { projection: "basis", radius: 1 }],
  ] as const)("names a bad %s", (field, options) => {
    expect(() => projectedCg(small, options)).toThrow(expect.objectContaining({ field }));
  });
});
