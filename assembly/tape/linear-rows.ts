// The linear rows as a matrix and constants, read off their sums with no evaluation.
import { F64s, I32s } from "../arrays";
import { Tape } from "./tape";

/** The number of their terms in variables, or −1 if one of them takes a vertex. */
export function countLinearTerms(tape: Tape): i32 {
  const start = tape.edgesOf.from(tape.firstRow);
  let count = 0;
  for (let i = 0; i < tape.m; i++) {
    for (let k = start[i], end = tape.degree[i] > 1 ? k : start[i + 1]; k < end; k++) {
      if (tape.edgeSlot[k] >= tape.firstVertex) return -1;
      count += i32(tape.edgeSlot[k] < tape.n);
    }
  }
  return count;
}

/** Lists those terms, and adds the others to `constants`, at the present parameters. */
export function listLinearTerms(tape: Tape, row: I32s, column: I32s, value: F64s, constants: F64s): void {
  const start = tape.edgesOf.from(tape.firstRow);
  for (let i = 0, count = 0; i < tape.m; i++) {
    for (let k = start[i], end = tape.degree[i] > 1 ? k : start[i + 1]; k < end; k++) {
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
