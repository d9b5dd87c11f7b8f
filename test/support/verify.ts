// First-order errors of a result, recomputed from plain functions with no help from the library.
import { expect } from "vitest";

/** The gradient by central differences. */
export function slopeOf(f, x) {
  return Array.from(x, (value, j) => {
    const h = 1e-6 * Math.max(1, Math.abs(value));
    const at = (offset) => f(Float64Array.from(x, (entry, k) => (k === j ? entry + offset : entry)));
    return (at(h) - at(-h)) / (2 * h);
  });
}

const entry = (bound, j, absent) => (typeof bound === "number" ? bound : (bound?.[j] ?? absent));

/** `problem` is what `minimize` takes, with scalar constraints. `sense` is −1 if the result is of its maximization. */
export function kktErrors(problem, { x, multipliers: y, boundMultipliers: z }, sense = 1) {
  const residual = slopeOf(problem.objective, x);
  let size = Math.max(1, ...residual.map(Math.abs));
  const ranges = Array.from(x, (value, j) => ({
    value,
    lower: entry(problem.lower, j, -Infinity),
    upper: entry(problem.upper, j, Infinity),
    push: -sense * z[j],
  }));
  (problem.constraints ?? []).forEach(
    ({ value, equals, lower = equals ?? -Infinity, upper = equals ?? Infinity }, i) => {
      slopeOf(value, x).forEach((slope, j) => {
        residual[j] += y[i] * slope;
        size = Math.max(size, Math.abs(y[i] * slope));
      });
      ranges.push({ value: value(x), lower, upper, push: sense * y[i] });
    },
  );
  const errors = {
    violation: 0,
    stationarity: Math.max(0, ...residual.map((r, j) => Math.abs(r - z[j]))) / size,
    complementarity: 0,
  };
  for (const { value, lower, upper, push } of ranges) {
    const scale = Math.max(1, Math.abs(value));
    const room = Math.max(0, push > 0 ? upper - value : value - lower) / scale;
    errors.violation = Math.max(errors.violation, (lower - value) / scale, (value - upper) / scale);
    errors.complementarity = Math.max(errors.complementarity, (Math.abs(push) / size) * Math.min(1, room));
  }
  return errors;
}

/** Requires a solved status, and that the point bears it out. */
export function expectKktPoint(problem, result, tolerance = 1e-6, sense = 1) {
  expect(["optimal", "acceptable"], result.message).toContain(result.status);
  for (const [name, error] of Object.entries(kktErrors(problem, result, sense))) {
    expect(error, name).toBeLessThanOrEqual(tolerance);
  }
}
