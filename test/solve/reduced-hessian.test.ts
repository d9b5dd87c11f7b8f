import { expect, test } from "vitest";
import { Vector } from "../../src/linalg/vectors/vector.js";
import { reducedHessian } from "../../src/solve/verify/reduced-hessian.js";
import { startOf } from "../support/loaded-nlp.js";
import { expectNear, inArena } from "../support/plain-matrix.js";

/** At the origin, with a ≥ 0, and b + c ≤ 0 scaled by `slope`. */
function reducedAt(y: number, z: number, slope = 1) {
  const { nlp } = startOf({
    objective: ([a, b, c]) => -a * a + 2 * b * b - c * c,
    hessian: () => [[-2], [0, 4], [0, 0, -2]],
    constraints: [{ value: ([, b, c]) => slope * (b + c), upper: 0 }],
    lower: [0, -Infinity, -Infinity],
    start: [0, 0, 0],
  });
  return reducedHessian(nlp, { y: Vector.from([y]), z: Vector.from([z, 0, 0]) }).matrix;
}

test(
  "bounds and rows count only while a multiplier holds them, and a vanishing normal never does",
  inArena(() => {
    expectNear(reducedAt(1, 1).toRows(), [[1]]);
    expect([reducedAt(1, 0), reducedAt(0, 1), reducedAt(0, 0), reducedAt(1, 1, 1e-9)].map(({ rows }) => rows)).toEqual([
      2, 2, 3, 2,
    ]);
  }),
);
