// Values, the gradient and element curvatures at a point. Work already done at the same point is not repeated.
import { F64s, I32s, Lanes } from "../arrays";
import { identical } from "../vector";
import { runGroup, runNeeded } from "./run";
import { ALL, NO_WEIGHT, SUM, Stage, Tape } from "./tape";

/** Sums with this many terms carry their rounding errors along, so that a line search can tell close values apart. */
const LONG_SUM = 32;

/** Σ weight[k]·value[slot[k]], with Knuth's error-free addition. */
function longSum(count: i32, weight: F64s, slot: I32s, value: F64s): f64 {
  let sum = f64x2.splat(0);
  let lost = sum;
  let k = 0;
  for (; k + 1 < count; k += 2) {
    const term = f64x2.mul(weight.pair(k), value.pick(slot[k], slot[k + 1]));
    const next = f64x2.add(sum, term);
    const taken = f64x2.sub(next, sum);
    lost = f64x2.add(lost, f64x2.add(f64x2.sub(sum, f64x2.sub(next, taken)), f64x2.sub(term, taken)));
    sum = next;
  }
  const total = Lanes.sum(sum) + (k < count ? weight[k] * value[slot[k]] : 0);
  return isFinite(total) ? total + Lanes.sum(lost) : total;
}

function computeSums(tape: Tape, first: i32, end: i32): void {
  const start = tape.edgesOf;
  const slot = tape.edgeSlot;
  const value = tape.value;
  let edge = start[first];
  const weight = edge < start[end] ? tape.store.from(tape.edgeWeight[edge] - edge) : tape.store;
  for (let v = first; v < end; v++) {
    const last = start[v + 1];
    let sum = 0.0;
    if (last - edge >= LONG_SUM) sum = longSum(last - edge, weight.from(edge), slot.from(edge), value);
    else for (; edge < last; edge++) sum += weight[edge] * value[slot[edge]];
    value[v] = sum;
    edge = last;
  }
}

function runStage(tape: Tape, stage: Stage): void {
  for (let g = 0; g < tape.groupCount; g++) if (tape.group(g).shape != SUM) runGroup(tape, tape.group(g), stage);
  tape.reached = stage;
}

/** Computes the values at x, unless it has them: with `rows` all, and otherwise those that derivatives need. */
function moveTo(tape: Tape, x: F64s, rows: bool): void {
  const moved = tape.reached == Stage.Setup || !identical(tape.n, x, tape.value);
  if (moved) {
    tape.value.copy(x, tape.n);
    tape.value[tape.n] = 1;
    tape.points++;
    tape.reached = Stage.Value;
  } else if (tape.hasRows || !rows) return;
  for (let g = 0, end = rows ? tape.slots : tape.firstRow; g < tape.groupCount; g++) {
    const group = tape.group(g);
    if (group.shape == SUM) computeSums(tape, group.first, min(group.first + group.count, end));
    else if (!rows) runNeeded(tape, group);
    else if (moved || group.needed != ALL) runGroup(tape, group, Stage.Value);
  }
  tape.hasRows = rows;
}

/** Brings the edge weights up to date at x. */
export function advance(tape: Tape, x: F64s): void {
  moveTo(tape, x, false);
  if (tape.reached < Stage.Slope) runStage(tape, Stage.Slope);
}

function isRun(indices: I32s): bool {
  const offsets = i32x4.sub(v128.load(indices.at(0)), v128.load32_splat(indices.at(0)));
  return !v128.any_true(v128.xor(offsets, i32x4(0, 1, 2, 3)));
}

/** out[slot[k]] += factor·weight[k], four at a time where the slots follow each other, as in a matrix's row. */
function spread(count: i32, factor: f64, weight: F64s, slot: I32s, out: F64s): void {
  const lanes = f64x2.splat(factor);
  for (let k = 0; k < count;) {
    const to = out.from(slot[k]);
    if (k + 4 <= count && inline.always(isRun(slot.from(k)))) {
      to.setPair(0, f64x2.add(to.pair(0), f64x2.mul(lanes, weight.pair(k))));
      to.setPair(2, f64x2.add(to.pair(2), f64x2.mul(lanes, weight.pair(k + 2))));
      k += 4;
    } else for (const end = min(k + 4, count); k < end; k++) out[slot[k]] += factor * weight[k];
  }
}

/** Passes adjoints down the edges of the vertices from slot `first` on. A zero passes nothing, whatever the weights. */
function sweepBack(tape: Tape, adjoint: F64s, first: i32): void {
  const start = tape.edgesOf;
  const slot = tape.edgeSlot;
  const weight = tape.edgeWeight;
  const store = tape.store;
  for (let v = tape.slots - 1, g = tape.groupCount - 1; v >= first; g--) {
    const group = tape.group(g);
    const long = group.shape == SUM ? LONG_SUM : i32.MAX_VALUE;
    for (const last = max(first, group.first); v >= last; v--) {
      const own = adjoint[v];
      if (own == 0) continue;
      let k = start[v];
      const end = start[v + 1];
      if (end - k >= long) spread(end - k, own, store.from(weight[k]), slot.from(k), adjoint);
      else for (; k < end; k++) adjoint[slot[k]] += own * store[weight[k]];
    }
  }
}

/** Brings `tape.curvature` up to date for weight·f + yᵀc at x. */
export function advanceCurvature(tape: Tape, x: F64s, weight: f64, y: F64s): void {
  advance(tape, x);
  const seeds = tape.adjoint.from(tape.firstRow);
  const sameSeeds = tape.seeded && seeds[tape.m] == weight && identical(tape.m, y, seeds);
  if (sameSeeds && tape.reached == Stage.Curvature) return;
  if (!sameSeeds || tape.nested) {
    tape.adjoint.clear(tape.firstRow);
    for (let i = 0; i < tape.m; i++) seeds[i] = tape.degree[i] > 1 ? y[i] : 0;
    seeds[tape.m] = tape.degree[tape.m] > 1 ? weight : 0;
    sweepBack(tape, tape.adjoint, tape.firstNested);
    seeds.copy(y, tape.m);
    seeds[tape.m] = weight;
    tape.seeded = true;
  }
  runStage(tape, Stage.Curvature);
}

export function tapeObjective(tape: Tape, x: F64s): f64 {
  moveTo(tape, x, true);
  return tape.value[tape.slots - 1];
}

export function tapeConstraints(tape: Tape, x: F64s, out: F64s): void {
  moveTo(tape, x, true);
  out.copy(tape.value.from(tape.firstRow), tape.m);
}

function differentiateObjective(tape: Tape, x: F64s): void {
  advance(tape, x);
  tape.work.clear(tape.slots);
  tape.work[tape.slots - 1] = 1;
  sweepBack(tape, tape.work, tape.firstVertex);
}

export function tapeGradient(tape: Tape, x: F64s, out: F64s): void {
  differentiateObjective(tape, x);
  out.copy(tape.work, tape.n);
}

/**
 * Raises out[j] to the largest product of weights along a path from the objective to x[j]. An element's partial is
 * shared among the occurrences of its input, and a vertex passes on no more than its adjoint, so the result never
 * exceeds the largest term of a sweep through the expression as it was written.
 */
export function tapeGradientTerms(tape: Tape, x: F64s, out: F64s): void {
  differentiateObjective(tape, x);
  const start = tape.edgesOf;
  const largest = tape.adjoint;
  tape.seeded = false;
  largest.clear(tape.slots);
  largest[tape.slots - 1] = 1;
  for (let g = tape.groupCount - 1; g >= 0; g--) {
    const group = tape.group(g);
    for (let v = group.first + group.count - 1; v >= group.first; v--) {
      const own = min(largest[v], abs(tape.work[v]));
      if (own == 0) continue;
      for (let k = start[v]; k < start[v + 1]; k++) {
        if (tape.edgeWeight[k] == NO_WEIGHT) continue;
        let term = own * abs(tape.store[tape.edgeWeight[k]]);
        if (group.shape != SUM) term /= tape.tables[tape.shape(group.shape).table + 2 * (k - start[v]) + 1];
        if (term > largest[tape.edgeSlot[k]]) largest[tape.edgeSlot[k]] = term;
      }
    }
  }
  for (let j = 0; j < tape.n; j++) out[j] = max(out[j], largest[j]);
}
