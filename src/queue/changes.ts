// How one problem differs from another of the same structure.
import { InputError } from "../errors.js";
import { isRecord } from "../worker/input.js";
import { LASTING } from "../worker/recall.js";

/** A new number or vector for the field at `path`, or new values for the entries `at` of that vector. */
export interface Change {
  readonly path: readonly string[];
  readonly to: number | Float64Array;
  readonly at?: Int32Array;
}

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
const isPlain = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && Object.getPrototypeOf(value) === Object.prototype;

function changeOf(path: string[], from: Float64Array, to: Float64Array): Change | undefined {
  const places: number[] = [];
  for (let k = 0; k < to.length; k++) {
    if (!Object.is(from[k], to[k]) && 2 * places.push(k) > to.length) return { path, to };
  }
  if (places.length === 0) return undefined;
  return { path, to: Float64Array.from(places, (k) => to[k]), at: Int32Array.from(places) };
}

/** Adds to `changes`, and says whether they can turn `from` into `to`. */
function compare(from: unknown, to: unknown, path: string[], changes: Change[]): boolean {
  if (Object.is(from, to)) return true;
  // A worker compiles these, so other values make another model.
  const free = !LASTING.includes(path[0]);
  if (typeof from === "number" && typeof to === "number") return free && changes.push({ path, to }) > 0;
  if (isList(from) && isList(to)) {
    if (from.constructor !== to.constructor || from.length !== to.length) return false;
    if (to instanceof Float64Array) {
      const change = changeOf(path, from as Float64Array, to);
      return !change || (free && changes.push(change) > 0);
    }
    for (let k = 0; k < to.length; k++) {
      const inner: Change[] = [];
      if (from[k] !== to[k] && (!compare(from[k], to[k], path, inner) || inner.length > 0)) return false;
    }
    return true;
  }
  if (!isPlain(from) || !isPlain(to)) return false;
  const keys = Object.keys(to);
  return (
    keys.length === Object.keys(from).length &&
    keys.every((key) => key in from && compare(from[key], to[key], [...path, key], changes))
  );
}

/** Undefined if the two differ in more than the values of their numbers and vectors. */
export function changesBetween(from: object, to: object): Change[] | undefined {
  const changes: Change[] = [];
  return compare(from, to, [], changes) ? changes : undefined;
}

export function numbersIn(changes: readonly Change[]): number {
  return changes.reduce((sum, { to }) => sum + (typeof to === "number" ? 1 : to.length), 0);
}

function changed(old: unknown, change: Change, depth: number): unknown {
  const { path, to, at } = change;
  if (depth < path.length) {
    const key = path[depth];
    if (isPlain(old) && Object.hasOwn(old, key)) return { ...old, [key]: changed(old[key], change, depth + 1) };
  } else if (typeof old === "number" && typeof to === "number") return to;
  else if (old instanceof Float64Array && to instanceof Float64Array) {
    if (at === undefined) return to;
    if (at instanceof Int32Array && at.length === to.length && at.every((k) => k >= 0 && k < old.length)) {
      const values = old.slice();
      at.forEach((place, k) => (values[place] = to[k]));
      return values;
    }
  }
  throw new InputError("job", "a change does not fit its model");
}

/** A copy of `base` that shares all that `changes` leave alone. They may be anything that came over the wire. */
export function withChanges(base: unknown, changes: unknown): unknown {
  const isChange = (each: unknown) =>
    isRecord(each) && Array.isArray(each.path) && each.path.every((key) => typeof key === "string");
  if (!Array.isArray(changes) || !changes.every(isChange)) throw new InputError("job", "its changes are malformed");
  return changes.reduce((problem: unknown, change: Change) => changed(problem, change, 0), base);
}
