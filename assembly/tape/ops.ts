import { erf, logAddExp } from "./special";

/** The node kinds of src/model/graph.ts with the same numbers, then those that only the tape knows. */
export const enum Op {
  Constant,
  Variable,
  Parameter,
  Sum,
  Min,
  Max,
  If,
  Subtract,
  Multiply,
  Divide,
  Power,
  Remainder,
  Atan2,
  Less,
  LessEqual,
  Equal,
  NotEqual,
  And,
  Or,
  Negate,
  Not,
  Abs,
  Floor,
  Ceil,
  Sqrt,
  Exp,
  Log,
  Log10,
  Sin,
  Cos,
  Tan,
  Asin,
  Acos,
  Atan,
  Sinh,
  Cosh,
  Tanh,
  Asinh,
  Acosh,
  Atanh,
  Erf,
  Log1p,
  Expm1,
  LogSumExp,
  Dot,
  // Of one argument a and a number p.
  /** p·a */
  Scale,
  /** a / p */
  Shrink,
  /** aᵖ for a small integer p */
  IntegerPower,
  Sign,
  Truncate,
  Reciprocal,
  // Instructions, on registers a, b, c and numbers p, q. Among those, a Constant is whatever column p holds.
  /** p */
  Fill,
  /** p·a + q */
  Affine,
  /** p·a + q·b */
  Combine,
  /** a·b, or 0 where a is 0 */
  Chain,
  /** a·b, or 0 where either is 0 */
  Term,
  /** a^(b − 1), given c = a^b */
  LowerPower,
  /** The adjoint of a cluster's output number p. */
  Seed,
  /** The value of output number q is a. */
  EmitValue,
  /** The element's second derivative number q is p·a, and is multiplied by its adjoint. */
  EmitCurvature,
  /** The same for a cluster, whose adjoints are in a already. */
  EmitSeeded,
}

/** Whether a node of this kind has any number of arguments. */
export function isList(op: Op): bool {
  return (op >= Op.Sum && op <= Op.Max) || op == Op.LogSumExp || op == Op.Dot;
}

export function isUnary(op: Op): bool {
  return op >= Op.Negate && !isList(op);
}

/** What a list of no arguments gives. */
export function valueOfNone(op: Op): f64 {
  return op == Op.Sum || op == Op.Dot ? 0 : op == Op.Min ? Infinity : -Infinity;
}

/** a·b, where a zero factor wins over NaN and ∞. */
export function times(a: f64, b: f64): f64 {
  const product = a * b;
  if (product == product) return product;
  return a == 0 || b == 0 ? 0 : product;
}

/** An operation on one or two numbers. NaN counts as false. The terms of a Dot come with their weights in them. */
export function apply(op: Op, a: f64, b: f64): f64 {
  switch (op) {
    case Op.Dot:
    case Op.Sum:
      return a + b;
    case Op.LogSumExp:
      return logAddExp(a, b);
    case Op.Min:
      return min(a, b);
    case Op.Max:
      return max(a, b);
    case Op.Subtract:
      return a - b;
    case Op.Multiply:
      return a * b;
    case Op.Divide:
      return a / b;
    case Op.Power:
      return Math.pow(a, b);
    case Op.Remainder:
      return a % b;
    case Op.Atan2:
      return Math.atan2(a, b);
    case Op.Less:
      return f64(a < b);
    case Op.LessEqual:
      return f64(a <= b);
    case Op.Equal:
      return f64(a == b);
    case Op.NotEqual:
      return f64(a != b);
    case Op.And:
      return f64(abs(a) > 0 && abs(b) > 0);
    case Op.Or:
      return f64(abs(a) > 0 || abs(b) > 0);
    case Op.Negate:
      return -a;
    case Op.Not:
      return f64(!(abs(a) > 0));
    case Op.Abs:
      return abs(a);
    case Op.Floor:
      return floor(a);
    case Op.Ceil:
      return ceil(a);
    case Op.Sqrt:
      return sqrt(a);
    case Op.Exp:
      return Math.exp(a);
    case Op.Log:
      return Math.log(a);
    case Op.Log10:
      return Math.log10(a);
    case Op.Sin:
      return Math.sin(a);
    case Op.Cos:
      return Math.cos(a);
    case Op.Tan:
      return Math.tan(a);
    case Op.Asin:
      return Math.asin(a);
    case Op.Acos:
      return Math.acos(a);
    case Op.Atan:
      return Math.atan(a);
    case Op.Sinh:
      return Math.sinh(a);
    case Op.Cosh:
      return Math.cosh(a);
    case Op.Tanh:
      return Math.tanh(a);
    case Op.Asinh:
      return Math.asinh(a);
    case Op.Acosh:
      return Math.acosh(a);
    case Op.Erf:
      return erf(a);
    case Op.Log1p:
      return Math.log1p(a);
    case Op.Expm1:
      return Math.expm1(a);
    case Op.Atanh:
      return Math.atanh(a);
    case Op.Sign:
      return Math.sign(a);
    case Op.Truncate:
      return trunc(a);
  }
  return unreachable();
}
