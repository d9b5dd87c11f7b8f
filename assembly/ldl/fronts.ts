// The symbolic factorization: groups columns into fronts, and fixes where every entry and update is added.
// A front of order m is a lower triangle packed by columns. Its first rows are its pivots, and the rest its border.
import { F64s, I32s } from "../arrays";
import { allocateZeroed, release } from "../memory";
import { EliminationTree } from "./elimination-tree";
import { Packed } from "./packed";
import { joinSiblings } from "./siblings";

@unmanaged
export class Front {
  pivots: i32;
  size: i32;
  children: i32;
  /** Where its rows start in `Fronts.rows` and `Fronts.inParent`. */
  rowsAt: i32;
  /** Where its matrix entries end in `Fronts.source` and `Fronts.target`. */
  entriesEnd: i32;

  /** Operations to eliminate p rows of a front of order m. */
  @inline static work(p: f64, m: f64): f64 {
    return p * (m * (m - p) + p * p * (1.0 / 3));
  }
}

/** The fronts in postorder. */
@unmanaged
export class Fronts {
  /** Predictions for a factorization without delays: entries of L and D, operations, and f64 of storage. */
  entries: f64;
  work: f64;
  storage: f64;
  /** The most f64 that updates take while they wait for their parents, and the most that wait at once. */
  stack: f64;
  mostWaiting: i32;
  count: i32;
  largest: i32;
  rowCount: i32;
  /** The elimination order, and the order of the tree that these fronts were made from. */
  order: I32s;
  treeOrder: I32s;
  /** Each front's rows, as rows of the matrix, and for a border row its place in the parent front. */
  rows: I32s;
  inParent: I32s;
  /** Entry source[k] of the matrix goes to place target[k] of its front. */
  source: I32s;
  target: I32s;

  @inline at(s: i32): Front {
    return changetype<Front>(changetype<usize>(this) + offsetof<Fronts>() + <usize>s * offsetof<Front>());
  }

  free(): void {
    this.order.free();
    this.rows.free();
    this.source.free();
    release(changetype<usize>(this));
  }
}

/** Whether a front is better merged into its parent, at the price of `added` more explicit zeros. */
function worthMerging(pivots: f64, border: f64, added: f64, zeros: f64): bool {
  const entries = pivots * (border + (pivots + 1) / 2);
  return added == 0 || (zeros <= 0.15 * entries && added <= 4 * border);
}

/**
 * Relaxed supernodes (Ashcraft and Grimes, ACM Trans. Math. Software 15, 1989). Sets top[k] to the last column of the
 * front of column k, and pivots[k] for such last columns. Returns the number of fronts.
 */
function amalgamate(n: i32, tree: EliminationTree, top: I32s, pivots: I32s, zeros: I32s): i32 {
  let count = n;
  pivots.fill(1, n);
  zeros.fill(0, n);
  for (let k = 0; k < n; k++) {
    const parent = tree.parent[k];
    top[k] = k;
    if (parent < 0) continue;
    const border = tree.below[parent];
    const added = <f64>pivots[k] * (pivots[parent] + border - tree.below[k]);
    const total = added + zeros[k] + zeros[parent];
    if (!worthMerging(pivots[k] + pivots[parent], border, added, total)) continue;
    top[k] = parent;
    pivots[parent] += pivots[k];
    zeros[parent] = <i32>total;
    count--;
  }
  for (let k = n - 1; k >= 0; k--) top[k] = top[top[k]];
  return count;
}

/** Lists the entries by the later of their two columns, with the earlier one in `other`. */
function entriesByRow(n: i32, start: I32s, row: I32s, place: I32s, end: I32s, other: I32s): void {
  end.fill(0, n + 1);
  for (let j = 0, k = 0; j < n; j++) {
    for (const stop = start[j + 1]; k < stop; k++) end[max(place[row[k]], place[j]) + 1] += 1;
  }
  for (let i = 0; i < n; i++) end[i + 1] += end[i];
  for (let j = 0, k = 0; j < n; j++) {
    for (const stop = start[j + 1]; k < stop; k++) {
      const later = max(place[row[k]], place[j]);
      const at = end[later];
      end[later] = at + 1;
      other[at] = min(place[row[k]], place[j]);
    }
  }
}

/** Appends each row, in order, to the fronts on the paths from its entries up to its own front. */
function fillRows(fronts: Fronts, n: i32, start: I32s, row: I32s, frontOf: I32s, first: I32s, parent: I32s): void {
  const entries = start[n];
  const place = I32s.make(2 * n + 1 + entries + 2 * fronts.count);
  const end = place.from(n);
  const other = end.from(n + 1);
  const filled = other.from(entries);
  const lastRow = filled.from(fronts.count);
  for (let k = 0; k < n; k++) place[fronts.order[k]] = k;
  entriesByRow(n, start, row, place, end, other);
  for (let t = 0; t < entries; t++) fronts.at(frontOf[other[t]]).entriesEnd += 1;
  for (let s = 0, total = 0; s < fronts.count; s++) {
    const front = fronts.at(s);
    total += front.entriesEnd;
    front.entriesEnd = total - front.entriesEnd;
    filled[s] = 0;
    lastRow[s] = -1;
  }

  for (let i = 0, t = 0; i < n; i++) {
    const variable = fronts.order[i];
    const home = frontOf[i];
    fronts.rows[fronts.at(home).rowsAt + filled[home]] = variable;
    filled[home] += 1;
    lastRow[home] = i;
    for (const stop = end[i]; t < stop; t++) {
      const owner = frontOf[other[t]];
      for (let s = owner; lastRow[s] != i; s = parent[s]) {
        const at = fronts.at(s).rowsAt + filled[s];
        fronts.rows[at] = variable;
        fronts.inParent[at] = filled[parent[s]] - <i32>(lastRow[parent[s]] == i);
        filled[s] += 1;
        lastRow[s] = i;
      }
      const column = other[t] - first[owner];
      other[t] = Packed.count(fronts.at(owner).size, column) + filled[owner] - 1 - column;
    }
  }

  // A second pass by columns meets the entries as `entriesByRow` did, and lists them in the order of their storage.
  for (let i = n - 1; i >= 0; i--) end[i] = i > 0 ? end[i - 1] : 0;
  for (let j = 0, k = 0; j < n; j++) {
    for (const stop = start[j + 1]; k < stop; k++) {
      const later = max(place[row[k]], place[j]);
      const at = fronts.at(frontOf[min(place[row[k]], place[j])]).entriesEnd++;
      fronts.source[at] = k;
      fronts.target[at] = other[end[later]];
      end[later] += 1;
    }
  }
  place.free();
}

function highestStack(fronts: Fronts): f64 {
  const heights = F64s.make(fronts.count + 1);
  heights[0] = 0;
  let highest: f64 = 0;
  for (let s = 0, waiting = 0; s < fronts.count; s++) {
    const front = fronts.at(s);
    const border = <f64>(front.size - front.pivots);
    // The update of a lone column stays an outer product.
    const update = front.children == 0 && front.pivots == 1 ? border + 1 : 0.5 * border * (border + 1);
    waiting -= front.children;
    heights[waiting + 1] = heights[waiting] + update;
    highest = max(highest, heights[waiting + 1]);
    if (border > 0) waiting++;
    fronts.mostWaiting = max(fronts.mostWaiting, waiting);
  }
  heights.free();
  return highest;
}

/** The fronts that `top` describes. It is followed by their pivots, as `amalgamate` leaves them, and 5n of workspace. */
function layOut(count: i32, n: i32, start: I32s, row: I32s, tree: EliminationTree, top: I32s): Fronts {
  const pivots = top.from(n);
  const number = top.from(2 * n);
  const parent = top.from(3 * n);
  const first = top.from(4 * n);
  const frontOf = top.from(5 * n);
  const next = top.from(6 * n);
  const fronts = changetype<Fronts>(allocateZeroed(offsetof<Fronts>() + <f64>count * offsetof<Front>()));
  fronts.count = count;

  // The last columns of the fronts are in postorder already.
  let rowCount: f64 = 0;
  for (let k = 0, s = 0, columns = 0; k < n; k++) {
    if (top[k] != k) continue;
    const front = fronts.at(s);
    const p = <f64>pivots[k];
    const m = p + tree.below[k];
    front.pivots = <i32>p;
    front.size = <i32>m;
    front.rowsAt = <i32>rowCount;
    rowCount += m;
    fronts.largest = max(fronts.largest, front.size);
    fronts.storage = max(fronts.storage, fronts.entries + (m * (m + 1)) / 2);
    fronts.entries += p * (m - (p - 1) / 2);
    fronts.work += Front.work(p, m);
    first[s] = next[s] = columns;
    columns += front.pivots;
    number[k] = s++;
  }
  fronts.order = I32s.make(2 * n);
  fronts.treeOrder = fronts.order.from(n);
  fronts.treeOrder.copy(tree.order, n);
  for (let k = 0; k < n; k++) {
    const s = number[top[k]];
    fronts.order[next[s]] = tree.order[k];
    frontOf[next[s]] = s;
    next[s] += 1;
    if (top[k] != k || tree.parent[k] < 0) continue;
    parent[s] = number[top[tree.parent[k]]];
    fronts.at(parent[s]).children += 1;
  }
  fronts.stack = highestStack(fronts);
  fronts.rowCount = <i32>rowCount;
  fronts.rows = changetype<I32s>(allocateZeroed(8 * rowCount));
  fronts.inParent = fronts.rows.from(fronts.rowCount);
  fronts.source = I32s.make(2 * start[n]);
  fronts.target = fronts.source.from(start[n]);
  fillRows(fronts, n, start, row, frontOf, first, parent);
  return fronts;
}

/** It spoils the column counts of `tree`. */
export function buildFronts(n: i32, start: I32s, row: I32s, tree: EliminationTree): Fronts {
  const top = I32s.make(7 * n);
  let fronts = layOut(amalgamate(n, tree, top, top.from(n), top.from(2 * n)), n, start, row, tree, top);
  const count = joinSiblings(fronts, n, top, top.from(n), tree.below, top.from(2 * n));
  if (count < fronts.count) {
    fronts.free();
    fronts = layOut(count, n, start, row, tree, top);
  }
  top.free();
  return fronts;
}
