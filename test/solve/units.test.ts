// A change of units, or a constant in the objective, changes neither the status nor the solution.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Model, QpSolver, dot, expr, minimize, solve, solveConeQP, solveTrustRegion, sum } from "../../src/index.js";
import { objectiveAt as coneObjective, margin, partsOf, plantedConeQp } from "../support/cones.js";
import { plantedQp, toProblem, withConflict, withRay } from "../support/qp.js";
import { seededRandom } from "../support/random.js";
import { inUnits, powersOfTen } from "../support/units.js";

const seeds = fc.integer({ min: 1, max: 1e9 });
const forSeeds = (numRuns, body) => fc.assert(fc.property(seeds, body), { seed: 5, numRuns });
const list = (length, entry) => Array.from({ length }, (_, k) => entry(k));
const distance = (x, { variables }, solution) =>
  Math.max(...solution.map((value, j) => Math.abs(x[j] * variables[j] - value)));

/** A strictly convex problem in d = x − x*, whose functions are a·d + b·‖d‖² + c·Σd⁴. Its multipliers come first. */
function planted(seed, conflict = false) {
  const random = seededRandom(seed);
  const between = (low, high) => low + (high - low) * random();
  const n = 3 + Math.floor(4 * random());
  const vector = (size) => list(n, () => between(-size, size));
  const solution = vector(2);
  const rows = [
    { a: vector(1), b: 0, c: 0, lower: 0, upper: 0, y: between(-1, 1) },
    { a: vector(1), b: between(0, 0.5), c: 0, upper: 0, y: between(0.1, 1) },
    { a: vector(1), b: between(0, 0.5), c: 0, upper: 1, y: 0 },
  ].filter(() => random() < 0.7);
  const bounded = random() < 0.5;
  const slope = list(n, (j) => (bounded && j === 0 ? 0.5 : 0) - rows.reduce((total, { a, y }) => total + a[j] * y, 0));
  if (conflict) rows.push({ a: vector(0), b: 1, c: 0, upper: 1 }, { a: list(n, () => 1), b: 0, c: 0, lower: n });
  const lower = solution.map((value, j) => (bounded ? value - (j === 0 ? 0 : 1) : -Infinity));
  const units = powersOfTen(random, n, rows.length);
  const perVariable = (values) => values.map((value, j) => value / units.variables[j]);
  const scaled = ({ lower = -Infinity, upper = Infinity, ...terms }, i) => {
    const factor = units.rows[i];
    return { ...terms, factor, lower: lower * factor, upper: upper * factor };
  };
  return {
    solution,
    units,
    objective: { a: slope, b: between(0.1, 1), c: 0.1, factor: units.objective, constant: random() < 0.5 ? 100 : 0 },
    rows: rows.map(scaled),
    variables: { start: perVariable(vector(3)), lower: perVariable(lower) },
  };
}

function asModel({ solution, units, objective, rows, variables }, options) {
  const model = new Model();
  const d = model
    .variables("x", solution.length, variables)
    .map((x, j) => expr`${units.variables[j]} * ${x} - ${solution[j]}`);
  const modelled = ({ a, b, c, factor, constant = 0 }) =>
    expr`${factor} * ${sum(constant, dot(a, d), b ? expr`${b} * ${dot(d, d)}` : 0, c ? sum(d, (e) => expr`${c} * ${e}^4`) : 0)}`;
  model.minimize(modelled(objective));
  for (const row of rows) model.constraint(modelled(row), { lower: row.lower, upper: row.upper });
  return solve(model, options);
}

function asFunctions({ solution, units, objective, rows, variables }, options) {
  const plain =
    ({ a, b, c, factor, constant = 0 }) =>
    (x) => {
      const d = solution.map((value, j) => units.variables[j] * x[j] - value);
      return factor * d.reduce((total, e, j) => total + a[j] * e + b * e ** 2 + c * e ** 4, constant);
    };
  const constraints = rows.map((row) => ({ value: plain(row), lower: row.lower, upper: row.upper }));
  return minimize({ ...variables, objective: plain(objective), constraints }, options);
}

describe.each([
  ["a model", asModel],
  ["functions", asFunctions],
])("%s in other units", (_, run) => {
  test("has the planted solution", () => {
    forSeeds(120, (seed) => {
      const problem = planted(seed);
      const { status, x } = run(problem);
      expect(status).toBe("optimal");
      expect(distance(x, problem.units, problem.solution)).toBeLessThan(2e-5);
    });
  });

  test("is still infeasible", () => {
    forSeeds(15, (seed) => void expect(run(planted(seed, true), { maxIterations: 400 }).status).toBe("infeasible"));
  });

  test("goes on from a warm start at its solution", () => {
    forSeeds(20, (seed) => {
      const problem = planted(seed);
      const cold = run(problem);
      const warm = run(problem, { warmStart: JSON.parse(JSON.stringify(cold)) });
      expect(warm.status).toBe("optimal");
      expect(warm.iterations).toBeLessThan(cold.iterations);
      expect(distance(warm.x, problem.units, problem.solution)).toBeLessThan(2e-5);
    });
  });
});

describe("a quadratic program in other units", () => {
  const sized = (seed) => plantedQp(seed, { n: 2 + (seed % 9), m: seed % 7 });
  const changed = (seed, dense) => {
    const units = powersOfTen(seededRandom(seed), dense.q.length, dense.A.length);
    return { units, problem: inUnits(toProblem(dense), units) };
  };

  test.each(["auto", "qp-interior-point", "qp-active-set"])("has the same solution by %s", (method) => {
    forSeeds(60, (seed) => {
      const { units, problem } = changed(seed, sized(seed));
      const { status, x } = solve(problem, { method });
      expect(status).toBe("optimal");
      expect(distance(x, units, [...solve(toProblem(sized(seed))).x])).toBeLessThan(1e-3);
    });
  });

  test.each([
    ["infeasible", withConflict],
    ["unbounded", withRay],
  ])("is still %s", (status, spoil) => {
    forSeeds(40, (seed) => {
      expect(solve(changed(seed, spoil(seed, plantedQp(seed, { n: 6, m: 3 }))).problem).status).toBe(status);
    });
  });

  test("is solved again after an update that changes every size", () => {
    const solver = new QpSolver({
      P: [
        [2e18, 0],
        [0, 2e-12],
      ],
      q: [-2e9, -4e-6],
      A: [[1e9, 1e-6]],
      u: [2],
    });
    for (const factor of [1, 1e-7, 1e7]) {
      solver.update({ q: [-2e9 * factor, -4e-6 * factor], u: [2 * factor] });
      const { status, x } = solver.solve();
      expect(status).toBe("optimal");
      expect(distance(x, { variables: [1e9 / factor, 1e-6 / factor] }, [0.5, 1.5])).toBeLessThan(1e-6);
    }
    solver.dispose();
  });
});

describe("a problem over cones in other units", () => {
  /** Each cone has one unit, as any other change would bend it. */
  function changed(seed, { P, q, A, b, cones }) {
    const { variables, rows, objective } = powersOfTen(seededRandom(seed), cones.length, A.length);
    const unit = partsOf(cones, q).flatMap((part, k) => part.map(() => variables[k]));
    const scaled = (row, factor) => row.map((value, j) => value * (unit[j] * factor));
    const problem = {
      P: P.map((row, i) => row.map((value, j) => value * (unit[i] * unit[j]) * objective)),
      q: scaled(q, objective),
      A: A.map((row, i) => scaled(row, rows[i])),
      b: b.map((value, i) => value * rows[i]),
      cones,
    };
    return { unit, problem };
  }

  test("has the planted optimum", () => {
    forSeeds(40, (seed) => {
      const { problem: original, optimum } = plantedConeQp(seed);
      const { unit, problem } = changed(seed, original);
      const result = solveConeQP(problem);
      const x = result.x.map((value, j) => value * unit[j]);
      expect(["optimal", "acceptable"]).toContain(result.status);
      expect(margin(original.cones, x)).toBeGreaterThan(-1e-6);
      expect(Math.abs(coneObjective(original, x) - optimum)).toBeLessThan(1e-4 * Math.max(1, Math.abs(optimum)));
    });
  });

  test.each([
    ["conflict", "infeasible"],
    ["ray", "unbounded"],
  ])("with a %s is %s", (plant, expected) => {
    const statuses = list(40, (k) => solveConeQP(changed(k + 90, plantedConeQp(k + 90, plant).problem).problem).status);
    expect(statuses.filter((status) => status !== expected)).toEqual([]);
  });

  test.each([93, 135, 190, 204])(
    "is not taken for solved far out on ray %d, where its terms hide the slope",
    (seed) => {
      expect(solveConeQP(plantedConeQp(seed, "ray").problem).status).toBe("unbounded");
    },
  );
});

test.each([1e-9, 1, 1e9])("a trust region of radius %d has the same step", (radius) => {
  for (const weight of [1e-12, 1, 1e12]) {
    const curvature = weight / radius ** 2;
    const { status, x } = solveTrustRegion({
      P: [
        [curvature, 0],
        [0, -curvature],
      ],
      q: [(-1.8 * weight) / radius, (-0.8 * weight) / radius],
      radius,
    });
    expect(status).toBe("optimal");
    expect(distance(x, { variables: [1 / radius, 1 / radius] }, [0.6, 0.8])).toBeLessThan(1e-4);
  }
});
