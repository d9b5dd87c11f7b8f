// Vertices in the order that they are found, and the distinct shapes of the elements among them.
import { I32s } from "../arrays";
import { create } from "../memory";
import { MOST_TOKENS, compileShape, openDifferentiation, token } from "./differentiate";
import { List } from "./lists";
import { Op } from "./ops";
import { Instruction, SUM, Shape } from "./tape";

/** The shape of a vertex that has become part of a cluster. */
export const ABSORBED = -1;

@unmanaged
export class Vertex {
  shape: i32;
  /** One more than the highest level among its inputs. */
  level: i32;
  /** A sum's first term, or an element's first input. */
  first: i32;
  /** The end of a sum's terms, or an element's first constant. */
  second: i32;
}

@unmanaged
export class Formula {
  hash: i32;
  start: i32;
  length: i32;
}

@unmanaged
export class Draft {
  firstVertex: i32;
  vertices: List;
  termSlots: List;
  termWeights: List;
  inputs: List;
  constants: List;
  highestLevel: i32;
  /** Whether any element takes a vertex. */
  hasNestedElements: bool;

  shapes: List;
  code: List;
  tables: List;
  scratchBlocks: i32;
  /** For each shape, its place in `knownTokens`. */
  formulas: List;
  knownTokens: List;
  /** Open addressing from a formula's hash to its shape. */
  buckets: I32s;
  bucketMask: i32;

  /** The element or sum being written. */
  tokens: I32s;
  tokenCount: i32;
  hash: i32;
  firstInput: i32;
  firstConstant: i32;
  firstTerm: i32;

  /** The counts are only guesses at the room needed. */
  static open(firstVertex: i32, nodes: i32, rows: i32, terms: i32): Draft {
    const draft = create<Draft>();
    const guess = nodes >> 2;
    draft.firstVertex = firstVertex;
    draft.vertices = List.of(<i32>offsetof<Vertex>(), guess + rows);
    draft.termSlots = List.of(4, guess + terms);
    draft.termWeights = List.of(8, guess + terms);
    draft.inputs = List.of(4, 2 * guess);
    draft.constants = List.of(8, guess);
    draft.shapes = List.of(<i32>offsetof<Shape>(), 0);
    draft.code = List.of(<i32>offsetof<Instruction>(), 128);
    draft.tables = List.of(4, 128);
    draft.formulas = List.of(<i32>offsetof<Formula>(), 0);
    draft.knownTokens = List.of(4, 128);
    draft.tokens = I32s.make(MOST_TOKENS);
    draft.shapes.extend(); // SUM
    draft.formulas.extend();
    draft.rehash(32);
    openDifferentiation();
    return draft;
  }

  @inline vertex(v: i32): Vertex {
    return this.vertices.entry<Vertex>(v);
  }

  /** The slots of a vertex's terms or inputs, and their number. */
  sourcesOf(vertex: Vertex): I32s {
    return (vertex.shape == SUM ? this.termSlots : this.inputs).ints.from(vertex.first);
  }

  widthOf(vertex: Vertex): i32 {
    return vertex.shape == SUM ? vertex.second - vertex.first : this.shapes.entry<Shape>(vertex.shape).inputs;
  }

  @inline addTerm(slot: i32, weight: f64): void {
    this.termSlots.push(slot);
    this.termWeights.pushFloat(weight);
  }

  /** Makes a vertex of the terms added since the last sum, and gives its slot. */
  closeSum(): i32 {
    const first = this.firstTerm;
    this.firstTerm = this.termSlots.length;
    return this.addVertex(SUM, this.termSlots, first, this.firstTerm);
  }

  @inline addToken(op: Op, detail: i32): void {
    const word = token(op, detail);
    this.tokens[this.tokenCount++] = word;
    this.hash = (this.hash ^ word) * 0x01000193;
  }

  addInput(slot: i32, active: bool): void {
    const inputs = this.inputs;
    let k = this.firstInput;
    while (k < inputs.length && inputs.ints[k] != slot) k++;
    if (k == inputs.length) inputs.push(slot);
    this.addToken(active ? Op.Variable : Op.Parameter, k - this.firstInput);
  }

  addConstant(value: f64): void {
    const constants = this.constants;
    let k = this.firstConstant;
    while (k < constants.length && reinterpret<i64>(constants.floats[k]) != reinterpret<i64>(value)) k++;
    if (k == constants.length) constants.pushFloat(value);
    this.addToken(Op.Constant, k - this.firstConstant);
  }

  /** Makes a vertex of the tokens added since the last element, and gives its slot. */
  closeElement(): i32 {
    const slot = this.addVertex(this.findShape(), this.inputs, this.firstInput, this.firstConstant);
    this.firstInput = this.inputs.length;
    this.firstConstant = this.constants.length;
    this.tokenCount = 0;
    this.hash = 0;
    return slot;
  }

  @inline private addVertex(shape: i32, slots: List, first: i32, second: i32): i32 {
    let level = 0;
    for (let k = first; k < slots.length; k++) {
      const input = slots.ints[k] - this.firstVertex;
      if (input >= 0) level = max(level, this.vertices.entry<Vertex>(input).level + 1);
    }
    const vertex = this.vertices.append<Vertex>();
    vertex.shape = shape;
    vertex.level = level;
    if (level > 0 && shape != SUM) this.hasNestedElements = true;
    vertex.first = first;
    vertex.second = second;
    this.highestLevel = max(this.highestLevel, level);
    return this.firstVertex + this.vertices.length - 1;
  }

  private bucketOf(hash: i32): i32 {
    return (hash ^ (hash >>> 15)) & this.bucketMask;
  }

  private rehash(size: i32): void {
    this.buckets = I32s.filled(size, SUM);
    this.bucketMask = size - 1;
    for (let shape = SUM + 1; shape < this.shapes.length; shape++) {
      let bucket = this.bucketOf(this.formulas.entry<Formula>(shape).hash);
      while (this.buckets[bucket] != SUM) bucket = (bucket + 1) & this.bucketMask;
      this.buckets[bucket] = shape;
    }
  }

  private matches(formula: Formula): bool {
    if (formula.hash != this.hash || formula.length != this.tokenCount) return false;
    const known = this.knownTokens.ints.from(formula.start);
    for (let t = 0; t < formula.length; t++) if (known[t] != this.tokens[t]) return false;
    return true;
  }

  private findShape(): i32 {
    let bucket = this.bucketOf(this.hash);
    for (; this.buckets[bucket] != SUM; bucket = (bucket + 1) & this.bucketMask) {
      if (this.matches(this.formulas.entry<Formula>(this.buckets[bucket]))) return this.buckets[bucket];
    }
    this.buckets[bucket] = this.shapes.length;
    const formula = this.formulas.append<Formula>();
    formula.hash = this.hash;
    formula.start = this.knownTokens.length;
    formula.length = this.tokenCount;
    for (let t = 0; t < this.tokenCount; t++) this.knownTokens.push(this.tokens[t]);
    const shape = this.shapes.append<Shape>();
    shape.inputs = this.inputs.length - this.firstInput;
    shape.follows = false;
    shape.constants = this.constants.length - this.firstConstant;
    const blocks = compileShape(shape, this.tokens, this.tokenCount, this.code, this.tables);
    this.scratchBlocks = max(this.scratchBlocks, blocks);
    if (2 * this.shapes.length > this.bucketMask) this.rehash(4 * (this.bucketMask + 1));
    return this.shapes.length - 1;
  }
}
