// The operators of .nl files in terms of graph nodes.
import { Op, type GraphBuilder } from "../../model/graph.js";
import { bySign, toDigits, toPlaces, truncate } from "./rounding.js";

/** The arity of an operator whose next record counts its operands. */
const COUNTED = -1;
/** The next record counts slopes. The operands are slopes and breakpoints in turn, then the argument. */
export const PIECEWISE = -2;

export interface Operator {
  readonly arity: number;
  /** One node over the operands, or a recipe for several. */
  readonly node: Op | Recipe;
}

type Recipe = (graph: GraphBuilder, operands: number[]) => number;

const constant = (graph: GraphBuilder, value: number) => graph.leaf(Op.Constant, value);
const positivePart = (graph: GraphBuilder, a: number) => graph.binary(Op.Max, a, constant(graph, 0));

const isTrue = (graph: GraphBuilder, a: number) => graph.binary(Op.NotEqual, a, constant(graph, 0));

/** An operation on operands that count as 1 where they are not 0. */
function logical(op: Op): Recipe {
  return (graph, operands) =>
    graph.list(
      op,
      operands.map((a) => isTrue(graph, a)),
    );
}

const atLeast: Recipe = (graph, [a, b]) => graph.binary(Op.LessEqual, b, a);
const greater: Recipe = (graph, [a, b]) => graph.binary(Op.Less, b, a);

/** How many of the later operands equal the first. */
const numberOf: Recipe = (graph, [a, ...others]) =>
  graph.list(Op.Sum, [constant(graph, 0), ...others.map((b) => graph.binary(Op.Equal, a, b))]);

/** 1 / (1 + e⁻ᵃ), by way of e^−|a|, which cannot overflow. */
const logistic: Recipe = (graph, [a]) => {
  const [one, small] = [constant(graph, 1), graph.unary(Op.Exp, bySign(graph, a, a, graph.unary(Op.Negate, a)))];
  return graph.binary(Op.Divide, bySign(graph, a, small, one), graph.binary(Op.Sum, one, small));
};

/** |a|ᵇ with the sign of a. */
const signedPower: Recipe = (graph, [a, b]) => {
  const power = graph.binary(Op.Power, bySign(graph, a, graph.unary(Op.Negate, a), a), b);
  return bySign(graph, a, graph.unary(Op.Negate, power), power);
};

/** Zero at x = 0, with a kink at each breakpoint b: s₀x + Σ Δs·((x − b)₊ − (−b)₊). */
const piecewiseLinear: Recipe = (graph, operands) => {
  const x = operands[operands.length - 1];
  const terms = [graph.binary(Op.Multiply, operands[0], x)];
  for (let k = 1; k + 1 < operands.length; k += 2) {
    const beyond = positivePart(graph, graph.binary(Op.Subtract, x, operands[k]));
    const atZero = positivePart(graph, graph.unary(Op.Negate, operands[k]));
    const bend = graph.binary(Op.Subtract, operands[k + 1], operands[k - 1]);
    terms.push(graph.binary(Op.Multiply, bend, graph.binary(Op.Subtract, beyond, atZero)));
  }
  return graph.list(Op.Sum, terms);
};

const operator = (arity: number, node: Op | Recipe): Operator => ({ arity, node });

/** By opcode. */
export const OPERATORS: Readonly<Record<number, Operator | undefined>> = {
  0: operator(2, Op.Sum),
  1: operator(2, Op.Subtract),
  2: operator(2, Op.Multiply),
  3: operator(2, Op.Divide),
  4: operator(2, Op.Remainder),
  5: operator(2, Op.Power),
  6: operator(2, (graph, [a, b]) => positivePart(graph, graph.binary(Op.Subtract, a, b))), // a less b
  11: operator(COUNTED, Op.Min),
  12: operator(COUNTED, Op.Max),
  13: operator(1, Op.Floor),
  14: operator(1, Op.Ceil),
  15: operator(1, Op.Abs),
  16: operator(1, Op.Negate),
  20: operator(2, Op.Or),
  21: operator(2, Op.And),
  22: operator(2, Op.Less),
  23: operator(2, Op.LessEqual),
  24: operator(2, Op.Equal),
  28: operator(2, atLeast),
  29: operator(2, greater),
  30: operator(2, Op.NotEqual),
  34: operator(1, Op.Not),
  35: operator(3, Op.If),
  37: operator(1, Op.Tanh),
  38: operator(1, Op.Tan),
  39: operator(1, Op.Sqrt),
  40: operator(1, Op.Sinh),
  41: operator(1, Op.Sin),
  42: operator(1, Op.Log10),
  43: operator(1, Op.Log),
  44: operator(1, Op.Exp),
  45: operator(1, Op.Cosh),
  46: operator(1, Op.Cos),
  47: operator(1, Op.Atanh),
  48: operator(2, Op.Atan2),
  49: operator(1, Op.Atan),
  50: operator(1, Op.Asinh),
  51: operator(1, Op.Asin),
  52: operator(1, Op.Acosh),
  53: operator(1, Op.Acos),
  54: operator(COUNTED, Op.Sum),
  55: operator(2, (graph, [a, b]) => truncate(graph, graph.binary(Op.Divide, a, b))), // a div b
  56: operator(2, (graph, [a, b]) => toDigits(graph, a, b)), // precision
  57: operator(2, (graph, [a, b]) => toPlaces(graph, a, b)), // round
  58: operator(2, (graph, [a, b]) => toPlaces(graph, a, b, true)), // trunc
  59: operator(COUNTED, logical(Op.Sum)), // count
  60: operator(COUNTED, numberOf),
  62: operator(2, Op.LessEqual), // atleast: a number, and then a count
  63: operator(2, atLeast), // atmost
  64: operator(PIECEWISE, piecewiseLinear),
  66: operator(2, Op.Equal), // exactly
  67: operator(2, greater), // not atleast
  68: operator(2, Op.Less), // not atmost
  69: operator(2, Op.NotEqual), // not exactly
  70: operator(COUNTED, logical(Op.Min)), // forall
  71: operator(COUNTED, logical(Op.Max)), // exists
  72: operator(3, Op.If), // ==> else
  73: operator(2, logical(Op.Equal)), // <==>
  79: operator(1, logistic),
  80: operator(2, signedPower),
};

/** The AMPL names of the operators that are refused. */
export const UNSUPPORTED: Readonly<Record<number, string | undefined>> = {
  61: "symbolic numberof",
  65: "symbolic if",
  74: "alldiff",
  75: "not alldiff",
};
