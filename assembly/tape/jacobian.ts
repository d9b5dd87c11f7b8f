// The constraints' gradients, by columns.
import { F64s, I32s } from "../arrays";
import { create } from "../memory";
import { gather } from "../vector";
import { GradientPlanner, Gradients } from "./gradients";
import { accumulate, rewind } from "./lists";
import { Record } from "./record";
import { advance } from "./sweeps";
import { Tape } from "./tape";

/** JavaScript reads the pattern from the first two arrays. */
@unmanaged
export class Jacobian extends Record {
  gradients: Gradients;
  start: I32s;
  row: I32s;
  /** The cell of each entry. */
  source: I32s;
}

/**
 * Sharing gradients costs the square of a chain's length when each link adds a variable, and separate sweeps cost the
 * product of a shared part's size and its rows. Trying both on a growing budget comes within a few times the cheaper.
 */
function planRows(tape: Tape): GradientPlanner {
  let budget = 8 * <f64>tape.edges + 1e6;
  while (true) {
    const owner = I32s.filled(tape.slots, -1);
    for (let row = tape.firstRow; row < tape.slots - 1; row++) owner[row] = row;
    const shared = GradientPlanner.open(tape, owner);
    if (shared.planShared(budget)) return shared;
    shared.abandon();
    const separate = GradientPlanner.open(tape, I32s.filled(tape.slots, -1));
    if (separate.planSeparate(budget / 4)) return separate;
    separate.abandon();
    budget *= 8;
  }
}

/** Temporaries are left in the current arena: keep the result with `keepRecord`. */
export function planJacobian(tape: Tape): Jacobian {
  const jacobian = create<Jacobian>();
  jacobian.describe(offsetof<Jacobian>("start"), offsetof<Jacobian>(), offsetof<Jacobian>());
  const start = (jacobian.start = I32s.zeros(tape.n + 1));
  if (tape.m == 0) return jacobian;
  const planner = planRows(tape);
  const first = planner.first.from(tape.firstRow);
  const end = planner.end.from(tape.firstRow);
  const column = planner.columns.ints;
  for (let k = first[0]; k < end[tape.m - 1]; k++) start[column[k] + 1] += 1;
  accumulate(start, tape.n);
  const row = (jacobian.row = I32s.make(start[tape.n]));
  const source = (jacobian.source = I32s.make(start[tape.n]));
  for (let i = 0; i < tape.m; i++) {
    for (let k = first[i]; k < end[i]; k++) {
      const entry = start[column[k]];
      start[column[k]] = entry + 1;
      row[entry] = i;
      source[entry] = k;
    }
  }
  rewind(start, tape.n);
  jacobian.gradients = planner.finish();
  return jacobian;
}

export function tapeJacobian(tape: Tape, jacobian: Jacobian, x: F64s, out: F64s): void {
  if (tape.m == 0) return;
  const gradients = jacobian.gradients;
  if (gradients.stepCount > 0) {
    advance(tape, x);
    gradients.evaluate(tape);
  }
  gather(jacobian.start[tape.n], jacobian.source, gradients.cell, out);
}
