import { describe, expect, it } from "vitest";
import { Refinement, type FactoredSystem } from "../../../src/linalg/factor/refinement.js";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { inArena } from "../../support/plain-matrix.js";

/** Solves x = 1 with "factors" that multiply by `inverse`, so that each step multiplies the error by 1 − inverse. */
function refined(inverse: number, enough: number, mostSteps: number) {
  const system: FactoredSystem = { multiplyAdd: (a, x, out) => out.axpy(a, x), solve: (b, x) => x.affine(inverse, b) };
  const x = new Vector(1);
  const error = new Refinement(1).solve(system, Vector.from([1]), x, { error: (r) => r.normInf(), enough, mostSteps });
  expect(error).toBe(Math.abs(1 - x.data[0]));
  return error;
}

describe("iterative refinement", () => {
  it(
    "ends at the goal, at the last step allowed, after a slow step, and before a bad one",
    inArena(() => {
      expect(refined(0.75, 0.02, 10)).toBe(0.25 ** 3);
      expect(refined(0.75, 0, 4)).toBe(0.25 ** 5);
      expect(refined(0.25, 0, 10)).toBe(0.75 ** 2);
      expect(refined(3, 0, 10)).toBe(2);
    }),
  );
});
