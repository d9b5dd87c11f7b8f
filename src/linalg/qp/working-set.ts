import { LimitError } from "../../errors.js";
import { kernels } from "../../wasm/kernels.js";
import { Csc } from "../sparse/csc.js";
import { Pattern } from "../sparse/pattern.js";
import { Stacked } from "../vectors/stacked.js";
import { Indices, Vector } from "../vectors/vector.js";

/** lower ≤ x ≤ upper and constraintLower ≤ Ax ≤ constraintUpper. Absent bounds are ±∞, and none may cross. */
export interface RangeData {
  readonly lower: Vector;
  readonly upper: Vector;
  readonly constraintLower: Vector;
  readonly constraintUpper: Vector;
}

/** Beyond this, three dense matrices of order n do not fit in memory. */
const MOST_VARIABLES = 13_000;

/** The constraints of a dense active-set method, and the factorization of those that it holds. */
export class WorkingSet {
  readonly pointer: number;
  readonly lower: Stacked;
  readonly upper: Stacked;
  /** For each constraint +1 if it is held at its lower bound, −1 at its upper, and otherwise 0. */
  readonly side: Indices;
  private readonly byRows: Csc;
  private readonly slots: Indices;

  /** `pattern` is that of A. */
  constructor(pattern: Pattern) {
    const { rows: m, columns: n } = pattern;
    if (n > MOST_VARIABLES) {
      throw new LimitError(`the active-set methods are dense, and take at most ${MOST_VARIABLES} variables`);
    }
    const transposed = Pattern.assemble(n, m, [{ pattern, transposed: true }]);
    const { start, row } = transposed.pattern;
    this.byRows = new Csc(transposed.pattern);
    this.slots = transposed.slots[0];
    this.lower = new Stacked(n, m);
    this.upper = new Stacked(n, m);
    this.side = new Indices(n + m);
    this.pointer = kernels.newWorkingSet(
      n,
      m,
      start.pointer,
      row.pointer,
      this.byRows.values.pointer,
      this.lower.all.pointer,
      this.upper.all.pointer,
      this.side.pointer,
    );
  }

  setRows(A: Csc): void {
    this.byRows.values.scatter(this.slots, A.values);
  }

  setRanges(ranges: RangeData): void {
    this.lower.set(ranges.lower, ranges.constraintLower);
    this.upper.set(ranges.upper, ranges.constraintUpper);
  }
}
