import { compressTriplets, transposeData } from "../../src/linalg/sparse/csc-data.js";
import type { QuadraticProblem } from "../../src/model/problem.js";

/** Ax + s = b with s in a zero cone and then a nonnegative one, and P's upper triangle. */
export function conicForm({ P, A, q, lower, upper, constraintLower, constraintUpper }: QuadraticProblem) {
  const byRows = transposeData(A);
  const [rowIndices, columnIndices, values, b]: number[][] = [[], [], [], []];
  const low = [...constraintLower, ...lower];
  const high = [...constraintUpper, ...upper];
  const add = (k: number, sign: number, bound: number) => {
    const entry = (j: number, value: number) => [
      rowIndices.push(b.length),
      columnIndices.push(j),
      values.push(sign * value),
    ];
    if (k >= A.rows) entry(k - A.rows, 1);
    for (let e = byRows.columnStarts[k]; e < byRows.columnStarts[k + 1]; e++)
      entry(byRows.rowIndices[e], byRows.values[e]);
    b.push(sign * bound);
  };
  low.forEach((bound, k) => bound === high[k] && add(k, 1, bound));
  const zero = b.length;
  low.forEach((bound, k) => {
    if (bound < high[k] && bound > -Infinity) add(k, -1, bound);
    if (bound < high[k] && high[k] < Infinity) add(k, 1, high[k]);
  });
  const matrix = compressTriplets({
    rows: b.length,
    columns: q.length,
    rowIndices: Int32Array.from(rowIndices),
    columnIndices: Int32Array.from(columnIndices),
    values: Float64Array.from(values),
  });
  return {
    P: transposeData(P),
    q,
    A: matrix,
    b: Float64Array.from(b),
    cones: { zero, nonneg: b.length - zero, soc: [], exp: 0, power: [] },
  };
}
