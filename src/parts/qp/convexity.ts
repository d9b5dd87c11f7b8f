import { SymmetricCsc } from "../../linalg/sparse/csc.js";
import { Ldl } from "../../linalg/factor/ldl.js";
import { Pattern } from "../../linalg/sparse/pattern.js";
import { Vector } from "../../linalg/vectors/vector.js";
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
  return (qp.convex ??= (kept !== undefined && (kept.known ??= isSemidefinite(qp, false))) || isSemidefinite(qp, true));
}

/** By diagonal dominance, or else by inertia. */
function isSemidefinite({ P, n, lower, upper }: Qp, skipFixed: boolean): boolean {
  if (P.pattern.entries === 0) return true;
  return scoped(() => {
    const scale = new Vector(n);
    const [start, row, values, low, high] = [P.pattern.start, P.pattern.row, P.values, lower, upper].map((a) => a.data);
    const diagonal = scale.data;
    const others = new Float64Array(n);
    for (let j = 0; j < n; j++) {
      if (skipFixed && low[j] === high[j]) continue;
      for (let k = start[j]; k < start[j + 1]; k++) {
        const i = row[k];
        if (i === j) diagonal[j] = values[k];
        else if (!skipFixed || low[i] !== high[i]) {
          others[i] += Math.abs(values[k]);
          others[j] += Math.abs(values[k]);
        }
      }
    }
    let dominant = true;
    for (let j = 0; j < n; j++) {
      if (diagonal[j] < 0 || (diagonal[j] === 0 && others[j] > 0)) return false;
      dominant &&= others[j] <= diagonal[j] * (1 + ROUNDING);
      diagonal[j] &&= 1 / Math.sqrt(diagonal[j]);
    }
    return dominant || hasPositivePivots(P, scale);
  });
}

/** A quick test that every positive definite matrix passes. */
export function hasPositiveDiagonal(P: SymmetricCsc): boolean {
  const [start, row, values] = [P.pattern.start.data, P.pattern.row.data, P.values.data];
  for (let j = 0; j < P.columns; j++) {
    if (start[j] === start[j + 1] || row[start[j]] !== j || !(values[start[j]] > 0)) return false;
  }
  return true;
}

function hasPositivePivots(P: SymmetricCsc, scale: Vector): boolean {
  const n = P.rows;
  const { pattern, slots } = Pattern.assemble(n, n, [{ pattern: P.pattern }, { pattern: Pattern.diagonal(n) }]);
  const shifted = new SymmetricCsc(pattern);
  shifted.values.scatter(slots[0], P.values);
  shifted.scale(scale, scale).values.scatter(slots[1], scale.fill(1 + ROUNDING));
  const ldl = new Ldl(pattern, { signs: scale.fill(1).toArray(), pivotFloor: 0, pivotReplacement: 1 });
  ldl.factor(shifted);
  return ldl.replacedPivots === 0;
}
