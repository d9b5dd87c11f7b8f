// Every method on random problems whose answer is known by construction.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Model, dot, expr, solve, sum } from "../../src/index.js";
import { NAMED_METHODS, unlessRefused } from "../support/methods.js";
import { seededRandom } from "../support/random.js";
import { kktErrors } from "../support/verify.js";

const shapes = fc.record({
  seed: fc.integer({ min: 1, max: 1e9 }),
  n: fc.integer({ min: 2, max: 6 }),
  equalities: fc.integer({ min: 0, max: 2 }),
  inequalities: fc.constantFrom(0, 0, 1, 3),
  bounded: fc.boolean(),
  kind: fc.constantFrom("quadratic", "convex", "nonconvex"),
});

/**
 * Functions a·d + b·‖d‖² + c·Σd⁴ of d = x − x*, with multipliers chosen first and the objective's slope made to fit.
 * A conflict adds a row that contradicts a linear one.
 */
function planted({ seed, n, equalities, inequalities, bounded, kind }, conflict = false) {
  const random = seededRandom(seed);
  const between = (low, high) => low + (high - low) * Math.abs(random() % 1);
  const vector = (size) => Array.from({ length: n }, () => between(-size, size));
  const solution = vector(2);
  const rows = Array.from({ length: equalities + inequalities }, (_, i) => {
    const curved =
      kind === "nonconvex" ? between(-0.5, 0.5) : kind === "convex" && i >= equalities ? between(0, 0.5) : 0;
    if (i < equalities) return { a: vector(1), b: curved, c: 0, lower: 0, upper: 0, y: between(-1, 1) };
    return i % 2
      ? { a: vector(1), b: curved, c: 0, upper: 1, y: 0 }
      : { a: vector(1), b: curved, c: 0, upper: 0, y: between(0.1, 1) };
  });
  const lower = solution.map((value, j) => (bounded ? value - (j === 0 ? 0 : 1) : -Infinity));
  const slope = solution.map(
    (_, j) => (bounded && j === 0 ? 0.5 : 0) - rows.reduce((total, { a, y }) => total + a[j] * y, 0),
  );
  const objective = { a: slope, b: kind === "nonconvex" ? -0.5 : between(0.1, 1), c: kind === "quadratic" ? 0 : 0.1 };
  if (conflict) {
    const a = vector(1);
    const gap = between(0.01, 1);
    rows.push(
      { a, b: 0, c: 0, upper: 0, lower: inequalities ? undefined : 0 },
      { a, b: 0, c: 0, lower: gap, upper: inequalities ? undefined : gap },
    );
  }

  const plain =
    ({ a, b, c }) =>
    (x) =>
      solution.reduce(
        (total, value, j) => total + a[j] * (x[j] - value) + b * (x[j] - value) ** 2 + c * (x[j] - value) ** 4,
        0,
      );
  const model = new Model();
  const d = model.variables("x", n, { lower, start: vector(3) }).map((x, j) => expr`${x} - ${solution[j]}`);
  const modelled = ({ a, b, c }) =>
    sum(dot(a, d), b ? expr`${b} * ${dot(d, d)}` : 0, c ? sum(d, (e) => expr`${c} * ${e}^4`) : 0);
  model.minimize(modelled(objective));
  for (const row of rows) model.constraint(modelled(row), { lower: row.lower, upper: row.upper });
  const constraints = rows.map((row) => ({ value: plain(row), lower: row.lower, upper: row.upper }));
  return { model, functions: { objective: plain(objective), lower, constraints } };
}

describe.each(["auto", ...NAMED_METHODS])("%s", (method) => {
  const attempt = (model) =>
    unlessRefused(() => solve(model, { method, maxIterations: method === "auto" ? 3000 : 100 }));
  const runs = { seed: 11, numRuns: method === "auto" ? 150 : 40 };

  test("claims no false optimum, and no false verdict on a convex problem", () => {
    fc.assert(
      fc.property(shapes, (shape) => {
        const { model, functions } = planted(shape);
        const result = attempt(model);
        if (!result) return;
        if (result.status === "optimal")
          expect(Math.max(...Object.values(kktErrors(functions, result)))).toBeLessThan(1e-6);
        if (shape.kind === "nonconvex") return;
        expect(["infeasible", "unbounded"]).not.toContain(result.status);
        if (method === "auto") expect(result.status).toBe("optimal");
        if (result.status === "optimal") expect(Math.abs(result.objective)).toBeLessThan(1e-6);
      }),
      runs,
    );
  });

  test("never solves a problem with a conflict", () => {
    fc.assert(
      fc.property(shapes, (shape) => {
        const result = attempt(planted(shape, true).model);
        if (result) expect(["optimal", "acceptable", "unbounded"]).not.toContain(result.status);
        if (method === "auto") expect(result.status).toBe("infeasible");
      }),
      { ...runs, numRuns: runs.numRuns / 2 },
    );
  });
});
