// Checks the matrices that users pass in, and brings them to one form.
import { checkKeys, describe, isArrayLike, readNumbers } from "../../arguments.js";
import { InputError, LimitError } from "../../errors.js";
import { choice, type Setting } from "../../settings.js";
import {
  allocateData,
  compressTriplets,
  dropUpper,
  findAsymmetry,
  findEntry,
  transposeData,
  valuesOn,
} from "./csc-data.js";
import type { CscData } from "./csc.js";
import type { Pattern } from "./pattern.js";

/** A sparse matrix as a list of entries, counted from 0, in any order. Entries at the same position are added. */
export interface TripletMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly rowIndices: ArrayLike<number>;
  readonly columnIndices: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/**
 * A sparse matrix in compressed sparse column form, counted from 0: column j holds the entries from `columnStarts[j]`
 * up to `columnStarts[j + 1]`, in any order. Entries at the same position are added.
 */
export interface CscMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly columnStarts: ArrayLike<number>;
  readonly rowIndices: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** A matrix as dense rows, triplets or compressed sparse columns. */
export type MatrixInput = readonly ArrayLike<number>[] | TripletMatrix | CscMatrix;

/** The part of a symmetric matrix that is given. */
export type Triangle = "lower" | "upper";

/** The option `triangle`, which is absent by default. */
export const triangleSetting = (): Setting<Triangle | undefined> => ({
  ...choice("lower", "upper"),
  fallback: undefined,
});

/** The sizes that a matrix must have. */
interface Shape {
  rows?: number;
  columns?: number;
}

/** The most rows or columns of any matrix. A vector of this length takes 400 MB. */
export const MOST_ROWS = 50_000_000;
const SPARSE_KEYS = ["rows", "columns", "rowIndices", "columnIndices", "columnStarts", "values"];

function checkShape(field: string, rows: number, columns: number, shape: Shape): void {
  if (rows !== (shape.rows ?? rows)) throw new InputError(field, `expected ${shape.rows} rows, got ${rows}`);
  if (columns !== (shape.columns ?? columns)) {
    throw new InputError(field, `expected ${shape.columns} columns, got ${columns}`);
  }
}

function readRows(field: string, input: readonly unknown[], shape: Shape): CscData {
  const rows = input.length;
  const columns = shape.columns ?? (isArrayLike(input[0]) ? input[0].length : 0);
  checkShape(field, rows, columns, shape);
  let count = 0;
  for (let i = 0; i < rows; i++) {
    const row = input[i];
    if (!isArrayLike(row)) throw new InputError(`${field}[${i}]`, `expected a row of numbers, got ${describe(row)}`);
    if (row.length !== columns)
      throw new InputError(`${field}[${i}]`, `expected ${columns} entries, got ${row.length}`);
    for (let j = 0; j < columns; j++) {
      const entry = row[j];
      if (!Number.isFinite(entry)) {
        throw new InputError(`${field}[${i}][${j}]`, `expected a finite number, got ${describe(entry)}`);
      }
      if (entry !== 0) count++;
    }
  }
  const matrix = allocateData(rows, columns, count);
  const { columnStarts, rowIndices, values } = matrix;
  for (let j = 0, k = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++) {
      const entry = (input[i] as ArrayLike<number>)[j];
      if (entry === 0) continue;
      rowIndices[k] = i;
      values[k++] = entry;
    }
    columnStarts[j + 1] = k;
  }
  return matrix;
}

function readSize(field: string, value: unknown): number {
  if (typeof value !== "number" || !Number.isInteger(value) || value < 0) {
    throw new InputError(field, `expected a whole number, got ${describe(value)}`);
  }
  if (value > MOST_ROWS) throw new LimitError(`${field}: ${value} is above the limit of ${MOST_ROWS}`);
  return value;
}

/** A checked copy of `length` whole numbers below `end`. */
function readIndices(field: string, value: unknown, length: number, end: number): Int32Array {
  if (!isArrayLike(value)) throw new InputError(field, `expected an array of indices, got ${describe(value)}`);
  if (value.length !== length) throw new InputError(field, `expected ${length} entries, got ${value.length}`);
  const indices = new Int32Array(length);
  for (let k = 0; k < length; k++) {
    const index = value[k];
    if (typeof index !== "number" || (index | 0) !== index || index < 0 || index >= end) {
      throw new InputError(`${field}[${k}]`, `expected a whole number in [0, ${end}), got ${describe(index)}`);
    }
    indices[k] = index;
  }
  return indices;
}

/** Like `readIndices`, where none may repeat. Each is the number of a `noun`. */
export function readDistinctIndices(
  field: string,
  noun: string,
  value: unknown,
  length: number,
  end: number,
): Int32Array {
  const indices = readIndices(field, value, length, end);
  const seen = new Uint8Array(end);
  const repeat = indices.findIndex((index) => seen[index]++ > 0);
  if (repeat >= 0) throw new InputError(`${field}[${repeat}]`, `${noun} ${indices[repeat]} is listed twice`);
  return indices;
}

function readColumnStarts(field: string, value: unknown, columns: number, count: number): Int32Array {
  const starts = readIndices(field, value, columns + 1, count + 1);
  if (starts[0] !== 0) throw new InputError(`${field}[0]`, `expected 0, got ${starts[0]}`);
  for (let j = 1; j <= columns; j++) {
    if (starts[j] < starts[j - 1]) throw new InputError(`${field}[${j}]`, `${starts[j]} is below the start before it`);
  }
  if (starts[columns] !== count) {
    throw new InputError(`${field}[${columns}]`, `expected ${count}, the number of values, got ${starts[columns]}`);
  }
  return starts;
}

function rowsAscend(columnStarts: Int32Array, rowIndices: Int32Array): boolean {
  for (let j = 1; j < columnStarts.length; j++) {
    for (let k = columnStarts[j - 1] + 1; k < columnStarts[j]; k++) {
      if (rowIndices[k] <= rowIndices[k - 1]) return false;
    }
  }
  return true;
}

function readSparse(field: string, input: Record<string, unknown>, shape: Shape): CscData {
  checkKeys(field, input, SPARSE_KEYS);
  if ((input.columnIndices === undefined) === (input.columnStarts === undefined)) {
    throw new InputError(field, "expected either columnIndices, for triplets, or columnStarts, for compressed columns");
  }
  const rows = readSize(`${field}.rows`, input.rows);
  const columns = readSize(`${field}.columns`, input.columns);
  checkShape(field, rows, columns, shape);
  const values = readNumbers(`${field}.values`, input.values);
  const rowIndices = readIndices(`${field}.rowIndices`, input.rowIndices, values.length, rows);
  let columnIndices: Int32Array;
  if (input.columnStarts === undefined) {
    columnIndices = readIndices(`${field}.columnIndices`, input.columnIndices, values.length, columns);
  } else {
    const columnStarts = readColumnStarts(`${field}.columnStarts`, input.columnStarts, columns, values.length);
    if (rowsAscend(columnStarts, rowIndices)) return { rows, columns, columnStarts, rowIndices, values };
    columnIndices = new Int32Array(values.length);
    for (let j = 0; j < columns; j++) columnIndices.fill(j, columnStarts[j], columnStarts[j + 1]);
  }
  const matrix = compressTriplets({ rows, columns, rowIndices, columnIndices, values });
  const overflow = findEntry(matrix, (_i, _j, value) => !Number.isFinite(value));
  if (overflow) throw new InputError(`${field}[${overflow.i}][${overflow.j}]`, "the entries given for it overflow");
  return matrix;
}

/** A checked copy of a matrix. Zeros in dense rows are dropped; zeros listed in a sparse form keep their place. */
export function readMatrix(field: string, input: unknown, shape: Shape = {}): CscData {
  if (Array.isArray(input)) return readRows(field, input, shape);
  if (typeof input === "object" && input !== null && !isArrayLike(input) && !(input instanceof Promise)) {
    return readSparse(field, input as Record<string, unknown>, shape);
  }
  throw new InputError(field, `expected an array of rows, triplets or compressed columns, got ${describe(input)}`);
}

/**
 * The lower triangle of a checked symmetric matrix. It must be given whole unless `triangle` says which half is given.
 * Half a matrix is never guessed at: its entries could stand for Aᵢⱼ, or for Aᵢⱼ + Aⱼᵢ as in a quadratic form.
 */
export function readSymmetric(
  field: string,
  input: unknown,
  { order, triangle }: { order?: number; triangle?: Triangle } = {},
): CscData {
  if (triangle !== undefined && triangle !== "lower" && triangle !== "upper") {
    throw new InputError("triangle", `expected "lower" or "upper", got ${describe(triangle)}`);
  }
  const matrix = readMatrix(field, input, { rows: order, columns: order });
  if (matrix.rows !== matrix.columns) {
    throw new InputError(field, `expected a square matrix, got ${matrix.rows} × ${matrix.columns}`);
  }
  const outside = (half: Triangle) =>
    findEntry(matrix, (i, j, value) => value !== 0 && (half === "lower" ? i < j : i > j));
  if (triangle !== undefined) {
    const stray = outside(triangle);
    if (stray) throw new InputError(`${field}[${stray.i}][${stray.j}]`, `lies outside the ${triangle} triangle`);
    return dropUpper(triangle === "lower" ? matrix : transposeData(matrix));
  }
  const asymmetry = findAsymmetry(matrix);
  if (!asymmetry) return dropUpper(matrix);
  const { i, j, value, mirrored } = asymmetry;
  const half = (["lower", "upper"] as const).find((half) => !outside(half));
  const advice = half ? `; give both triangles, or say triangle: "${half}"` : "";
  throw new InputError(
    `${field}[${i}][${j}]`,
    `the matrix must be symmetric, but this is ${value} and ${field}[${j}][${i}] is ${mirrored}${advice}`,
  );
}

/** A later matrix's values at the places of the first one's pattern. With `upper`, errors name the mirrored entry. */
export function valuesIn({ start, row }: Pattern, matrix: CscData, upper = false): Float64Array {
  return valuesOn({ columnStarts: start.data, rowIndices: row.data }, matrix, (i, j) => {
    const field = upper ? `matrix[${j}][${i}]` : `matrix[${i}][${j}]`;
    return new InputError(field, "the first matrix had no entry here; list it there as a zero, or factorize anew");
  });
}
