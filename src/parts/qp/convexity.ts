import { Ldl } from "../../linalg/factor/ldl.js";
import { diagonalOf, shifted } from "../../linalg/sparse/blocks.js";
import { SymmetricCsc } from "../../linalg/sparse/csc.js";
import { Vector, indicesWhere } from "../../linalg/vectors/vector.js";
import type { Qp, Workspace } from "../../model/qp.js";
import { scoped } from "../../wasm/arena.js";

export const LOCAL_ONLY = "the objective is not convex, so a solution is only local";

/** With P scaled to a unit diagonal, a negative eigenvalue down to this is put down to rounding in the data. */
const ROUNDING = 1e-9;

class Convexity implements Workspace {
  known: boolean | undefined;

  matricesChanged(): void {
    this.known = undefined;
  }
}

/** Whether the objective is convex in the variables that are not fixed. */
export function isConvex(qp: Qp): boolean {
  // Only an answer about all the variables can be kept, as the bounds may change.
  const kept = qp.workspaces?.get("convexity", () => new Convexity());
  return (qp.convex ??=
    (kept !== undefined && (kept.known ??= isSemidefinite(qp.P))) || scoped(() => isSemidefinite(unfixed(qp).P)));
}

/** The variables that are not fixed, and P in those. */
export function unfixed({ P, n, lower, upper }: Qp): { variables: Int32Array; P: SymmetricCsc } {
  const [low, high] = [lower.data, upper.data];
  const variables = indicesWhere(n, (j) => low[j] !== high[j]);
  return { variables, P: variables.length === n ? P : P.select(variables) };
}

/** By diagonal dominance, or else by inertia. */
function isSemidefinite(P: SymmetricCsc): boolean {
  if (P.pattern.entries === 0) return true;
  return scoped(() => {
    const diagonal = diagonalOf(P);
    const ones = new Vector(P.rows).fill(1);
    const magnitudes = new SymmetricCsc(P.pattern, P.values.clone().absolute(P.values));
    const sums = magnitudes.multiply(ones, new Vector(P.rows));
    if (
      sums
        .clone()
        .axpy(-2 - ROUNDING, diagonal)
        .max() <= 0
    )
      return true;
    const [entries, rowSums] = [diagonal.data, sums.data];
    for (let j = 0; j < entries.length; j++) {
      if (entries[j] <= 0 && rowSums[j] > 0) return false;
      entries[j] &&= 1 / Math.sqrt(entries[j]);
    }
    const unit = shifted(new SymmetricCsc(P.pattern, P.values.clone()).scale(diagonal, diagonal), ROUNDING);
    const ldl = new Ldl(unit.pattern, { signs: ones.toArray(), pivotFloor: 0, pivotReplacement: 1 });
    ldl.factor(unit);
    return ldl.replacedPivots === 0;
  });
}

/** A quick test that every positive definite matrix passes. */
export function hasPositiveDiagonal(P: SymmetricCsc): boolean {
  return scoped(() => diagonalOf(P).min() > 0);
}
