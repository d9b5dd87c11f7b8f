// Checks on what users pass in. Each failure is an InputError that names the field.
import { closest, distance } from "fastest-levenshtein";
import { InputError } from "./errors.js";
import { zeros } from "./slab.js";

/** A value as an error message shows it. */
export function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (value instanceof Promise) return "a promise";
  if (isArrayLike(value)) return `an array of length ${value.length}`;
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

export function isArrayLike(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

/** The end of a message about an unknown word: the nearest known one, or else all of them. */
export function suggestion(given: unknown, known: readonly string[]): string {
  const word = typeof given === "string" ? given : describe(given);
  const nearest = closest(word, known);
  const near = nearest !== undefined && distance(word.toLowerCase(), nearest.toLowerCase()) <= 1 + word.length / 3;
  return near ? `did you mean "${nearest}"?` : `choose from ${known.join(", ")}`;
}

/** The first few of some names, for a message. */
export function listed(names: readonly string[], most = 3): string {
  return names.slice(0, most).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}

/** Requires an object with no keys but the known ones. */
export function checkKeys(field: string, value: unknown, known: readonly string[]): void {
  if (typeof value !== "object" || value === null || isArrayLike(value) || value instanceof Promise) {
    throw new InputError(field, `expected an object, got ${describe(value)}`);
  }
  for (const key of Object.keys(value)) {
    if (!known.includes(key)) throw new InputError(`${field}.${key}`, `unknown name; ${suggestion(key, known)}`);
  }
}

export function checkFunction(field: string, value: unknown): void {
  if (typeof value !== "function") throw new InputError(field, `expected a function, got ${describe(value)}`);
}

interface NumbersRule {
  length?: number;
  /** Whether ±Infinity is allowed. NaN never is. */
  infinite?: boolean;
}

/** A checked copy of an array or typed array of numbers. */
export function readNumbers(field: string, value: unknown, { length, infinite }: NumbersRule = {}): Float64Array {
  if (!isArrayLike(value)) throw new InputError(field, `expected an array of numbers, got ${describe(value)}`);
  if (length !== undefined && value.length !== length) {
    throw new InputError(field, `expected ${length} entries, got ${value.length}`);
  }
  const numbers = zeros(value.length);
  for (let i = 0; i < numbers.length; i++) {
    const entry = value[i];
    if (typeof entry !== "number" || (infinite ? Number.isNaN(entry) : !Number.isFinite(entry))) {
      throw new InputError(`${field}[${i}]`, `expected a ${infinite ? "" : "finite "}number, got ${describe(entry)}`);
    }
    numbers[i] = entry;
  }
  return numbers;
}

/** Bounds given as one number for all, one per entry, or not at all. */
export function readBounds(field: string, value: unknown, length: number, absent: number): Float64Array {
  if (value !== undefined && typeof value !== "number") return readNumbers(field, value, { length, infinite: true });
  if (Number.isNaN(value)) throw new InputError(field, "expected a number, got NaN");
  return zeros(length).fill(value ?? absent);
}

/** How large something typically is: a positive number. */
export function readSize(field: string, value: unknown): number {
  if (typeof value === "number" && value >= 1e-150 && value <= 1e150) return value;
  throw new InputError(field, `expected a positive number between 1e-150 and 1e150, got ${describe(value)}`);
}

/** Sizes given as one number for all or one per entry, in which 0 leaves that entry's open. */
export function readSizes(field: string, value: unknown, length: number): Float64Array | undefined {
  if (value === undefined) return undefined;
  if (!isArrayLike(value)) return new Float64Array(length).fill(readSize(field, value));
  return readNumbers(field, value, { length }).map((size, k) => size && readSize(`${field}[${k}]`, size));
}
