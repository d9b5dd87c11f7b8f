// Chooses the order of the columns: singletons first, then a fill-reducing order of the rest.
import { F64s, I32s } from "../arrays";
import { Graph } from "../ldl/graph";
import { chooseOrder } from "../ldl/ordering";
import { poll } from "../host";
import { LuFactor } from "./factor";

/** Pivots are planned on the diagonal if this share of it passes the threshold, and half the pattern is symmetric. */
const STRONG_DIAGONAL = 0.9;
/** The graph of AᵀA leaves out the longest rows until it takes at most this many steps per entry to build. */
const STEPS_PER_ENTRY = 100;
const MOST_STEPS: f64 = 2e8;
/** With this many entries in each, L and U fill the memory. */
const MOST_ENTRIES: f64 = 0x10000000;

/** The lines, columns or rows, of a matrix from which pivots are being taken. */
@unmanaged
class Lines {
  start: I32s;
  index: I32s;
  /** Entries in crossing lines that are left, or −1 once the line itself is taken. */
  count: I32s;

  @inline static make(size: i32, start: I32s, index: I32s): Lines {
    const lines = changetype<Lines>(I32s.make(3 + size));
    lines.start = start;
    lines.index = index;
    lines.count = changetype<I32s>(lines).from(3);
    for (let k = 0; k < size; k++) lines.count[k] = start[k + 1] - start[k];
    return lines;
  }

  /** The one crossing line that is left in line k. */
  survivor(k: i32, crossing: Lines): i32 {
    let at = this.start[k];
    while (crossing.count[this.index[at]] < 0) at++;
    return this.index[at];
  }

  /**
   * Takes line k out, and queues `offset` plus each crossing line that becomes a singleton. Returns the queue's end.
   */
  take(k: i32, crossing: Lines, offset: i32, queue: I32s, end: i32): i32 {
    this.count[k] = -1;
    for (let at = this.start[k]; at < this.start[k + 1]; at++) {
      const other = this.index[at];
      if (crossing.count[other] < 0) continue;
      crossing.count[other] -= 1;
      if (crossing.count[other] == 1) queue[end++] = offset + other;
    }
    return end;
  }
}

/** Whether entry (i, j) passes the threshold among the rows that are left. */
function isStrong(f: LuFactor, value: F64s, rows: Lines, i: i32, j: i32, threshold: f64): bool {
  let own: f64 = 0;
  let largest: f64 = 0;
  for (let k = f.start[j]; k < f.start[j + 1]; k++) {
    const other = f.row[k];
    if (rows.count[other] < 0) continue;
    const size = abs(value[k]) * f.rowScale[other];
    largest = max(largest, size);
    if (other == i) own = size;
  }
  return own > 0 && own >= threshold * largest;
}

/** Orders the pivots that are alone in their column or row, which cause no fill, and returns their number. */
function takeSingletons(f: LuFactor, value: F64s, columns: Lines, rows: Lines, threshold: f64): i32 {
  const n = f.n;
  const queue = I32s.make(n + f.m);
  let end = 0;
  for (let k = 0; k < n + f.m; k++) if ((k < n ? columns.count[k] : rows.count[k - n]) == 1) queue[end++] = k;
  // A long column is searched for each row singleton in it that is refused, so the searches are rationed.
  let steps = 10 * <f64>f.start[n];
  let taken = 0;
  for (let head = 0; head < end && steps >= 0; head++) {
    const k = queue[head];
    if ((k < n ? columns.count[k] : rows.count[k - n]) != 1) continue;
    const j = k < n ? k : rows.survivor(k - n, columns);
    const i = k < n ? columns.survivor(k, rows) : k - n;
    steps -= f.start[j + 1] - f.start[j];
    if (!isStrong(f, value, rows, i, j, threshold)) continue;
    f.order[taken++] = j;
    f.plannedRow[j] = i;
    rows.count[i] = -1;
    end = rows.take(i, columns, 0, queue, columns.take(j, rows, n, queue, end));
  }
  return taken;
}

function suitsDiagonalPivots(f: LuFactor, value: F64s, columns: Lines, rows: Lines, threshold: f64): bool {
  if (f.m != f.n) return false;
  let left = 0;
  let strong = 0;
  let entries = 0;
  let mirrored = 0;
  for (let j = 0; j < f.n; j++) {
    if (columns.count[j] < 0) continue;
    left++;
    if (isStrong(f, value, rows, j, j, threshold)) strong++;
    for (let k = f.start[j], across = rows.start[j], end = rows.start[j + 1]; k < f.start[j + 1]; k++) {
      const i = f.row[k];
      if (i == j || rows.count[i] < 0) continue;
      entries++;
      while (across < end && rows.index[across] < i) across++;
      if (across < end && rows.index[across] == i) mirrored++;
    }
  }
  return strong >= STRONG_DIAGONAL * left && mirrored >= entries - mirrored;
}

/** Takes out the longest rows, and returns a bound on the entries of AᵀA without them. */
function dropDenseRows(f: LuFactor, rows: Lines): f64 {
  const budget = min(STEPS_PER_ENTRY * <f64>f.start[f.n] + 1e6, MOST_STEPS);
  let steps: f64 = Infinity;
  for (let longest = max(16, <i32>(10 * sqrt(<f64>f.n))); steps > budget; longest >>= 1) {
    steps = 0;
    for (let i = 0; i < f.m; i++) {
      if (rows.count[i] > longest) rows.count[i] = -1;
      if (rows.count[i] > 0) steps += <f64>rows.count[i] * rows.count[i];
    }
  }
  return steps;
}

/**
 * Adds to node v the columns in line k that it lacks. `node` numbers the columns that are left, and is −1 elsewhere.
 */
function addNeighbours(graph: Graph, v: i32, lines: Lines, k: i32, node: I32s, seenBy: I32s): void {
  let size = graph.start[v + 1];
  for (let at = lines.start[k], end = lines.start[k + 1]; at < end; at++) {
    const other = node[lines.index[at]];
    if (other < 0 || seenBy[other] == v) continue;
    seenBy[other] = v;
    graph.adjacent[size++] = other;
  }
  graph.start[v + 1] = size;
}

/**
 * Sets `order` and `plannedRow` for values like these, given the pattern of the transpose too, and returns the
 * predicted number of entries in each of L and U, or 0 if it has only a bound. With diagonal pivots the fill is that of
 * A + Aᵀ. With any others it lies within that of AᵀA (George and Ng, SIAM J. Sci. Stat. Comput. 6, 1985).
 * It is infinite, and there is no order, if they cannot fit. Workspace is left to the current arena.
 */
export function orderColumns(f: LuFactor, value: F64s, rowStart: I32s, column: I32s, threshold: f64): f64 {
  const n = f.n;
  const columns = Lines.make(n, f.start, f.row);
  const rows = Lines.make(f.m, rowStart, column);
  f.rowCount.copy(rows.count, f.m);
  f.plannedRow.fill(-1, n);
  const singletons = takeSingletons(f, value, columns, rows, threshold);
  const size = n - singletons;
  if (size == 0) return 0;

  const node = I32s.make(n);
  const columnOfNode = I32s.make(size);
  for (let j = 0, v = 0; j < n; j++) {
    node[j] = columns.count[j] < 0 ? -1 : v;
    if (node[j] >= 0) columnOfNode[v++] = j;
  }
  const onDiagonal = suitsDiagonalPivots(f, value, columns, rows, threshold);
  const graph = Graph.make(size, onDiagonal ? 2 * f.start[n] : <i32>dropDenseRows(f, rows));
  const seenBy = I32s.filled(size, -1);
  for (let v = 0; v < size; v++) {
    const j = columnOfNode[v];
    graph.weight[v] = 1;
    graph.start[v + 1] = graph.start[v];
    seenBy[v] = v;
    if (onDiagonal) {
      if (rows.count[j] >= 0) f.plannedRow[j] = j;
      addNeighbours(graph, v, columns, j, node, seenBy);
      addNeighbours(graph, v, rows, j, node, seenBy);
      continue;
    }
    for (let k = f.start[j]; k < f.start[j + 1]; k++) {
      if (rows.count[f.row[k]] > 0) addNeighbours(graph, v, rows, f.row[k], node, seenBy);
    }
  }
  poll();
  const tree = chooseOrder(
    graph,
    changetype<I32s>(0),
    changetype<F64s>(0),
    false,
    onDiagonal ? MOST_ENTRIES : Infinity,
  );
  if (tree.entries == Infinity) return Infinity;
  for (let v = 0; v < size; v++) f.order[singletons + v] = columnOfNode[tree.order[v]];
  return onDiagonal ? tree.entries : 0;
}
