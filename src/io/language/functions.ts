// The built-in names of the modelling language.

/** These take any number of arguments, and loops. */
export const REDUCTIONS = ["sum", "min", "max", "norm", "sumSquares", "logSumExp"] as const;
// prettier-ignore
export const FUNCTIONS = [
  ...REDUCTIONS, "sqrt", "exp", "log", "log10", "log1p", "expm1", "erf", "abs", "floor", "ceil",
  "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh",
] as const;
export const CONSTANTS = { pi: Math.PI, inf: Infinity };
