import { compressTriplets } from "../../src/linalg/sparse/csc-data.js";
import type { CscData } from "../../src/linalg/sparse/csc.js";

/** Five-point differences for −∇²u + wind·∂u/∂x on a square grid. Without wind the matrix is symmetric. */
export function meshMatrix(side: number, wind = 0): CscData {
  const [rowIndices, columnIndices, values]: number[][] = [[], [], []];
  const stencil = [
    [0, 0, 4],
    [-1, 0, -1 - wind],
    [1, 0, -1 + wind],
    [0, -1, -1],
    [0, 1, -1],
  ];
  for (let node = 0; node < side * side; node++) {
    for (const [right, up, value] of stencil) {
      const [x, y] = [(node % side) + right, Math.floor(node / side) + up];
      if (Math.min(x, y) < 0 || Math.max(x, y) >= side) continue;
      rowIndices.push(node);
      columnIndices.push(x + side * y);
      values.push(value);
    }
  }
  return compressTriplets({ rows: side * side, columns: side * side, rowIndices, columnIndices, values });
}
