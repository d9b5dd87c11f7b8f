// Problems in physical units, and ones whose starts, bounds or values mislead.
import { describe, expect, test } from "vitest";
import * as karush from "../../src/index.js";
import { functionsOf, modelOf } from "../support/formulas.js";
import { REAL_UNITS } from "../support/real-units.js";

const WAYS = {
  "a model": (problem) => karush.solve(modelOf(karush, problem)),
  functions: (problem) => karush.minimize(functionsOf(problem)),
};

describe.each(Object.keys(WAYS))("as %s", (way) => {
  test.each(Object.entries(REAL_UNITS))("%s", (_, problem) => {
    const { status, x } = WAYS[way](problem);
    expect([problem.status ?? ["optimal"]].flat()).toContain(status);
    problem.x?.forEach((value, j) => {
      expect(Math.abs(x[j] - value)).toBeLessThan(1e-5 * (problem.size?.[j] ?? Math.abs(value)));
    });
  });
});
