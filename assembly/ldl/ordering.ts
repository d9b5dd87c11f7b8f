// Chooses the elimination order: makes a few candidates and keeps the one of least predicted work.
import { F64s, I32s } from "../arrays";
import { create } from "../memory";
import { dissect } from "./dissection";
import { EliminationTree, eliminationTree } from "./elimination-tree";
import { Graph, contract } from "./graph";
import { WAITING, minimumDegree } from "./minimum-degree";
import { DENSE, WEAK, pairRows } from "./pairing";

enum Rule {
  Degree,
  Fill,
  Dissection,
}

/** Predicted operations per edge from which a further candidate is likely to repay its cost in ten factorizations. */
const WORTH_FILL_RULE: f64 = 1000;
const WORTH_DISSECTION: f64 = 2500;
const THOROUGH_DISSECTIONS = 4;
/** Above this share of rows in pairs, one node per pair orders about as well in half the time. */
const MOSTLY_PAIRED = 0.75;
/** With more neighbours than this for each row, joining may well double the work, so both ways are tried. */
const MANY_NEIGHBOURS: f64 = 8;

/**
 * One candidate. Dense rows go last. With `joined` every pair is one node; otherwise only pairs of two weak rows are,
 * and any other weak row waits for its partner. If it cannot stay below `limit` entries, its predictions are infinite.
 */
function candidate(
  graph: Graph,
  kind: I32s,
  mate: I32s,
  joined: bool,
  rule: Rule,
  seed: u32,
  limit: f64,
): EliminationTree {
  const n = graph.n;
  const group = I32s.make(7 * n);
  const leader = group.from(n);
  const second = group.from(2 * n);
  const follower = group.from(3 * n);
  const stage = group.from(4 * n);
  const nodeOrder = group.from(5 * n);
  const order = group.from(6 * n);
  group.fill(-1, 4 * n);
  let count = 0;
  for (let v = 0; v < n; v++) {
    if (kind[v] == DENSE || group[v] >= 0) continue;
    const partner = mate[v];
    if (partner >= 0 && (joined || kind[v] == kind[partner])) {
      if (kind[v] > kind[partner]) continue;
      second[count] = partner;
      group[partner] = count;
    }
    stage[count] = 0;
    leader[count] = v;
    group[v] = count++;
  }
  const nodes = count == n ? graph : contract(graph, count, leader, second, group, false);
  if (rule == Rule.Dissection) dissect(nodes, stage, seed);
  for (let v = 0; v < n; v++) {
    if (kind[v] != WEAK || mate[v] < 0) continue;
    const own = group[v];
    const partner = group[mate[v]];
    if (partner == own || stage[partner] < stage[own]) continue;
    follower[partner] = own;
    stage[own] = WAITING;
  }
  const fits = minimumDegree(nodes, stage, follower, rule != Rule.Degree, limit, nodeOrder);
  if (nodes != graph) nodes.free();
  if (!fits) {
    group.free();
    const none = create<EliminationTree>();
    none.work = none.entries = Infinity;
    return none;
  }

  let size = 0;
  for (let k = 0; k < count; k++) {
    const node = nodeOrder[k];
    order[size++] = leader[node];
    if (second[node] >= 0) order[size++] = second[node];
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
 * Orders a graph. Nodes with weak[v] ≠ 0 need a partner, to be chosen by the `size` of each edge; both are null if none
 * does. With `thorough` it tries every candidate, whatever the predicted work. A tree with `limit` entries or more
 * may have no order.
 */
export function chooseOrder(graph: Graph, weak: I32s, size: F64s, thorough: bool, limit: f64): EliminationTree {
  const n = graph.n;
  const kind = I32s.zeros(2 * n);
  const mate = kind.from(n);
  mate.fill(-1, n);
  const denseDegree = max(16, <i32>(10 * sqrt(<f64>n)));
  for (let v = 0; v < n; v++) if (graph.degree(v) > denseDegree) kind[v] = DENSE;
  let paired = 0;
  if (size.at(0)) {
    for (let v = 0; v < n; v++) if (weak[v] && kind[v] != DENSE) kind[v] = WEAK;
    pairRows(graph, size, kind, mate);
    for (let v = 0; v < n; v++) paired += <i32>(mate[v] >= 0);
  }

  const joined = paired > MOSTLY_PAIRED * n;
  const edges = thorough ? 0 : <f64>graph.start[n] + n;
  let tree = candidate(graph, kind, mate, joined, Rule.Degree, 0, limit);
  if (thorough ? paired > 0 : joined && graph.start[n] > MANY_NEIGHBOURS * n) {
    tree = better(tree, candidate(graph, kind, mate, !joined, Rule.Degree, 0, limit));
  }
  const first = tree.work;
  const dissections = thorough ? THOROUGH_DISSECTIONS : <i32>(first > WORTH_DISSECTION * edges);
  for (let seed = 0; seed < dissections; seed++) {
    tree = better(
      tree,
      candidate(graph, kind, mate, joined != (paired > 0 && (seed & 1) == 1), Rule.Dissection, seed, limit),
    );
  }
  // Where dissection halves the work, no greedy rule comes near it.
  if (tree.work > WORTH_FILL_RULE * edges && (tree.work > first / 2 || tree.entries >= limit)) {
    tree = better(tree, candidate(graph, kind, mate, false, Rule.Fill, 0, limit));
  }
  kind.free();
  return tree;
}
