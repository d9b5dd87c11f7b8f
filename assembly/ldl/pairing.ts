// Finds a partner for each row whose diagonal cannot be a pivot, in the spirit of Duff and Pralet, SIAM J. Matrix Anal.
// Appl. 27 (2005). Eliminating the partner first fills the diagonal, or the two make a 2×2 pivot.
import { F64s, I32s } from "../arrays";
import { Graph } from "./graph";

/** Kinds of row besides the ordinary 0: too dense to order, and with a diagonal that cannot be a pivot. */
export const DENSE = -1;
export const WEAK = 1;

/** Entries this far below the largest of their row would make poor pivots. */
const USABLE: f64 = 0.01;
/** The size of an explicit zero, which may well be nonzero in a later factorization. */
const NEXT_TO_NOTHING: f64 = 1e-100;
/** Bounds the searches for augmenting paths to this many passes over the graph. */
const SEARCH_PASSES = 8;

/** The sizes of the entries in the order of the graph's edges. */
export function edgeSizes(graph: Graph, start: I32s, row: I32s, value: F64s): F64s {
  const n = graph.n;
  const size = F64s.make(graph.start[n]);
  const next = I32s.make(n);
  next.copy(graph.start, n);
  for (let j = 0, k = 0; j < n; j++) {
    let place = next[j];
    for (const end = start[j + 1]; k < end; k++) {
      const i = row[k];
      if (i == j) continue;
      size[place++] = size[next[i]] = abs(value[k]) + NEXT_TO_NOTHING;
      next[i] += 1;
    }
  }
  next.free();
  return size;
}

/** Pairs v along an alternating path, found breadth first. Returns the number of edges looked at. */
function augment(graph: Graph, size: F64s, floor: F64s, kind: I32s, mate: I32s, v: i32, work: I32s): i32 {
  const queue = work;
  const cameFrom = work.from(graph.n);
  const seenBy = work.from(2 * graph.n);
  let edges = 0;
  queue[0] = v;
  seenBy[v] = v + 1;
  for (let head = 0, tail = 1; head < tail; head++) {
    let u = queue[head];
    edges += graph.degree(u);
    for (let k = graph.start[u], end = graph.start[u + 1]; k < end; k++) {
      let partner = graph.adjacent[k];
      if (seenBy[partner] == v + 1 || kind[partner] == DENSE || !(size[k] > floor[u])) continue;
      const rival = mate[partner];
      if (rival >= 0 && kind[rival] == WEAK) {
        seenBy[partner] = seenBy[rival] = v + 1;
        cameFrom[rival] = u;
        queue[tail++] = rival;
        continue;
      }
      if (rival >= 0) mate[rival] = -1;
      while (true) {
        const freed = mate[u];
        mate[u] = partner;
        mate[partner] = u;
        if (u == v) return edges;
        partner = freed;
        u = cameFrom[u];
      }
    }
  }
  return edges;
}

/**
 * Matches as many weak rows as it cheaply can to a neighbour, and records each pair in `mate`, all −1 on entry.
 * Dense rows take no part. Large entries are preferred, and among equals a neighbour of low degree.
 */
export function pairRows(graph: Graph, size: F64s, kind: I32s, mate: I32s): void {
  const n = graph.n;
  const floor = F64s.make(n);
  let unmatched = 0;
  for (let v = 0; v < n; v++) {
    if (kind[v] != WEAK) continue;
    let largest: f64 = 0;
    let best = -1;
    let bestScore: f64 = 0;
    let bestSize: f64 = 0;
    for (let k = graph.start[v], end = graph.start[v + 1]; k < end; k++) {
      const u = graph.adjacent[k];
      if (kind[u] == DENSE) continue;
      largest = max(largest, size[k]);
      if (mate[u] >= 0) continue;
      const score = size[k] / graph.degree(u);
      if (!(score > bestScore)) continue;
      best = u;
      bestScore = score;
      bestSize = size[k];
    }
    floor[v] = USABLE * largest;
    if (mate[v] >= 0) continue;
    if (bestSize > floor[v]) {
      mate[v] = best;
      mate[best] = v;
    } else unmatched++;
  }
  if (unmatched > 0) {
    const work = I32s.zeros(3 * n);
    let budget = <i64>SEARCH_PASSES * graph.start[n];
    for (let v = 0; v < n && budget > 0; v++) {
      if (kind[v] == WEAK && mate[v] < 0) budget -= augment(graph, size, floor, kind, mate, v, work);
    }
    work.free();
  }
  floor.free();
}
