// The value and the first and second partial derivatives of each operation, as instructions.
import { Op } from "./ops";
import { ONE, ZERO, add, shifted, binary, instruction, productOf, scale, unary } from "./program";
import { ERF_SLOPE } from "./special";

/** Registers of the partial derivatives by the arguments a and b. */
@unmanaged
export class Partials {
  a: i32;
  b: i32;
  aa: i32;
  ab: i32;
  bb: i32;
}

function multiply(a: i32, b: i32): i32 {
  return productOf(Op.Multiply, a, b);
}

function square(a: i32): i32 {
  return multiply(a, a);
}

function cube(a: i32): i32 {
  return multiply(square(a), a);
}

function reciprocal(a: i32): i32 {
  return unary(Op.Reciprocal, a);
}

function integerPower(a: i32, k: i32): i32 {
  if (k < 0) return reciprocal(integerPower(a, -k));
  if (k < 2) return k == 0 ? ONE : a;
  return k & 1 ? multiply(integerPower(a, k - 1), a) : square(integerPower(a, k >> 1));
}

/** 1 − a², without cancellation near ±1. */
function oneMinusSquare(a: i32): i32 {
  return multiply(shifted(-1, a, 1), shifted(1, a, 1));
}

/** For IntegerPower `extra` is the exponent, and for If the register of the condition. */
export function valueRule(op: Op, a: i32, b: i32, extra: i32): i32 {
  switch (op) {
    case Op.Sum:
      return add(a, b);
    case Op.Subtract:
      return add(a, scale(-1, b));
    case Op.Negate:
      return scale(-1, a);
    case Op.Multiply:
      return multiply(a, b);
    case Op.IntegerPower:
      return integerPower(a, extra);
    case Op.If: {
      const otherwise = unary(Op.Not, extra);
      return add(binary(Op.Chain, shifted(-1, otherwise, 1), a), binary(Op.Chain, otherwise, b));
    }
  }
  return binary(op, a, b);
}

function powerRule(a: i32, b: i32, value: i32, d: Partials): void {
  const once = instruction(Op.LowerPower, a, b, value, 0, 0);
  const lowered = shifted(1, b, -1);
  const twice = instruction(Op.LowerPower, a, lowered, once, 0, 0);
  const logarithm = unary(Op.Log, a);
  d.a = productOf(Op.Chain, b, once);
  d.b = productOf(Op.Chain, value, logarithm);
  d.aa = productOf(Op.Chain, multiply(b, lowered), twice);
  d.ab = productOf(Op.Chain, once, shifted(1, multiply(b, logarithm), 1));
  d.bb = productOf(Op.Chain, d.b, logarithm);
}

/** Comparisons, logic and rounding have no derivatives. */
export function derivativeRule(op: Op, a: i32, b: i32, extra: i32, value: i32, d: Partials): void {
  d.a = d.b = d.aa = d.ab = d.bb = ZERO;
  switch (op) {
    case Op.Sum:
    case Op.Subtract:
      d.a = ONE;
      d.b = scale(op == Op.Sum ? 1 : -1, ONE);
      break;
    case Op.Negate:
      d.a = scale(-1, ONE);
      break;
    case Op.Multiply:
      d.a = b;
      d.b = a;
      d.ab = ONE;
      break;
    case Op.Divide:
      d.a = reciprocal(b);
      d.b = scale(-1, multiply(value, d.a));
      d.ab = scale(-1, square(d.a));
      d.bb = scale(-2, multiply(d.b, d.a));
      break;
    case Op.IntegerPower:
      d.a = scale(extra, integerPower(a, extra - 1));
      d.aa = scale(extra * (extra - 1), integerPower(a, extra - 2));
      break;
    case Op.Power:
      powerRule(a, b, value, d);
      break;
    case Op.If:
      d.b = unary(Op.Not, extra);
      d.a = shifted(-1, d.b, 1);
      break;
    case Op.Min:
    case Op.Max:
      d.a = op == Op.Min ? binary(Op.LessEqual, a, b) : binary(Op.LessEqual, b, a);
      d.b = shifted(-1, d.a, 1);
      break;
    case Op.LogSumExp:
      // Each share has its own exponential: 1 minus the other would lose the smaller one.
      d.a = reciprocal(shifted(1, unary(Op.Exp, add(b, scale(-1, a))), 1));
      d.b = reciprocal(shifted(1, unary(Op.Exp, add(a, scale(-1, b))), 1));
      d.aa = d.bb = multiply(d.a, d.b);
      d.ab = scale(-1, d.aa);
      break;
    case Op.Remainder:
      d.a = ONE;
      d.b = scale(-1, unary(Op.Truncate, binary(Op.Divide, a, b)));
      break;
    case Op.Atan2: {
      const inverse = reciprocal(add(square(a), square(b)));
      d.a = multiply(b, inverse);
      d.b = scale(-1, multiply(a, inverse));
      d.aa = scale(2, multiply(d.a, d.b));
      d.ab = add(square(d.b), scale(-1, square(d.a)));
      d.bb = scale(-1, d.aa);
      break;
    }
    case Op.Abs:
      d.a = unary(Op.Sign, a);
      break;
    case Op.Sqrt:
      d.a = scale(0.5, reciprocal(value));
      d.aa = scale(-2, cube(d.a));
      break;
    case Op.Exp:
    case Op.Expm1:
      d.a = d.aa = op == Op.Exp ? value : unary(Op.Exp, a);
      break;
    case Op.Log1p:
      d.a = reciprocal(shifted(1, a, 1));
      d.aa = scale(-1, square(d.a));
      break;
    case Op.Erf:
      d.a = scale(ERF_SLOPE, unary(Op.Exp, scale(-1, square(a))));
      d.aa = scale(-2, multiply(a, d.a));
      break;
    case Op.Log:
    case Op.Log10:
      d.a = scale(op == Op.Log ? 1 : Math.LOG10E, reciprocal(a));
      d.aa = scale(-1, multiply(d.a, reciprocal(a)));
      break;
    case Op.Sin:
    case Op.Cos:
      d.a = op == Op.Sin ? unary(Op.Cos, a) : scale(-1, unary(Op.Sin, a));
      d.aa = scale(-1, value);
      break;
    case Op.Sinh:
    case Op.Cosh:
      d.a = unary(op == Op.Sinh ? Op.Cosh : Op.Sinh, a);
      d.aa = value;
      break;
    case Op.Tan:
    case Op.Tanh: {
      const sign = op == Op.Tan ? 1.0 : -1.0;
      d.a = shifted(sign, square(value), 1);
      d.aa = scale(2 * sign, multiply(value, d.a));
      break;
    }
    case Op.Asin:
    case Op.Acos:
      d.a = scale(op == Op.Asin ? 1 : -1, reciprocal(unary(Op.Sqrt, oneMinusSquare(a))));
      d.aa = multiply(a, cube(d.a));
      break;
    case Op.Asinh:
    case Op.Acosh:
      d.a = reciprocal(unary(Op.Sqrt, op == Op.Asinh ? shifted(1, square(a), 1) : scale(-1, oneMinusSquare(a))));
      d.aa = scale(-1, multiply(a, cube(d.a)));
      break;
    case Op.Atan:
    case Op.Atanh:
      d.a = reciprocal(op == Op.Atan ? shifted(1, square(a), 1) : oneMinusSquare(a));
      d.aa = scale(op == Op.Atan ? -2 : 2, multiply(a, square(d.a)));
      break;
  }
}
