// Greedy orderings on the quotient graph: by approximate degree, or by approximate mean local fill (Rothberg and
// Eisenstat, SIAM J. Matrix Anal. Appl. 19, 1998).
import { I32s } from "../arrays";
import { pollAfter } from "../dense/product";
import { allocateZeroed, release } from "../memory";
import { Graph } from "./graph";
import { Node } from "./quotient-graph";

/** The stage of a node that waits for another. */
export const WAITING = i32.MAX_VALUE;

/** Updating a node of the pivot's clique takes about as long as this many dense operations. */
const FLOPS_PER_UPDATE: f64 = 1000;

@unmanaged
class Elimination {
  n: i32;
  nodes: usize;
  /** Holds the lists, with free room from `used` on. */
  pool: I32s;
  used: i32;
  capacity: i32;
  /** The heads of the lists of variables with each score, from 0 to `total`. None is lower than `lowest`. */
  queue: I32s;
  lowest: i32;
  byFill: bool;
  stage: i32;
  /** The heads of the hash chains, a power of two that is at least n. */
  chains: I32s;
  stamp: i32;
  /** Rows in all, and those not yet eliminated. */
  total: i32;
  remaining: i32;
  order: I32s;
  ordered: i32;

  @inline node(v: i32): Node {
    return changetype<Node>(this.nodes + <usize>v * offsetof<Node>());
  }

  /** Queues v, of whose neighbours `joined` rows are known to form a clique already. */
  @inline enqueue(v: Node, joined: i32): void {
    let score = v.degree;
    if (this.byFill) {
      const fill = max(0, <f64>(score - joined) * (score + joined - 1));
      score = min(this.total, <i32>(4 * sqrt(fill / v.weight)));
    }
    const link = this.queue.at(score);
    const first = load<usize>(link);
    v.next = first;
    v.link = link;
    if (first) changetype<Node>(first).link = changetype<usize>(v) + offsetof<Node>("next");
    store<Node>(link, v);
    this.lowest = min(this.lowest, score);
  }

  /** Appends the members of v to the order, and lets their followers be chosen. */
  @inline emit(v: Node): void {
    let u = v;
    do {
      this.order[this.ordered++] = <i32>((changetype<usize>(u) - this.nodes) / offsetof<Node>());
      if (u.follower) changetype<Node>(u.follower).stage = u.stage;
      u = u.member;
    } while (u != v);
    this.remaining -= abs(v.weight);
    v.weight = 0;
  }

  /** Moves the live lists to the start of a new pool. */
  compact(): void {
    const pool = I32s.make(this.capacity);
    let used = 0;
    for (let v = 0; v < this.n; v++) {
      const node = this.node(v);
      const list = node.list;
      node.list = pool.from(used);
      for (let k = 0; k < node.length; k++) pool[used++] = list[k];
    }
    this.pool.free();
    this.pool = pool;
    this.used = used;
  }
}

/** One step of the elimination. */
export function ldlEliminateNode(state: usize, pivot: Node): void {
  const e = changetype<Elimination>(state);
  pivot.dequeue();
  e.emit(pivot);
  if (e.used + e.n > e.capacity) e.compact();
  e.used += pivot.becomeElement(e.pool.from(e.used));
  const clique = pivot.list;
  const size = pivot.length;
  for (let t = 0, step = e.ordered; t < size; t++) Node.in(clique, t).discount(step);

  // A table about twice as long as the clique stays in the nearest cache.
  const shift = max(clz(size) - 1, clz(e.n));
  const chains = e.chains;
  for (let t = 0; t < size; t++) {
    const v = Node.in(clique, t);
    if (v.update(pivot) == 1 && v.stage <= e.stage) {
      // Nothing but the new element touches v, so it goes with the pivot at no cost in fill.
      pivot.degree += v.weight;
      v.length = 0;
      e.emit(v);
    } else if (v.stage != WAITING) {
      const slot = (v.hash * 0x9e3779b1) >>> shift;
      v.next = chains[slot];
      chains[slot] = v.address;
    }
  }
  for (let t = 0; t < size; t++) {
    const slot = (Node.in(clique, t).hash * 0x9e3779b1) >>> shift;
    for (let v = changetype<Node>(chains[slot]); v.address && v.next; v = changetype<Node>(v.next)) {
      v.absorbTwins(++e.stamp);
    }
    chains[slot] = 0;
  }

  const total = pivot.degree;
  let kept = 0;
  for (let t = 0; t < size; t++) {
    const v = Node.in(clique, t);
    const rows = -v.weight;
    if (rows == 0) continue;
    v.weight = rows;
    v.degree = min(v.degree + total, e.remaining) - rows;
    clique[kept++] = v.address;
    if (v.stage <= e.stage) e.enqueue(v, total - rows);
  }
  pivot.length = kept;
}

/**
 * Writes a fill-reducing order of the nodes. All of one stage come before any of the next; stages count from 0.
 * A node follower[v] ≥ 0, a neighbour of v with stage WAITING, waits for v and then takes its stage.
 * Gives up, and returns false, once the factor is sure to have `entryLimit` entries.
 */
export function minimumDegree(
  graph: Graph,
  stage: I32s,
  follower: I32s,
  byFill: bool,
  entryLimit: f64,
  order: I32s,
): bool {
  const n = graph.n;
  const edges = graph.start[n];
  let total = 0;
  for (let v = 0; v < n; v++) total += graph.weight[v];

  const e = changetype<Elimination>(allocateZeroed(offsetof<Elimination>() + <f64>n * offsetof<Node>()));
  e.n = n;
  e.nodes = changetype<usize>(e) + offsetof<Elimination>();
  e.capacity = edges + (edges >> 1) + 3 * n;
  e.pool = I32s.make(e.capacity);
  e.used = edges;
  e.queue = I32s.zeros(total + 1 + 2 * n);
  e.chains = e.queue.from(total + 1);
  e.byFill = byFill;
  e.total = e.remaining = total;
  e.order = order;
  for (let v = 0, k = 0; v < n; v++) {
    const node = e.node(v);
    let degree = 0;
    node.list = e.pool.from(k);
    for (const end = graph.start[v + 1]; k < end; k++) {
      degree += graph.weight[graph.adjacent[k]];
      e.pool[k] = e.node(graph.adjacent[k]).address;
    }
    node.weight = graph.weight[v];
    node.degree = degree;
    node.length = graph.degree(v);
    node.stage = stage[v];
    node.member = node;
    if (follower[v] >= 0) node.follower = e.node(follower[v]).address;
  }

  let entries: f64 = 0;
  let fits = true;
  for (; e.ordered < n && fits; e.stage++) {
    for (let v = 0; v < n; v++) if (e.node(v).weight > 0 && e.node(v).stage == e.stage) e.enqueue(e.node(v), 0);
    while (e.lowest <= total && e.ordered < n && fits) {
      if (!e.queue[e.lowest]) e.lowest++;
      else {
        const pivot = Node.in(e.queue, e.lowest);
        const before = e.remaining;
        ldlEliminateNode(changetype<usize>(e), pivot);
        // Each row that went has the new element below it, and that is a clique in whatever order the rest follows.
        const clique = <f64>pivot.degree;
        entries += clique * (before - e.remaining);
        fits = entries + 0.5 * clique * clique < entryLimit;
        pollAfter(FLOPS_PER_UPDATE * (1 + pivot.length));
      }
    }
  }
  e.pool.free();
  e.queue.free();
  release(changetype<usize>(e));
  return fits;
}
