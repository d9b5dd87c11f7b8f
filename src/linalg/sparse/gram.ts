import { LimitError } from "../../errors.js";
import { poll } from "../../wasm/host.js";
import { Csc, SymmetricCsc } from "./csc.js";
import { Pattern } from "./pattern.js";
import { Indices, Vector } from "../vectors/vector.js";

/** The most entries in a triangle that is formed as a product of matrices. */
export const MAX_FORMED_ENTRIES = 60_000_000;

/** The symmetric matrix whose upper triangle has these columns, each in any order. */
export function fromUpperColumns(start: Indices, row: Indices, values: Vector): SymmetricCsc {
  const n = start.length - 1;
  const lower = new Csc(new Pattern(n, n, start, row), values).transpose();
  return new SymmetricCsc(lower.pattern, lower.values);
}

/** B·diag(weights)·Bᵀ */
export function gram(B: Csc, weights: Vector): SymmetricCsc {
  const m = B.rows;
  const rows = B.transpose();
  const start = new Indices(m + 1);
  const sum = new Float64Array(m);
  const seen = new Int32Array(m);
  /** Counts the entries, and writes them too if given space. */
  const sweep = (index?: Int32Array, out?: Float64Array) => {
    const [rowStart, column, rowValue] = [rows.pattern.start.data, rows.pattern.row.data, rows.values.data];
    const [columnStart, row, value] = [B.pattern.start.data, B.pattern.row.data, B.values.data];
    const [ends, weight] = [start.data, weights.data];
    seen.fill(-1);
    let size = 0;
    for (let j = 0; j < m; j++) {
      for (let a = rowStart[j]; a < rowStart[j + 1]; a++) {
        const factor = rowValue[a] * weight[column[a]];
        for (let k = columnStart[column[a]], end = columnStart[column[a] + 1]; k < end && row[k] <= j; k++) {
          const i = row[k];
          if (seen[i] !== j) {
            seen[i] = j;
            sum[i] = 0;
            if (index) index[size] = i;
            size++;
          }
          sum[i] += factor * value[k];
        }
      }
      if (size > MAX_FORMED_ENTRIES)
        throw new LimitError(`the normal equations have over ${MAX_FORMED_ENTRIES} entries`);
      if (index && out) for (let k = ends[j]; k < size; k++) out[k] = sum[index[k]];
      ends[j + 1] = size;
      if (j % 64 === 0) poll();
    }
    return size;
  };
  const size = sweep();
  const [row, values] = [new Indices(size), new Vector(size)];
  sweep(row.data, values.data);
  return fromUpperColumns(start, row, values);
}
