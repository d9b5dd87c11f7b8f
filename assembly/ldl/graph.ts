// The undirected graph of a symmetric pattern, which the orderings work on.
import { I32s } from "../arrays";
import { allocateZeroed, release } from "../memory";

/** Node v has the neighbours adjacent[start[v] ≤ k < start[v + 1]] and stands for weight[v] rows of the matrix. */
@unmanaged
export class Graph {
  n: i32;
  start: I32s;
  adjacent: I32s;
  weight: I32s;
  /** Weights of the edges, or null for all 1. */
  strength: I32s;

  static make(n: i32, capacity: i32): Graph {
    const graph = changetype<Graph>(allocateZeroed(offsetof<Graph>() + 4 * (2 * <f64>n + 1 + <f64>capacity)));
    graph.n = n;
    graph.start = changetype<I32s>(changetype<usize>(graph) + offsetof<Graph>());
    graph.weight = graph.start.from(n + 1);
    graph.adjacent = graph.weight.from(n);
    return graph;
  }

  @inline degree(v: i32): i32 {
    return this.start[v + 1] - this.start[v];
  }

  @inline free(): void {
    release(changetype<usize>(this));
  }
}

/** The graph of a lower triangle, with unit weights. Neighbours ascend. */
export function graphOfTriangle(n: i32, start: I32s, row: I32s): Graph {
  const graph = Graph.make(n, 2 * start[n]);
  const next = graph.weight;
  const adjacent = graph.adjacent;
  for (let j = 0, k = 0; j < n; j++) {
    const end = start[j + 1];
    if (k < end && row[k] == j) k++;
    const degree = next[j] + end - k;
    for (; k < end; k++) next[row[k]] += 1;
    next[j] = graph.start[j];
    graph.start[j + 1] = next[j] + degree;
  }
  for (let j = 0, k = 0; j < n; j++) {
    let place = next[j];
    for (const end = start[j + 1]; k < end; k++) {
      const i = row[k];
      if (i == j) continue;
      adjacent[place++] = i;
      adjacent[next[i]] = j;
      next[i] += 1;
    }
    next[j] = 1;
  }
  return graph;
}

/**
 * The graph whose node c < count joins leader[c] and, unless that is −1, mate[c]. `group` gives each old node's new
 * number, or −1 to leave it out. With `weighEdges` each new edge sums the strengths of those that it replaces.
 */
export function contract(graph: Graph, count: i32, leader: I32s, mate: I32s, group: I32s, weighEdges: bool): Graph {
  const start = graph.start;
  const adjacent = graph.adjacent;
  const oldStrength = graph.strength;
  let edges = 0;
  for (let c = 0; c < count; c++) edges += graph.degree(leader[c]) + (mate[c] < 0 ? 0 : graph.degree(mate[c]));
  const joined = Graph.make(count, weighEdges ? 2 * edges : edges);
  const list = joined.adjacent;
  const strength = list.from(edges);
  if (weighEdges) joined.strength = strength;
  const placeOf = I32s.filled(count, -1);
  for (let c = 0, size = 0; c < count; c++) {
    const first = size;
    for (let v = leader[c]; v >= 0; v = v == leader[c] ? mate[c] : -1) {
      joined.weight[c] += graph.weight[v];
      for (let k = start[v], end = start[v + 1]; k < end; k++) {
        const other = group[adjacent[k]];
        if (other < 0 || other == c) continue;
        let place = placeOf[other];
        if (place < first) {
          placeOf[other] = place = size++;
          list[place] = other;
        }
        if (weighEdges) strength[place] += oldStrength.at(0) ? oldStrength[k] : 1;
      }
    }
    joined.start[c + 1] = size;
  }
  placeOf.free();
  return joined;
}
