import { kernels } from "../../wasm/kernels.js";
import type { Csc } from "../sparse/csc.js";
import { Vector, type Indices } from "../vectors/vector.js";

/** Statements about the sizes of some nodes, each with a weight. Values that are 0 or not finite are passed over. */
export class SizeHints {
  private readonly hints: number;
  private count = 0;

  /** There is room for `most` statements. */
  constructor(
    private readonly nodes: number,
    most: number,
  ) {
    this.hints = kernels.allocate(24 * most) >>> 0;
  }

  /** Each entry times the size of its column j is about the size of node firstRow + i. */
  matrix({ pattern: { columns, start, row }, values }: Csc, firstRow: number, weight: number): void {
    const { hints, count, nodes } = this;
    // prettier-ignore
    this.count = kernels.hintJacobian(hints, count, nodes, columns, start.pointer, row.pointer, values.pointer, firstRow, weight);
  }

  /** values[k] times the size of node first + k to the given power is about the size of node `whole`. */
  terms({ length, pointer }: Vector, first: number, power: 1 | 2, whole: number, weight: number): void {
    this.count = kernels.hintTerms(this.hints, this.count, this.nodes, length, pointer, first, power, whole, weight);
  }

  /** The size of node first + k is about |values[k]|. */
  sizes({ length, pointer }: Vector, first: number, weight: number): void {
    this.count = kernels.hintSizes(this.hints, this.count, this.nodes, length, pointer, first, weight);
  }

  /**
   * Sets the entries of `out` that are 0 to the powers of two that fit best, where anything was said. With `leaders`, which has one more entry than
   * there are nodes, node k shares the size of node leaders[k].
   */
  fit(out: Vector, leaders?: Indices): Vector {
    if (leaders) kernels.tieHints(this.hints, this.count, leaders.pointer);
    kernels.fitSizes(this.hints, this.count, this.nodes, out.pointer);
    return leaders ? out.gather(leaders.slice(0, this.nodes), out.clone()) : out;
  }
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
