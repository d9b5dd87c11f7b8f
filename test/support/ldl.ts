// A sparse LDLᵀ under test, with its answers checked by plain loops.
import { SymmetricCsc, type CscData } from "../../src/linalg/sparse/csc.js";
import { Ldl, type LdlSettings } from "../../src/linalg/factor/ldl.js";
import { Vector } from "../../src/linalg/vectors/vector.js";
import { backwardError, symmetricProduct } from "./backward-error.js";
import { randomEntries } from "./plain-matrix.js";
import { seededRandom } from "./random.js";

export const inertia = (positive: number, negative: number, zero = 0) => ({ positive, negative, zero });

/** A factorization with its matrix, whose values can be replaced. */
export function prepare(lower: CscData, settings?: LdlSettings) {
  const A = SymmetricCsc.from(lower);
  const ldl = new Ldl(A.pattern, settings);
  const [x, side] = [new Vector(A.rows), new Vector(A.rows)];
  return {
    A,
    ldl,
    factor(next = lower, maxNegative?: number) {
      A.values.load((lower = next).values);
      return ldl.factor(A, maxNegative);
    },
    /** The backward error for a consistent right-hand side, recomputed. */
    error(refined = true) {
      const b = symmetricProduct(lower, randomEntries(seededRandom(1), A.rows)).product;
      if (refined) ldl.solveRefined(A, side.load(b), x);
      else ldl.solve(x.load(b), x);
      return backwardError(lower, b, x.toArray());
    },
  };
}
