// A quadratic program, some of whose variables lie in second-order cones, in the form that the cone methods take.
import { compressTriplets } from "../../../linalg/sparse/csc-data.js";
import { overVariables } from "../../../model/cone-input.js";
import type { ConeProblem, QuadraticProblem } from "../../../model/problem.js";
import type { CheckedStart } from "../../options.js";
import type { Form } from "./relay.js";
import type { Kink } from "./rewrite.js";

/**
 * The variables that a norm's row a·x − u = b can replace with (b + u)/a. Each must be free, be in
 * none of the user's rows and have no curvature. Of several rows the one with the least offset loses the fewest digits.
 */
function findPivots(
  { A, P, lower, upper, constraintLower: b }: QuadraticProblem,
  norms: readonly Kink[],
  users: number,
) {
  const { rows, columns, columnStarts, rowIndices, values } = A;
  const [entries, partner, kept] = [new Int32Array(rows), new Int32Array(rows).fill(-1), new Uint8Array(columns)];
  for (let k = 0; k < rowIndices.length; k++) entries[rowIndices[k]]++;
  for (let k = 0; k < P.rowIndices.length; k++) kept[P.rowIndices[k]] = 1;
  for (const { variable, row, parts } of norms) {
    kept.fill(1, variable, variable + parts.length + 1);
    for (let k = 0; k < parts.length; k++) if (entries[row + k] === 2) partner[row + k] = variable + 1 + k;
  }
  const pivots = new Map<number, { row: number; partner: number; scale: number; offset: number }>();
  for (let j = 0; j < columns; j++) {
    const curved = P.columnStarts[j] < P.columnStarts[j + 1];
    if (kept[j] || curved || lower[j] > -Infinity || upper[j] < Infinity || rowIndices[columnStarts[j]] < users)
      continue;
    let [best, least] = [-1, Infinity];
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      const offset = Math.abs(b[rowIndices[k]] / values[k]);
      if (partner[rowIndices[k]] >= 0 && offset < least) [best, least] = [k, offset];
    }
    const row = best < 0 ? -1 : rowIndices[best];
    if (row >= 0) pivots.set(j, { row, partner: partner[row], scale: 1 / values[best], offset: b[row] / values[best] });
  }
  return pivots;
}

/** Slacks follow the variables, and rows for bounds other than x ≥ 0 follow the rows. */
export class ConeForm implements Form {
  readonly problem: ConeProblem;
  /** Variable j of the source is scale[j]·x[column[j]] + offset[j]. Its row i is row[i], or −1 if that has gone. */
  private readonly column: Int32Array;
  private readonly scale: Float64Array;
  private readonly offset: Float64Array;
  private readonly row: Int32Array;
  private readonly b: number[] = [];
  private readonly cones: { type: "free" | "nonnegative" | "second-order"; size: number }[] = [];
  private columns = 0;
  /** The entries that slacks and bounds add to A. A slack's first is in the row that defines it. */
  private readonly added: { row: number; column: number; value: number }[] = [];
  /** The variable of the source that each of the first columns is. */
  private readonly own: number[] = [];

  /** The user's rows are the first `users` of the source. `factors` scale their multipliers on the way back. */
  constructor(
    private readonly source: QuadraticProblem,
    norms: readonly Kink[],
    users: number,
    private readonly factors?: Float64Array,
  ) {
    const { lower, upper, constraintLower, constraintUpper, q } = source;
    const pivots = findPivots(source, norms, users);
    const column = (this.column = new Int32Array(q.length));
    this.scale = new Float64Array(q.length).fill(1);
    this.offset = new Float64Array(q.length);
    this.row = new Int32Array(constraintLower.length);
    for (let j = 0, next = 0, end = 0; j < q.length; j++) {
      if (pivots.has(j)) continue;
      if (j === norms[next]?.variable) {
        const size = norms[next++].parts.length + 1;
        this.cones.push({ type: "second-order", size });
        end = j + size;
      }
      column[j] = j < end ? this.columns++ : this.extend(lower[j] === 0 && upper[j] > 0 ? "nonnegative" : "free");
      this.own.push(j);
    }
    pivots.forEach(({ row, partner, scale, offset }, j) => {
      [column[j], this.scale[j], this.offset[j], this.row[row]] = [column[partner], scale, offset, -1];
    });
    constraintLower.forEach((low, i) => {
      if (this.row[i] < 0) return;
      const high = constraintUpper[i];
      const row = (this.row[i] = this.b.push(low > -Infinity ? low : high < Infinity ? high : 0) - 1);
      if (low === high) return;
      const slack = this.slack(
        row,
        low > -Infinity ? -1 : 1,
        high < Infinity || low > -Infinity ? "nonnegative" : "free",
      );
      if (high - low < Infinity) this.slack(this.bound(slack, high - low), 1);
    });
    lower.forEach((low, j) => {
      if (low === upper[j]) return void this.bound(column[j], low);
      if (low > -Infinity && low !== 0) this.slack(this.bound(column[j], low), -1);
      if (upper[j] < Infinity) this.slack(this.bound(column[j], upper[j]), 1);
    });
    this.problem = this.assemble();
    this.problem.start.set(this.lift({ x: source.start, y: undefined, z: undefined }).x);
  }

  lift({ x, y }: CheckedStart): CheckedStart {
    const { columnStarts, rowIndices, values } = this.problem.A;
    const [all, left] = [this.perColumn(x), this.problem.b.slice()];
    for (let j = 0; j < this.own.length; j++)
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) left[rowIndices[k]] -= values[k] * all[j];
    let last = this.own.length - 1;
    for (const { row, column, value } of this.added) {
      if (column > last) all[(last = column)] = Math.max(0, value * left[row]);
      if (column >= this.own.length) left[row] -= value * all[column];
    }
    return { x: all, y: y && this.perRow(y), z: undefined };
  }

  variables(x: Float64Array): Float64Array {
    return this.offset.map((offset, j) => offset + this.scale[j] * x[this.column[j]]);
  }

  multipliers(y: Float64Array): Float64Array {
    return new Float64Array(this.row).map((row, i) => (row < 0 ? 0 : y[row] * (this.factors?.[i] ?? 1)));
  }

  boundMultipliers(z: Float64Array, y: Float64Array): Float64Array {
    const own = new Float64Array(this.column.length);
    this.own.forEach((j, column) => (own[j] = z[column]));
    for (const { row, column } of this.added) if (column < this.own.length) own[this.own[column]] -= y[row];
    return own;
  }

  private assemble(): ConeProblem {
    const { source, column, scale, offset, row, added, own, cones, columns } = this;
    const { A, P, sense, variableSizes, constraintSizes, objectiveSize } = source;
    const room = A.values.length + added.length;
    const [rowIndices, columnIndices, values] = [new Int32Array(room), new Int32Array(room), new Float64Array(room)];
    const [q, b] = [new Float64Array(columns), Float64Array.from(this.b)];
    let [count, constant] = [0, source.constant];
    const put = (i: number, j: number, value: number) => {
      rowIndices[count] = i;
      columnIndices[count] = j;
      values[count++] = value;
    };
    for (let j = 0; j < column.length; j++) {
      q[column[j]] += scale[j] * source.q[j];
      constant += offset[j] * source.q[j];
      for (let k = A.columnStarts[j]; k < A.columnStarts[j + 1]; k++) {
        const i = row[A.rowIndices[k]];
        if (i < 0) continue;
        put(i, column[j], scale[j] * A.values[k]);
        b[i] -= offset[j] * A.values[k];
      }
    }
    for (const entry of added) put(entry.row, entry.column, entry.value);
    // Variables with curvature keep their order.
    const columnStarts = new Int32Array(columns + 1).fill(P.values.length);
    own.forEach((j, place) => (columnStarts[place] = P.columnStarts[j]));
    // prettier-ignore
    return overVariables({
      sense, constant, cones, q, b, objectiveSize,
      P: { rows: columns, columns, columnStarts, rowIndices: P.rowIndices.map((i) => column[i]), values: P.values },
      A: compressTriplets({
        rows: b.length, columns,
        rowIndices: rowIndices.subarray(0, count), columnIndices: columnIndices.subarray(0, count), values: values.subarray(0, count),
      }),
      start: new Float64Array(columns),
      variableSizes: variableSizes && this.perColumn(variableSizes),
      constraintSizes: constraintSizes && this.perRow(constraintSizes),
    });
  }

  private perColumn(values: Float64Array): Float64Array {
    const placed = new Float64Array(this.columns);
    this.own.forEach((j, column) => (placed[column] = values[j]));
    return placed;
  }

  private perRow(values: Float64Array): Float64Array {
    const placed = new Float64Array(this.b.length);
    this.row.forEach((row, i) => row >= 0 && (placed[row] = values[i]));
    return placed;
  }

  /** Adds a variable, and gives its column. */
  private extend(type: "free" | "nonnegative"): number {
    const last = this.cones.at(-1);
    if (last?.type === type) last.size++;
    else this.cones.push({ type, size: 1 });
    return this.columns++;
  }

  /** Adds a slack to a row, and gives its column. */
  private slack(row: number, value: number, type: "free" | "nonnegative" = "nonnegative"): number {
    const column = this.extend(type);
    this.added.push({ row, column, value });
    return column;
  }

  /** Adds the row x[column] = value, and gives its index. */
  private bound(column: number, value: number): number {
    this.added.push({ row: this.b.length, column, value: 1 });
    return this.b.push(value) - 1;
  }
}
