// How large the Hessian can be, in time linear in the tape. Temporaries are left in the current arena.
import { F64s, I32s } from "../arrays";
import { NO_WEIGHT, Tape } from "./tape";

/** Bounds the variables that each slot depends on: no more than its inputs do together, nor than lie in their range. */
function boundSupports(tape: Tape, lowest: I32s, highest: I32s): F64s {
  const n = tape.n;
  const support = F64s.zeros(tape.slots);
  for (let j = 0; j < n; j++) {
    support[j] = 1;
    lowest[j] = highest[j] = j;
  }
  for (let v = tape.firstVertex; v < tape.firstRow; v++) {
    for (let k = tape.edgesOf[v]; k < tape.edgesOf[v + 1]; k++) {
      if (tape.edgeWeight[k] == NO_WEIGHT) continue;
      const input = tape.edgeSlot[k];
      support[v] += support[input];
      lowest[v] = min(lowest[v], lowest[input]);
      highest[v] = max(highest[v], highest[input]);
    }
    support[v] = min(support[v], <f64>max(highest[v] - lowest[v] + 1, 0));
  }
  return support;
}

/** The number of variables that a slot depends on. */
function countSupport(tape: Tape, slot: i32): f64 {
  const reached = I32s.zeros(tape.slots);
  reached[slot] = 1;
  for (let v = slot; v >= tape.firstVertex; v--) {
    if (!reached[v]) continue;
    for (let k = tape.edgesOf[v]; k < tape.edgesOf[v + 1]; k++)
      if (tape.edgeWeight[k] != NO_WEIGHT) reached[tape.edgeSlot[k]] = 1;
  }
  let count = 0;
  for (let j = 0; j < tape.n; j++) count += reached[j];
  return count;
}

/** A lower bound on the lower triangle: half the block of the curvature that looks largest. There must be one. */
export function leastHessianEntries(tape: Tape): f64 {
  const support = boundSupports(tape, I32s.filled(tape.slots, tape.n), I32s.filled(tape.slots, -1));
  const a = tape.curvatureA;
  const b = tape.curvatureB;
  let best = 0;
  for (let k = 1; k < tape.curvatures; k++)
    if (support[a[k]] * support[b[k]] >= support[a[best]] * support[b[best]]) best = k;
  return 0.5 * countSupport(tape, a[best]) * countSupport(tape, b[best]);
}

/** The lesser of two upper bounds: the sizes of all curvatures' blocks, and the envelope around them. */
export function boundHessianEntries(tape: Tape): f64 {
  const n = tape.n;
  const lowest = I32s.filled(tape.slots, n);
  const highest = I32s.filled(tape.slots, -1);
  const support = boundSupports(tape, lowest, highest);
  const hasDiagonal = I32s.zeros(tape.slots);
  const lastRow = I32s.filled(n + 1, -1);
  let blocks = 0.0;
  for (let k = 0; k < tape.curvatures; k++) {
    const a = tape.curvatureA[k];
    const b = tape.curvatureB[k];
    const column = min(lowest[a], lowest[b]);
    lastRow[column] = max(lastRow[column], max(highest[a], highest[b]));
    if (a != b) blocks += support[a] * support[b];
    else if (!hasDiagonal[a]) {
      hasDiagonal[a] = 1;
      blocks += 0.5 * support[a] * (support[a] + 1);
    }
  }
  let envelope = 0.0;
  for (let j = 0, last = -1; j < n; j++) {
    last = max(last, lastRow[j]);
    envelope += max(last - j + 1, 0);
  }
  return min(blocks, envelope);
}
