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

/** The wanted rows, by their indices. */
export function rowsOf({ pattern, values }: Csc, wanted: readonly number[]): Map<number, Row> {
  const [rows, marks] = [new Map<number, Row>(), new Indices(pattern.rows)];
  const [places, columns] = [new Indices(pattern.entries), new Indices(pattern.entries)];
  for (let k = 0, { data } = marks; k < wanted.length; k++) {
    if (!data[wanted[k]]++) rows.set(wanted[k], { index: wanted[k], columns: [], values: [] });
  }
  // prettier-ignore
  const count = kernels.findInRows(pattern.columns, pattern.start.pointer, pattern.row.pointer, values.pointer, marks.pointer, places.pointer, columns.pointer);
  const [place, column, row, value] = [places.data, columns.data, pattern.row.data, values.data];
  for (let k = 0; k < count; k++) {
    const found = rows.get(row[place[k]])!;
    found.columns.push(column[k]);
    found.values.push(value[place[k]]);
  }
  return rows;
}
