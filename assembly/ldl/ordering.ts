// Chooses the elimination order: makes a few candidates and keeps the one of least predicted work.
import { F64s, I32s } from "../arrays";
import { EliminationTree, eliminationTree } from "./elimination-tree";
import { Graph, contract } from "./graph";
import { minimumDegree } from "./minimum-degree";
import { edgeSizes, pairRows } from "./pairing";

const DENSE = -1;
const WEAK = 1;

/**
 * One candidate. Dense rows go last. With `joined` every pair is one node; otherwise only pairs of two weak rows are,
 * and any other weak row waits for its partner.
 */
function candidate(graph: Graph, kind: I32s, mate: I32s, joined: bool): EliminationTree {
  const n = graph.n;
  const group = I32s.make(7 * n);
  const leader = group.from(n);
  const second = group.from(2 * n);
  const stage = group.from(3 * n);
  const follower = group.from(4 * n);
  const nodeOrder = group.from(5 * n);
  const order = group.from(6 * n);
  group.fill(-1, 5 * n);
  let count = 0;
  for (let v = 0; v < n; v++) {
    if (kind[v] == DENSE || group[v] >= 0) continue;
    const partner = mate[v];
    if (partner >= 0 && (joined || kind[v] == kind[partner])) {
      if (kind[v] > kind[partner]) continue;
      second[v] = partner;
      group[partner] = count;
    }
    stage[count] = 0;
    leader[count] = v;
    group[v] = count++;
  }
  for (let v = 0; v < n; v++) {
    if (kind[v] != WEAK || mate[v] < 0 || group[mate[v]] == group[v]) continue;
    follower[group[mate[v]]] = group[v];
    stage[group[v]] = i32.MAX_VALUE;
  }
  const nodes = count == n ? graph : contract(graph, count, leader, second, group);
  minimumDegree(nodes, stage, follower, nodeOrder);
  if (nodes != graph) nodes.free();

  let size = 0;
  for (let k = 0; k < count; k++) {
    const v = leader[nodeOrder[k]];
    order[size++] = v;
    if (second[v] >= 0) order[size++] = second[v];
  }
  for (let v = 0; size < n; v++) if (kind[v] == DENSE) order[size++] = v;
  const tree = eliminationTree(graph, order);
  group.free();
  return tree;
}

function better(a: EliminationTree, b: EliminationTree): EliminationTree {
  const keepFirst = a.work <= b.work;
  (keepFirst ? b : a).free();
  return keepFirst ? a : b;
}

/**
 * Orders the graph of a lower triangle. `value` holds its scaled entries, where a diagonal of at most `weakBelow` needs
 * a partner; it is null when any diagonal will do as a pivot.
 */
export function chooseOrder(graph: Graph, start: I32s, row: I32s, value: F64s, weakBelow: f64): EliminationTree {
  const n = graph.n;
  const kind = I32s.zeros(2 * n);
  const mate = kind.from(n);
  mate.fill(-1, n);
  const denseDegree = max(16, <i32>(10 * sqrt(<f64>n)));
  for (let v = 0; v < n; v++) if (graph.degree(v) > denseDegree) kind[v] = DENSE;
  let weak = 0;
  if (value.at(0)) {
    const diagonal = F64s.make(n);
    const size = edgeSizes(graph, start, row, value, diagonal);
    for (let v = 0; v < n; v++) {
      if (kind[v] == DENSE || diagonal[v] > weakBelow) continue;
      kind[v] = WEAK;
      weak++;
    }
    if (weak > 0) pairRows(graph, size, kind, mate);
    size.free();
    diagonal.free();
  }
  let tree = candidate(graph, kind, mate, false);
  if (weak > 0 && tree.work > 300 * <f64>graph.start[n]) tree = better(tree, candidate(graph, kind, mate, true));
  kind.free();
  return tree;
}
