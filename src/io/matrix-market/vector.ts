import { ParseError } from "../../errors.js";
import { END, Scanner } from "../text/scanner.js";
import { findBanner, readMatrixMarket } from "./read.js";

const HASH = 35;
const PERCENT = 37;

function readList(bytes: Uint8Array, file: string, length: number): Float64Array {
  const scanner: Scanner = new Scanner(bytes, file, HASH);
  const vector = new Float64Array(length);
  let count = 0;
  for (let next = scanner.nextLine(); next !== END; next = scanner.nextLine()) {
    if (next === PERCENT) scanner.skipLine();
    else if (count < length) vector[count++] = scanner.finiteNumber();
    else scanner.expected(`the end of the file after ${length} numbers`);
  }
  if (count < length) scanner.fail(`expected ${length} numbers, found ${count}`);
  return vector;
}

/** A vector from a Matrix Market file of one column or one row, or from a plain list of numbers. */
export function readVector(bytes: Uint8Array, file: string, length: number): Float64Array {
  if (!findBanner(new Scanner(bytes, file))) return readList(bytes, file, length);
  const { columns, columnStarts, rowIndices, values } = readMatrixMarket(bytes, file, (rows, width) => {
    if (rows * width === length && (rows === 1 || width === 1)) return;
    throw new ParseError(file, undefined, `expected a vector of ${length} entries, found ${rows} × ${width}`);
  });
  const vector = new Float64Array(length);
  for (let j = 0, k = 0; j < columns; j++) for (; k < columnStarts[j + 1]; k++) vector[rowIndices[k] + j] = values[k];
  return vector;
}
