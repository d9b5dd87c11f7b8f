import { compressTriplets } from "../../src/linalg/csc-data.js";
import type { CscData } from "../../src/linalg/csc.js";

/** The seven-point Laplacian on a box of a × b × c points, with both triangles. */
export function laplacian3d(a: number, b: number, c: number): CscData {
  const n = a * b * c;
  const [rowIndices, columnIndices, values]: number[][] = [[], [], []];
  const add = (i: number, j: number, value: number) => (rowIndices.push(i), columnIndices.push(j), values.push(value));
  for (let i = 0; i < n; i++) {
    add(i, i, 6);
    for (const [stride, side] of [
      [1, a],
      [a, b],
      [a * b, c],
    ]) {
      if (Math.floor(i / stride) % side === 0) continue;
      add(i, i - stride, -1);
      add(i - stride, i, -1);
    }
  }
  return compressTriplets({ rows: n, columns: n, rowIndices, columnIndices, values });
}
