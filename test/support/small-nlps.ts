// Small problems as plain functions with gradients, and a way to watch a solve.
import { minimize } from "../../src/index.js";

/** Hock–Schittkowski 71, whose optimum is 17.0140173. */
export const HS71 = {
  objective: ([a, b, c, d]) => a * d * (a + b + c) + c,
  gradient: ([a, b, c, d]) => [d * (2 * a + b + c), a * d, a * d + 1, a * (a + b + c)],
  constraints: [
    {
      value: ([a, b, c, d]) => a * b * c * d,
      gradient: ([a, b, c, d]) => [b * c * d, a * c * d, a * b * d, a * b * c],
      lower: 25,
    },
    { value: (x) => x.reduce((sum, v) => sum + v * v, 0), gradient: (x) => x.map((v) => 2 * v), equals: 40 },
  ],
  start: [1, 5, 5, 1],
  lower: 1,
  upper: 5,
};

export const circle = (squaredRadius: number) => ({
  value: ([a, b]) => a * a + b * b - squaredRadius,
  gradient: ([a, b]) => [2 * a, 2 * b],
  equals: 0,
});

/** x² + 1 = 0 */
export const NO_ROOT = {
  objective: ([a]) => a,
  gradient: () => [1],
  constraints: [{ value: ([a]) => a * a + 1, gradient: ([a]) => [2 * a], equals: 0 }],
  start: [3],
};

/** Hock–Schittkowski 61: at its start the linearized constraints conflict. The optimum is −143.646142. */
export const CONFLICT_AT_START = {
  objective: ([a, b, c]) => 4 * a * a + 2 * b * b + 2 * c * c - 33 * a + 16 * b - 24 * c,
  gradient: ([a, b, c]) => [8 * a - 33, 4 * b + 16, 4 * c - 24],
  constraints: [
    { value: ([a, b]) => 3 * a - 2 * b * b, gradient: ([, b]) => [3, -4 * b, 0], equals: 7 },
    { value: ([a, , c]) => 4 * a - c * c, gradient: ([, , c]) => [4, 0, -2 * c], equals: 11 },
  ],
  start: [0, 0, 0],
};

/** The result, and what `onIteration` was told. */
export function traced(problem, options) {
  const trace = [];
  const result = minimize(problem, { ...options, onIteration: (progress) => void trace.push(progress) });
  return { result, trace };
}

/** The problem with `watch(x, kind)` called before each evaluation of a function that is not marked linear. */
export function watched(problem, watch) {
  const wrap = (f, kind) => f && ((x) => (watch(x, kind), f(x)));
  return {
    ...problem,
    objective: wrap(problem.objective, "objective"),
    gradient: wrap(problem.gradient, "gradient"),
    constraints: problem.constraints?.map((row, i) =>
      row.linear
        ? row
        : { ...row, value: wrap(row.value, `value ${i}`), gradient: wrap(row.gradient, `gradient ${i}`) },
    ),
  };
}

export function withoutDerivatives(problem) {
  return {
    ...problem,
    gradient: undefined,
    constraints: problem.constraints?.map((row) => ({ ...row, gradient: undefined })),
  };
}

export const PLAIN_HS71 = withoutDerivatives(HS71);
