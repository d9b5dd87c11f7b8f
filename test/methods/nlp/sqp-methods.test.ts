// What the SQP, restoration and dual methods have in common.
import { describe, expect, test } from "vitest";
import { InputError, minimize, Model, expr, solve, sum } from "../../../src/index.js";
import { sqpMethods } from "../../../src/methods/nlp/index.js";
import { circle, CONFLICT_AT_START, HS71, NO_ROOT, watched, withoutDerivatives } from "../../support/small-nlps.js";
import { expectKktPoint } from "../../support/verify.js";

const EQUALITIES_ONLY = ["exact-penalty-sqp", "trust-region-sqp"];

describe.each(Object.keys(sqpMethods))("%s", (method) => {
  const expectSolved = (problem, objective) => {
    const result = minimize(problem, { method, tolerance: 1e-7 });
    expectKktPoint(problem, result, 1e-5);
    expect(result.objective).toBeCloseTo(objective, 5);
  };

  test("gets past a start at which the linearized constraints conflict", () => {
    expectKktPoint(CONFLICT_AT_START, minimize(CONFLICT_AT_START, { method }), 1e-5);
  });

  test("leaves the centre of a circle, where the violation is greatest", () => {
    expectSolved({ objective: ([a, b]) => a * a + 2 * b * b, start: [0, 0], constraints: [circle(1)] }, 1);
  });

  test("takes more equalities than variables, and a fixed variable", () => {
    const constraints = [1, 2, 3].map((k) => ({ value: ([a, b]) => k * (a + b), equals: 2 * k }));
    const bounds = { lower: [-Infinity, -Infinity, 3], upper: [Infinity, Infinity, 3] };
    expectSolved(
      {
        objective: ([a, b, c]) => a * a + b * b + c,
        gradient: ([a, b]) => [2 * a, 2 * b, 1],
        start: [0, 0, 0],
        constraints,
        ...bounds,
      },
      5,
    );
  });

  test("steps back from outside a function's domain", () => {
    expectSolved({ objective: ([a]) => a - 2 * Math.sqrt(a), start: [30] }, -1);
  });

  test("names a constraint that has no root", () => {
    const result = minimize(NO_ROOT, { method });
    expect(result.status).toBe("infeasible");
    expect(result.message).toContain("constraints[0]");
    expect(Math.abs(result.x[0])).toBeLessThan(1e-3);
  });

  test("reports a free linear objective as unbounded, and NaN as an error", () => {
    expect(minimize({ objective: ([a]) => a, start: [0] }, { method }).status).toBe("unbounded");
    expect(minimize({ objective: () => NaN, start: [0] }, { method }).status).toBe("evaluation-error");
  });

  test("refuses a problem too large for dense matrices", () => {
    const model = new Model();
    model.minimize(sum(model.variables("x", 2501), (x) => expr`cosh(${x})`));
    expect(() => solve(model, { method })).toThrow(/2501 variables.*dense.*interior-point/);
  });

  if (EQUALITIES_ONLY.includes(method)) {
    test("refuses inequalities and bounds, and names methods that fit", () => {
      expect(() => minimize(HS71, { method })).toThrow(/inequality constraints.*nonmonotone-sqp/);
      expect(() => minimize({ ...NO_ROOT, lower: 0 }, { method })).toThrow(InputError);
    });
    return;
  }

  test.each([
    ["with", HS71],
    ["without", withoutDerivatives(HS71)],
  ])("stays within the bounds %s derivatives", (_, problem) => {
    let outside = 0;
    const result = minimize(
      watched({ ...problem, start: [0, 7, 5, 1] }, (x) => (outside += x.some((v) => v < 1 || v > 5))),
      { method, tolerance: 1e-7 },
    );
    expectKktPoint(problem, result, 1e-5);
    expect(result.objective).toBeCloseTo(17.0140173, 5);
    expect(outside).toBe(0);
  });

  test("moves off a bound on which the objective is not finite", () => {
    const entropy = ([a, b]) => a * Math.log(a) + b * Math.log(b);
    const constraints = [{ value: ([a, b]) => a + b, equals: 1, linear: true }];
    expectSolved({ objective: entropy, start: [0, 1], lower: 0, constraints }, -Math.LN2);
  });

  test("gives the multiplier of either side of a range", () => {
    for (const sign of [1, -1]) {
      const constraints = [{ value: ([a, b]) => a * a + b * b, lower: 1, upper: 4 }];
      const objective = ([a, b]) => (a - (sign > 0 ? 3 : 0.5)) ** 2 + b * b;
      const result = minimize({ objective, start: [1.2, 0.4], constraints }, { method, tolerance: 1e-7 });
      expect(result.multipliers[0]).toBeCloseTo(sign / 2, 4);
    }
  });
});

describe.each(["accelerated-restoration", "inexact-restoration"])("the restore option of %s", (method) => {
  const problem = {
    objective: ([, a, b]) => a + b,
    start: [7, -3, -1],
    lower: [7, -Infinity, -Infinity],
    upper: [7, Infinity, Infinity],
    constraints: [{ value: ([, a, b]) => a * a + b * b, upper: 2 }],
  };
  const options = method === "inexact-restoration" ? { method } : { method, accelerate: false };

  test("gets the user's variables, without slacks and with those that are fixed", () => {
    const seen = [];
    const evaluated = [];
    const restore = (x) => {
      seen.push([...x]);
      const scale = Math.SQRT2 / Math.hypot(x[1], x[2]);
      return [7, scale * x[1], scale * x[2]];
    };
    const result = minimize(
      watched(problem, (x) => evaluated.push([...x])),
      { ...options, restore, tolerance: 1e-7 },
    );
    expect(seen[0]).toEqual([7, -3, -1]);
    expect(evaluated.some(([, a, b]) => Math.hypot(a + 3 / Math.sqrt(5), b + 1 / Math.sqrt(5)) < 1e-12)).toBe(true);
    expect(result.objective).toBeCloseTo(-2, 6);
  });

  test("may be useless", () => {
    expect(minimize(problem, { ...options, restore: (x) => x.map((v) => 2 * v) }).objective).toBeCloseTo(-2, 6);
  });

  test("must be a function that returns a point, and its exceptions pass unchanged", () => {
    expect(() => minimize(problem, { ...options, restore: 1 })).toThrow(/options\.restore: expected a function/);
    expect(() => minimize(problem, { ...options, restore: () => [1] })).toThrow(/options\.restore\(\): expected 3/);
    expect(() => minimize(problem, { ...options, restore: () => [7, NaN, 0] })).toThrow(InputError);
    const own = new RangeError("mine");
    const restore = () => {
      throw own;
    };
    expect(() => minimize(problem, { ...options, restore })).toThrow(own);
  });
});
