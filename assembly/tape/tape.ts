// The compiled form of a problem. Every quantity has a slot: the variables, the number 1, the parameters, and then the
// vertices in order of evaluation, the constraints and the objective last. A vertex is a weighted sum of earlier slots
// or an element: a small nonlinear function of a few. Either way its edges carry its partial derivatives.
import { F64s, I32s } from "../arrays";
import { Op } from "./ops";
import { Record } from "./record";

/** Elements that a program works on at a time. */
export const BLOCK = 64;
/** The shape of a sum. */
export const SUM = 0;
/** The place in `store` of a zero, the weight of an edge along which nothing is differentiated. */
export const NO_WEIGHT = 0;

export const ALL = -1;

/** The parts of a shape's program. Each may read what earlier ones kept. */
export const enum Stage {
  Setup,
  Value,
  Slope,
  Curvature,
  Never,
}

/** In a finished program, register r ≥ 0 is the group's column r, and r < 0 is scratch block ~r. */
@unmanaged
export class Instruction {
  op: Op;
  out: i32;
  a: i32;
  b: i32;
  c: i32;
  stage: u8;
  /** Whether it depends on constants alone. */
  invariant: bool;
  /** Whether its result outlives its stage. */
  kept: bool;
  /** Whether compiled code must leave its result in scratch memory. */
  stored: bool;
  lastUse: i32;
  p: f64;
  q: f64;
}

/**
 * What elements with the same formula share. A cluster has a shape for each output, and their groups follow each other.
 * The first has the program, the columns and the curvatures of all.
 */
@unmanaged
export class Shape {
  inputs: i32;
  /** They fill the first columns. */
  constants: i32;
  columns: i32;
  /** Whether its partials are in the columns of the shape before. */
  follows: bool;
  /** Second derivatives that are not always zero. */
  curvatures: i32;
  /** Where `Tape.tables` has (column of the partial or −1, occurrences) per input, then two inputs per curvature. */
  table: i32;
  /** Where the stages start in `Tape.code`, and where the last ends. */
  setup: i32;
  value: i32;
  slope: i32;
  curvature: i32;
  end: i32;

  @inline get stageStart(): I32s {
    return changetype<I32s>(changetype<usize>(this) + offsetof<Shape>("setup"));
  }
}

/** Consecutive vertices of one shape. */
@unmanaged
export class Group {
  shape: i32;
  /** The slot of the first. */
  first: i32;
  count: i32;
  /** Where its columns start in `Tape.store`. */
  store: i32;
  /** Where its part of `Tape.curvature` starts: `count` entries for each second derivative of the shape. */
  curvature: i32;
  /** How many of the first instructions of its values the derivatives need, or ALL. */
  needed: i32;

  /** The length of a column: even, so that pairs need no tail. */
  @inline get stride(): i32 {
    return (this.count + 1) & ~1;
  }
}

@unmanaged
export class Tape extends Record {
  groups: usize;
  shapes: usize;
  code: usize;
  tables: I32s;
  /** For each vertex, counted from 0, its first edge. */
  edgeStart: I32s;
  edgeSlot: I32s;
  /** Where in `store` each edge's weight is. A sum's weights are consecutive. */
  edgeWeight: I32s;
  store: F64s;
  /** For each row 0, 1, 2, or 3 for anything else. */
  degree: I32s;
  /** The two slots that each curvature is taken by. */
  curvatureA: I32s;
  curvatureB: I32s;

  scratch: F64s;
  /** By slot. */
  value: F64s;
  adjoint: F64s;
  work: F64s;
  /** Each element's second derivatives times its adjoint. */
  curvature: F64s;

  n: i32;
  m: i32;
  firstVertex: i32;
  /** The vertices before this slot have no vertex among their inputs. */
  firstNested: i32;
  slots: i32;
  groupCount: i32;
  curvatures: i32;
  /** How many points it has been evaluated at. */
  points: i32;
  /** The last stage that is up to date. */
  reached: Stage;
  /** Whether the rows are up to date as well, with all values that no derivative needs. */
  hasRows: bool;
  /** Whether an element takes a vertex, so that adjoints depend on x; and whether they are those of the rows' seeds. */
  nested: bool;
  seeded: bool;
  /** Whether JavaScript has the functions that `compileTape` wrote. */
  compiled: bool;

  @inline get firstRow(): i32 {
    return this.slots - this.m - 1;
  }
  /** `edgeStart`, indexed by slot. */
  @inline get edgesOf(): I32s {
    return this.edgeStart.from(-this.firstVertex);
  }
  @inline get edges(): i32 {
    return this.edgesOf[this.slots];
  }
  @inline group(g: i32): Group {
    return changetype<Group>(this.groups + <usize>g * offsetof<Group>());
  }
  @inline shape(s: i32): Shape {
    return changetype<Shape>(this.shapes + <usize>s * offsetof<Shape>());
  }
}
