// What presolve leaves: new bounds, and the way back for multipliers. x needs none.
import type { Row } from "../../linalg/measures/row-census.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { Bounds, WarmStart } from "../../model/bounds.js";
import type { FirstOrder } from "../../parts/first-order.js";
import type { Point } from "../../parts/monitor.js";
import { scoped } from "../../wasm/arena.js";

/** A row is `factor` times a variable or another row, plus a constant, and has given it these of its bounds. */
export interface Transfer {
  readonly row: Row;
  readonly target: number | Row;
  readonly factor: number;
  readonly lower: boolean;
  readonly upper: boolean;
}

/** out += a·row */
function addRow({ columns, values }: Row, a: number, out: Float64Array): void {
  for (let k = 0; k < columns.length; k++) out[columns[k]] += a * values[k];
}

export class Presolved {
  constructor(
    readonly bounds: Bounds,
    private readonly transfers: readonly Transfer[] = [],
    /** A point whose multipliers prove a conflict, if the bounds alone show one. */
    readonly conflict?: Point,
  ) {}

  /** Hands multipliers back to the rows whose bounds they act on. `weight` is that of f: 0 in a proof of conflict. */
  restore(at: FirstOrder, multipliers: Vector, weight: number): void {
    const { transfers } = this;
    if (transfers.length === 0) return;
    scoped(() => {
      const gradient = at.jacobian.transposeMultiply(multipliers, new Vector(at.x.length));
      const [slope, y] = [(weight ? gradient.axpy(weight, at.gradient) : gradient).data, multipliers.data];
      for (let t = transfers.length - 1; t >= 0; t--) {
        const { row, target, factor, lower, upper } = transfers[t];
        const push = typeof target === "number" ? -slope[target] : y[target.index];
        if (!(push > 0 ? upper : push < 0 && lower)) continue;
        y[row.index] += push / factor;
        addRow(row, push / factor, slope);
        if (typeof target === "number") continue;
        y[target.index] = 0;
        addRow(target, -push, slope);
      }
    });
  }

  /** The way there, for the multipliers of a warm start. */
  carry(warmStart: WarmStart): void {
    for (const { row, target, factor } of this.transfers) {
      const [y, z] = [warmStart.y.data, warmStart.z.data];
      if (typeof target === "number") z[target] -= factor * y[row.index];
      else y[target.index] += factor * y[row.index];
      y[row.index] = 0;
    }
  }
}
