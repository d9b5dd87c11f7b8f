import type { CscData } from "../../src/linalg/sparse/csc.js";
import { sparseOf } from "../../test/support/saddle.js";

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
