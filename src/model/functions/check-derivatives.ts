import { readNumbers } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { Differences } from "./differences.js";
import { readFunctions, type Block, type Entries, type Functions } from "./read.js";
import type { FunctionProblem } from "./types.js";

/** An entry of a derivative that finite differences contradict. */
export interface WrongDerivative {
  /** Such as `constraints[1].gradient[0]`. */
  readonly entry: string;
  readonly given: number;
  readonly estimated: number;
}

const AGREEMENT = 1e-5;

/** The whole derivative of `values` at x, row after row, and for each entry how far the estimate can be trusted. */
function estimate(count: number, values: Block["values"], x: Float64Array, functions: Functions, noise: number) {
  const n = x.length;
  const row = new Int32Array(count * n).map((_, k) => Math.floor(k / n));
  const column = row.map((_, k) => k % n);
  const differences = new Differences({ count, row, column, values }, functions);
  const [here, fine, coarse] = [new Float64Array(count), new Float64Array(row.length), new Float64Array(row.length)];
  values(x, here);
  differences.estimate(x, here, noise, fine);
  differences.estimate(x, here, 27 * noise, coarse);
  const rounding = (k: number) =>
    (10 * noise ** (2 / 3) * Math.abs(here[row[k]])) / Math.max(1, Math.abs(x[column[k]]));
  return { fine, doubt: fine.map((value, k) => 2 * Math.abs(value - coarse[k]) + rounding(k)) };
}

/** Compares every position, so that an entry missing from a sparsity is found too. */
function compare(
  entries: Entries,
  given: Float64Array,
  estimated: ReturnType<typeof estimate>,
  functions: Functions,
  lower: boolean,
): WrongDerivative[] {
  const n = functions.start.length;
  const totals = new Float64Array(estimated.fine.length);
  const listed = new Map<number, number>();
  given.forEach((value, k) => {
    const position = entries.row[k] * n + entries.column[k];
    totals[position] += value;
    listed.set(position, k);
  });
  const wrong: WrongDerivative[] = [];
  estimated.fine.forEach((value, position) => {
    const [i, j] = [Math.floor(position / n), position % n];
    if ((lower && j > i) || functions.lower[j] === functions.upper[j] || !Number.isFinite(value)) return;
    if (Math.abs(totals[position] - value) <= AGREEMENT * Math.max(1, Math.abs(value)) + estimated.doubt[position])
      return;
    const k = listed.get(position);
    const entry =
      k === undefined
        ? `${entries.label(0).replace(/\[0]$/, "")}: no entry for row ${i}, variable ${j}`
        : entries.label(k);
    wrong.push({ entry, given: totals[position], estimated: value });
  });
  return wrong;
}

function derivativeOf(block: Block, functions: Functions): (x: Float64Array) => Float64Array {
  const differences = new Differences(block, functions);
  const [values, entries] = [new Float64Array(block.count), new Float64Array(block.row.length)];
  return (x) => {
    if (block.derivative) block.derivative(x, entries);
    else {
      block.values(x, values);
      differences.estimate(x, values, Number.EPSILON, entries);
    }
    return entries;
  };
}

function checkHessian(functions: Functions, x: Float64Array): WrongDerivative[] {
  const { hessian, objective, constraints, constraintLower } = functions;
  if (!hessian) return [];
  // Weights that all differ show a term that is multiplied by the wrong one.
  const weights = new Float64Array(constraintLower.length + 1).map((_, i) => 0.5 + ((0.7 + 0.618 * i) % 1));
  const blocks = [objective, ...constraints];
  const derivatives = blocks.map((block) => derivativeOf(block, functions));
  const gradient = (at: Float64Array, out: Float64Array) => {
    out.fill(0);
    blocks.reduce((first, { row, column, count }, b) => {
      derivatives[b](at).forEach((value, k) => (out[column[k]] += weights[first + row[k]] * value));
      return first + count;
    }, 0);
  };
  const given = new Float64Array(hessian.row.length);
  hessian.values(x, weights[0], weights.subarray(1), given);
  const noise = blocks.every((block) => block.derivative) ? Number.EPSILON : 1e-10;
  return compare(hessian, given, estimate(x.length, gradient, x, functions, noise), functions, true);
}

/**
 * Compares the derivatives that `problem` gives with finite differences, at `at` or else at its start, and lists the
 * entries that are wrong. The work grows with variables times constraints, so check a small instance.
 */
export function checkDerivatives(problem: FunctionProblem, at?: ArrayLike<number>): WrongDerivative[] {
  const functions = readFunctions(problem);
  const { start, lower, upper } = functions;
  const point = at === undefined ? start : readNumbers("at", at, { length: start.length });
  const x = point.map((value, j) => Math.min(upper[j], Math.max(lower[j], value)));
  const first = [functions.objective, ...functions.constraints].flatMap((block, b) => {
    const values = new Float64Array(block.count);
    block.values(x, values);
    if (!values.every(Number.isFinite)) {
      throw new InputError(b === 0 ? "objective" : `constraints[${b - 1}]`, "is not finite at the point to be checked");
    }
    const given = derivativeOf(block, functions)(x);
    return compare(block, given, estimate(block.count, block.values, x, functions, Number.EPSILON), functions, false);
  });
  return first.length > 0 ? first : checkHessian(functions, x);
}
