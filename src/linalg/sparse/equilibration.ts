// Ruiz, A scaling algorithm to equilibrate both rows and columns norms in matrices, RAL-TR-2001-034.
import { scoped } from "../../wasm/arena.js";
import { fillSizes } from "../measures/size-hints.js";
import { Stacked } from "../vectors/stacked.js";
import type { Vector } from "../vectors/vector.js";
import type { Csc, SymmetricCsc } from "./csc.js";

export interface EquilibrationRule {
  readonly passes: number;
  /** Ends early once every largest entry is within this factor of 1. */
  readonly even?: number;
  /** The most by which one pass scales a variable, and a row. */
  readonly largestFactor: { readonly variables: number; readonly rows: number };
  /** Makes the columns' largest entries equal where variables must share a scale, as in a cone. */
  readonly tie?: (maxima: Vector) => unknown;
}

/**
 * Brings the largest entry in each row of [P Aᵀ; A 0] near 1, in place: P ← D·P·D and A ← E·A·D. Leaves D in
 * `scale.variables` and E in `scale.rows`. An empty row or column keeps a scale of 1.
 */
export function equilibrate(P: SymmetricCsc | undefined, A: Csc, scale: Stacked, rule: EquilibrationRule): void {
  const { passes, even = 1, largestFactor: most, tie } = rule;
  scale.all.fill(1);
  scoped(() => {
    const { all, variables, rows } = new Stacked(A.columns, A.rows);
    for (let pass = 0; pass < passes; pass++) {
      all.fill(0);
      P?.raiseToColumnMaxima(P.raiseToRowMaxima(variables));
      A.raiseToColumnMaxima(variables);
      A.raiseToRowMaxima(rows);
      tie?.(variables);
      fillSizes(all, all);
      if (all.min() > 1 / even && all.max() < even) return;
      all.reciprocal(1, all.squareRoot(all));
      variables.clamp(1 / most.variables, most.variables);
      rows.clamp(1 / most.rows, most.rows);
      P?.scale(variables, variables);
      A.scale(rows, variables);
      scale.all.product(scale.all, all);
    }
  });
}
