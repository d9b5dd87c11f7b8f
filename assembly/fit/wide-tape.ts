// Runs the tape of one data point over many. The wide tape has the same programs, and BLOCK lanes for each slot.
import { F64s, I32s } from "../arrays";
import { allocate, create } from "../memory";
import { runGroup } from "../tape/run";
import { BLOCK, Group, NO_WEIGHT, SUM, Stage, Tape } from "../tape/tape";
import { affine, axpy, fill } from "../vector/elementwise";

/** It has a group for each vertex of `tape`, which must have no clusters, and lives in the current arena. */
export function widenTape(tape: Tape): Tape {
  const wide = create<Tape>();
  const vertices = tape.slots - tape.firstVertex;
  let columns = 0;
  for (let g = 0; g < tape.groupCount; g++) {
    const group = tape.group(g);
    if (group.shape != SUM) columns += group.count * tape.shape(group.shape).columns;
  }
  wide.shapes = tape.shapes;
  wide.code = tape.code;
  wide.scratch = tape.scratch;
  wide.groups = allocate(<f64>vertices * offsetof<Group>());
  wide.store = F64s.make(columns * BLOCK);
  wide.value = F64s.make(tape.slots * BLOCK);
  wide.adjoint = F64s.make(tape.slots * BLOCK);
  wide.edgeStart = I32s.make(tape.slots * BLOCK);
  wide.edgeSlot = I32s.make(tape.edges * BLOCK);
  fill(BLOCK, 1, wide.value.from(tape.n * BLOCK));
  for (let g = 0, store = 0; g < tape.groupCount; g++) {
    const group = tape.group(g);
    const shape = tape.shape(group.shape);
    for (let e = 0; e < group.count; e++) {
      const v = group.first + e;
      const lanes = wide.group(v - tape.firstVertex);
      lanes.shape = group.shape;
      if (group.shape == SUM) continue;
      lanes.first = v * BLOCK;
      lanes.count = BLOCK;
      lanes.store = store;
      const edge = tape.edgesOf[v];
      wide.edgeStart[v * BLOCK] = edge * BLOCK;
      for (let k = 0; k < shape.inputs * BLOCK; k++)
        wide.edgeSlot[edge * BLOCK + k] = tape.edgeSlot[edge + (k % shape.inputs)] * BLOCK + k / shape.inputs;
      for (let c = 0; c < shape.constants; c++)
        fill(BLOCK, tape.store[group.store + c * group.stride + e], wide.store.from(store + c * BLOCK));
      runGroup(wide, lanes, Stage.Setup);
      store += shape.columns * BLOCK;
    }
  }
  return wide;
}

/** For so few entries, a loop is quicker than the engine's own copying. */
function move(count: i32, from: F64s, to: F64s): void {
  affine(count, 1, from, 0, to);
}

function computeValues(tape: Tape, wide: Tape): void {
  for (let v = tape.firstVertex; v < tape.slots; v++) {
    const lanes = wide.group(v - tape.firstVertex);
    if (lanes.shape != SUM) {
      runGroup(wide, lanes, Stage.Value);
      continue;
    }
    const sum = wide.value.from(v * BLOCK);
    fill(BLOCK, 0, sum);
    for (let k = tape.edgesOf[v]; k < tape.edgesOf[v + 1]; k++)
      axpy(BLOCK, tape.store[tape.edgeWeight[k]], wide.value.from(tape.edgeSlot[k] * BLOCK), sum);
  }
}

/** A reverse sweep in every lane. A zero adjoint passes nothing, whatever the weights. */
function computeAdjoints(tape: Tape, wide: Tape): void {
  fill(tape.slots * BLOCK, 0, wide.adjoint);
  fill(BLOCK, 1, wide.adjoint.from((tape.slots - 1) * BLOCK));
  for (let v = tape.slots - 1; v >= tape.firstVertex; v--) {
    const lanes = wide.group(v - tape.firstVertex);
    const own = wide.adjoint.from(v * BLOCK);
    if (lanes.shape != SUM) runGroup(wide, lanes, Stage.Slope);
    for (let first = tape.edgesOf[v], k = first; k < tape.edgesOf[v + 1]; k++) {
      const to = wide.adjoint.from(tape.edgeSlot[k] * BLOCK);
      if (tape.edgeSlot[k] >= tape.n && tape.edgeSlot[k] < tape.firstVertex) continue;
      if (lanes.shape == SUM) axpy(BLOCK, tape.store[tape.edgeWeight[k]], own, to);
      else if (tape.edgeWeight[k] != NO_WEIGHT) {
        const weight = wide.store.from(
          lanes.store + tape.tables[tape.shape(lanes.shape).table + 2 * (k - first)] * BLOCK,
        );
        for (let e = 0; e < BLOCK; e += 2) {
          const term = v128.and(f64x2.mul(own.pair(e), weight.pair(e)), f64x2.ne(own.pair(e), f64x2.splat(0)));
          to.setPair(e, f64x2.add(to.pair(e), term));
        }
      }
    }
  }
}

/**
 * Evaluates the objective of `tape` at x for the points from `first` to before `end`. Its parameters are the columns
 * of `data`, of m entries each. `out` gets the m values or, with `slopes`, their Jacobian by columns.
 */
export function runOverData(
  tape: Tape,
  wide: Tape,
  x: F64s,
  m: i32,
  data: F64s,
  first: i32,
  end: i32,
  slopes: bool,
  out: F64s,
): void {
  const n = tape.n;
  for (let j = 0; j < n; j++) fill(BLOCK, x[j], wide.value.from(j * BLOCK));
  for (; first < end; first += BLOCK) {
    const count = min(BLOCK, end - first);
    for (let slot = n + 1; slot < tape.firstVertex; slot++) {
      const column = data.from((slot - n - 1) * m + first);
      move(count, column, wide.value.from(slot * BLOCK));
      fill(BLOCK - count, column[0], wide.value.from(slot * BLOCK + count));
    }
    computeValues(tape, wide);
    if (slopes) {
      computeAdjoints(tape, wide);
      for (let j = 0; j < n; j++) move(count, wide.adjoint.from(j * BLOCK), out.from(j * m + first));
    } else move(count, wide.value.from((tape.slots - 1) * BLOCK), out.from(first));
  }
}
