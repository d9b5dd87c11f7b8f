// The part of the Hessian that passes through inner variables: GᵀWG, where W holds the curvatures that are taken by
// at least one vertex and G the gradients of what they are taken by. It is formed a column at a time, as Gᵀ(W·Geⱼ),
// but for the entries of W that join two rows of `DenseBlocks`.
import { F64s, I32s } from "../arrays";
import { poll } from "../host";
import { create } from "../memory";
import { compressPattern } from "../sparse";
import { gather } from "../vector";
import { DENSE_SPEED, DenseBlocks, planDenseBlocks } from "./dense-blocks";
import { GradientPlanner, Gradients, UNIT } from "./gradients";
import { accumulate, List, rewind } from "./lists";
import { times } from "./ops";
import { Record } from "./record";
import { Tape } from "./tape";

@unmanaged
export class Congruence extends Record {
  gradients: Gradients;
  dense: DenseBlocks | null;
  /** G by columns: the inner variable and the cell of each entry. */
  columnStart: I32s;
  columnInner: I32s;
  columnCell: I32s;
  /** G by rows, with ascending variables. */
  rowStart: I32s;
  rowVariable: I32s;
  rowCell: I32s;
  /** Both triangles of W. Curvature number termSource[k] is added to its entry termEntry[k]. */
  start: I32s;
  neighbour: I32s;
  termSource: I32s;
  termEntry: I32s;

  /** The entries of G by rows, and of W. */
  rowValue: F64s;
  value: F64s;
  /** For the current column j: the inner variables where W·Geⱼ can be nonzero, and its values there. */
  reached: I32s;
  reachedBy: I32s;
  amount: F64s;
  /** For each row of G, where its variables from j on start. */
  cursor: I32s;
  /** A column of the result. It is zero between uses. */
  sums: F64s;

  inners: i32;
  terms: i32;

  @inline isDense(u: i32): bool {
    const dense = this.dense;
    return dense != null && dense.rowAt[u] >= 0;
  }

  beginColumns(): void {
    this.reachedBy.fill(-1, this.inners);
    this.cursor.copy(this.rowStart, this.inners);
  }

  /** Forms W·Geⱼ and gives its length. Columns must come in ascending order. */
  reach(j: i32): i32 {
    const cell = this.gradients.cell;
    const reachedBy = this.reachedBy;
    const amount = this.amount;
    const start = this.start;
    const neighbour = this.neighbour;
    const value = this.value;
    let count = 0;
    for (let g = this.columnStart[j], last = this.columnStart[j + 1]; g < last; g++) {
      const u = this.columnInner[g];
      const slope = cell[this.columnCell[g]];
      const dense = this.isDense(u);
      for (let k = start[u], end = start[u + 1]; k < end; k++) {
        const v = neighbour[k];
        if (dense && this.isDense(v)) continue;
        const term = times(slope, value[k]);
        if (reachedBy[v] == j) amount[v] += term;
        else {
          reachedBy[v] = j;
          amount[v] = term;
          this.reached[count++] = v;
        }
      }
    }
    return count;
  }

  /** Steps the rows of G past column j. */
  leave(j: i32): void {
    for (let g = this.columnStart[j], last = this.columnStart[j + 1]; g < last; g++)
      this.cursor[this.columnInner[g]] += 1;
  }

  private addRows(count: i32): void {
    const variable = this.rowVariable;
    const value = this.rowValue;
    const sums = this.sums;
    for (let r = 0; r < count; r++) {
      const v = this.reached[r];
      const amount = this.amount[v];
      const end = this.rowStart[v + 1];
      let k = this.cursor[v];
      if (amount == 0 || k == end) continue;
      if (variable[end - 1] - variable[k] != end - k - 1) {
        do sums[variable[k]] += amount * value[k];
        while (++k < end);
        continue;
      }
      // Consecutive variables, as in a band or a dense block.
      const lanes = f64x2.splat(amount);
      let to = sums.from(variable[k]);
      let from = value.from(k);
      let left = end - k;
      for (; left >= 4; left -= 4, to = to.from(4), from = from.from(4)) {
        v128.store(to.at(0), f64x2.add(to.pair(0), f64x2.mul(lanes, from.pair(0))));
        v128.store(to.at(0), f64x2.add(v128.load(to.at(0), 16), f64x2.mul(lanes, v128.load(from.at(0), 16))), 16);
      }
      if (left & 2) to.setPair(0, f64x2.add(to.pair(0), f64x2.mul(lanes, from.pair(0))));
      if (left & 1) to[left - 1] += amount * from[left - 1];
    }
  }

  /** Writes the lower triangle into the zeroed `out`, whose pattern contains it. */
  evaluate(tape: Tape, start: I32s, row: I32s, out: F64s): void {
    const dense = this.dense;
    const varies = this.gradients.stepCount > 0;
    if (varies) this.gradients.evaluate(tape);
    gather(this.rowStart[this.inners], this.rowCell, this.gradients.cell, this.rowValue);
    if (dense && (varies || !dense.filled)) dense.fill(this.gradients.cell);
    this.value.clear(this.start[this.inners]);
    for (let k = 0; k < this.terms; k++) this.value[this.termEntry[k]] += tape.curvature[this.termSource[k]];
    this.beginColumns();
    const sums = this.sums;
    for (let j = 0, work = 0.0; j < tape.n; j++) {
      const count = this.reach(j);
      if (count == 0) continue;
      this.addRows(count);
      this.leave(j);
      for (let k = start[j], end = start[j + 1]; k < end; k++) {
        out[k] = sums[row[k]];
        sums[row[k]] = 0;
      }
      work += <f64>count * (start[j + 1] - start[j]);
      if (work > 1e7) {
        work = 0;
        poll();
      }
    }
    if (dense) dense.addTo(this, start, row, out);
  }

  /** An upper estimate of the work in one evaluation. */
  multiplyAdds(): f64 {
    const dense = this.dense;
    let total = dense ? dense.multiplyAdds / DENSE_SPEED : 0.0;
    for (let u = 0; u < this.inners; u++) {
      for (let k = this.start[u]; k < this.start[u + 1]; k++) {
        const v = this.neighbour[k];
        if (this.isDense(u) && this.isDense(v)) continue;
        total += 0.5 * (this.rowStart[u + 1] - this.rowStart[u]) * (this.rowStart[v + 1] - this.rowStart[v]);
      }
    }
    return total;
  }
}

/** Numbers the inner variables, listing their slots, and lays out W. */
function planCurvatures(made: Congruence, tape: Tape, slots: List): void {
  const innerOf = I32s.filled(tape.slots, -1);
  const rows = List.of(4, 0);
  const columns = List.of(4, 0);
  const sources = List.of(4, 0);
  for (let k = 0; k < tape.curvatures; k++) {
    const a = tape.curvatureA[k];
    const b = tape.curvatureB[k];
    if (max(a, b) < tape.n) continue;
    for (let side = a == b ? 1 : 0; side < 2; side++) {
      const slot = side ? a : b;
      if (innerOf[slot] < 0) {
        innerOf[slot] = slots.length;
        slots.push(slot);
      }
      rows.push(slot);
      columns.push(a + b - slot);
      sources.push(k);
    }
  }
  const inners = (made.inners = slots.length);
  const terms = (made.terms = sources.length);
  for (let k = 0; k < terms; k++) {
    rows.ints[k] = innerOf[rows.ints[k]];
    columns.ints[k] = innerOf[columns.ints[k]];
  }
  made.start = I32s.zeros(inners + 1);
  made.neighbour = I32s.make(terms);
  made.termEntry = I32s.make(terms);
  made.termSource = changetype<I32s>(sources.finish());
  made.value = F64s.zeros(
    compressPattern(inners, inners, terms, rows.ints, columns.ints, made.start, made.neighbour, made.termEntry),
  );
}

/** Lays out G both ways. A variable's row is a single 1, and one that only dense blocks need is left empty. */
function planSlopes(made: Congruence, n: i32, slots: I32s, planner: GradientPlanner): void {
  const inners = made.inners;
  const columnStart = (made.columnStart = I32s.zeros(n + 1));
  const rowStart = (made.rowStart = I32s.zeros(inners + 1));
  const variable = planner.columns.ints;
  for (let u = 0; u < inners; u++) {
    const slot = slots[u];
    if (slot < n) {
      planner.first[slot] = UNIT;
      planner.end[slot] = UNIT + 1;
    } else if (made.isDense(u)) {
      let k = made.start[u];
      while (k < made.start[u + 1] && made.isDense(made.neighbour[k])) k++;
      if (k == made.start[u + 1]) planner.end[slot] = planner.first[slot];
    }
    for (let k = planner.first[slot]; k < planner.end[slot]; k++) columnStart[(slot < n ? slot : variable[k]) + 1] += 1;
    rowStart[u + 1] = rowStart[u] + planner.end[slot] - planner.first[slot];
  }
  accumulate(columnStart, n);
  const entries = rowStart[inners];
  made.columnInner = I32s.make(entries);
  made.columnCell = I32s.make(entries);
  made.rowVariable = I32s.make(entries);
  made.rowCell = I32s.make(entries);
  made.rowValue = F64s.make(entries);
  for (let u = 0; u < inners; u++) {
    const slot = slots[u];
    for (let k = planner.first[slot]; k < planner.end[slot]; k++) {
      const j = slot < n ? slot : variable[k];
      made.columnInner[columnStart[j]] = u;
      made.columnCell[columnStart[j]] = k;
      columnStart[j] += 1;
    }
  }
  rewind(columnStart, n);
  for (let j = 0; j < n; j++) {
    for (let g = columnStart[j]; g < columnStart[j + 1]; g++) {
      const u = made.columnInner[g];
      made.rowVariable[rowStart[u]] = j;
      made.rowCell[rowStart[u]] = made.columnCell[g];
      rowStart[u] += 1;
    }
  }
  rewind(rowStart, inners);
}

/** Null if the inner variables' gradients cost more than `budget` additions. */
export function planCongruence(tape: Tape, budget: f64): Congruence | null {
  const made = create<Congruence>();
  made.describe(offsetof<Congruence>("columnStart"), offsetof<Congruence>("rowValue"), offsetof<Congruence>("inners"));
  const slots = List.of(4, 0);
  planCurvatures(made, tape, slots);
  const owner = I32s.filled(tape.slots, -1);
  for (let u = 0; u < made.inners; u++) owner[slots.ints[u]] = slots.ints[u];
  const planner = GradientPlanner.open(tape, owner);
  if (!planner.planShared(budget)) return null;
  made.dense = planDenseBlocks(made, tape.n, slots.ints, planner);
  planSlopes(made, tape.n, slots.ints, planner);
  made.gradients = planner.finish();
  made.reached = I32s.make(made.inners);
  made.reachedBy = I32s.make(made.inners);
  made.amount = F64s.make(made.inners);
  made.cursor = I32s.make(made.inners);
  made.sums = F64s.zeros(tape.n);
  return made;
}
