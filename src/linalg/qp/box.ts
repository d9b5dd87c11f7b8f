import { kernels } from "../../wasm/kernels.js";
import type { Csc } from "../sparse/csc.js";
import { Indices, Vector } from "../vectors/vector.js";

/** Searches within lower ≤ x ≤ upper. assembly/qp/cauchy.ts gives the contracts. */
export class Box {
  private readonly breakpoints: Vector;
  private readonly heap: Indices;

  constructor(
    readonly lower: Vector,
    readonly upper: Vector,
  ) {
    this.breakpoints = new Vector(lower.length);
    this.heap = new Indices(lower.length);
  }

  /** Moves x to the first minimizer along the projected path in direction d. G has both triangles. */
  search(G: Csc, gradient: Vector, d: Vector, x: Vector): number {
    const { start, row } = G.pattern;
    return kernels.cauchySearch(
      x.length,
      start.pointer,
      row.pointer,
      G.values.pointer,
      this.lower.pointer,
      this.upper.pointer,
      gradient.pointer,
      d.pointer,
      x.pointer,
      this.breakpoints.pointer,
      this.heap.pointer,
    );
  }

  /** out ← weight where x is off its bounds, and 0 where it is on one */
  maskToFree(x: Vector, weight: Vector, out: Vector): Vector {
    kernels.maskToFree(x.length, x.pointer, this.lower.pointer, this.upper.pointer, weight.pointer, out.pointer);
    return out;
  }

  longestStep(x: Vector, d: Vector): number {
    return kernels.stepWithinBox(x.length, x.pointer, d.pointer, this.lower.pointer, this.upper.pointer);
  }
}
