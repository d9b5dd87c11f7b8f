import { checkKeys, describe } from "../../arguments.js";
import { InputError, LimitError } from "../../errors.js";
import type { CscData } from "../../linalg/sparse/csc.js";
import { readMatrix, readSymmetric, type MatrixInput } from "../../linalg/sparse/matrix-input.js";
import { choice, flag, readSettings } from "../../settings.js";
import { gunzip } from "../gzip.js";
import { toBytes, unpack, type FileContents } from "../unpack.js";
import { readMatrixMarket } from "./read.js";

/** Options of `parseMatrixMarket`. */
export interface ParseMatrixOptions {
  /** What error messages call the file. */
  name?: string;
}

/** Options of `formatMatrixMarket`. */
export interface FormatMatrixOptions {
  /** `"coordinate"`, the default, lists the stored entries. `"array"` lists all of them, column by column. */
  format?: "coordinate" | "array";
  /** Checks that the matrix is symmetric, and writes only its lower triangle. */
  symmetric?: boolean;
}

/** This many lines of up to 45 characters fit in the longest string that V8 allows. */
const MAX_LINES = 10_000_000;

/**
 * Reads a real, integer or pattern matrix from the contents of a Matrix Market file, gzipped or not. A symmetric or
 * skew-symmetric matrix comes back with both triangles. Throws a `ParseError` for a file that is malformed, cut off or
 * complex, and a `LimitError` for one too large.
 */
export function parseMatrixMarket(contents: FileContents, options: ParseMatrixOptions = {}): CscData {
  checkKeys("options", options, ["name"]);
  const { name = "input" } = options;
  if (typeof name !== "string") throw new InputError("options.name", `expected a string, got ${describe(name)}`);
  return readMatrixMarket(unpack(toBytes("contents", contents), name, gunzip), name);
}

function coordinateLines({ columns, columnStarts, rowIndices, values }: CscData): string[] {
  const lines: string[] = [];
  for (let j = 0, k = 0; j < columns; j++) {
    for (; k < columnStarts[j + 1]; k++) lines.push(`${rowIndices[k] + 1} ${j + 1} ${values[k]}`);
  }
  return lines;
}

function arrayLines({ rows, columns, columnStarts, rowIndices, values }: CscData, symmetric: boolean): number[] {
  const lines: number[] = [];
  for (let j = 0, k = 0; j < columns; j++) {
    for (let i = symmetric ? j : 0; i < rows; i++) {
      lines.push(k < columnStarts[j + 1] && rowIndices[k] === i ? values[k++] : 0);
    }
  }
  return lines;
}

/** The text of a Matrix Market file from which `parseMatrixMarket` reads back exactly the same values. */
export function formatMatrixMarket(matrix: MatrixInput, options?: FormatMatrixOptions): string {
  const table = { format: choice("coordinate", "array"), symmetric: flag(false) };
  const { format, symmetric } = readSettings("options", table, options);
  const data = symmetric ? readSymmetric("matrix", matrix) : readMatrix("matrix", matrix);
  const { rows, columns } = data;
  const count = format === "array" ? rows * columns : data.values.length;
  if (count > MAX_LINES) throw new LimitError(`matrix: ${count} entries exceed the limit of ${MAX_LINES} for one text`);
  const banner = `%%MatrixMarket matrix ${format} real ${symmetric ? "symmetric" : "general"}`;
  const sizes = format === "array" ? `${rows} ${columns}` : `${rows} ${columns} ${count}`;
  return [banner, sizes, ...(format === "array" ? arrayLines(data, symmetric) : coordinateLines(data)), ""].join("\n");
}
