// The state of one factorization P·S·A·S·Pᵀ = L·D·Lᵀ, and the rules by which it accepts pivots.
import { F64s, I32s } from "../arrays";
import { Fronts } from "./fronts";

/** Pivots that are eliminated together before the rest of a front is updated. */
export const BLOCK = 32;

/** Numbers that src/linalg/ldl.ts sets and reads, by their place. */
@unmanaged
export class Factor {
  threshold: f64;
  /** A diagonal is rounding error when it is at most this times the size of the terms that were summed into it. */
  zeroTolerance: f64;
  /** With fixed signs, a pivot whose signed value is at most `pivotFloor` becomes ±`pivotReplacement`. */
  pivotFloor: f64;
  pivotReplacement: f64;
  maxNegative: f64;
  /** Entries of L and D, and the operations that they took. */
  entries: f64;
  work: f64;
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
  scale: F64s;
  scaled: F64s;
  /** Per row, the summed sizes of the terms of its diagonal so far. */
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
  /** For each front that eliminated anything, how many pivots and its order. */
  shapes: I32s;
  shapeCount: i32;
  /** For each 2×2 pivot its two rows, and the off-diagonal entry of its inverse. */
  pairRows: I32s;
  pairValues: F64s;

  /** Updates that wait for their parent front, and three integers on each: front, delayed rows, where its rows are. */
  stack: F64s;
  stackSize: i32;
  stackCapacity: i32;
  waiting: I32s;
  waitingCount: i32;
  /** Workspace for a front of order up to `panelOrder`. */
  panel: F64s;
  panelOrder: i32;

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

  /**
   * Whether [a b; b c] on rows v and w is a stable pivot when the other entries of its columns reach restV and restW:
   * the test of Duff and Reid, and a determinant that stands clear of its rounding error.
   */
  @inline acceptsPair(a: f64, b: f64, c: f64, v: i32, w: i32, restV: f64, restW: f64): bool {
    const determinant = abs(a * c - b * b);
    const tolerance = this.zeroTolerance;
    const termsV = this.terms[v] + tolerance;
    const termsW = this.terms[w] + tolerance;
    const error = tolerance * (termsV * (abs(c) + tolerance * termsW) + termsW * abs(a) + b * b);
    const growth = max(abs(c) * restV + abs(b) * restW, abs(b) * restV + abs(a) * restW);
    return determinant > error && determinant >= this.threshold * growth;
  }

  /** Counts the 2×2 pivot on rows v and w, with diagonal entry a and the inverse's off-diagonal entry. */
  @inline recordPair(v: i32, w: i32, a: f64, determinant: f64, offDiagonal: f64): void {
    const pair = this.pairs++;
    this.pairRows[2 * pair] = v;
    this.pairRows[2 * pair + 1] = w;
    this.pairValues[pair] = offDiagonal;
    this.negative += determinant < 0 ? 1 : a < 0 ? 2 : 0;
  }
}
