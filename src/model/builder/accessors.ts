// Reading a result in a model's own terms.
import { describe, isArrayLike, suggestion } from "../../arguments.js";
import { InputError } from "../../errors.js";
import type { Model } from "../model.js";
import { Evaluator } from "./evaluator.js";
import { nodeIn, readTerm, type Term } from "./expression.js";
import { Constraint, Variable } from "./handles.js";
import type { Store } from "./store.js";

/** A T, or arrays of them to any depth. */
type Nested<T> = T | readonly Nested<T>[];

/** Numbers in arrays nested like those of `Given`. */
type NumbersLike<Given> = Given extends readonly unknown[]
  ? { -readonly [Key in keyof Given]: NumbersLike<Given[Key]> }
  : number;

/** What the result of solving a `Model` offers beside its data. */
export interface ModelAccessors {
  /** The value of a variable or expression at the result's point, with the parameters that the solve had. */
  value(term: Term): number;
  /** The values of arrays of them, in arrays of the same shape. */
  value<const Given extends readonly Nested<Term>[]>(terms: Given): NumbersLike<Given>;
  /** The multiplier y of a constraint, given as itself or by name. */
  multiplier(constraint: Constraint | string): number;
  /** The multipliers of arrays of them, in arrays of the same shape. */
  multiplier<const Given extends readonly Nested<Constraint | string>[]>(constraints: Given): NumbersLike<Given>;
}

const MAX_DEPTH = 32;
const AMBIGUOUS = -1;
/** A model with more names than this is not searched for one like a misspelt name. */
const MAX_SUGGESTED = 20;

/** The values that the parameters had in a solve, by the x of its result. */
const solvedWith = /* @__PURE__ */ new WeakMap<object, readonly number[]>();

/** The parameters' values in the solve that gave `result`, or where those are not known, their values now. */
export function parametersOf(result: { x: object } | undefined, { parameters }: Store): number[] {
  const then = result?.x && solvedWith.get(result.x);
  return parameters.map((value, k) => then?.[k] ?? value);
}

export function mapNested(field: string, given: unknown, read: (entry: unknown) => unknown, depth = 0): unknown {
  if (!isArrayLike(given)) return read(given);
  if (depth > MAX_DEPTH) throw new InputError(field, `arrays are nested more than ${MAX_DEPTH} deep`);
  return Array.from(given, (entry) => mapNested(field, entry, read, depth + 1));
}

function valueReader(store: Store, x: Float64Array, parameters: readonly number[]): (given: unknown) => number {
  let evaluator: Evaluator | undefined;
  let covered = 0;
  return (given) => {
    const term = readTerm("value", given);
    if (typeof term === "number") return term;
    const node = nodeIn(store, "value", term);
    if (!(term instanceof Variable) && node >= covered) {
      const graph = store.graph.graph();
      evaluator = new Evaluator(graph, x, parameters);
      covered = graph.op.length;
    }
    const value = term instanceof Variable ? x[term.index] : evaluator?.valueOf(node);
    if (value === undefined) throw new InputError("value", "uses a variable or parameter added after this solve");
    return value;
  };
}

function multiplierReader(store: Store, multipliers: Float64Array): (given: unknown) => number {
  let rows: Map<string, number> | undefined;
  const rowNamed = (name: string) => {
    const names = store.constraintNames.first(multipliers.length);
    rows ??= names.reduce((map, each, i) => map.set(each, map.has(each) ? AMBIGUOUS : i), new Map<string, number>());
    const row = rows.get(name);
    if (row === AMBIGUOUS) throw new InputError("multiplier", `several constraints are named ${describe(name)}`);
    if (row !== undefined) return row;
    const help = names.length > 0 && names.length <= MAX_SUGGESTED ? `; ${suggestion(name, names)}` : "";
    throw new InputError("multiplier", `no constraint is named ${describe(name)}${help}`);
  };
  return (given) => {
    if (typeof given === "string") return multipliers[rowNamed(given)];
    if (!(given instanceof Constraint)) {
      throw new InputError("multiplier", `expected a constraint or its name, got ${describe(given)}`);
    }
    if (given.store !== store) throw new InputError("multiplier", "the constraint belongs to another model");
    if (given.index >= multipliers.length)
      throw new InputError("multiplier", "the constraint was added after this solve");
    return multipliers[given.index];
  };
}

/** Call it with `model.toProblem()`: it keeps the parameters' values of that moment. */
export function modelAccessors(
  model: Model,
): (result: { x: Float64Array; multipliers: Float64Array }) => ModelAccessors {
  const { store } = model;
  const parameters = store.parameters.slice();
  return ({ x, multipliers }) => {
    solvedWith.set(x, parameters);
    const value = valueReader(store, x, parameters);
    const multiplier = multiplierReader(store, multipliers);
    return {
      value: (given: unknown) => mapNested("value", given, value),
      multiplier: (given: unknown) => mapNested("multiplier", given, multiplier),
    } as ModelAccessors;
  };
}
