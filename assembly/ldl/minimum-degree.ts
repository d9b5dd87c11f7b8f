// Approximate minimum degree on the quotient graph: Amestoy, Davis and Duff, SIAM J. Matrix Anal. Appl. 17 (1996).
// A node is a variable until it is eliminated, and then an element: the clique of the variables that it touched.
import { I32s } from "../arrays";
import { poll } from "../host";
import { allocateZeroed, release } from "../memory";
import { Graph } from "./graph";

const ABSORBED = i32.MAX_VALUE;
const UNQUEUED = -2;

@unmanaged
class QuotientGraph {
  /** Each node's list is pool[at ≤ k < at + length]. A variable lists its elements first, then variables. */
  pool: I32s;
  used: i32;
  capacity: i32;
  at: I32s;
  length: I32s;
  elements: I32s;
  /** Rows that a variable stands for: negated while it is in the newest element, 0 once merged or eliminated. */
  weight: I32s;
  /** A bound on a variable's external degree, or an element's weight. */
  degree: I32s;
  /** The step at which `outside`, an element's weight outside the newest one, was last set; or ABSORBED. */
  seen: I32s;
  outside: I32s;
  /** Variables that may be chosen, in doubly linked lists by score. A list's first has previous = −3 − score. */
  bucket: I32s;
  next: I32s;
  previous: I32s;
  lowest: i32;
  hashBucket: I32s;
  hash: I32s;
  mark: I32s;
  stamp: i32;
  /** The variables merged into one, as a ring. */
  member: I32s;
  /** A variable may be chosen once its stage has come. */
  stage: I32s;
  currentStage: i32;
  /** The variable whose stage comes when this one is eliminated, or −1. */
  follower: I32s;
  n: i32;
  remaining: i32;
  order: I32s;
  ordered: i32;

  enqueue(v: i32, score: i32): void {
    const first = this.bucket[score];
    this.next[v] = first;
    this.previous[v] = UNQUEUED - 1 - score;
    if (first >= 0) this.previous[first] = v;
    this.bucket[score] = v;
    if (score < this.lowest) this.lowest = score;
  }

  @inline dequeue(v: i32): void {
    const before = this.previous[v];
    if (before == UNQUEUED) return;
    const after = this.next[v];
    if (after >= 0) this.previous[after] = before;
    if (before >= 0) this.next[before] = after;
    else this.bucket[UNQUEUED - 1 - before] = after;
    this.previous[v] = UNQUEUED;
  }

  /** Appends the members of v to the order, and lets their followers be chosen. */
  emit(v: i32): void {
    let u = v;
    do {
      this.order[this.ordered++] = u;
      if (this.follower[u] >= 0) this.stage[this.follower[u]] = this.stage[u];
      u = this.member[u];
    } while (u != v);
    this.remaining -= abs(this.weight[v]);
    this.weight[v] = 0;
  }

  /** Moves the live lists to the start of a new pool. */
  compact(): void {
    const pool = I32s.make(this.capacity);
    let used = 0;
    for (let v = 0; v < this.n; v++) {
      const list = this.pool.from(this.at[v]);
      this.at[v] = used;
      for (let k = 0, length = this.length[v]; k < length; k++) pool[used++] = list[k];
    }
    this.pool.free();
    this.pool = pool;
    this.used = used;
  }

  @inline absorb(e: i32): void {
    this.seen[e] = ABSORBED;
    this.length[e] = 0;
  }

  /** Turns the pivot into the element of all variables that it reaches, and absorbs its elements. */
  formElement(pivot: i32): void {
    if (this.used + this.n > this.capacity) this.compact();
    const pool = this.pool;
    const weight = this.weight;
    const own = pool.from(this.at[pivot]);
    const elements = this.elements[pivot];
    const clique = elements == 0 ? own : pool.from(this.used);
    let size = 0;
    let total = 0;
    for (let t = 0; t <= elements; t++) {
      let list = own.from(elements);
      let length = this.length[pivot] - elements;
      if (t < elements) {
        const e = own[t];
        list = pool.from(this.at[e]);
        length = this.length[e];
        this.absorb(e);
      }
      for (let k = 0; k < length; k++) {
        const v = list[k];
        const rows = weight[v];
        if (rows <= 0) continue;
        weight[v] = -rows;
        total += rows;
        clique[size++] = v;
        this.dequeue(v);
      }
    }
    if (elements > 0) {
      this.at[pivot] = this.used;
      this.used += size;
    }
    this.length[pivot] = size;
    this.degree[pivot] = total;
  }

  /** Sets `outside` for every element that meets the clique: Algorithm 2 of the paper. */
  measureElements(clique: I32s, size: i32): void {
    const seen = this.seen;
    const outside = this.outside;
    const step = this.ordered;
    for (let t = 0; t < size; t++) {
      const v = clique[t];
      const list = this.pool.from(this.at[v]);
      const negated = this.weight[v];
      for (let k = 0, elements = this.elements[v]; k < elements; k++) {
        const e = list[k];
        if (seen[e] == step) outside[e] += negated;
        else if (seen[e] != ABSORBED) {
          seen[e] = step;
          outside[e] = this.degree[e] + negated;
        }
      }
    }
  }

  /** Prunes the list of v, bounds its degree outside the pivot's element, and files it under a hash of the list. */
  @inline updateVariable(v: i32, pivot: i32): void {
    const list = this.pool.from(this.at[v]);
    const weight = this.weight;
    let degree = 0;
    let hash: u32 = 0;
    let kept = 0;
    let k = 0;
    for (const end = this.elements[v]; k < end; k++) {
      const e = list[k];
      if (this.seen[e] == ABSORBED) continue;
      const outside = this.outside[e];
      if (outside == 0) this.absorb(e);
      else {
        degree += outside;
        hash += e;
        list[kept++] = e;
      }
    }
    const elements = kept;
    for (const end = this.length[v]; k < end; k++) {
      const u = list[k];
      if (weight[u] <= 0) continue;
      degree += weight[u];
      hash += u;
      list[kept++] = u;
    }
    if (kept == 0 && this.stage[v] <= this.currentStage) {
      // Nothing but the new element touches v, so it goes with the pivot at no cost in fill.
      this.degree[pivot] += weight[v];
      this.length[v] = 0;
      this.emit(v);
      return;
    }
    // The pivot or one of its elements has left the list, so there is room for one more.
    list[kept] = list[elements];
    list[elements] = list[0];
    list[0] = pivot;
    this.elements[v] = elements + 1;
    this.length[v] = kept + 1;
    this.degree[v] = min(this.degree[v], degree);
    const slot = <i32>((<u64>(hash * 0x9e3779b1) * <u64>this.n) >> 32);
    this.hash[v] = slot;
    this.next[v] = this.hashBucket[slot];
    this.hashBucket[slot] = v;
  }

  /** Merges the variables of one hash bucket that have the same list and stage. */
  mergeTwins(first: i32): void {
    const mark = this.mark;
    const next = this.next;
    for (let v = first; v >= 0 && next[v] >= 0; v = next[v]) {
      if (this.stage[v] == i32.MAX_VALUE) continue;
      const length = this.length[v];
      const stamp = ++this.stamp;
      const list = this.pool.from(this.at[v]);
      for (let k = 1; k < length; k++) mark[list[k]] = stamp;
      for (let before = v, u = next[v]; u >= 0; u = next[u]) {
        let k = 0;
        if (this.length[u] == length && this.stage[u] == this.stage[v]) {
          const other = this.pool.from(this.at[u]);
          for (k = 1; k < length && mark[other[k]] == stamp;) k++;
        }
        if (k < length) {
          before = u;
          continue;
        }
        this.weight[v] += this.weight[u];
        this.weight[u] = 0;
        this.length[u] = 0;
        const ring = this.member[v];
        this.member[v] = this.member[u];
        this.member[u] = ring;
        next[before] = next[u];
      }
    }
  }

  /** Completes the degrees of the clique's variables, and queues them again. */
  requeue(pivot: i32, clique: I32s, size: i32): void {
    const total = this.degree[pivot];
    let kept = 0;
    for (let t = 0; t < size; t++) {
      const v = clique[t];
      const rows = -this.weight[v];
      if (rows == 0) continue;
      const degree = min(this.degree[v] + total, this.remaining) - rows;
      this.weight[v] = rows;
      this.degree[v] = degree;
      clique[kept++] = v;
      if (this.stage[v] <= this.currentStage) this.enqueue(v, degree);
    }
    this.length[pivot] = kept;
  }
}

/** One step of the elimination. */
export function ldlEliminateNode(state: usize, pivot: i32): void {
  const q = changetype<QuotientGraph>(state);
  q.dequeue(pivot);
  q.emit(pivot);
  q.formElement(pivot);
  const clique = q.pool.from(q.at[pivot]);
  const size = q.length[pivot];
  q.measureElements(clique, size);
  for (let t = 0; t < size; t++) q.updateVariable(clique[t], pivot);
  for (let t = 0; t < size; t++) {
    if (q.weight[clique[t]] == 0) continue;
    const slot = q.hash[clique[t]];
    const first = q.hashBucket[slot];
    q.hashBucket[slot] = -1;
    if (first >= 0 && q.next[first] >= 0) q.mergeTwins(first);
  }
  q.requeue(pivot, clique, size);
}

/**
 * Writes a fill-reducing order of the nodes. All of one stage come before any of the next; stages count from 0.
 * A node follower[v] ≥ 0, a neighbour of v with stage i32.MAX_VALUE, waits for v and then takes its stage.
 */
export function minimumDegree(graph: Graph, stage: I32s, follower: I32s, order: I32s): void {
  const n = graph.n;
  const edges = graph.start[n];
  let total = 0;
  for (let v = 0; v < n; v++) total += graph.weight[v];

  const q = changetype<QuotientGraph>(allocateZeroed(offsetof<QuotientGraph>()));
  const work = I32s.zeros(13 * n + total + 1);
  q.at = work;
  q.length = work.from(n);
  q.elements = work.from(2 * n);
  q.weight = work.from(3 * n);
  q.degree = work.from(4 * n);
  q.seen = work.from(5 * n);
  q.outside = work.from(6 * n);
  q.next = work.from(7 * n);
  q.previous = work.from(8 * n);
  q.hash = work.from(9 * n);
  q.mark = work.from(10 * n);
  q.member = work.from(11 * n);
  q.hashBucket = work.from(12 * n);
  q.bucket = work.from(13 * n);
  q.hashBucket.fill(-1, n + total + 1);
  q.capacity = edges + (edges >> 1) + 3 * n;
  q.pool = I32s.make(q.capacity);
  q.pool.copy(graph.adjacent, edges);
  q.used = edges;
  q.stage = stage;
  q.follower = follower;
  q.n = n;
  q.remaining = total;
  q.order = order;
  q.weight.copy(graph.weight, n);
  q.at.copy(graph.start, n);
  for (let v = 0, k = 0; v < n; v++) {
    let degree = 0;
    for (const end = graph.start[v + 1]; k < end; k++) degree += graph.weight[graph.adjacent[k]];
    q.degree[v] = degree;
    q.length[v] = graph.degree(v);
    q.member[v] = v;
    q.previous[v] = UNQUEUED;
  }

  for (let steps = 1; q.ordered < n; q.currentStage++) {
    for (let v = 0; v < n; v++) if (q.weight[v] > 0 && stage[v] == q.currentStage) q.enqueue(v, q.degree[v]);
    while (q.lowest <= total && q.ordered < n) {
      const pivot = q.bucket[q.lowest];
      if (pivot < 0) q.lowest++;
      else {
        ldlEliminateNode(changetype<usize>(q), pivot);
        if ((steps++ & 1023) == 0) poll();
      }
    }
  }
  q.pool.free();
  work.free();
  release(changetype<usize>(q));
}
