// Symmetric test matrices whose inertia is known by construction.
import { compressTriplets } from "../../src/linalg/sparse/csc-data.js";
import type { CscData } from "../../src/linalg/sparse/csc.js";
import { tabulate, type Rows } from "./plain-matrix.js";
import { range } from "./plain-vector.js";

export type Entry = [i: number, j: number, value: number];

/** The lower triangle with these entries, each given in either triangle. Zeros keep their place. */
export function lowerOf(n: number, entries: Entry[]): CscData {
  return compressTriplets({
    rows: n,
    columns: n,
    rowIndices: entries.map(([i, j]) => Math.max(i, j)),
    columnIndices: entries.map(([i, j]) => Math.min(i, j)),
    values: entries.map(([, , value]) => value),
  });
}

export const lowerOfRows = (A: Rows): CscData =>
  lowerOf(
    A.length,
    A.flatMap((row, i) => row.flatMap((value, j): Entry[] => (j <= i && value ? [[i, j, value]] : []))),
  );

/** An m × n matrix of full row rank, m ≤ n: its leading square is strictly diagonally dominant. */
export function independentRows(random: () => number, m: number, n: number, density: number): Rows {
  const J = tabulate(m, n, () => (random() < density ? 2 * random() - 1 : 0));
  J.forEach((row, i) => (row[i] = 1 + row.slice(0, m).reduce((sum, entry) => sum + Math.abs(entry), 0)));
  return J;
}

/** [diag(h), Jᵀ; J, −d·I] with the whole diagonal in the pattern. */
export function saddle(h: number[], J: Rows, d = 0): CscData {
  const n = h.length;
  const rows = J.flatMap((row, i) => row.flatMap((value, j): Entry[] => (value ? [[n + i, j, value]] : [])));
  const diagonal = [...h, ...J.map(() => -d)].map((value, i): Entry => [i, i, value]);
  return lowerOf(n + J.length, [...diagonal, ...rows]);
}

/** A control problem on a grid: a state, a control and an equation at each node. Inertia (2, 1, 0) per node. */
export function gridControl(sides: number[], stateWeight: (node: number) => number): CscData {
  const nodes = sides.reduce((product, side) => product * side);
  const entries = range(nodes).flatMap((v): Entry[] => {
    const row = 2 * nodes + v;
    let stride = 1;
    const neighbours = sides.flatMap((side) => {
      const [step, at] = [stride, Math.floor(v / stride) % side];
      stride *= side;
      return [...(at > 0 ? [v - step] : []), ...(at < side - 1 ? [v + step] : [])];
    });
    return [
      [v, v, stateWeight(v)],
      [nodes + v, nodes + v, 1],
      [row, row, 0],
      [row, nodes + v, -1],
      [row, v, 2 * sides.length + 1],
      ...neighbours.map((u): Entry => [row, u, -1]),
    ];
  });
  return lowerOf(3 * nodes, entries);
}
