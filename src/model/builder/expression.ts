// Expressions, and the one way to make a larger one of smaller ones.
import { describe, isArrayLike } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { Op } from "../graph.js";
import { compute } from "./evaluator.js";
import type { Store } from "./store.js";

/** A function of a model's variables and parameters, or a comparison of such functions. It never changes. */
export class Expression {
  /** @internal Absent for a constant, which fits any model. */
  declare readonly store: Store | undefined;
  /** @internal */
  declare readonly node: number;
  /** @internal Whether it depends on a variable. */
  declare readonly varies: boolean;

  /** @internal */
  constructor(store: Store | undefined, node: number, varies: boolean) {
    this.store = store;
    this.node = node;
    this.varies = varies;
  }

  /** Throws, so that `x + y` in JavaScript is an error and not a string or NaN. */
  valueOf(): never {
    throw new InputError(
      "expression",
      "JavaScript's operators and Math do not apply; write expr`${x} + ${y}` or add(x, y)",
    );
  }
}

/** What expressions are made of. */
export type Term = Expression | number;

export class Constant extends Expression {
  constructor(readonly value: number) {
    super(undefined, -1, false);
  }
}

export type Sign = "<" | "<=" | "==" | "!=" | ">=" | ">";

/** sides[0] signs[0] sides[1] signs[1] …: a constraint, or as an operand 1 where all of it holds and otherwise 0. */
export class Comparison extends Expression {
  constructor(
    readonly sides: readonly Term[],
    readonly signs: readonly Sign[],
  ) {
    super(undefined, -1, false);
  }
}

function truthOf({ sides, signs }: Comparison): Expression {
  const links = signs.map((sign, k) => {
    const op = sign === "==" ? Op.Equal : sign === "!=" ? Op.NotEqual : sign.length === 1 ? Op.Less : Op.LessEqual;
    return apply(sign, op, sign[0] === ">" ? [sides[k + 1], sides[k]] : [sides[k], sides[k + 1]]);
  });
  return links.reduce((all, link) => apply("&&", Op.And, [all, link]));
}

/** A checked term: a number, which may be infinite, or an expression with a node. Errors name `field[index]`. */
export function readTerm(field: string, term: unknown, index?: number): Term {
  if (term instanceof Expression) {
    if (term.store) return term;
    return term instanceof Constant ? term.value : readTerm(field, truthOf(term as Comparison));
  }
  if (typeof term === "number" && term === term) return term;
  const place = index === undefined ? field : `${field}[${index}]`;
  throw new InputError(place, `expected a number or an expression, got ${describe(term)}`);
}

/** The node of a term from `readTerm` in a model's graph. */
export function nodeIn(store: Store, field: string, term: Term, infinite = false): number {
  if (typeof term !== "number") {
    if (term.store !== store) throw new InputError(field, "uses a variable or parameter of another model");
    return term.node;
  }
  if (infinite ? term !== term : !Number.isFinite(term))
    throw new InputError(field, `expected a finite number, got ${term}`);
  return store.graph.leaf(Op.Constant, term);
}

const MAX_DEPTH = 32;

/** The entries of arrays that are nested to any depth. */
export function flatten(field: string, terms: ArrayLike<unknown>, out: unknown[] = [], depth = 0): unknown[] {
  if (depth > MAX_DEPTH) throw new InputError(field, `arrays are nested more than ${MAX_DEPTH} deep`);
  for (let k = 0; k < terms.length; k++) {
    const term = terms[k];
    if (isArrayLike(term)) flatten(field, term, out, depth + 1);
    else out.push(term);
  }
  return out;
}

const takesInfinity = (op: Op) =>
  op === Op.Min || op === Op.Max || op === Op.LogSumExp || op === Op.Less || op === Op.LessEqual;

/** An operation on terms, whose array it overwrites. On numbers alone it is worked out at once. */
export function apply(field: string, op: Op, terms: unknown[]): Expression {
  let store: Store | undefined;
  let varies = false;
  for (let k = 0; k < terms.length; k++) {
    const term = (terms[k] = readTerm(field, terms[k], terms.length > 1 ? k : undefined));
    if (typeof term === "number") continue;
    store ??= term.store;
    varies ||= term.varies;
  }
  if (!store) return new Constant(compute(op, terms as number[]));
  for (let k = 0; k < terms.length; k++) terms[k] = nodeIn(store, field, terms[k] as Term, takesInfinity(op));
  return new Expression(store, store.graph.list(op, terms as number[]), varies);
}

export function compare(field: string, sides: readonly unknown[], signs: readonly Sign[]): Expression {
  return new Comparison(
    sides.map((side, k) => readTerm(field, side, k)),
    signs,
  );
}
