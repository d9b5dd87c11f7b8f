import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { InputError, Model, dot, expr, sensitivity, solve, sum } from "../../src/index.js";
import { Ldl } from "../../src/linalg/factor/ldl.js";
import { seededUniform } from "../support/random.js";

const close = (values, digits = 7) =>
  values.map((value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, digits)));

/** Solves a model of one parameter, which `write` completes, and differentiates its solution. */
function derivativesOf(value, variables, write, options = {}) {
  const model = new Model();
  const p = model.parameter("p", value);
  write(model, p, ...model.variables("x", variables.start.length, variables));
  const found = sensitivity(model, solve(model, options), p);
  return { ...found, x: [...found.x], y: [...found.multipliers], z: [...found.boundMultipliers] };
}

describe("closed forms", () => {
  test.each([
    ["minimize", 1],
    ["maximize", -1],
  ])("the radius of a disc, as a bound: %s", (sense, sign) => {
    // a = b = −√(p/2), y = ±1/√(2p), and f = ∓√(2p).
    const found = derivativesOf(2, { start: [0.3, 0.1] }, (model, p, a, b) => {
      model[sense](expr`${sign} * (${a} + ${b})`);
      model.constraint(expr`${a}^2 + ${b}^2 <= ${p}`);
    });
    expect(found).toMatchObject({ x: close([-0.25, -0.25]), y: close([-sign / 8]), degenerate: false });
    expect(found.objective).toBeCloseTo(-sign / 2, 8);
  });

  test("a variable on its bound stays, and its multiplier moves", () => {
    const found = derivativesOf(-1, { start: [1, 1], lower: 0 }, (model, p, a, b) =>
      model.minimize(expr`(${a} - ${p})^2 + (${b} + 3 * ${p})^2`),
    );
    expect(found).toMatchObject({ x: close([0, -3]), z: close([-2, 0]), objective: expect.closeTo(-2, 7) });
  });

  test("each side of a range follows its own bound", () => {
    for (const [target, slope] of [
      [-5, -1],
      [0.5, 0],
      [9, 4],
    ]) {
      const { x } = derivativesOf(2, { start: [0] }, (model, p, a) => {
        model.minimize(expr`(${a} - ${target})^2`);
        model.constraint(expr`-${p} <= 1 * ${a} <= ${p}^2`);
      });
      expect(x).toEqual(close([slope]));
    }
  });

  test("a square system with no objective", () => {
    const found = derivativesOf(8, { start: [1] }, (model, p, a) => model.constraint(expr`${a}^3 == ${p}`));
    expect(found).toMatchObject({ x: close([1 / 12]), objective: 0, degenerate: false });
  });

  test("a small multiplier is not taken for 0", () => {
    const found = derivativesOf(-1e-5, { start: [1], lower: 0 }, (model, p, a) =>
      model.minimize(expr`(${a} - ${p})^2`),
    );
    expect(found).toMatchObject({ x: [0], z: close([-2]), degenerate: false });
  });

  test("a root far smaller than the other variables", () => {
    const acid = (model, p, h, a, o) => {
      model.constraint(expr`${h} * ${a} == 1.8e-5 * (0.1 - ${a})`);
      model.constraint(expr`${h} * ${o} == ${p}`);
      model.constraint(expr`${h} == ${a} + ${o}`);
    };
    const { x, degenerate } = derivativesOf(1e-14, { start: [1e-3, 1e-3, 1e-11], lower: 0 }, acid);
    expect([x[2] * 1.332671e-3, degenerate]).toEqual([expect.closeTo(1, 5), false]);
  });
});

/** A strictly convex problem with active and inactive bounds and rows, with each quantity in a unit of its own. */
function randomModel(seed, sense, decades) {
  const random = seededUniform(seed);
  const list = (count, make = random) => Array.from({ length: count }, make);
  const unit = () => 10 ** (decades * random());
  const model = new Model();
  const [units, steps, objectiveUnit] = [list(5, unit), list(3, unit), unit()];
  const raw = model.variables("x", 5, {
    lower: (j) => -0.4 * units[j],
    upper: (j) => units[j],
    start: (j) => units[j] / 9,
  });
  const parameters = model.parameters(
    "p",
    steps.map((step) => step * (1 + random() / 2)),
  );
  const x = raw.map((each, j) => expr`${each} / ${units[j]}`);
  const [p, q, r] = parameters.map((each, k) => expr`${each} / ${steps[k]}`);
  const loss = sum(x, (each) => expr`(${each} - ${1.5 * random()} * ${p})^2 + exp(${random()} * ${q} * ${each})`);
  model[sense](expr`${sense === "minimize" ? objectiveUnit : -objectiveUnit} * ${loss}`);
  const rows = list(3, unit);
  model.constraint(expr`${rows[0]} * (${dot(list(5), x)} + ${r} * ${x[0]}) == ${rows[0] / 50} * sin(${p})`);
  model.constraint(expr`${rows[1]} * ${sum(x, (each) => expr`${each}^2`)} <= ${rows[1] / 2} * ${q}^2`);
  model.constraint(expr`${rows[2]} * ${dot(list(5), x)} >= ${-rows[2] / 5} * ${r}`);
  const scales = { x: units, multipliers: rows.map((row) => objectiveUnit / row), objective: [objectiveUnit] };
  return { model, parameters, steps, scales: { ...scales, boundMultipliers: units.map((u) => objectiveUnit / u) } };
}

test("derivatives equal differences of solves, in either sense and in any units", () => {
  const senses = fc.constantFrom("minimize", "maximize");
  const property = fc.property(fc.nat(), senses, fc.constantFrom(0, 6), (seed, sense, decades) => {
    const { model, parameters, steps, scales } = randomModel(seed, sense, decades);
    const all = sensitivity(model, solve(model), parameters);
    parameters.forEach((parameter, k) => {
      const { value } = parameter;
      const [behind, ahead] = [-1e-4, 1e-4].map((step) => {
        parameter.value = value + step * steps[k];
        return solve(model, { tolerance: 1e-12 });
      });
      parameter.value = value;
      for (const [field, scale] of Object.entries(scales)) {
        const [found, from, to] = [all[k], behind, ahead].map((each) =>
          field === "objective" ? [each[field]] : each[field],
        );
        const gaps = scale.map((size, i) => Math.abs(found[i] * steps[k] - (to[i] - from[i]) / 2e-4) / size);
        expect(Math.max(...gaps)).toBeLessThan(1e-3);
      }
    });
  });
  fc.assert(property, { seed: 17, numRuns: Number(process.env.KARUSH_FUZZ_RUNS ?? 40) });
});

test("any number of parameters take one factorization", () => {
  const model = new Model();
  const x = model.variables("x", 12);
  const p = model.parameters("p", [Array(6).fill(1), Array(6).fill(2)]);
  model.minimize(sum(p.flat(), (target, j) => expr`(${x[j]} - ${target})^2`));
  model.constraint(expr`${sum(x)} == 0`);
  const result = solve(model);
  const factor = vi.spyOn(Ldl.prototype, "factor");
  const found = sensitivity(model, result, p);
  const { length } = factor.mock.calls;
  factor.mockRestore();
  expect(length).toBe(1);
  expect([...found[1][2].x]).toEqual(close(x.map((_, j) => (j === 8 ? 11 / 12 : -1 / 12))));
});

describe.each([{}, { method: "interior-point" }, { method: "nonmonotone-sqp" }])(
  "degenerate solutions, by %j",
  (options) => {
    test("a bound with a multiplier of 0 spoils only what it bears on", () => {
      const write = (model, p, a, b) => model.minimize(expr`(${a} - ${p})^2 + (${b} - 1 - ${p})^2 + 3 * ${p}`);
      const found = derivativesOf(0, { start: [1, 2], lower: 0 }, write, options);
      expect(found).toMatchObject({
        x: close([NaN, 1]),
        z: [NaN, 0],
        objective: expect.closeTo(3, 7),
        degenerate: true,
      });
      expect(found.message).toMatch(/degenerate.*multiplier of 0, so x\[0\]/);
    });

    test("so does a curved row", () => {
      const write = (model, p, a, b) => {
        model.minimize(expr`(${a} - 0.6)^2 + (${b} - 0.8)^2`);
        model.constraint(expr`${a}^2 + ${b}^2 <= ${p}`);
      };
      expect(derivativesOf(1, { start: [0, 0] }, write, options)).toMatchObject({ x: [NaN, NaN], y: [NaN] });
    });

    test("two such bounds whose effects would cancel", () => {
      const write = (model, p, a, b, c) =>
        model.minimize(expr`(${a} - ${p})^2 + (${b} + ${p})^2 + (${c} - ${a} - ${b})^2`);
      expect(derivativesOf(0, { start: [1, 2, 1], lower: [0, 0, -9] }, write, options).x).toEqual([NaN, NaN, NaN]);
    });

    test("such a bound does no harm if the parameter leaves it alone", () => {
      const write = (model, p, a, b) => model.minimize(expr`${a}^2 + (${b} - ${p})^2`);
      expect(derivativesOf(1, { start: [1, 2], lower: 0 }, write, options)).toMatchObject({
        x: close([0, 1]),
        degenerate: false,
      });
    });

    test("a row that is stated twice leaves x its derivative", () => {
      const write = (model, p, a, b) => {
        model.minimize(expr`${a}^2 + ${b}^2`);
        model.constraint(expr`${a} + ${b} >= ${p}`);
        model.constraint(expr`2 * ${a} + 2 * ${b} >= 2 * ${p}`);
      };
      const found = derivativesOf(1, { start: [1, 2] }, write, options);
      expect(found).toMatchObject({
        x: close([0.5, 0.5]),
        y: [NaN, NaN],
        objective: expect.closeTo(1, 7),
        degenerate: true,
      });
    });

    test("three rows through one vertex give the objective two slopes", () => {
      const write = (model, p, a, b) => {
        model.maximize(expr`${a} + ${b}`);
        model.constraint(expr`${a} + 2 * ${b} <= ${p}`);
      };
      const found = derivativesOf(3, { start: [0, 0], upper: 1 }, write, options);
      expect(found).toMatchObject({ x: [NaN, NaN], objective: NaN, degenerate: true });
    });

    test("a circle of minima", () => {
      const write = (model, p, a, b, c) => model.minimize(expr`(${a}^2 + ${b}^2 - ${p})^2 + (${c} - 2 * ${p})^2`);
      const found = derivativesOf(1, { start: [1, 2, 0] }, write, options);
      expect(found).toMatchObject({ x: close([NaN, NaN, 2], 5), message: expect.stringMatching(/x\[0\], x\[1\]$/) });
    });

    test("a tie in a linear program", () => {
      const write = (model, p, a, b) => {
        model.minimize(expr`${p} * ${a} + ${b}`);
        model.constraint(expr`${a} + ${b} >= 1`);
      };
      expect(derivativesOf(1, { start: [1, 2], lower: 0 }, write, options)).toMatchObject({
        x: [NaN, NaN],
        objective: NaN,
      });
    });

    test("a minimum with no curvature", () => {
      const write = (model, p, a) => model.minimize(expr`${a}^4 - ${p} * ${a}`);
      expect(derivativesOf(0, { start: [1] }, write, options)).toMatchObject({ x: [NaN], degenerate: true });
    });
  },
);

describe("the result", () => {
  const model = new Model();
  const [a, p] = [model.variable("a"), model.parameter("p", 2)];
  model.minimize(expr`(${a} - ${p}^2)^2`);
  const result = solve(model);
  const stored = JSON.parse(JSON.stringify(result));

  test("keeps the parameters that it was solved with, and a stored one must fit the present ones", () => {
    expect(sensitivity(model, stored, p).x[0]).toBeCloseTo(4, 9);
    p.value = 5;
    expect(sensitivity(model, result, p).x[0]).toBeCloseTo(4, 9);
    expect(() => sensitivity(model, stored, p)).toThrow(/^result: is not a solution of the model as it is now/);
    expect(p.value).toBe(5);
  });

  test.each([
    [() => sensitivity(model, { ...stored, status: "stalled" }, p), /^result: has the status "stalled"/],
    [() => sensitivity(model, { ...stored, x: [1, 2] }, p), /^result.x: expected 1 entries/],
    [() => sensitivity(model, result, a), /^parameter: expected one made by model.parameter/],
    [() => sensitivity(model, result, new Model().parameter("q", 1)), /^parameter: belongs to another model/],
  ])("is checked with the other arguments (%#)", (call, message) => {
    expect(call).toThrow(InputError);
    expect(call).toThrow(message);
  });
});
