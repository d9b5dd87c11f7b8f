import { kernels } from "../../wasm/kernels.js";
import type { Csc } from "../sparse/csc.js";
import { Indices, Vector } from "../vectors/vector.js";

/** The rows of a matrix, as they are when x keeps within bounds. */
export class RowCensus {
  /** Nonzero entries in variables that are not fixed. */
  readonly count: Indices;
  /** An earlier row that may be a multiple of this one in those entries, or −1. */
  readonly twin: Indices;
  /** The extremes of the row's value. */
  readonly least: Vector;
  readonly most: Vector;

  constructor({ pattern: { rows, columns, start, row }, values }: Csc, lower: Vector, upper: Vector) {
    const { pointer: count } = (this.count = new Indices(rows));
    const { pointer: twin } = (this.twin = new Indices(rows));
    const { pointer: least } = (this.least = new Vector(rows));
    const { pointer: most } = (this.most = new Vector(rows));
    // prettier-ignore
    kernels.takeRowCensus(columns, rows, start.pointer, row.pointer, values.pointer, lower.pointer, upper.pointer, count, twin, least, most);
  }
}

/** The nonzero entries of one row of a matrix. */
export interface Row {
  readonly index: number;
  readonly columns: number[];
  readonly values: number[];
}

/** The wanted rows, each at its own index. */
export function rowsOf({ pattern, values }: Csc, wanted: readonly number[]): Row[] {
  const rows = new Array<Row>(pattern.rows);
  for (const index of wanted) rows[index] ??= { index, columns: [], values: [] };
  const [start, row, value] = [pattern.start.data, pattern.row.data, values.data];
  for (let j = 0, k = 0; j < pattern.columns; j++) {
    for (const end = start[j + 1]; k < end; k++) {
      const found = rows[row[k]];
      if (found === undefined || value[k] === 0) continue;
      found.columns.push(j);
      found.values.push(value[k]);
    }
  }
  return rows;
}
