// From a comparison, or an expression with bounds, to a row: lower ≤ body ≤ upper.
import { checkKeys, describe, readSize } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { Op } from "../graph.js";
import { apply, Comparison, Expression, nodeIn, readTerm, type Term } from "./expression.js";
import type { Store } from "./store.js";

/** The bounds of a constraint: numbers, or expressions in parameters alone. */
export interface ConstraintBounds {
  lower?: Term;
  upper?: Term;
  /** How large the constraint typically is, in place of the size that is found. It may go with a comparison too. */
  size?: number;
}

/** Checked, and ready for `addRow`. */
export interface Row {
  readonly body: number;
  readonly lower: Term;
  readonly upper: Term;
  size?: number;
}

const varies = (term: Term) => typeof term !== "number" && term.varies;

function checkedRow(store: Store, field: string, body: Term, lower: Term, upper: Term): Row {
  for (const bound of [lower, upper]) {
    if (varies(bound)) throw new InputError(field, "a bound depends on a variable; write two comparisons instead");
    if (typeof bound !== "number" || Number.isNaN(bound)) nodeIn(store, field, bound);
  }
  return { body: nodeIn(store, field, body), lower, upper };
}

function comparisonRow(store: Store, field: string, { sides, signs }: Comparison): Row {
  const [sign] = signs;
  const strict = signs.find((each) => each.length === 1 || each === "!=");
  if (strict) throw new InputError(field, `a constraint cannot use "${strict}"; use <=, >= or ==`);
  if (signs.length > 1) {
    if (signs.length > 2 || signs[1] !== sign || sign === "==") {
      throw new InputError(field, "a range reads lower <= body <= upper, or upper >= body >= lower");
    }
    const [lower, body, upper] = sign === "<=" ? sides : sides.toReversed();
    return checkedRow(store, field, body, lower, upper);
  }

  const [left, right] = sides;
  const mirrored = varies(right) && !varies(left);
  const both = varies(right) && varies(left);
  const body = both ? apply(field, Op.Subtract, [left, right]) : mirrored ? right : left;
  const bound = both ? 0 : mirrored ? left : right;
  const above = mirrored ? "<=" : ">=";
  return checkedRow(
    store,
    field,
    body,
    sign === "==" || sign === above ? bound : -Infinity,
    sign === above ? Infinity : bound,
  );
}

export function readRow(store: Store, field: string, given: unknown, bounds?: ConstraintBounds): Row {
  if (bounds !== undefined) checkKeys(`${field} bounds`, bounds, ["lower", "upper", "size"]);
  const row = readCondition(store, field, given, bounds);
  if (bounds?.size !== undefined) row.size = readSize(`${field} bounds.size`, bounds.size);
  return row;
}

function readCondition(store: Store, field: string, given: unknown, bounds?: ConstraintBounds): Row {
  if (given instanceof Comparison) {
    if (bounds?.lower !== undefined || bounds?.upper !== undefined)
      throw new InputError(field, "give a comparison or bounds, and not both");
    return comparisonRow(store, field, given);
  }
  if (bounds === undefined) {
    const got = given instanceof Expression ? "an expression with no bounds" : describe(given);
    throw new InputError(field, `expected a comparison such as expr\`\${x} <= 1\`, got ${got}`);
  }
  const { lower = -Infinity, upper = Infinity } = bounds;
  const body = readTerm(field, given);
  return checkedRow(
    store,
    field,
    body,
    readTerm(`${field} bounds.lower`, lower),
    readTerm(`${field} bounds.upper`, upper),
  );
}

/**
 * Adds `count` rows that have no sizes, and gives the first one's index. All are read before any is added. Their
 * numbers wait in arrays, as a million objects that live so long would keep the collector busy.
 */
export function addRows(store: Store, count: number, read: (index: number) => Row): number {
  const [bodies, lowers, uppers] = [new Int32Array(count), new Float64Array(count), new Float64Array(count)];
  const moving = new Map<number, Row>();
  for (let i = 0; i < count; i++) {
    const row = read(i);
    if (typeof row.lower !== "number" || typeof row.upper !== "number") moving.set(i, row);
    else {
      bodies[i] = row.body;
      lowers[i] = row.lower;
      uppers[i] = row.upper;
    }
  }
  for (let i = 0; i < count; i++)
    addRow(store, moving.get(i) ?? { body: bodies[i], lower: lowers[i], upper: uppers[i] });
  return store.rows.length - count;
}

/** Gives the row's index. */
export function addRow(store: Store, { body, lower, upper, size }: Row): number {
  const index = store.rows.push(body) - 1;
  if (size) store.constraintSizes.set(index, size);
  store.constraintLower.push(typeof lower === "number" ? lower : NaN);
  store.constraintUpper.push(typeof upper === "number" ? upper : NaN);
  if (typeof lower !== "number" || typeof upper !== "number") {
    const nodeOf = (bound: Term) => (typeof bound === "number" ? undefined : bound.node);
    store.movingBounds.set(index, { lower: nodeOf(lower), upper: nodeOf(upper) });
  }
  return index;
}
