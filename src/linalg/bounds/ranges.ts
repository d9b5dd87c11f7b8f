import { kernels } from "../../wasm/kernels.js";
import type { Vector } from "../vectors/vector.js";

/**
 * The conditions lower ≤ value ≤ upper on variables or on constraints, with the kernels of their KKT residuals.
 * A positive `push` is a multiplier of the upper bound, and a negative one of the lower.
 */
export class Ranges {
  constructor(
    readonly lower: Vector,
    readonly upper: Vector,
  ) {}

  /** The largest violation, each relative to its `size` if that is given. */
  violation(value: Vector, size?: Vector): number {
    const { lower, upper } = this;
    return kernels.rangeViolation(value.length, value.pointer, lower.pointer, upper.pointer, size?.pointer ?? 0);
  }

  /** out ← the distance to the bound that each push acts on: negative beyond it, and ∞ if there is none. */
  room(push: Vector, value: Vector, out: Vector): Vector {
    kernels.roomAlong(push.length, push.pointer, value.pointer, this.lower.pointer, this.upper.pointer, out.pointer);
    return out;
  }

  /** out ← 1 for each value that is not more than `margin` inside its range, and 0 for the others. */
  markNear(value: Vector, margin: number, out: Vector): Vector {
    kernels.markNearBounds(value.length, value.pointer, this.lower.pointer, this.upper.pointer, margin, out.pointer);
    return out;
  }

  /** Sets to 0 each push whose bound is absent, or not nearer than `reach`. */
  dropDistant(push: Vector, room: Vector, reach?: Vector): Vector {
    kernels.dropDistantPushes(push.length, room.pointer, reach?.pointer ?? 0, push.pointer);
    return push;
  }
}
