// Checks on what users' functions return. NaN and ±∞ pass: they mark points outside a function's domain.
import { describe, isArrayLike } from "../../arguments.js";
import { InputError } from "../../errors.js";

function wrong(field: string, expected: string, value: unknown): InputError {
  const hint = value instanceof Promise ? "; functions must be synchronous" : "";
  return new InputError(field, `must return ${expected}, but returned ${describe(value)}${hint}`);
}

export function returnedNumber(field: string, value: unknown): number {
  if (typeof value !== "number") throw wrong(field, "a number", value);
  return value;
}

/** Copies `count` numbers to `out`, from place `at` on. With `allowed`, the array may also have that length. */
export function returnedNumbers(
  field: string,
  value: unknown,
  count: number,
  out: Float64Array,
  at = 0,
  allowed = count,
): void {
  if (!isArrayLike(value) || (value.length !== count && value.length !== allowed)) {
    throw wrong(field, `an array of ${allowed} numbers`, value);
  }
  for (let k = 0; k < count; k++) {
    const entry = value[k];
    if (typeof entry !== "number") throw wrong(`${field}[${k}]`, "a number", entry);
    out[at + k] = entry;
  }
}

/** Copies an array of rows to `out`, row after row: whole, or with `lower` up to the diagonal. */
export function returnedRows(
  field: string,
  value: unknown,
  rows: number,
  columns: number,
  out: Float64Array,
  lower = false,
): void {
  if (!isArrayLike(value) || value.length !== rows) throw wrong(field, `an array of ${rows} rows`, value);
  for (let i = 0, at = 0; i < rows; i++) {
    const count = lower ? i + 1 : columns;
    returnedNumbers(`${field}[${i}]`, value[i], count, out, at, columns);
    at += count;
  }
}
