import { describe, it } from "vitest";
import { Csc, SymmetricCsc } from "../../../src/linalg/sparse/csc.js";
import { equilibrate } from "../../../src/linalg/sparse/equilibration.js";
import { readMatrix, readSymmetric } from "../../../src/linalg/sparse/matrix-input.js";
import { Stacked } from "../../../src/linalg/vectors/stacked.js";
import type { Vector } from "../../../src/linalg/vectors/vector.js";
import { diagonalRows } from "../../support/iterative.js";
import { expectNear, inArena } from "../../support/plain-matrix.js";

const rule = { passes: 60, largestFactor: { variables: 1e3, rows: 1e3 } };

describe("equilibration", () => {
  it(
    "brings each row of [P Aᵀ; A 0] to a largest entry of 1, and leaves empty ones alone",
    inArena(() => {
      const P = SymmetricCsc.from(readSymmetric("P", diagonalRows([1e12, 0, 0])));
      const A = Csc.from(readMatrix("A", [[3, 1e-9, 0]]));
      const scale = new Stacked(3, 1);
      equilibrate(P, A, scale, rule);
      const [d0, d1, d2, e] = scale.all.data;
      expectNear([1e12 * d0 * d0, 1e-9 * d1 * e, d2], [1, 1, 1]);
      expectNear(A.values.toArray(), [3 * d0 * e, 1]);
    }),
  );

  it(
    "gives tied variables one scale",
    inArena(() => {
      const scale = new Stacked(2, 1);
      const tie = (maxima: Vector) => maxima.fill(maxima.max());
      equilibrate(undefined, Csc.from(readMatrix("A", [[16, 1]])), scale, { ...rule, tie });
      expectNear(scale.all.toArray(), [0.25, 0.25, 0.25]);
    }),
  );
});
