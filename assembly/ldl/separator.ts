// Improves a vertex separator by moving its nodes to one side at a time, uphill too, and keeping the best state met:
// the method of Fiduccia and Mattheyses as Ashcraft and Liu adapt it to separators.
import { I32s } from "../arrays";
import { create, release } from "../memory";
import { Graph } from "./graph";

/** The `side` of a node in the separator. The two parts are 0 and 1. */
export const SEPARATOR = 2;

const MAX_PASSES = 10;

@unmanaged
export class Refiner {
  /** The weights of the two parts and the separator. */
  weights: I32s;
  /** A binary heap of separator nodes, with the largest `gain`, the fall in the separator's weight, on top. */
  heap: I32s;
  heapSize: i32;
  placeInHeap: I32s;
  gain: I32s;
  /** The changes of a pass: v for a node that left the separator, ~v for one that entered. */
  log: I32s;
  members: I32s;
  memberCount: i32;

  /** Serves graphs of up to n nodes. */
  static make(n: i32): Refiner {
    const refiner = create<Refiner>();
    refiner.weights = I32s.make(3 + 6 * n);
    refiner.heap = refiner.weights.from(3);
    refiner.placeInHeap = refiner.heap.from(n);
    refiner.gain = refiner.heap.from(2 * n);
    refiner.members = refiner.heap.from(3 * n);
    refiner.log = refiner.heap.from(4 * n);
    return refiner;
  }

  free(): void {
    this.weights.free();
    release(changetype<usize>(this));
  }

  /** Small for a light separator between parts of like weight. */
  @inline cost(): f64 {
    const weights = this.weights;
    return (weights[SEPARATOR] + 0.5) / ((weights[0] + 0.01) * (weights[1] + 0.01));
  }

  /** Puts v, whose gain has risen, at or above `place`. Among equals the latest comes first. */
  rise(v: i32, place: i32): void {
    const heap = this.heap;
    const gain = this.gain;
    while (place > 0) {
      const above = heap[(place - 1) >> 1];
      if (gain[above] > gain[v]) break;
      heap[place] = above;
      this.placeInHeap[above] = place;
      place = (place - 1) >> 1;
    }
    heap[place] = v;
    this.placeInHeap[v] = place;
  }

  pop(): i32 {
    const heap = this.heap;
    const gain = this.gain;
    const best = heap[0];
    const size = --this.heapSize;
    let hole = 0;
    for (let child = 1; child < size; child = 2 * hole + 1) {
      if (child + 1 < size && gain[heap[child + 1]] > gain[heap[child]]) child++;
      heap[hole] = heap[child];
      this.placeInHeap[heap[hole]] = hole;
      hole = child;
    }
    if (size > 0) this.rise(heap[size], hole);
    return best;
  }

  /** Queues separator node v. If it has just come from the part `other`, its neighbours in the separator gain by it. */
  enter(graph: Graph, side: I32s, v: i32, other: i32, arrived: bool): void {
    const weight = graph.weight;
    let gain = weight[v];
    for (let k = graph.start[v], end = graph.start[v + 1]; k < end; k++) {
      const u = graph.adjacent[k];
      if (side[u] == other) gain -= weight[u];
      else if (arrived && side[u] == SEPARATOR) {
        this.gain[u] += weight[v];
        this.rise(u, this.placeInHeap[u]);
      }
    }
    this.gain[v] = gain;
    this.rise(v, this.heapSize++);
  }

  @inline move(graph: Graph, side: I32s, v: i32, to: i32): void {
    this.weights[side[v]] -= graph.weight[v];
    this.weights[to] += graph.weight[v];
    side[v] = to;
  }

  /** One pass of moves into the part `to`. Returns whether the cost fell. */
  pass(graph: Graph, side: I32s, to: i32): bool {
    const other = 1 - to;
    const log = this.log;
    const members = this.members;
    this.heapSize = 0;
    for (let k = 0; k < this.memberCount; k++) this.enter(graph, side, members[k], other, false);
    const patience = min(3 * this.memberCount, 300);
    let best = this.cost();
    let kept = 0;
    let logged = 0;
    for (let idle = 0; this.heapSize > 0 && idle < patience; idle++) {
      const v = this.pop();
      this.move(graph, side, v, to);
      log[logged++] = v;
      for (let k = graph.start[v], end = graph.start[v + 1]; k < end; k++) {
        const u = graph.adjacent[k];
        if (side[u] != other) continue;
        this.move(graph, side, u, SEPARATOR);
        log[logged++] = ~u;
        this.enter(graph, side, u, other, true);
      }
      const cost = this.cost();
      if (cost > 1.5 * best) break;
      if (cost >= best) continue;
      best = cost;
      kept = logged;
      idle = -1;
    }
    while (logged > kept) {
      const change = log[--logged];
      this.move(graph, side, change < 0 ? ~change : change, change < 0 ? other : SEPARATOR);
    }
    let count = 0;
    for (let k = 0; k < this.memberCount; k++) if (side[members[k]] == SEPARATOR) members[count++] = members[k];
    for (let k = 0; k < kept; k++) if (log[k] < 0 && side[~log[k]] == SEPARATOR) members[count++] = ~log[k];
    this.memberCount = count;
    return kept > 0;
  }

  /** Improves the partition `side`, and returns its cost. */
  refine(graph: Graph, side: I32s): f64 {
    this.weights.fill(0, 3);
    this.memberCount = 0;
    for (let v = 0; v < graph.n; v++) {
      this.weights[side[v]] += graph.weight[v];
      if (side[v] == SEPARATOR) this.members[this.memberCount++] = v;
    }
    const lighter = <i32>(this.weights[1] < this.weights[0]);
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      if (!this.pass(graph, side, (lighter + pass) & 1) && pass > 0) break;
    }
    return this.cost();
  }
}
