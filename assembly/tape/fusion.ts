// Makes one program of a cluster that occurs many times. Its derivatives then go straight from its outputs to its
// inputs, two clusters to a vector, and not through each of its vertices in turn.
import { F64s, I32s } from "../arrays";
import { create } from "../memory";
import { Clusters, Role } from "./clusters";
import { addWeighted, beginFormula, compileCluster, parse, useInput } from "./differentiate";
import { ABSORBED, Draft, Formula, Vertex } from "./draft";
import { List, sortByKey } from "./lists";
import { ZERO } from "./program";
import { SUM, Shape } from "./tape";

/** Fewer equal clusters do not repay their program. */
const FEWEST = 8;
/** A weight that all clusters share is written into the program, if it is within this factor of 1. */
const MODERATE = 1e20;
/** The slot of a term that an output of a cluster has taken in. */
const TAKEN = -1;

function areEqual(found: Clusters, a: i32, b: i32): bool {
  const length = found.at(a + 1).word - found.at(a).word;
  if (found.at(a).hash != found.at(b).hash || length != found.at(b + 1).word - found.at(b).word) return false;
  const words = found.words.ints;
  return memory.compare(words.at(found.at(a).word), words.at(found.at(b).word), 4 * length) == 0;
}

/** For each cluster, the first that equals it. */
function classify(found: Clusters, count: i32): I32s {
  const mask = (1 << (33 - clz(count))) - 1;
  const buckets = I32s.filled(mask + 1, -1);
  const leaderOf = I32s.make(count);
  for (let c = 0; c < count; c++) {
    let bucket = (found.at(c).hash ^ (found.at(c).hash >>> 15)) & mask;
    while (buckets[bucket] >= 0 && !areEqual(found, buckets[bucket], c)) bucket = (bucket + 1) & mask;
    if (buckets[bucket] < 0) buckets[bucket] = c;
    leaderOf[c] = buckets[bucket];
  }
  return leaderOf;
}

/** A kind of cluster, while it is fused. */
@unmanaged
class Kind {
  found: Clusters;
  clusters: I32s;
  count: i32;
  /** The nodes of its outputs. */
  roots: List;
  /** For each late sum that takes from it: the output, and the number of terms that this stands for. */
  takers: List;
  /** Which of a cluster's numbers become its constants. */
  constants: List;

  @inline numbersOf(e: i32): F64s {
    return this.found.numbers.floats.from(this.found.at(this.clusters[e]).number);
  }

  /** The weight with this number if all share it, or else 0, and it becomes the next constant. */
  private weightOf(number: i32): f64 {
    const weight = this.numbersOf(0)[number];
    let shared = abs(weight) <= MODERATE && abs(weight) * MODERATE >= 1;
    for (let e = 1; shared && e < this.count; e++) shared = this.numbersOf(e)[number] == weight;
    if (!shared) this.constants.push(number);
    return shared ? weight : 0;
  }

  /** Reads the words of the first cluster into the open formula. */
  read(): void {
    const found = this.found;
    const draft = found.draft;
    const words = found.words.ints;
    const nodeOf = List.of(4, 0);
    const sources = List.of(4, 0);
    let number = 0;
    for (let w = found.at(this.clusters[0]).word, end = found.at(this.clusters[0] + 1).word; w < end;) {
      const shape = words[w++];
      const width = words[w++];
      for (sources.length = 0; sources.length < width; w++)
        sources.push(words[w] >= 0 ? nodeOf.ints[words[w]] : useInput(~words[w] >> 1, (~words[w] & 1) != 0));
      let made = shape < 0 && width == 1 ? sources.ints[0] : -1;
      if (shape > SUM) {
        const formula = draft.formulas.entry<Formula>(shape);
        made = parse(draft.knownTokens.ints.from(formula.start), formula.length, sources.ints, this.constants.length);
        for (let k = draft.shapes.entry<Shape>(shape).constants; k > 0; k--) this.constants.push(number++);
      } else if (made < 0) {
        for (let k = 0; k < width; k++) {
          const weight = this.weightOf(number++);
          made = addWeighted(made, sources.ints[k], weight, this.constants.length - 1);
        }
      }
      if (shape >= 0) {
        nodeOf.push(made);
        continue;
      }
      let output = 0;
      while (output < this.roots.length && this.roots.ints[output] != made) output++;
      if (output == this.roots.length) this.roots.push(made);
      this.takers.push(output);
      this.takers.push(width);
    }
  }

  /** Puts vertices for the outputs of cluster e, of shapes from `firstShape` on, in place of its members. */
  replace(e: i32, firstShape: i32, level: i32, inputs: i32, slopes: I32s): void {
    const found = this.found;
    const draft = found.draft;
    const cluster = found.at(this.clusters[e]);
    const firstSlot = draft.firstVertex + draft.vertices.length;
    for (let o = 0; o < this.roots.length; o++) {
      const vertex = draft.vertices.append<Vertex>();
      vertex.shape = firstShape + o;
      vertex.level = level;
      vertex.first = draft.inputs.length;
      vertex.second = draft.constants.length;
      for (let i = 0; i < inputs; i++)
        if (o == 0 || slopes[o * inputs + i] != ZERO) draft.inputs.push(found.inputs.ints[cluster.input + i]);
    }
    for (let k = 0; k < this.constants.length; k++)
      draft.constants.pushFloat(this.numbersOf(e)[this.constants.ints[k]]);
    for (let m = cluster.member; m < found.at(this.clusters[e] + 1).member; m++)
      draft.vertex(found.members.ints[m]).shape = ABSORBED;
    let terms = found.uses.ints.from(cluster.use);
    for (let t = 0; t < this.takers.length; t += 2) {
      const width = this.takers.ints[t + 1];
      draft.termSlots.ints[terms[0]] = firstSlot + this.takers.ints[t];
      if (width > 1) draft.termWeights.floats[terms[0]] = 1;
      for (let k = 1; k < width; k++) draft.termSlots.ints[terms[k]] = TAKEN;
      terms = terms.from(width);
    }
  }

  /** Gives the level of the outputs, or −1 if the clusters stay as they are. */
  fuse(): i32 {
    const found = this.found;
    const draft = found.draft;
    const inputs = found.at(this.clusters[0] + 1).input - found.at(this.clusters[0]).input;
    this.roots.length = this.takers.length = this.constants.length = 0;
    beginFormula(inputs);
    this.read();
    const slopes = I32s.make(this.roots.length * inputs);
    const firstShape = draft.shapes.length;
    const blocks = compileCluster(
      inputs,
      this.constants.length,
      this.roots,
      slopes,
      draft.shapes,
      draft.code,
      draft.tables,
    );
    if (blocks < 0) return -1;
    draft.scratchBlocks = max(draft.scratchBlocks, blocks);
    let level = 0;
    for (let e = 0; e < this.count; e++) {
      for (let i = 0; i < inputs; i++) {
        const v = found.inputs.ints[found.at(this.clusters[e]).input + i] - draft.firstVertex;
        if (v >= 0) level = max(level, draft.vertex(v).level + 1);
      }
    }
    for (let e = 0; e < this.count; e++) this.replace(e, firstShape, level, inputs, slopes);
    return level;
  }
}

/** Lifts the late ones among the first `count` vertices by `lift` levels, and drops the terms that were taken in. */
function mendLateVertices(found: Clusters, count: i32, lift: i32): void {
  const draft = found.draft;
  const slots = draft.termSlots.ints;
  const weights = draft.termWeights.floats;
  draft.highestLevel += lift;
  for (let v = 0; v < count; v++) {
    if (found.role[v] != Role.Late) continue;
    const vertex = draft.vertex(v);
    vertex.level += lift;
    if (vertex.shape != SUM) continue;
    const end = vertex.second;
    vertex.second = vertex.first;
    for (let k = vertex.first; k < end; k++) {
      if (slots[k] == TAKEN) continue;
      slots[vertex.second] = slots[k];
      weights[vertex.second++] = weights[k];
    }
  }
}

/** Fuses the clusters of a draft that has its rows, and gives the number of vertices that they have absorbed. */
export function fuseClusters(draft: Draft, n: i32): i32 {
  if (!draft.hasNestedElements) return 0;
  const drafted = draft.vertices.length;
  const found = Clusters.find(draft, n);
  const count = found.all.length - 1;
  if (count < FEWEST) return 0;
  const order = I32s.make(count);
  const start = sortByKey(count, classify(found, count), count, order);
  const kind = create<Kind>();
  kind.found = found;
  kind.roots = List.of(4, 0);
  kind.takers = List.of(4, 0);
  kind.constants = List.of(4, 0);
  let absorbed = 0;
  let highest = -1;
  for (let c = 0; c < count; c++) {
    kind.clusters = order.from(start[c]);
    kind.count = start[c + 1] - start[c];
    const level = kind.count >= FEWEST ? kind.fuse() : -1;
    if (level >= 0) absorbed += kind.count * (found.at(c + 1).member - found.at(c).member);
    highest = max(highest, level);
  }
  mendLateVertices(found, drafted, highest + 1);
  return absorbed;
}
