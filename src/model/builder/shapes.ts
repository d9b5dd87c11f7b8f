// Arrays of variables, parameters and constraints: their shapes, and the numbers given for their entries.
import { describe, isArrayLike } from "../../arguments.js";
import { InputError, LimitError } from "../../errors.js";
import { indicesOf } from "./names.js";

/** Entries of one kind in one model. */
export const MAX_ENTRIES = 50_000_000;
const MAX_AXES = 8;

/** Arrays of numbers, nested as deep as the array that they describe. */
export type NestedNumbers = ArrayLike<number> | readonly NestedNumbers[];

/** One number for all entries, an array of their shape, or a function of an entry's indices. */
export type PerEntry = number | NestedNumbers | ((...indices: number[]) => number);

/** T in arrays nested once for each length of a shape. */
export type Shaped<T, Shape> = Shape extends readonly [number, ...infer Rest]
  ? Shaped<T, Rest>[]
  : Shape extends number
    ? T[]
    : T;

export function readCount(field: string, count: unknown): number {
  if (typeof count !== "number" || !Number.isInteger(count) || count < 0) {
    throw new InputError(field, `expected a count of 0 or more, got ${describe(count)}`);
  }
  if (count > MAX_ENTRIES) throw new LimitError(`${field}: ${count} entries exceed the limit of ${MAX_ENTRIES}`);
  return count;
}

/** A count or an array of lengths, as an array of lengths. */
export function readShape(field: string, shape: unknown): number[] {
  if (!Array.isArray(shape)) return [readCount(field, shape)];
  if (shape.length === 0 || shape.length > MAX_AXES) {
    throw new InputError(field, `expected a count or 1 to ${MAX_AXES} lengths, got ${describe(shape)}`);
  }
  const lengths = Array.from(shape, (length, axis) => readCount(`${field}[${axis}]`, length));
  lengths.reduce((count, length) => readCount(field, count * length));
  return lengths;
}

export function entryCount(shape: readonly number[]): number {
  return shape.reduce((count, length) => count * length, 1);
}

export function readNumber(field: string, value: unknown, infinite = false): number {
  if (typeof value === "number" && (infinite ? !Number.isNaN(value) : Number.isFinite(value))) return value;
  throw new InputError(field, `expected a ${infinite ? "" : "finite "}number, got ${describe(value)}`);
}

/** The entries of a `PerEntry`, the last index running fastest. */
export function readPerEntry(field: string, given: unknown, shape: readonly number[], infinite = false): Float64Array {
  const numbers = new Float64Array(entryCount(shape));
  const entryField = (k: number, axes = shape) => field + (axes.length ? `[${indicesOf(k, axes).join("][")}]` : "");
  let entry: (k: number) => unknown;
  if (typeof given === "function") entry = (k) => given(...indicesOf(k, shape));
  else if (!isArrayLike(given)) return numbers.fill(readNumber(field, given, infinite));
  else {
    let rows: unknown[] = [given];
    shape.forEach((length, axis) => {
      const wrong = rows.findIndex((row) => !isArrayLike(row) || row.length !== length);
      if (wrong >= 0) {
        const place = entryField(wrong, shape.slice(0, axis));
        throw new InputError(place, `expected an array of length ${length}, got ${describe(rows[wrong])}`);
      }
      if (axis + 1 < shape.length) rows = rows.flatMap((row) => Array.from(row as ArrayLike<unknown>));
    });
    const width = shape[shape.length - 1];
    entry = (k) => (rows[Math.floor(k / width)] as ArrayLike<unknown>)[k % width];
  }
  for (let k = 0; k < numbers.length; k++) {
    const value = entry(k);
    numbers[k] = Number.isFinite(value) ? (value as number) : readNumber(entryField(k), value, infinite);
  }
  return numbers;
}

/** The lengths of an array, of its first entry, and so on. */
export function shapeOf(values: unknown): number[] {
  const shape: number[] = [];
  for (; isArrayLike(values) && shape.length < MAX_AXES; values = values[0]) shape.push(values.length);
  return shape;
}

/** Nested arrays of a shape, whose k-th entry is make(k). */
export function nest<T>(shape: readonly number[], make: (k: number) => T): unknown[] {
  let made = 0;
  const fill = (axis: number): unknown[] => {
    const entries: unknown[] = new Array(shape[axis]);
    for (let k = 0; k < shape[axis]; k++) entries[k] = axis + 1 < shape.length ? fill(axis + 1) : make(made++);
    return entries;
  };
  return fill(0);
}
