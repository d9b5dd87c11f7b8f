// What the iterative solvers take from users: operators, and the options that all of them share.
import { describe, isArrayLike, readNumbers, suggestion } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { numeric, observer, optional, type Setting, type Settings } from "../../settings.js";
import { Csc, SymmetricCsc, type Operator } from "../sparse/csc.js";
import { readMatrix, readSymmetric, triangleSetting, type MatrixInput, type Triangle } from "../sparse/matrix-input.js";
import { Vector } from "../vectors/vector.js";
import type { IterationOptions, IterationResult } from "./iterate.js";
import { operatorOf } from "./map.js";

/**
 * A linear map. It writes the product with x to `out`, which starts as zeros, or returns the product. Both arrays are
 * reused from call to call.
 */
export type LinearFunction = (x: Float64Array, out: Float64Array) => unknown;

/** A matrix, or a function that multiplies with one. */
export type LinearOperator = MatrixInput | LinearFunction;

/** The options of every iterative solver. */
export interface IterativeOptions {
  /** The first iterate. The default is zero. */
  start?: ArrayLike<number>;
  /** Stop at ‖b − Ax‖₂ ≤ tolerance·‖b‖₂. The default is 1e-8. */
  tolerance?: number;
  /** The default is 10 times the number of unknowns, and at least 1000. */
  maxIterations?: number;
  /** Told of each step and its estimate of the relative residual. Return `false` to stop. */
  onIteration?: (progress: { iteration: number; residual: number }) => unknown;
  /** The half of a symmetric matrix that is given, if it is not given whole. */
  triangle?: Triangle;
}

/** The result of every iterative solver. */
export interface IterativeResult extends IterationResult {
  /** Always finite. */
  x: Float64Array;
}

/** One of some words, of which the first is the default, or a function that applies an inverse. */
export function choiceOrFunction<const Word extends string>(...words: Word[]): Setting<Word | LinearFunction> {
  return {
    fallback: words[0],
    read(field, value) {
      if (typeof value === "function") return value as LinearFunction;
      const word = words.find((known) => known === value);
      if (word !== undefined) return word;
      throw new InputError(field, `${describe(value)} is unknown; give a function, or ${suggestion(value, words)}`);
    },
  };
}

export const iterativeSettings = {
  start: optional(readNumbers),
  tolerance: numeric(1e-8, { min: 0 }),
  maxIterations: numeric(undefined, { min: 0, integer: true }),
  onIteration: observer<{ iteration: number; residual: number }>(),
  triangle: triangleSetting(),
};

export type IterativeSettings = Settings<typeof iterativeSettings>;

export function limitsOf({ tolerance, maxIterations, onIteration }: IterativeSettings, n: number): IterationOptions {
  return { tolerance, maxIterations: maxIterations ?? Math.max(1000, 10 * n), onIteration };
}

export function startOf({ start }: { start?: Float64Array }, n: number): Vector {
  return start ? Vector.from(readNumbers("options.start", start, { length: n })) : new Vector(n);
}

const isNoNumber = (entry: unknown) => typeof entry !== "number";

/** A user's function as an operator of order n. It sees copies only. */
export function userOperator(field: string, apply: LinearFunction, n: number): Operator {
  const [input, output] = [new Float64Array(n), new Float64Array(n)];
  return operatorOf((x, out) => {
    input.set(x.data);
    const returned = apply(input, output.fill(0));
    if (returned instanceof Promise || (isArrayLike(returned) && returned.length !== n)) {
      throw new InputError(field, `expected a product with ${n} entries, got ${describe(returned)}`);
    }
    if (!isArrayLike(returned)) return void out.load(output);
    const bad = returned instanceof Float64Array ? -1 : Array.prototype.findIndex.call(returned, isNoNumber);
    if (bad >= 0)
      throw new InputError(`${field}[${bad}]`, `must return a number, but returned ${describe(returned[bad])}`);
    out.load(returned as ArrayLike<number>);
  });
}

export function readOperator(
  field: string,
  input: unknown,
  n: number,
  symmetric: boolean,
  triangle?: Triangle,
): Operator {
  if (typeof input === "function") return userOperator(field, input as LinearFunction, n);
  if (symmetric || triangle) return SymmetricCsc.from(readSymmetric(field, input, { order: n, triangle }));
  return Csc.from(readMatrix(field, input, { rows: n, columns: n }));
}

export function isStored(A: Operator): A is Csc | SymmetricCsc {
  return A instanceof Csc || A instanceof SymmetricCsc;
}
