// The operators of .nl files in terms of graph nodes.
import { Op, type GraphBuilder } from "../../model/graph.js";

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

function truncate(graph: GraphBuilder, a: number): number {
  const negative = graph.binary(Op.Less, a, constant(graph, 0));
  return graph.list(Op.If, [negative, graph.unary(Op.Ceil, a), graph.unary(Op.Floor, a)]);
}

/** Halves go to the even neighbour, as in the AMPL solver library: one less where a + ½ is an odd integer. */
function round(graph: GraphBuilder, a: number): number {
  const raised = graph.binary(Op.Sum, a, constant(graph, 0.5));
  const parity = graph.unary(Op.Abs, graph.binary(Op.Remainder, raised, constant(graph, 2)));
  return graph.binary(Op.Subtract, graph.unary(Op.Floor, raised), graph.binary(Op.Equal, parity, constant(graph, 1)));
}

function toPlaces(whole: (graph: GraphBuilder, a: number) => number): Recipe {
  return (graph, [a, places]) => {
    const scale = graph.binary(Op.Power, constant(graph, 10), places);
    return graph.binary(Op.Divide, whole(graph, graph.binary(Op.Multiply, a, scale)), scale);
  };
}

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
  28: operator(2, (graph, [a, b]) => graph.binary(Op.LessEqual, b, a)),
  29: operator(2, (graph, [a, b]) => graph.binary(Op.Less, b, a)),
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
  57: operator(2, toPlaces(round)),
  58: operator(2, toPlaces(truncate)),
  59: operator(COUNTED, Op.Sum), // count
  64: operator(PIECEWISE, piecewiseLinear),
  70: operator(COUNTED, Op.Min), // forall
  71: operator(COUNTED, Op.Max), // exists
  72: operator(3, Op.If), // ==> else
  73: operator(2, Op.Equal), // <==>
};

/** The AMPL names of the operators that are refused. */
export const UNSUPPORTED: Readonly<Record<number, string | undefined>> = {
  56: "precision",
  60: "numberof",
  61: "numberof",
  62: "atleast",
  63: "atmost",
  65: "symbolic if",
  66: "exactly",
  67: "not atleast",
  68: "not atmost",
  69: "not exactly",
  74: "alldiff",
  75: "not alldiff",
};
