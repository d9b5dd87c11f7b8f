// The linear rows as a matrix and constants, read off their sums with no evaluation. That works for the plain ones,
// which take no vertex.
import { F64s, I32s } from "../arrays";
import { Tape } from "./tape";

function isPlain(tape: Tape, i: i32): bool {
  const start = tape.edgesOf.from(tape.firstRow);
  let k = start[i];
  while (k < start[i + 1] && tape.edgeSlot[k] < tape.firstVertex) k++;
  return k == start[i + 1];
}

/** The number of their terms in variables; or −1 if one is not plain, and `all` are wanted. */
export function countLinearTerms(tape: Tape, all: bool): i32 {
  const start = tape.edgesOf.from(tape.firstRow);
  let count = 0;
  for (let i = 0; i < tape.m; i++) {
    if (tape.degree[i] > 1) continue;
    if (isPlain(tape, i)) for (let k = start[i]; k < start[i + 1]; k++) count += i32(tape.edgeSlot[k] < tape.n);
    else if (all) return -1;
  }
  return count;
}

/** Lists those terms, and sums the others into `constants`, at the present parameters. Any other row's is NaN. */
export function listLinearTerms(tape: Tape, row: I32s, column: I32s, value: F64s, constants: F64s): void {
  const start = tape.edgesOf.from(tape.firstRow);
  for (let i = 0, count = 0; i < tape.m; i++) {
    const listed = tape.degree[i] <= 1 && isPlain(tape, i);
    constants[i] = listed ? 0 : NaN;
    for (let k = start[i]; listed && k < start[i + 1]; k++) {
      const slot = tape.edgeSlot[k];
      const weight = tape.store[tape.edgeWeight[k]];
      if (slot >= tape.n) constants[i] += slot == tape.n ? weight : weight * tape.value[slot];
      else {
        row[count] = i;
        column[count] = slot;
        value[count++] = weight;
      }
    }
  }
}
