import { kernels } from "../../wasm/kernels.js";
import type { Csc } from "../sparse/csc.js";
import type { Indices, Vector } from "../vectors/vector.js";

/**
 * Statements about sizes, each with a weight. The nodes are the columns of a matrix, its rows, and the objective.
 * Values that are 0 or not finite are passed over.
 */
export class SizeHints {
  private readonly state: number;

  /** With a weight of 1, each entry times the size of its column is about the size of its row. */
  constructor({ pattern: { rows, columns, start, row }, values }: Csc) {
    this.state = kernels.openSizeFit(columns, rows, start.pointer, row.pointer, values.pointer) >>> 0;
  }

  /** values[j] times the size of column j to the given power is about the objective's size. */
  terms({ length, pointer }: Vector, power: 1 | 2, weight: number): void {
    kernels.addSizeHints(this.state, 0, length, pointer, power, weight);
  }

  /** The size of node first + k is about |values[k]|. */
  sizes({ length, pointer }: Vector, first: number, weight: number): void {
    kernels.addSizeHints(this.state, first, length, pointer, 0, weight);
  }

  /** Likewise for the columns, but a value that is large may well be far too large. */
  caps({ length, pointer }: Vector, weight: number): void {
    kernels.addSizeHints(this.state, 0, length, pointer, -1, weight);
  }

  /**
   * Sets the entries of `out` that are 0 to the powers of two that fit best, where anything was said. With `leaders`,
   * column j shares the size of column leaders[j] ≤ j.
   */
  fit(out: Vector, leaders?: Indices): Vector {
    kernels.fitSizes(this.state, leaders?.pointer ?? 0, out.pointer);
    return out;
  }
}

/** Replaces each size that is not positive and finite by its `other`, or by 1 if that is 0. */
export function fillSizes(sizes: Vector, other: Vector): Vector {
  kernels.fillSizes(sizes.length, other.pointer, sizes.pointer);
  return sizes;
}

/** Rounds each positive entry to a power of two, by which one can scale without rounding. */
export function roundToPowersOfTwo(x: Vector): Vector {
  kernels.nearestPowerOfTwo(x.length, x.pointer, x.pointer);
  return x;
}

/** The geometric mean of the magnitudes that are not 0, and 1 if there are none. */
export function typicalSize(x: Vector): number {
  return 2 ** (kernels.logMoment(x.length, x.pointer, false) || 0);
}

/** The factor by which they typically differ from that mean. */
export function unevenness(x: Vector): number {
  return 2 ** kernels.logMoment(x.length, x.pointer, true);
}
