import { describe, expect, it } from "vitest";
import { expr, minimize, Model, solve, sum, type Options } from "../../../src/index.js";
import { expectNear } from "../../support/plain-matrix.js";
import { range } from "../../support/plain-vector.js";
import { expectKktPoint } from "../../support/verify.js";

type Variables = ReturnType<Model["variables"]>;
type Term = ReturnType<typeof expr>;

function modelOf(start: number[], terms: (x: Variables) => Term[]): Model {
  const model = new Model();
  model.minimize(sum(terms(model.variables("x", start.length, { start }))));
  return model;
}

const rosenbrock = (n: number) =>
  modelOf(
    range(n).map((i) => (i + 1) / (n + 1)),
    (x) => range(n - 1).map((i) => expr`100 * (${x[i + 1]} - ${x[i]}^2)^2 + (${x[i + 1]} - 1)^2`),
  );
const cosine = (n: number) =>
  modelOf(range(n).fill(1), (x) => range(n - 1).map((i) => expr`cos(${x[i]}^2 - ${x[i + 1]} / 2)`));
/** A ridge point at the origin, and minima of −¼ at x₀ = ±1. */
const wells = (start: number[]) =>
  modelOf(start, (x) => [
    expr`${x[0]}^4 / 4 - ${x[0]}^2 / 2`,
    ...range(start.length - 1).map((i) => expr`${i + 1} * ${x[i + 1]}^2`),
  ]);

describe.each([
  { method: "truncated-newton" },
  { method: "truncated-newton", preconditioning: "always", truncation: "model" },
  { method: "truncated-newton", preconditioning: "never", truncation: "residual" },
  { method: "truncated-newton", planarThreshold: 0.7 },
  { method: "curvilinear-newton" },
  { method: "curvilinear-newton", curvature: "lanczos" },
] as Options[])("%o", (options) => {
  it("solves nonconvex problems with products alone", () => {
    const valley = solve(rosenbrock(30), options);
    expect(valley.status).toBe("optimal");
    expectNear(valley.x.map(Math.abs), range(30).fill(1), 1e-6);
    expect(valley.evaluations.hessian).toBe(0);
    const objective = (x: ArrayLike<number>) =>
      range(39).reduce((total, i) => total + Math.cos(x[i] ** 2 - x[i + 1] / 2), 0);
    const waves = solve(cosine(40), options);
    expectKktPoint({ objective }, waves);
    expect(waves.objective).toBeLessThan(-37);
  });

  it("solves plain functions, with a fixed variable and a domain that ends", () => {
    const problem = {
      objective: (x: ArrayLike<number>) => x[0] - Math.log(x[0]) + (x[1] - x[2]) ** 2,
      start: [30, 0, 0],
      lower: [-Infinity, -Infinity, 3],
      upper: [Infinity, Infinity, 3],
    };
    const result = minimize(problem, options);
    expectKktPoint(problem, result);
    expectNear(result.x, [1, 3, 3], 1e-5);
  });

  it("takes a problem whose variables are all fixed", () => {
    const result = minimize({ objective: (x) => x[0] * x[1], start: [0, 0], lower: [2, 3], upper: [2, 3] }, options);
    expect(result).toMatchObject({ status: "optimal", objective: 6 });
  });

  it("converges where the objective has no digits left to fall by", () => {
    const result = solve(
      modelOf([3, -2], (x) => [expr`1e12 + exp(${x[0]}) - ${x[0]} + (${x[1]} - ${x[0]})^2`]),
      options,
    );
    expect(result.status).toBe("optimal");
    expectNear(result.x, [0, 0], 1e-7);
  });

  it("tells what it cannot solve", () => {
    expect(
      solve(
        modelOf([0, 1], (x) => [expr`${x[0]} + ${x[1]}^2`]),
        options,
      ).status,
    ).toBe("unbounded");
    expect(
      solve(
        modelOf([1], (x) => [expr`-${x[0]}^2`]),
        options,
      ).status,
    ).toBe("unbounded");
    expect(
      solve(
        modelOf([-1], (x) => [expr`sqrt(${x[0]})`]),
        options,
      ).status,
    ).toBe("evaluation-error");
    expect(() => minimize({ objective: (x) => x[0], start: [1], lower: 0 }, options)).toThrow(/bounds/);
  });
});

describe("truncated-newton", () => {
  const method = "truncated-newton";
  const counts = (model: Model, preconditioning: "always" | "never") => {
    const { x, iterations, evaluations } = solve(model, { method, preconditioning, truncation: "model" });
    return { x, iterations, products: evaluations.hessianProducts };
  };

  it("is the same with and without the preconditioner unless a solve reaches h steps", () => {
    const engval = modelOf(range(1000).fill(2), (x) =>
      range(999).map((i) => expr`(${x[i]}^2 + ${x[i + 1]}^2)^2 - 4 * ${x[i]} + 3`),
    );
    expect(counts(engval, "always")).toEqual(counts(engval, "never"));
    expect(solve(engval, { method }).objective).toBeCloseTo(1108.195, 3);
    expect(counts(rosenbrock(30), "always").products).not.toBe(counts(rosenbrock(30), "never").products);
  });

  it("tightens its inner solves on an ill-conditioned problem", () => {
    const graded = modelOf(range(8).fill(1), (x) =>
      range(8).map((i) => expr`${20 ** i} * (${x[i]} - ${1 + 5 ** -i})^2`),
    );
    const [adaptive, fixed] = (["adaptive", "model"] as const).map((truncation) =>
      solve(graded, { method, truncation }),
    );
    expectNear(
      adaptive.x,
      range(8).map((i) => 1 + 5 ** -i),
      1e-8,
    );
    expect(adaptive.iterations).toBeLessThan(fixed.iterations);
  });
});

describe("curvilinear-newton", () => {
  const method = "curvilinear-newton";

  it.each([
    ["starts on", [0]],
    ["starts on", range(300).fill(0)],
    ["is drawn to", [0, 1, 1, 1]],
  ])("leaves by itself a ridge point that it %s, where truncated-newton has to be moved on", (_how, start) => {
    const [own, moved] = ([method, "truncated-newton"] as const).map((method) => solve(wells(start), { method }));
    for (const { objective, x } of [own, moved]) expectNear([objective, Math.abs(x[0])], [-0.25, 1], 1e-7);
    expect(own).toMatchObject({ status: "optimal", methodsTried: [method] });
    expect(own.message).not.toContain("a lower point");
    expect(moved.message).toContain("a lower point");
  });

  it("first tries x + s + d, where truncated-newton tries x + s", () => {
    const firstTrial = (method: Options["method"]) => {
      let trials: number[] = [];
      const well = {
        objective: ([a]: Float64Array) => (trials.push(a), a ** 4 / 4 - a ** 2 / 2),
        gradient: ([a]: Float64Array) => [a ** 3 - a],
        hessianProduct: ([a]: Float64Array, w: number, _y: unknown, [v]: Float64Array) => [w * (3 * a * a - 1) * v],
        start: [0.1],
      };
      const onIteration = ({ iteration }) => void (iteration === 0 && (trials = []));
      minimize(well, { method, scaling: false, maxIterations: 1, onIteration } as Options);
      return trials[0];
    };
    // s = −g / |H|, and d is the unit vector downhill.
    const s = 0.099 / 0.97;
    expectNear([firstTrial(method), firstTrial("truncated-newton")], [0.1 + s + 1, 0.1 + s], 1e-12);
  });

  it("stays at a minimum that is not isolated", () => {
    const ring = modelOf([0.6, 0.8], (x) => [expr`(${x[0]}^2 + ${x[1]}^2 - 1)^2`]);
    expect(solve(ring, { method })).toMatchObject({ status: "optimal", iterations: 0 });
  });
});
