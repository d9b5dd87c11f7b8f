import { kernels } from "../../wasm/kernels.js";
import { Vector } from "../vectors/vector.js";

/** A variable this near a bound, relative to the size of x, lies on it. */
export function boundMargin(x: Vector): number {
  return 1e-14 * Math.max(1, x.normInf());
}

/** Which variables an active-set method holds at their bounds. */
export class ActiveBounds {
  /** 1 for a free variable, and 0 for one that is held. */
  readonly free: Vector;
  /** +1 at the lower bound, −1 at the upper, and 0 if free. */
  private readonly side: Vector;

  constructor(
    private readonly lower: Vector,
    private readonly upper: Vector,
  ) {
    this.free = new Vector(lower.length).fill(1);
    this.side = new Vector(lower.length);
  }

  /** Holds the variables that lie on a bound, and frees the others. */
  holdAt(x: Vector): void {
    const { lower, upper, side, free } = this;
    kernels.markSides(x.length, x.pointer, lower.pointer, upper.pointer, boundMargin(x), side.pointer);
    free.affine(-1, free.absolute(side), 1);
  }

  /** Holds variable j on a side, or with 0 frees it. */
  set(j: number, side: number): void {
    this.side.data[j] = side;
    this.free.data[j] = side === 0 ? 1 : 0;
  }

  /** The first bound that x + α·d meets, if there is one. */
  blocking(x: Vector, d: Vector): { variable: number; side: number; bound: number; step: number } | undefined {
    const variable = kernels.firstBlocked(x.length, x.pointer, d.pointer, this.lower.pointer, this.upper.pointer);
    if (variable < 0) return undefined;
    const rate = d.data[variable];
    const bound = (rate < 0 ? this.lower : this.upper).data[variable];
    return { variable, side: rate < 0 ? 1 : -1, bound, step: (bound - x.data[variable]) / rate };
  }

  /** The held variable whose entry of the gradient pulls it inside the most, if by more than `least`; otherwise −1. */
  mostPulled(gradient: Vector, least: number): number {
    return kernels.worstMultiplier(gradient.length, this.side.pointer, gradient.pointer, -least);
  }
}
