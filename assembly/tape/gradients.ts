// Sparse gradients of chosen vertices. Each vertex below them has an owner: the one chosen vertex through which all
// its paths run. A vertex that would have two owners gets a gradient of its own, which is computed once and added
// into the others. All positions are fixed beforehand, so that evaluation is a list of multiply-adds.
import { F64s, I32s } from "../arrays";
import { poll } from "../host";
import { create, release } from "../memory";
import { List, sortByKey, sortIntegers } from "./lists";
import { Record } from "./record";
import { NO_WEIGHT, SUM, Tape } from "./tape";

/** The cell that holds 1. */
export const UNIT = -1;

/** cell[to] += cell[from]·store[weight] */
@unmanaged
class Step {
  to: i32;
  from: i32;
  weight: i32;
}

/** Adds cell[factor] times the `count` cells from `source` on into the cells that `targets` lists next. */
@unmanaged
class Link {
  factor: i32;
  source: i32;
  count: i32;
}

/** Cells from 0 up are the entries of the gradients, and negative ones are adjoints. */
@unmanaged
export class Gradients extends Record {
  steps: usize;
  links: usize;
  targets: I32s;
  /** The cell UNIT, and what constant weights put into the entries. */
  constant: F64s;
  cells: F64s;

  stepCount: i32;
  linkCount: i32;
  entries: i32;
  adjoints: i32;
  /** The tape's count of points when the cells were last computed. */
  point: i32;

  /** With no steps the entries never change, and need no `evaluate`. */
  @inline get cell(): F64s {
    return this.stepCount > 0 ? this.cells.from(this.adjoints) : this.constant.from(1);
  }

  /** Needs the tape's edge weights up to date. */
  evaluate(tape: Tape): void {
    if (this.point == tape.points) return;
    this.point = tape.points;
    const cell = this.cell;
    const store = tape.store;
    this.cells.clear(this.adjoints);
    cell.from(UNIT).copy(this.constant, this.entries + 1);
    for (let at = this.steps, end = at + <usize>this.stepCount * offsetof<Step>(); at < end; at += offsetof<Step>()) {
      const step = changetype<Step>(at);
      const from = cell[step.from];
      if (from != 0) cell[step.to] += from * store[step.weight];
    }
    let targets = this.targets;
    for (let l = 0; l < this.linkCount; l++) {
      const link = changetype<Link>(this.links + <usize>l * offsetof<Link>());
      const factor = cell[link.factor];
      const source = cell.from(link.source);
      const count = link.count;
      if (factor != 0) for (let k = 0; k < count; k++) cell[targets[k]] += factor * source[k];
      targets = targets.from(count);
    }
  }
}

/** Works out `Gradients`. The gradient of the vertex in slot v has the cells first[v] to end[v] − 1, in no order. */
@unmanaged
export class GradientPlanner {
  tape: Tape;
  first: I32s;
  end: I32s;
  /** The variable of each entry. */
  columns: List;
  constant: List;
  steps: List;
  links: List;
  targets: List;
  adjoints: i32;
  /** By slot, for vertices: the owner, or −1 if no chosen vertex depends on it. */
  owner: I32s;
  /** By slot: the last gradient that met it, and its cell there. */
  seenBy: I32s;
  cellOf: I32s;
  /** The vertices with gradients of their own that the current gradient has met. */
  met: List;

  /** `owner` has v for each chosen vertex v and −1 for the rest, and is overwritten. */
  static open(tape: Tape, owner: I32s): GradientPlanner {
    const planner = create<GradientPlanner>();
    const start = tape.edgesOf;
    let edges = 0;
    for (let v = tape.slots - 1; v >= tape.firstVertex; v--) {
      if (owner[v] < 0) continue;
      edges += start[v + 1] - start[v];
      for (let k = start[v]; k < start[v + 1]; k++) {
        const input = tape.edgeSlot[k];
        if (input < tape.firstVertex || tape.edgeWeight[k] == NO_WEIGHT) continue;
        owner[input] = owner[input] < 0 || owner[input] == owner[v] ? owner[v] : input;
      }
    }
    planner.tape = tape;
    planner.owner = owner;
    planner.first = I32s.make(tape.slots);
    planner.end = I32s.make(tape.slots);
    planner.seenBy = I32s.filled(tape.slots, -1);
    planner.cellOf = I32s.make(tape.slots);
    planner.columns = List.of(4, edges);
    planner.constant = List.of(8, edges);
    planner.constant.pushFloat(1);
    planner.steps = List.of(<i32>offsetof<Step>(), edges);
    planner.links = List.of(<i32>offsetof<Link>(), 0);
    planner.targets = List.of(4, 0);
    planner.met = List.of(4, 0);
    planner.adjoints = 1;
    return planner;
  }

  @inline private entryOf(variable: i32, gradient: i32): i32 {
    if (this.seenBy[variable] != gradient) {
      this.seenBy[variable] = gradient;
      this.cellOf[variable] = this.columns.length;
      this.columns.push(variable);
      this.constant.pushFloat(0);
    }
    return this.cellOf[variable];
  }

  /** Passes the adjoint of vertex v down its edges, for the gradient of the vertex `gradient`, which may be a sum. */
  private addEdges(v: i32, gradient: i32, isSum: bool): void {
    const tape = this.tape;
    const from = v == gradient ? UNIT : this.cellOf[v];
    for (let k = tape.edgesOf[v], end = tape.edgesOf[v + 1]; k < end; k++) {
      const input = tape.edgeSlot[k];
      const weight = tape.edgeWeight[k];
      if (weight == NO_WEIGHT) continue;
      if (input < tape.n) {
        const entry = this.entryOf(input, gradient);
        if (isSum && from == UNIT) {
          this.constant.floats[entry - UNIT] += tape.store[weight];
          continue;
        }
      } else if (input < tape.firstVertex) continue;
      else if (this.seenBy[input] != gradient) {
        this.seenBy[input] = gradient;
        this.cellOf[input] = -++this.adjoints;
        if (this.owner[input] == input) this.met.push(input);
      }
      const step = this.steps.append<Step>();
      step.to = this.cellOf[input];
      step.from = from;
      step.weight = weight;
      if ((this.steps.length & 0x3ffff) == 0) poll();
    }
  }

  private addLinks(gradient: i32): void {
    for (let k = 0; k < this.met.length; k++) {
      const inner = this.met.ints[k];
      const link = this.links.append<Link>();
      link.factor = this.cellOf[inner];
      link.source = this.first[inner];
      link.count = this.end[inner] - link.source;
      for (let entry = link.source; entry < this.end[inner]; entry++) {
        this.targets.push(this.entryOf(this.columns.ints[entry], gradient));
        if ((this.targets.length & 0xfffff) == 0) poll();
      }
    }
    this.met.length = 0;
  }

  /** Plans every gradient. Gives up, returning false, once shared gradients have cost more than `budget` additions. */
  planShared(budget: f64): bool {
    const tape = this.tape;
    const firstVertex = tape.firstVertex;
    const members = I32s.make(tape.slots - firstVertex);
    const start = sortByKey(tape.slots - firstVertex, this.owner.from(firstVertex), tape.slots, members);
    for (let g = 0; g < tape.groupCount; g++) {
      const group = tape.group(g);
      for (let v = group.first; v < group.first + group.count; v++) {
        if (this.owner[v] != v) continue;
        this.first[v] = this.columns.length;
        for (let k = start[v + 1] - 1; k >= start[v]; k--)
          this.addEdges(firstVertex + members[k], v, group.shape == SUM);
        if (this.met.length > 0) this.addLinks(v);
        this.end[v] = this.columns.length;
        if (this.targets.length > budget) return false;
      }
    }
    return true;
  }

  /** Like `planShared`, for the constraints, by a sweep for each that shares nothing. Open it with no vertex chosen. */
  planSeparate(budget: f64): bool {
    const tape = this.tape;
    const below = List.of(4, 0);
    const listedBy = I32s.filled(tape.slots, -1);
    for (let row = tape.firstRow; row < tape.slots - 1; row++) {
      below.length = 0;
      below.push(row);
      for (let next = 0; next < below.length; next++) {
        for (let k = tape.edgesOf[below.ints[next]], end = tape.edgesOf[below.ints[next] + 1]; k < end; k++) {
          const input = tape.edgeSlot[k];
          if (input < tape.firstVertex || tape.edgeWeight[k] == NO_WEIGHT || listedBy[input] == row) continue;
          listedBy[input] = row;
          below.push(input);
        }
      }
      sortIntegers(below.length, below.ints);
      this.first[row] = this.columns.length;
      for (let k = below.length - 1; k >= 0; k--) this.addEdges(below.ints[k], row, true);
      this.end[row] = this.columns.length;
      if (this.steps.length > budget) return false;
    }
    return true;
  }

  /** Frees what grew with the budget. */
  abandon(): void {
    release(this.columns.data);
    release(this.constant.data);
    release(this.steps.data);
    release(this.targets.data);
  }

  finish(): Gradients {
    const made = create<Gradients>();
    made.describe(offsetof<Gradients>("steps"), offsetof<Gradients>("cells"), offsetof<Gradients>("stepCount"));
    made.stepCount = this.steps.length;
    made.linkCount = this.links.length;
    made.entries = this.columns.length;
    made.adjoints = this.adjoints;
    made.steps = this.steps.finish();
    made.links = this.links.finish();
    made.targets = changetype<I32s>(this.targets.finish());
    made.constant = changetype<F64s>(this.constant.finish());
    if (made.stepCount > 0) made.cells = F64s.zeros(made.adjoints + made.entries);
    return made;
  }
}
