// Rearranging sparse matrices that are held as plain data, outside WebAssembly memory.
import { zeros } from "../../slab.js";
import type { CscData } from "./csc.js";

/** Aᵢⱼ and Aⱼᵢ may differ by this share of the largest of them and √|AᵢᵢAⱼⱼ|, as they do in a computed product. */
const ROUNDING = 1e-10;

/** A matrix of zeros with room for `count` entries. One buffer serves all three arrays, as each costs a microsecond. */
export function allocateData(rows: number, columns: number, count: number): CscData {
  const { buffer, byteOffset } = zeros(count + Math.ceil((count + columns + 1) / 2));
  return {
    rows,
    columns,
    columnStarts: new Int32Array(buffer, byteOffset + 12 * count, columns + 1),
    rowIndices: new Int32Array(buffer, byteOffset + 8 * count, count),
    values: new Float64Array(buffer, byteOffset, count),
  };
}

/** The matrix without its unused room. */
function trimmed(matrix: CscData): CscData {
  const { rows, columns, columnStarts, rowIndices, values } = matrix;
  const count = columnStarts[columns];
  if (count === values.length) return matrix;
  return { rows, columns, columnStarts, rowIndices: rowIndices.subarray(0, count), values: values.subarray(0, count) };
}

/** Sets starts[j + 1] to the number of keys below j. Placing an entry at `starts[key + 1]++` then completes them. */
function prepareStarts(starts: Int32Array, keys: ArrayLike<number>): void {
  for (let k = 0; k < keys.length; k++) starts[keys[k] + 1]++;
  for (let j = 1, total = 0; j < starts.length; j++) {
    const count = starts[j];
    starts[j] = total;
    total += count;
  }
}

/** Aᵀ. Its rows ascend even if those of A do not. */
export function transposeData({ rows, columns, columnStarts, rowIndices, values }: CscData): CscData {
  const out = allocateData(columns, rows, values.length);
  prepareStarts(out.columnStarts, rowIndices);
  for (let j = 0, k = 0; j < columns; j++) {
    for (const end = columnStarts[j + 1]; k < end; k++) {
      const place = out.columnStarts[rowIndices[k] + 1]++;
      out.rowIndices[place] = j;
      out.values[place] = values[k];
    }
  }
  return out;
}

/** Sorts entries whose indices are in range into columns, and adds up those at the same position. */
export function compressTriplets(triplets: {
  rows: number;
  columns: number;
  rowIndices: ArrayLike<number>;
  columnIndices: ArrayLike<number>;
  values: ArrayLike<number>;
}): CscData {
  const byRow = allocateData(triplets.columns, triplets.rows, triplets.values.length);
  prepareStarts(byRow.columnStarts, triplets.rowIndices);
  for (let k = 0; k < triplets.values.length; k++) {
    const place = byRow.columnStarts[triplets.rowIndices[k] + 1]++;
    byRow.rowIndices[place] = triplets.columnIndices[k];
    byRow.values[place] = triplets.values[k];
  }
  const matrix = transposeData(byRow);
  const { columns, columnStarts, rowIndices, values } = matrix;
  for (let j = 0, k = 0, size = 0; j < columns; j++) {
    for (const end = columnStarts[j + 1]; k < end; size++) {
      rowIndices[size] = rowIndices[k];
      values[size] = values[k++];
      while (k < end && rowIndices[k] === rowIndices[size]) values[size] += values[k++];
    }
    columnStarts[j + 1] = size;
  }
  return trimmed(matrix);
}

/** Visits the stored entries, column by column. */
export function eachEntry(matrix: CscData, visit: (i: number, j: number, value: number) => void): void {
  findEntry(matrix, (i, j, value) => (visit(i, j, value), false));
}

/** The position of the first entry that passes `test`. */
export function findEntry(
  { columns, columnStarts, rowIndices, values }: CscData,
  test: (i: number, j: number, value: number) => boolean,
): { i: number; j: number } | undefined {
  for (let j = 0, k = 0; j < columns; j++) {
    for (const end = columnStarts[j + 1]; k < end; k++) {
      if (test(rowIndices[k], j, values[k])) return { i: rowIndices[k], j };
    }
  }
  return undefined;
}

/** Removes the entries above the diagonal. The result takes over the arrays of `matrix`. */
export function dropUpper(matrix: CscData): CscData {
  const { columns, columnStarts, rowIndices, values } = matrix;
  for (let j = 0, k = 0, size = 0; j < columns; j++) {
    for (const end = columnStarts[j + 1]; k < end; k++) {
      if (rowIndices[k] < j) continue;
      rowIndices[size] = rowIndices[k];
      values[size++] = values[k];
    }
    columnStarts[j + 1] = size;
  }
  return trimmed(matrix);
}

/** The values of a matrix at the places of a pattern, zero where it has none. `stray` is for a nonzero outside it. */
export function valuesOn(
  { columnStarts: start, rowIndices: row }: Pick<CscData, "columnStarts" | "rowIndices">,
  { columns, columnStarts, rowIndices, values }: CscData,
  stray: (i: number, j: number) => Error,
): Float64Array {
  const placed = new Float64Array(row.length);
  for (let j = 0; j < columns; j++) {
    const end = start[j + 1];
    for (let k = columnStarts[j], at = start[j]; k < columnStarts[j + 1]; k++) {
      const i = rowIndices[k];
      while (at < end && row[at] < i) at++;
      if (at < end && row[at] === i) placed[at] = values[k];
      else if (values[k] !== 0) throw stray(i, j);
    }
  }
  return placed;
}

/** Aᵢⱼ, found by bisection. */
function entryAt({ columnStarts, rowIndices, values }: CscData, i: number, j: number): number {
  for (let low = columnStarts[j], high = columnStarts[j + 1]; low < high;) {
    const middle = (low + high) >>> 1;
    if (rowIndices[middle] === i) return values[middle];
    if (rowIndices[middle] < i) low = middle + 1;
    else high = middle;
  }
  return 0;
}

/** The first entry of a square matrix that differs from its mirror image by more than `tolerance`. */
export function findAsymmetry(
  matrix: CscData,
  tolerance = ROUNDING,
): { i: number; j: number; value: number; mirrored: number } | undefined {
  const { columns, columnStarts, rowIndices, values } = matrix;
  // The mirror images are visited in ascending rows, so each column needs only a cursor.
  const cursors = columnStarts.slice(0, columns);
  const rootOfDiagonal = (i: number) => Math.sqrt(Math.abs(entryAt(matrix, i, i)));
  for (let j = 0, k = 0; j < columns; j++) {
    for (const end = columnStarts[j + 1]; k < end; k++) {
      const i = rowIndices[k];
      const last = columnStarts[i + 1];
      let at = cursors[i];
      while (at < last && rowIndices[at] < j) at++;
      cursors[i] = at;
      const value = values[k];
      const mirrored = at < last && rowIndices[at] === j ? values[at] : 0;
      if (value === mirrored) continue;
      const size = Math.max(Math.abs(value), Math.abs(mirrored), rootOfDiagonal(i) * rootOfDiagonal(j));
      if (Math.abs(value - mirrored) > tolerance * size) return { i, j, value, mirrored };
    }
  }
  return undefined;
}
