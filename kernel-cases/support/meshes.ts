// Sparse matrices of any size, for the kernel cases, the benchmarks and the tests.
import { compressTriplets } from "../../src/linalg/sparse/csc-data.js";
import type { CscData } from "../../src/linalg/sparse/csc.js";

/** The matrix of the entries that `fill` adds. */
export function sparseOf(
  rows: number,
  columns: number,
  fill: (add: (i: number, j: number, value: number) => void) => void,
): CscData {
  const [rowIndices, columnIndices, values]: number[][] = [[], [], []];
  fill((i, j, value) => void (rowIndices.push(i), columnIndices.push(j), values.push(value)));
  return compressTriplets({ rows, columns, rowIndices, columnIndices, values });
}

/** Five-point differences for −∇²u + wind·∂u/∂x on a square grid. Without wind the matrix is symmetric. */
export function meshMatrix(side: number, wind = 0): CscData {
  const stencil = [
    [0, 0, 4],
    [-1, 0, -1 - wind],
    [1, 0, -1 + wind],
    [0, -1, -1],
    [0, 1, -1],
  ];
  return sparseOf(side * side, side * side, (add) => {
    for (let node = 0; node < side * side; node++) {
      for (const [right, up, value] of stencil) {
        const [x, y] = [(node % side) + right, Math.floor(node / side) + up];
        if (Math.min(x, y) >= 0 && Math.max(x, y) < side) add(node, x + side * y, value);
      }
    }
  });
}

/** The seven-point Laplacian on a box of a × b × c points, with both triangles. */
export function laplacian3d(a: number, b: number, c: number): CscData {
  const n = a * b * c;
  return sparseOf(n, n, (add) => {
    for (let i = 0; i < n; i++) {
      add(i, i, 6);
      [a, b, c].forEach((side, axis) => {
        const stride = [1, a, a * b][axis];
        if (Math.floor(i / stride) % side === 0) return;
        add(i, i - stride, -1);
        add(i - stride, i, -1);
      });
    }
  });
}
