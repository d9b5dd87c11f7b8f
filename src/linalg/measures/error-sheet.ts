import { kernels } from "../../wasm/kernels.js";
import type { Ranges } from "../bounds/ranges.js";
import { Vector } from "../vectors/vector.js";

/** The errors of a point, each against its yardstick. */
export interface Errors {
  readonly violation: number;
  readonly stationarity: number;
  /** The largest product of a multiplier and its distance to the bound, and the largest lesser of the two. */
  readonly complementarity: number;
  readonly ambiguity: number;
  /** In the objective's units: the sum of those products, and the most that a slope would gain over its range. */
  readonly gap: number;
  readonly drift: number;
  /** What the slopes would gain if x went as far again from the start. */
  readonly onwards: number;
  /** How many slopes are not small against the objective's own terms. */
  readonly unbalanced: number;
}

const COLUMNS = 10;
const TOTALS = 10;

/** Yardsticks for each variable, side by side as in assembly/nlp/backward-errors.ts. */
export class ErrorSheet {
  /** The variable's start and size, and the largest size that it has had. The caller sets these. */
  readonly start: Vector;
  readonly size: Vector;
  readonly largest: Vector;
  /** Its value less any offset; and its yardstick, which is that or, if it vanishes, a share of its size. */
  readonly values: Vector;
  readonly ranges: Vector;
  /** The largest terms that the objective and the rows add to its entry of the Lagrangian's gradient. */
  readonly ownTerms: Vector;
  readonly rowTerms: Vector;
  /** What it does to the objective, and the yardstick of that entry. */
  readonly effects: Vector;
  readonly slopes: Vector;
  /** What rounding and finite differences may have done to that entry. */
  readonly doubt: Vector;
  private readonly totals: Vector;

  constructor(private readonly bounds: Ranges) {
    const n = bounds.lower.length;
    const all = new Vector(COLUMNS * n + TOTALS);
    const column = (k: number) => all.slice(k * n, (k + 1) * n);
    this.start = column(0);
    this.size = column(1);
    this.largest = column(2);
    this.values = column(3);
    this.ranges = column(4);
    this.ownTerms = column(5);
    this.rowTerms = column(6);
    this.effects = column(7);
    this.slopes = column(8);
    this.doubt = column(9);
    this.totals = all.slice(COLUMNS * n);
  }

  /** The most that one variable does to the objective. */
  get objective(): number {
    return this.totals.data[0];
  }

  /** What all do together. */
  get total(): number {
    return this.totals.data[1];
  }

  /** Sets `values` and `ranges`, and returns the least entry of x as a share of its largest size. */
  measureRanges(x: Vector): number {
    return kernels.sheetRanges(x.length, this.start.pointer, x.pointer);
  }

  /** Sets `effects`, `slopes`, `objective` and `total` from the ranges and terms. */
  measureSlopes(): void {
    const { lower, upper } = this.bounds;
    kernels.sheetSlopes(lower.length, this.start.pointer, lower.pointer, upper.pointer);
  }

  /**
   * z holds ∇f + Jᵀy, and keeps the entries that a bound takes up. A row has the value c, the multiplier y, the
   * yardstick `size`, and this `effect` on the gradient for a multiplier of 1. Distances may be off by `rounding`.
   */
  errors(
    x: Vector,
    z: Vector,
    rows: Ranges,
    c: Vector,
    y: Vector,
    size: Vector,
    effect: Vector,
    rounding: number,
  ): Errors {
    const { bounds, start, totals } = this;
    kernels.sheetErrors(
      x.length,
      start.pointer,
      x.pointer,
      bounds.lower.pointer,
      bounds.upper.pointer,
      rounding,
      z.pointer,
    );
    // prettier-ignore
    kernels.sheetRowErrors(c.length, totals.pointer, c.pointer, y.pointer, rows.lower.pointer, rows.upper.pointer, rounding, size.pointer, effect.pointer);
    const { data } = totals;
    return {
      violation: data[2],
      stationarity: data[3],
      complementarity: data[4],
      ambiguity: data[5],
      gap: data[6],
      drift: data[7],
      onwards: data[8],
      unbalanced: data[9],
    };
  }
}
