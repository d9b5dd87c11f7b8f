// Builds a tape: splits the graph, sorts the vertices by level and shape, and lays out their edges and columns.
import { F64s, I32s } from "../arrays";
import { outOfMemory, poll } from "../host";
import { create, release } from "../memory";
import { Draft, Vertex } from "./draft";
import { fuseClusters } from "./fusion";
import { List, sortByKey } from "./lists";
import { Op } from "./ops";
import { runGroup, startOf } from "./run";
import { addTerms, closeGraph, degreeOfNode, splitGraph } from "./split";
import { ALL, BLOCK, Group, Instruction, NO_WEIGHT, SUM, Stage, Tape } from "./tape";

function addRows(
  tape: Tape,
  draft: Draft,
  roots: I32s,
  sign: f64,
  terms: i32,
  row: I32s,
  variable: I32s,
  coefficient: F64s,
): void {
  const rows = tape.m + 1;
  const order = I32s.make(terms);
  const start = sortByKey(terms, row, rows, order);
  tape.degree = I32s.make(rows);
  for (let i = 0; i < rows; i++) {
    if ((i & 0x3fff) == 0x3fff) poll();
    const weight = i == tape.m ? sign : 1;
    for (let k = start[i]; k < start[i + 1]; k++) {
      if (coefficient[order[k]] != 0) draft.addTerm(variable[order[k]], weight * coefficient[order[k]]);
    }
    tape.degree[i] = max(min(draft.termSlots.length - draft.firstTerm, 1), roots[i] < 0 ? 0 : degreeOfNode(roots[i]));
    if (roots[i] >= 0) addTerms(roots[i], weight);
    roots[i] = draft.closeSum();
  }
  const top = ++draft.highestLevel;
  for (let i = 0; i < rows; i++) draft.vertices.entry<Vertex>(roots[i] - draft.firstVertex).level = top;
  order.free();
  start.free();
}

/** The draft's vertices that no cluster has absorbed, by level, and within a level by shape. */
function schedule(tape: Tape, draft: Draft): I32s {
  const count = tape.slots - tape.firstVertex;
  const drafted = draft.vertices.length;
  const order = I32s.make(count);
  const key = I32s.make(drafted);
  const byShape = I32s.make(count);
  for (let v = 0; v < drafted; v++) key[v] = draft.vertices.entry<Vertex>(v).shape;
  sortByKey(drafted, key, draft.shapes.length, byShape).free();
  for (let k = 0; k < count; k++) key[k] = draft.vertices.entry<Vertex>(byShape[k]).level;
  const levelStart = sortByKey(count, key, draft.highestLevel + 1, order);
  tape.firstNested = tape.firstVertex + levelStart[1];
  levelStart.free();
  for (let k = 0; k < count; k++) order[k] = byShape[order[k]];
  key.free();
  byShape.free();
  return order;
}

/** Finds the groups, and gives the size of the store. It starts with a zero and the weights of all sums. */
function formGroups(tape: Tape, draft: Draft, order: I32s): i32 {
  const groups = List.of(<i32>offsetof<Group>(), draft.shapes.length);
  const count = tape.slots - tape.firstVertex;
  let size = <f64>((draft.termSlots.length + 2) & ~1);
  let curvatures = 0.0;
  for (let k = 0; k < count;) {
    const leader = draft.vertices.entry<Vertex>(order[k]);
    const group = groups.append<Group>();
    group.shape = leader.shape;
    group.first = tape.firstVertex + k;
    for (k++; k < count; k++) {
      const vertex = draft.vertices.entry<Vertex>(order[k]);
      if (vertex.shape != leader.shape || (vertex.level != leader.level && leader.shape != SUM)) break;
    }
    group.count = tape.firstVertex + k - group.first;
    if (group.shape == SUM) continue;
    group.store = tape.shape(group.shape).follows ? groups.entry<Group>(groups.length - 2).store : <i32>size;
    group.curvature = <i32>curvatures;
    size += <f64>group.stride * tape.shape(group.shape).columns;
    curvatures += <f64>group.count * tape.shape(group.shape).curvatures;
    if (size + curvatures > i32.MAX_VALUE) outOfMemory(8 * (size + curvatures), false);
  }
  tape.groupCount = groups.length;
  tape.groups = groups.finish();
  tape.curvatures = <i32>curvatures;
  return <i32>size;
}

function layOutEdges(tape: Tape, draft: Draft, order: I32s): void {
  const firstVertex = tape.firstVertex;
  const edges = draft.termSlots.length + draft.inputs.length;
  const edgeSlot = (tape.edgeSlot = I32s.make(edges));
  const edgeWeight = (tape.edgeWeight = I32s.make(edges));
  const store = tape.store;
  tape.edgeStart = I32s.make(tape.slots - firstVertex + 1);
  store[NO_WEIGHT] = 0;
  let edge = 0;
  let weight = NO_WEIGHT + 1;
  for (let g = 0; g < tape.groupCount; g++) {
    const group = tape.group(g);
    const shape = tape.shape(group.shape);
    const stride = group.stride;
    for (let e = 0; e < group.count; e++) {
      const vertex = draft.vertices.entry<Vertex>(order[group.first + e - firstVertex]);
      tape.edgesOf[group.first + e] = edge;
      if (group.shape == SUM) {
        for (let k = vertex.first; k < vertex.second; k++) {
          edgeSlot[edge] = draft.termSlots.ints[k];
          edgeWeight[edge++] = weight;
          store[weight++] = draft.termWeights.floats[k];
        }
        continue;
      }
      for (let i = 0; i < shape.inputs; i++) {
        const column = tape.tables[shape.table + 2 * i];
        edgeSlot[edge] = draft.inputs.ints[vertex.first + i];
        edgeWeight[edge++] = column < 0 ? NO_WEIGHT : group.store + column * stride + e;
      }
      for (let c = 0; c < shape.constants; c++) {
        const constant = draft.constants.floats[vertex.second + c];
        store[group.store + c * stride + e] = constant;
        store[group.store + c * stride + (e | 1)] = constant;
      }
    }
  }
  tape.edgesOf[tape.slots] = edge;

  const slotOf = I32s.make(draft.vertices.length);
  for (let k = 0; k < tape.slots - firstVertex; k++) slotOf[order[k]] = firstVertex + k;
  for (let k = 0; k < edge; k++) if (edgeSlot[k] >= firstVertex) edgeSlot[k] = slotOf[edgeSlot[k] - firstVertex];
  slotOf.free();
}

function listCurvatures(tape: Tape): void {
  tape.curvature = F64s.make(tape.curvatures);
  const a = (tape.curvatureA = I32s.make(tape.curvatures));
  const b = (tape.curvatureB = I32s.make(tape.curvatures));
  for (let g = 0, k = 0; g < tape.groupCount; g++) {
    const group = tape.group(g);
    if (group.shape == SUM) continue;
    const shape = tape.shape(group.shape);
    const pairs = tape.tables.from(shape.table + 2 * shape.inputs);
    for (let c = 0; c < shape.curvatures; c++) {
      let inputs = tape.edgeSlot.from(tape.edgesOf[group.first]);
      for (let e = 0; e < group.count; e++, k++) {
        a[k] = inputs[pairs[2 * c]];
        b[k] = inputs[pairs[2 * c + 1]];
        inputs = inputs.from(shape.inputs);
      }
    }
  }
}

/** Where only rows take a group's values, and later stages only its inputs, derivatives need no more than those. */
function markNeeded(tape: Tape): void {
  const taken = I32s.zeros(tape.slots);
  for (let k = 0, end = tape.edgesOf[tape.firstRow]; k < end; k++) taken[tape.edgeSlot[k]] = 1;
  for (let g = tape.groupCount - 1, all = false; g >= 0; g--) {
    const group = tape.group(g);
    if (group.shape == SUM) continue;
    const shape = tape.shape(group.shape);
    group.needed = 0;
    for (let e = 0; e < group.count && !all; e++) all = taken[group.first + e] != 0;
    for (let k = 0; k < shape.slope - shape.value; k++) {
      const step = changetype<Instruction>(startOf(tape, group, Stage.Value) + k * offsetof<Instruction>());
      if (step.op == Op.Variable && step.out >= 0) group.needed = k + 1;
      else if (step.out >= 0 || ((step.op == Op.Sin || step.op == Op.Cos) && step.q > 0)) all = true;
    }
    if (all) group.needed = ALL;
    // A cluster's first group computes the values of those that follow it.
    all = all && shape.follows;
  }
  taken.free();
}

/**
 * The tape of m constraints and sign times the objective. The arrays are those of an ExpressionProblem, each in a block
 * of its own, and are spent. Temporaries are left in the current arena: keep the result with `keepRecord`.
 */
export function buildTape(
  fuses: bool,
  n: i32,
  m: i32,
  parameters: i32,
  sign: f64,
  nodes: i32,
  op: usize,
  value: F64s,
  argumentStart: I32s,
  argument: I32s,
  weight: F64s,
  roots: I32s,
  terms: i32,
  row: I32s,
  variable: I32s,
  coefficient: F64s,
): Tape {
  const tape = create<Tape>();
  tape.describe(offsetof<Tape>("groups"), offsetof<Tape>("scratch"), offsetof<Tape>("n"));
  tape.n = n;
  tape.m = m;
  tape.firstVertex = n + 1 + parameters;
  const draft = Draft.open(tape.firstVertex, nodes, m + 1, terms);
  splitGraph(draft, n, nodes, op, value, argumentStart, argument, weight, m + 1, roots);
  addRows(tape, draft, roots, sign, terms, row, variable, coefficient);
  closeGraph();
  row.free();
  variable.free();
  coefficient.free();

  const absorbed = fuses ? fuseClusters(draft, n) : 0;
  tape.slots = tape.firstVertex + draft.vertices.length - absorbed;
  tape.shapes = draft.shapes.finish();
  tape.code = draft.code.finish();
  tape.tables = changetype<I32s>(draft.tables.finish());
  const order = schedule(tape, draft);
  poll();
  tape.store = F64s.make(formGroups(tape, draft, order));
  layOutEdges(tape, draft, order);
  order.free();
  release(draft.vertices.data);
  release(draft.termSlots.data);
  release(draft.termWeights.data);
  release(draft.inputs.data);
  release(draft.constants.data);
  poll();

  markNeeded(tape);
  listCurvatures(tape);
  tape.nested = draft.hasNestedElements;
  tape.scratch = F64s.make(BLOCK * max(draft.scratchBlocks, 1));
  tape.value = F64s.make(tape.slots);
  tape.adjoint = F64s.make(tape.slots);
  tape.work = F64s.make(tape.slots);
  for (let g = 0; g < tape.groupCount; g++) if (tape.group(g).shape != SUM) runGroup(tape, tape.group(g), Stage.Setup);
  return tape;
}

/** Where the caller writes the parameters, before the next evaluation. */
export function tapeParameters(tape: Tape): F64s {
  tape.reached = Stage.Setup;
  return tape.value.from(tape.n + 1);
}

/** The degrees of the m constraints and the objective, 3 standing for all above 2. */
export function tapeDegrees(tape: Tape): I32s {
  return tape.degree;
}
