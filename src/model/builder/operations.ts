// Arithmetic, comparisons and the elementary functions.
import { isArrayLike } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { Op } from "../graph.js";
import { nest, readCount } from "./shapes.js";
import { apply, compare, flatten, type Expression, type Term } from "./expression.js";

/** A term, or arrays of terms to any depth. */
export type Terms = Term | ArrayLike<number> | readonly Terms[];

function ofSome(field: string, op: Op, terms: Terms[]): Expression {
  const flat = flatten(field, terms);
  if (flat.length === 0) throw new InputError(field, "expected at least one term");
  return apply(field, op, flat);
}

/** The sum of term(i) for i from 0 to count − 1. */
export function sum(count: number, term: (index: number) => Terms): Expression;
/** The sum of a term for each item. */
export function sum<Item>(items: ArrayLike<Item>, term: (item: Item, index: number) => Terms): Expression;
/** The sum of terms and arrays of terms. With none it is 0. */
export function sum(...terms: Terms[]): Expression;
export function sum(...terms: unknown[]): Expression {
  const [over, term] = terms;
  if (typeof term === "function") {
    if (isArrayLike(over)) terms = Array.from(over, (item, index) => term(item, index));
    else terms = nest([readCount("sum count", over)], (index) => term(index));
  }
  return apply("sum", Op.Sum, flatten("sum", terms));
}

/** The least of terms and arrays of terms. It has no derivative where two of them tie. */
export const min = (...terms: Terms[]): Expression => ofSome("min", Op.Min, terms);
/** The greatest of terms and arrays of terms. It has no derivative where two of them tie. */
export const max = (...terms: Terms[]): Expression => ofSome("max", Op.Max, terms);
/** log Σ exp(term), over terms and arrays of terms: a smooth maximum. It does not overflow. */
export const logSumExp = (...terms: Terms[]): Expression => ofSome("logSumExp", Op.LogSumExp, terms);
/** `then` where the condition holds, as a comparison does, and elsewhere `otherwise`. */
export const ifElse = (condition: Term, then: Term, otherwise: Term): Expression =>
  apply("ifElse", Op.If, [condition, then, otherwise]);

/** The comparison a ≤ b. */
export const atMost = (a: Term, b: Term): Expression => compare("atMost", [a, b], ["<="]);
/** The comparison a ≥ b. */
export const atLeast = (a: Term, b: Term): Expression => compare("atLeast", [a, b], [">="]);
/** The comparison a = b. */
export const equal = (a: Term, b: Term): Expression => compare("equal", [a, b], ["=="]);

/** a + b. */
export const add = (a: Term, b: Term): Expression => apply("add", Op.Sum, [a, b]);
/** a − b. */
export const subtract = (a: Term, b: Term): Expression => apply("subtract", Op.Subtract, [a, b]);
/** a·b. */
export const multiply = (a: Term, b: Term): Expression => apply("multiply", Op.Multiply, [a, b]);
/** a/b. */
export const divide = (a: Term, b: Term): Expression => apply("divide", Op.Divide, [a, b]);
/** aᵇ. */
export const power = (a: Term, b: Term): Expression => apply("power", Op.Power, [a, b]);
/** The angle of the point (b, a), as `Math.atan2` gives it. */
export const atan2 = (a: Term, b: Term): Expression => apply("atan2", Op.Atan2, [a, b]);

/** −a. */
export const negate = (a: Term): Expression => apply("negate", Op.Negate, [a]);
/** |a|. It has no derivative at 0. */
export const abs = (a: Term): Expression => apply("abs", Op.Abs, [a]);
/** The greatest integer at most a. Its derivative is taken as 0. */
export const floor = (a: Term): Expression => apply("floor", Op.Floor, [a]);
/** The least integer at least a. Its derivative is taken as 0. */
export const ceil = (a: Term): Expression => apply("ceil", Op.Ceil, [a]);
/** The square root. */
export const sqrt = (a: Term): Expression => apply("sqrt", Op.Sqrt, [a]);
/** eᵃ. */
export const exp = (a: Term): Expression => apply("exp", Op.Exp, [a]);
/** The natural logarithm. */
export const log = (a: Term): Expression => apply("log", Op.Log, [a]);
/** The logarithm to base 10. */
export const log10 = (a: Term): Expression => apply("log10", Op.Log10, [a]);
/** log(1 + a), accurate for small a too. */
export const log1p = (a: Term): Expression => apply("log1p", Op.Log1p, [a]);
/** eᵃ − 1, accurate for small a too. */
export const expm1 = (a: Term): Expression => apply("expm1", Op.Expm1, [a]);
/** The error function. The standard normal distribution function is (1 + erf(a/√2))/2. */
export const erf = (a: Term): Expression => apply("erf", Op.Erf, [a]);
/** The sine of an angle in radians. */
export const sin = (a: Term): Expression => apply("sin", Op.Sin, [a]);
/** The cosine of an angle in radians. */
export const cos = (a: Term): Expression => apply("cos", Op.Cos, [a]);
/** The tangent of an angle in radians. */
export const tan = (a: Term): Expression => apply("tan", Op.Tan, [a]);
/** The inverse sine. */
export const asin = (a: Term): Expression => apply("asin", Op.Asin, [a]);
/** The inverse cosine. */
export const acos = (a: Term): Expression => apply("acos", Op.Acos, [a]);
/** The inverse tangent. */
export const atan = (a: Term): Expression => apply("atan", Op.Atan, [a]);
/** The hyperbolic sine. */
export const sinh = (a: Term): Expression => apply("sinh", Op.Sinh, [a]);
/** The hyperbolic cosine. */
export const cosh = (a: Term): Expression => apply("cosh", Op.Cosh, [a]);
/** The hyperbolic tangent. */
export const tanh = (a: Term): Expression => apply("tanh", Op.Tanh, [a]);
/** The inverse hyperbolic sine. */
export const asinh = (a: Term): Expression => apply("asinh", Op.Asinh, [a]);
/** The inverse hyperbolic cosine. */
export const acosh = (a: Term): Expression => apply("acosh", Op.Acosh, [a]);
/** The inverse hyperbolic tangent. */
export const atanh = (a: Term): Expression => apply("atanh", Op.Atanh, [a]);
