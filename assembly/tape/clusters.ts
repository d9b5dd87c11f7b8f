// Finds clusters: sets of vertices that feed one another and nothing else but sums, such as the stages of one
// Runge–Kutta step. Each is written down without its slots and numbers, so that equal ones can be told.
import { I32s } from "../arrays";
import { create } from "../memory";
import { Draft } from "./draft";
import { List, sortByKey } from "./lists";
import { SUM, Shape } from "./tape";

/** A vertex with more terms or more uses than this would tie unrelated clusters together, and stays outside. */
const MOST_EDGES = 32;
/** Differentiating a cluster takes time and memory in the square of its edges. */
const MOST_CLUSTER_EDGES = 1500;
/** A cluster's Hessian is dense in its inputs. Their square may be this many times its vertices. */
const DENSITY = 32;

/** Early vertices depend on no member of a cluster. Late ones do, but are none. */
export const enum Role {
  Member,
  Early,
  Late,
}

/** Where a cluster's parts start in the lists of `Clusters`. They end where those of the next start. */
@unmanaged
export class Cluster {
  member: i32;
  /** The terms of late sums that take its members, a sum at a time. */
  use: i32;
  word: i32;
  input: i32;
  number: i32;
  hash: i32;
}

/**
 * A cluster's words are, for each member, its shape, its width and its sources; and then for each late sum that takes
 * from it −1, a width and sources. A source is a member's place, or ~(2·input + whether that depends on x). Its numbers
 * are the constants of elements and the weights of sums, in the same order. A late sum's single term has none.
 */
@unmanaged
export class Clusters {
  draft: Draft;
  n: i32;
  /** By vertex. */
  role: I32s;
  parent: I32s;
  /** 0 if it does not depend on x, and otherwise one more than the most elements on a way down from it. */
  depth: I32s;
  /** By slot: the last cluster that met it, and its source there. */
  seenBy: I32s;
  sourceOf: I32s;

  /** One more than were found. */
  all: List;
  members: List;
  uses: List;
  words: List;
  inputs: List;
  numbers: List;

  @inline at(c: i32): Cluster {
    return this.all.entry<Cluster>(c);
  }

  private rootOf(v: i32): i32 {
    const parent = this.parent;
    while (parent[v] != v) {
      parent[v] = parent[parent[v]];
      v = parent[v];
    }
    return v;
  }

  private isActive(slot: i32): bool {
    const v = slot - this.draft.firstVertex;
    return v < 0 ? slot < this.n : this.depth[v] > 0;
  }

  /** Makes every vertex early that is much used, or is below one that is. */
  private findHubs(): void {
    const draft = this.draft;
    const uses = I32s.zeros(draft.vertices.length);
    for (let v = draft.vertices.length - 1; v >= 0; v--) {
      const hub = uses[v] > MOST_EDGES;
      if (hub) this.role[v] = Role.Early;
      const sources = draft.sourcesOf(draft.vertex(v));
      for (let k = draft.widthOf(draft.vertex(v)) - 1; k >= 0; k--) {
        const u = sources[k] - draft.firstVertex;
        if (u >= 0) uses[u] = hub ? MOST_EDGES + 1 : uses[u] + 1;
      }
    }
    uses.free();
  }

  /** Gives the other vertices their roles, and joins each member with those that it takes. */
  private join(): void {
    const draft = this.draft;
    const role = this.role;
    for (let v = 0; v < draft.vertices.length; v++) {
      const vertex = draft.vertex(v);
      const sources = draft.sourcesOf(vertex);
      const width = draft.widthOf(vertex);
      let depth = 0;
      let onMember = false;
      let onLate = vertex.level == draft.highestLevel;
      for (let k = 0; k < width; k++) {
        const u = sources[k] - draft.firstVertex;
        depth = max(depth, u < 0 ? i32(sources[k] < this.n) : this.depth[u]);
        if (u >= 0 && role[u] == Role.Member) onMember = true;
        if (u >= 0 && role[u] == Role.Late) onLate = true;
      }
      this.depth[v] = depth + i32(depth > 0 && vertex.shape != SUM);
      this.parent[v] = v;
      if (onLate || width == 0 || width > MOST_EDGES) role[v] = onLate || onMember ? Role.Late : Role.Early;
      for (let k = 0; k < width && role[v] == Role.Member; k++) {
        const u = sources[k] - draft.firstVertex;
        if (u >= 0 && role[u] == Role.Member) this.parent[this.rootOf(u)] = v;
      }
    }
  }

  private writeSource(slot: i32, name: i32): void {
    if (this.seenBy[slot] != name) {
      this.seenBy[slot] = name;
      this.sourceOf[slot] = ~(2 * (this.inputs.length - this.at(this.all.length - 1).input) + i32(this.isActive(slot)));
      this.inputs.push(slot);
    }
    this.words.push(this.sourceOf[slot]);
  }

  /** Writes the cluster that is open, under a `name` of its own. `takerOf` has the sum of each term. */
  private write(name: i32, members: I32s, count: i32, uses: I32s, useCount: i32, takerOf: I32s): void {
    const draft = this.draft;
    const words = this.words;
    for (let m = 0; m < count; m++) {
      const vertex = draft.vertex(members[m]);
      const width = draft.widthOf(vertex);
      words.push(vertex.shape);
      words.push(width);
      for (let k = 0; k < width; k++) this.writeSource(draft.sourcesOf(vertex)[k], name);
      const isSum = vertex.shape == SUM;
      const numbers = isSum ? draft.termWeights.floats.from(vertex.first) : draft.constants.floats.from(vertex.second);
      const length = isSum ? width : draft.shapes.entry<Shape>(vertex.shape).constants;
      for (let k = 0; k < length; k++) this.numbers.pushFloat(numbers[k]);
      this.members.push(members[m]);
      this.seenBy[draft.firstVertex + members[m]] = name;
      this.sourceOf[draft.firstVertex + members[m]] = m;
    }
    for (let u = 0; u < useCount;) {
      let width = 1;
      while (u + width < useCount && takerOf[uses[u + width]] == takerOf[uses[u]]) width++;
      words.push(-1);
      words.push(width);
      for (const end = u + width; u < end; u++) {
        this.writeSource(draft.termSlots.ints[uses[u]], name);
        if (width > 1) this.numbers.pushFloat(draft.termWeights.floats[uses[u]]);
        this.uses.push(uses[u]);
      }
    }
  }

  /** Starts the next cluster at the ends of the lists. */
  private open(): void {
    const next = this.all.append<Cluster>();
    next.member = this.members.length;
    next.use = this.uses.length;
    next.word = this.words.length;
    next.input = this.inputs.length;
    next.number = this.numbers.length;
    next.hash = 0;
  }

  /** Keeps the open cluster if it is worth fusing, and else forgets it. */
  private close(): void {
    const last = this.at(this.all.length - 1);
    const inputs = this.inputs.length - last.input;
    const words = this.words.length - last.word;
    if (words <= MOST_CLUSTER_EDGES && inputs * inputs <= DENSITY * (this.members.length - last.member)) {
      for (let w = last.word; w < this.words.length; w++) last.hash = (last.hash ^ this.words.ints[w]) * 0x01000193;
      return this.open();
    }
    this.members.length = last.member;
    this.uses.length = last.use;
    this.words.length = last.word;
    this.inputs.length = last.input;
    this.numbers.length = last.number;
  }

  /** Writes every cluster in which elements are nested, and from which only sums take. */
  private writeAll(): void {
    const draft = this.draft;
    const count = draft.vertices.length;
    const terms = draft.termSlots.length;
    const clusterOf = I32s.filled(count, -1);
    const takenFrom = I32s.filled(terms, -1);
    const takerOf = I32s.make(terms);
    const wanted = I32s.zeros(count);
    for (let v = 0; v < count; v++) {
      const vertex = draft.vertex(v);
      if (this.role[v] == Role.Member) {
        clusterOf[v] = this.rootOf(v);
        if (this.depth[v] > 2) wanted[clusterOf[v]] |= 1;
      }
      for (let k = this.role[v] == Role.Late ? draft.widthOf(vertex) - 1 : -1; k >= 0; k--) {
        const u = draft.sourcesOf(vertex)[k] - draft.firstVertex;
        if (u < 0 || clusterOf[u] < 0) continue;
        if (vertex.shape != SUM) wanted[clusterOf[u]] |= 2;
        else {
          takenFrom[vertex.first + k] = clusterOf[u];
          takerOf[vertex.first + k] = v;
        }
      }
    }
    const members = I32s.make(count);
    const uses = I32s.make(terms);
    const start = sortByKey(count, clusterOf, count, members);
    const useStart = sortByKey(terms, takenFrom, count, uses);
    for (let c = 0; c < count; c++) {
      const size = start[c + 1] - start[c];
      const useCount = useStart[c + 1] - useStart[c];
      if (wanted[c] != 1 || useCount == 0 || size > MOST_CLUSTER_EDGES) continue;
      this.write(c, members.from(start[c]), size, uses.from(useStart[c]), useCount, takerOf);
      this.close();
    }
  }

  /** Call when the rows have been added. The first n slots are the variables. */
  static find(draft: Draft, n: i32): Clusters {
    const found = create<Clusters>();
    const count = draft.vertices.length;
    found.draft = draft;
    found.n = n;
    found.role = I32s.zeros(count);
    found.parent = I32s.make(count);
    found.depth = I32s.make(count);
    found.seenBy = I32s.filled(draft.firstVertex + count, -1);
    found.sourceOf = I32s.make(draft.firstVertex + count);
    found.all = List.of(<i32>offsetof<Cluster>(), 0);
    found.members = List.of(4, 0);
    found.uses = List.of(4, 0);
    found.words = List.of(4, 0);
    found.inputs = List.of(4, 0);
    found.numbers = List.of(8, 0);
    found.open();
    found.findHubs();
    found.join();
    found.writeAll();
    return found;
  }
}
