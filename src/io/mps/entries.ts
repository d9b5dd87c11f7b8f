import { compressTriplets } from "../../linalg/sparse/csc-data.js";
import type { CscData } from "../../linalg/sparse/csc.js";

/** The entries of a matrix in the order of a file, each with the offset of its line. */
export class Entries {
  readonly rowIndices: number[] = [];
  readonly columnIndices: number[] = [];
  readonly values: number[] = [];
  readonly offsets: number[] = [];

  add(i: number, j: number, value: number, offset: number): void {
    this.rowIndices.push(i);
    this.columnIndices.push(j);
    this.values.push(value);
    this.offsets.push(offset);
  }

  /** Calls `repeated`, which throws, with the first entry whose position an earlier one has. */
  compress(rows: number, columns: number, repeated: (i: number, j: number, offset: number) => never): CscData {
    const { rowIndices, columnIndices, values } = this;
    const matrix = compressTriplets({ rows, columns, rowIndices, columnIndices, values });
    if (matrix.values.length === values.length) return matrix;
    const position = (k: number) => columnIndices[k] * rows + rowIndices[k];
    const order = Int32Array.from(values.keys()).sort((a, b) => position(a) - position(b) || a - b);
    const repeats = order.filter((k, rank) => rank > 0 && position(k) === position(order[rank - 1]));
    const first = repeats.reduce((a, b) => Math.min(a, b));
    return repeated(rowIndices[first], columnIndices[first], this.offsets[first]);
  }

  /** Numbers the indices of a square matrix that are in use from 0, and gives their old numbers. */
  renumber(): number[] {
    const numbers = new Map<number, number>();
    for (const indices of [this.rowIndices, this.columnIndices]) {
      indices.forEach((old, k) => {
        if (!numbers.has(old)) numbers.set(old, numbers.size);
        indices[k] = numbers.get(old) as number;
      });
    }
    return [...numbers.keys()];
  }

  offsetOf(i: number, j: number): number {
    return this.offsets[this.rowIndices.findIndex((row, k) => row === i && this.columnIndices[k] === j)];
  }
}
