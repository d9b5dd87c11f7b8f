import { expect, test } from "vitest";
import { maximize, minimize } from "../../src/index.js";

/** The largest product ab on the disc of radius √2 with a ≤ 0.6, where b = √1.64. */
const problem = {
  objective: ([a, b]) => a * b,
  start: [0.3, 0.5],
  lower: 0,
  upper: [0.6, 9],
  constraints: [{ value: ([a, b]) => a * a + b * b, gradient: ([a, b]) => [2 * a, 2 * b], upper: 2 }],
};
const gradient = ([a, b]) => [b, a];
const hessian = (_x, weight, [y]) => [
  [2 * y, 0],
  [weight, 2 * y],
];
const hessianProduct = (_x, weight, [y], [u, v]) => [2 * y * u + weight * v, weight * u + 2 * y * v];

test.each([{}, { gradient }, { gradient, hessian }, { gradient, hessianProduct }])(
  "a maximum has its own sign, and the multipliers of the function as written (%#)",
  (derivatives) => {
    const seen = [];
    const result = maximize({ ...problem, ...derivatives }, { onIteration: ({ objective }) => seen.push(objective) });
    const { x, multipliers: y, boundMultipliers: z } = result;
    expect(result.status).toBe("optimal");
    expect(result.objective).toBeCloseTo(0.6 * Math.sqrt(1.64), 7);
    expect(seen.at(-1)).toBeCloseTo(result.objective, 5);
    gradient(x).forEach((slope, j) => expect(slope + 2 * x[j] * y[0] - z[j]).toBeCloseTo(0, 6));
    expect(maximize({ ...problem, ...derivatives }, { warmStart: result }).iterations).toBeLessThan(result.iterations);
  },
);

test("it takes the steps that minimize takes on the negated function", () => {
  const options = { method: "interior-point" } as const;
  const highest = maximize({ ...problem, gradient, hessian }, options);
  const negated = {
    objective: (x) => -problem.objective(x),
    gradient: (x) => gradient(x).map((slope) => -slope),
    hessian: (x, weight, y) => hessian(x, -weight, y),
  };
  const { x, iterations } = minimize({ ...problem, ...negated }, options);
  expect(highest).toMatchObject({ x, iterations });
});

test("a function with no ceiling is unbounded", () => {
  const { status, objective } = maximize({ objective: ([a]) => a * a, start: [1] });
  expect([status, objective > 1e6]).toEqual(["unbounded", true]);
});
