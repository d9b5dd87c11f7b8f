// The state of one factorization P·S·A·S·Pᵀ = L·D·Lᵀ, and the rules by which it accepts pivots.
import { F64s, I32s } from "../arrays";
import { reallocate } from "../memory";
import { Fronts } from "./fronts";
import { largestIn } from "./packed";

/** Pivots that are eliminated together before the rest of a front is updated. */
export const BLOCK = 48;

/** f64 of workspace per row of a front: L·D for a block and two candidates, both packed operands, and terms. */
const PANEL_WIDTH = 3 * (BLOCK + 2) + 1;
/** Loops over a front may run this many entries past its end. */
const OVERRUN = 8;

/** What a front leaves for its parent. */
@unmanaged
export class Update {
  size: i32;
  /** Its first `delayed` rows found no pivot. They are listed from `rowsAt` in `Factor.rows`. */
  delayed: i32;
  rowsAt: i32;
  /** The places of its other rows in the parent. */
  place: I32s;
  stackAt: i32;
  rankOne: bool;

  @inline get before(): Update {
    return changetype<Update>(changetype<usize>(this) - UPDATE_BYTES);
  }

  @inline get after(): Update {
    return changetype<Update>(changetype<usize>(this) + UPDATE_BYTES);
  }
}

export const UPDATE_BYTES: usize = 24;

@unmanaged
export class Factor {
  threshold: f64;
  /** A diagonal is rounding error when it is at most this times the size of the terms that were summed into it. */
  zeroTolerance: f64;
  /** How far the entries beside a 2×2 pivot are suspected of being rounding error themselves, per unit of L. */
  pairDoubt: f64;
  /** With fixed signs, a pivot whose signed value is at most `pivotFloor` becomes ±`pivotReplacement`. */
  pivotFloor: f64;
  pivotReplacement: f64;
  /** The most operations that delays may lead to. */
  budget: f64;
  /** Entries of L and D, and the operations that they took. */
  entries: f64;
  work: f64;
  maxNegative: i32;
  eliminated: i32;
  negative: i32;
  zero: i32;
  replaced: i32;
  delayed: i32;
  /** The number of 2×2 pivots. */
  pairs: i32;

  n: i32;
  start: I32s;
  row: I32s;
  /** ±1 per row for static pivoting, or null. */
  signs: F64s;
  fronts: Fronts;
  /** 1 for each row whose diagonal was 0 at some analysis. */
  wasZero: I32s;
  scale: F64s;
  /** The entries of S·A·S or, once a sequence is recorded, the factors that make them from those of A. */
  scaled: F64s;
  /** Per row, the summed sizes of the updates to its diagonal so far. */
  terms: F64s;
  /** Workspace of n. */
  spare: F64s;

  /** The eliminated columns of each front in turn, packed. A diagonal place holds the diagonal of D⁻¹. */
  values: F64s;
  valueCount: i32;
  valueCapacity: i32;
  /** The rows of each front in turn, pivots first. */
  rows: I32s;
  rowCount: i32;
  rowCapacity: i32;
  /** For each front, how many pivots it eliminated and its order. */
  shapes: I32s;
  shapeCount: i32;
  /** For each 2×2 pivot its two rows, and the off-diagonal entry of its inverse. */
  pairRows: I32s;
  pairValues: F64s;

  /** The numbers of the updates that wait for their parent, and the records from `firstUpdate` up to `waiting`. */
  stack: F64s;
  stackSize: i32;
  stackCapacity: i32;
  firstUpdate: Update;
  waiting: Update;
  /** Workspace for a front of order up to `panelOrder`. */
  panel: F64s;
  panelOrder: i32;
  /** The `terms` of a front's rows while it is eliminated by blocks. */
  frontTerms: F64s;
  /** The recorded stream, and where its fronts start; see record.ts. */
  stream: I32s;
  sequence: I32s;
  streamCapacity: i32;

  begin(): void {
    this.eliminated = this.negative = this.zero = this.replaced = this.pairs = 0;
    this.terms.clear(this.n);
  }

  gatherTerms(rows: I32s, from: i32, to: i32): void {
    for (let all = this.terms, own = this.frontTerms; from < to; from++) own[from] = all[rows[from]];
  }

  scatterTerms(rows: I32s, from: i32, to: i32): void {
    for (let all = this.terms, own = this.frontTerms; from < to; from++) all[rows[from]] = own[from];
  }

  /** Whether the diagonal d of row v is indistinguishable from 0. */
  @inline isNoise(d: f64, v: i32): bool {
    return !(abs(d) > this.zeroTolerance * (this.terms[v] + this.zeroTolerance));
  }

  /** The static pivot for row v, whose diagonal is d. */
  @inline signedPivot(d: f64, v: i32): f64 {
    if (d * this.signs[v] > this.pivotFloor) return d;
    this.replaced++;
    return this.signs[v] * this.pivotReplacement;
  }

  /** The 1×1 pivot of the column of row v, which starts at its diagonal, or 0 if it has none. */
  @inline pivotOf(column: F64s, length: i32, v: i32): f64 {
    const d = column[0];
    if (this.signs.at(0)) return this.signedPivot(d, v);
    return this.isNoise(d, v) || abs(d) < this.threshold * largestIn(column, 1, length) ? 0 : d;
  }

  /**
   * Whether [a b; b c] on rows v and w is a stable pivot when the other entries of its columns reach restV and restW:
   * the test of Duff and Reid, and a determinant that stands clear of its rounding error.
   */
  acceptsPair(a: f64, b: f64, c: f64, v: i32, w: i32, restV: f64, restW: f64): bool {
    const determinant = abs(a * c - b * b);
    const tolerance = this.zeroTolerance;
    const termsV = this.terms[v] + tolerance;
    const termsW = this.terms[w] + tolerance;
    const error = tolerance * (termsV * (abs(c) + tolerance * termsW) + termsW * abs(a) + b * b);
    const growth = max(abs(c) * restV + abs(b) * restW, abs(b) * restV + abs(a) * restW);
    return determinant > error && determinant >= this.threshold * growth;
  }

  /**
   * Takes the 2×2 pivot on rows v and w whose columns start at `first` and `second`. Leaves there the diagonal of its
   * inverse and the 0 of L, and returns the inverse's off-diagonal entry.
   */
  invertPair(v: i32, w: i32, first: F64s, second: F64s): f64 {
    // Rounding error left on these diagonals would pass for a true value on those of later rows.
    const a = this.isNoise(first[0], v) ? 0 : first[0];
    const c = this.isNoise(second[0], w) ? 0 : second[0];
    const b = first[1];
    const determinant = a * c - b * b;
    first[0] = c / determinant;
    first[1] = 0;
    second[0] = a / determinant;
    const pair = this.pairs++;
    this.pairRows[2 * pair] = v;
    this.pairRows[2 * pair + 1] = w;
    this.pairValues[pair] = -b / determinant;
    this.negative += determinant < 0 ? 1 : a < 0 ? 2 : 0;
    return this.pairValues[pair];
  }

  /** The sizes of the terms that a 2×2 pivot with inverse [p q; q r] puts on the diagonal of a row (x, y). */
  @inline pairTerms(p: f64, q: f64, r: f64, x: f64, y: f64): f64 {
    return (
      abs(p * x * x) + abs(2 * q * x * y) + abs(r * y * y) + this.pairDoubt * (abs(p * x + q * y) + abs(q * x + r * y))
    );
  }

  /** Makes room for a front of order m that ends at these counts. */
  @inline reserveFront(m: i32, values: f64, rows: i32): void {
    if (values + OVERRUN > this.valueCapacity || rows > this.rowCapacity || m > this.panelOrder)
      this.grow(m, values, rows);
  }

  grow(m: i32, values: f64, rows: i32): void {
    if (values + OVERRUN > this.valueCapacity) {
      // Once delays have outgrown the prediction, more are likely, and each move writes to fresh pages.
      const capacity = floor(values + min((this.valueCount > 0 ? 0.5 : 0.125) * values, 4e6)) + OVERRUN;
      this.values = changetype<F64s>(reallocate(this.values.at(0), 8 * capacity, 8 * <f64>this.valueCount));
      this.valueCapacity = <i32>capacity;
    }
    if (rows > this.rowCapacity) {
      const capacity = rows + (rows >> 2);
      this.rows = changetype<I32s>(reallocate(this.rows.at(0), 4 * <f64>capacity, 4 * <f64>this.rowCount));
      this.rowCapacity = capacity;
    }
    if (m > this.panelOrder) {
      const order = m + (m >> 2);
      this.panel = changetype<F64s>(reallocate(this.panel.at(0), 8 * <f64>(order + 4) * PANEL_WIDTH, 0));
      // Stale integers in the lanes past a column's end would be subnormal numbers, which are slow.
      this.panel.clear((order + 4) * (BLOCK + 3));
      this.frontTerms = this.panel.from((order + 4) * (PANEL_WIDTH - 1));
      this.panelOrder = order;
    }
  }

  /** Makes room for `count` more numbers, and if it must grow, for `slack` times what is needed. */
  @inline reserveStack(count: f64, slack: f64): void {
    if (count + this.stackSize + 2 <= this.stackCapacity) return;
    const capacity = floor(slack * (count + this.stackSize)) + 256;
    this.stack = changetype<F64s>(reallocate(this.stack.at(0), 8 * capacity, 8 * <f64>this.stackSize));
    this.stackCapacity = <i32>capacity;
  }

  reserveStream(length: i32): void {
    if (length <= this.streamCapacity) return;
    const capacity = length + (length >> 3);
    this.stream = changetype<I32s>(reallocate(this.stream.at(0), 4 * <f64>capacity, 0));
    this.streamCapacity = capacity;
  }
}
