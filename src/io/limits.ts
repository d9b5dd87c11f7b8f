// What readers refuse to go beyond. docs/formats.md states the same figures.
import { LimitError } from "../errors.js";
import { MOST_ROWS } from "../linalg/sparse/matrix-input.js";

/** The size of a file, after decompression. */
const MAX_BYTES = 2 ** 30;
/** The longest name, in bytes. */
export const MAX_NAME = 65_536;

/** Gzip data may expand this far whatever its size, and beyond that by `MAX_RATIO`. */
export const FREE_INFLATION = 2 ** 26;
export const MAX_RATIO = 200;

const mebibytes = (bytes: number) => `${Math.round(bytes / 2 ** 20)} MiB`;

export function checkSize(file: string, bytes: number): void {
  if (bytes > MAX_BYTES) throw new LimitError(`${file}: the file is larger than the limit of ${mebibytes(MAX_BYTES)}`);
}

/** `what` is a plural, such as "variables". */
export function checkDimension(file: string, what: string, count: number): void {
  if (count > MOST_ROWS) throw new LimitError(`${file}: ${count} ${what} exceed the limit of ${MOST_ROWS}`);
}

/** How far the first bytes of gzip data may expand. Real problems shrink some tens of times, and a bomb a thousand. */
export function inflationLimit(packedBytes: number): number {
  return Math.min(MAX_BYTES, Math.max(FREE_INFLATION, MAX_RATIO * packedBytes));
}

export function inflationError(file: string, packedBytes: number): LimitError {
  const limit = inflationLimit(packedBytes);
  const remedy = limit < MAX_BYTES ? `, over ${MAX_RATIO} times its size; if it is genuine, decompress it first` : "";
  return new LimitError(`${file}: the gzip data expands beyond the limit of ${mebibytes(limit)}${remedy}`);
}

/** In MPS and LP files, a bound, right-hand side or range of 1e20 or more is infinite. */
export const asBound = (value: number): number => (Math.abs(value) >= 1e20 ? value * Infinity : value);
