// Nested dissection with multilevel separators: Karypis and Kumar, SIAM J. Sci. Comput. 20 (1998). Only the top levels
// are cut. They become stages for minimum degree, which orders the pieces and the separators themselves.
import { I32s } from "../arrays";
import { poll } from "../host";
import { Graph, contract } from "./graph";
import { Refiner, SEPARATOR } from "./separator";

const SMALLEST_PIECE = 120;
const PIECES = 32;
const LEVELS = 12;
const SHUFFLE_WINDOW = 64;
const COARSEST = 80;
const GROWN_TRIES = 4;

/** Joins nodes along their strongest edges. Writes each node's number in the result to `group`. */
function coarsen(graph: Graph, group: I32s, heaviest: i32, seed: u32): Graph {
  const n = graph.n;
  const weight = graph.weight;
  const leader = I32s.make(3 * n);
  const mate = leader.from(n);
  const visit = leader.from(2 * n);
  // Shuffled within short windows, to be irregular and yet kind to the cache.
  for (let v = 0; v < n; v++) {
    seed = seed * 1664525 + 1013904223;
    const k = v - <i32>(((seed >> 16) * <u32>min(v + 1, SHUFFLE_WINDOW)) >> 16);
    visit[v] = visit[k];
    visit[k] = v;
    group[v] = -1;
  }
  let count = 0;
  for (let t = 0; t < n; t++) {
    const v = visit[t];
    if (group[v] >= 0) continue;
    let best = -1;
    let bestScore: f32 = 0;
    for (let k = graph.start[v], end = graph.start[v + 1]; k < end; k++) {
      const u = graph.adjacent[k];
      if (group[u] >= 0 || weight[u] + weight[v] > heaviest) continue;
      const strength: i32 = graph.strength.at(0) ? graph.strength[k] : 1;
      const score = <f32>strength / <f32>weight[u];
      if (score <= bestScore) continue;
      best = u;
      bestScore = score;
    }
    if (best >= 0) group[best] = count;
    leader[count] = v;
    mate[count] = best;
    group[v] = count++;
  }
  const coarse = contract(graph, count, leader, mate, group, true);
  leader.free();
  return coarse;
}

/** Grows part 0 breadth first from `root` to about `goal` in weight. Its frontier is the separator. */
function grow(graph: Graph, root: i32, goal: i32, side: I32s, queue: I32s): void {
  side.fill(1, graph.n);
  for (let head = 0, tail = 0; goal > 0 && head < graph.n; head++) {
    if (head == tail) {
      while (side[root] != 1) root = (root + 1) % graph.n;
      queue[tail++] = root;
    }
    const v = queue[head];
    side[v] = 0;
    goal -= graph.weight[v];
    for (let k = graph.start[v], end = graph.start[v + 1]; k < end; k++) {
      const u = graph.adjacent[k];
      if (side[u] != 1) continue;
      side[u] = SEPARATOR;
      queue[tail++] = u;
    }
  }
}

/** Writes to `side` a separator of a graph of weight `total`. */
function bisect(graph: Graph, total: i32, refiner: Refiner, side: I32s, seed: u32): void {
  const n = graph.n;
  const group = I32s.make(2 * n);
  const trial = group.from(n);
  const coarse = n > COARSEST ? coarsen(graph, group, (3 * total) / COARSEST, seed) : graph;
  poll();
  if (coarse.n < 0.9 * n) {
    bisect(coarse, total, refiner, trial, seed + 1);
    for (let v = 0; v < n; v++) side[v] = trial[group[v]];
    refiner.refine(graph, side);
  } else {
    for (let k = 0, best = Infinity; k < GROWN_TRIES; k++) {
      grow(graph, k * (n / GROWN_TRIES), <i32>(0.4 * total), trial, group);
      const cost = refiner.refine(graph, trial);
      if (cost < best) side.copy(trial, n);
      best = min(best, cost);
    }
  }
  poll();
  if (coarse != graph) coarse.free();
  group.free();
}

/** Cuts a graph whose node v is node name[v] of the whole. Its separator gets stage `level`, its pieces lower ones. */
function cut(graph: Graph, name: I32s, level: i32, smallest: i32, refiner: Refiner, stage: I32s, seed: u32): void {
  const n = graph.n;
  const side = I32s.make(4 * n);
  const group = side.from(n);
  const kept = side.from(2 * n);
  const none = side.from(3 * n);
  let total = 0;
  for (let v = 0; v < n; v++) total += graph.weight[v];
  bisect(graph, total, refiner, side, seed * 0x9e3779b1 + n);
  none.fill(-1, n);
  for (let v = 0; v < n; v++) if (side[v] == SEPARATOR) stage[name[v]] = level;
  for (let part = 0; part < 2 && level > 1; part++) {
    let count = 0;
    for (let v = 0; v < n; v++) {
      group[v] = side[v] == part ? count : -1;
      if (side[v] == part) kept[count++] = v;
    }
    if (count <= smallest) continue;
    const piece = contract(graph, count, kept, none, group, false);
    for (let c = 0; c < count; c++) kept[c] = name[kept[c]];
    cut(piece, kept, level - 1, smallest, refiner, stage, seed);
    piece.free();
  }
  side.free();
}

/** Raises `stage`, all 0 on entry, for the nodes of separators: the higher, the earlier the cut. */
export function dissect(graph: Graph, stage: I32s, seed: u32): void {
  const refiner = Refiner.make(graph.n);
  const name = I32s.make(graph.n);
  for (let v = 0; v < graph.n; v++) name[v] = v;
  cut(graph, name, LEVELS, max(SMALLEST_PIECE, graph.n / PIECES), refiner, stage, seed);
  name.free();
  refiner.free();
}
