// Checks a LeastSquaresProblem, and what a curve's fit shares with one.
import { checkFunction, checkKeys, describe, isArrayLike, readNumbers, readSize, suggestion } from "../../arguments.js";
import { InputError, LimitError } from "../../errors.js";
import { LOSSES, type Loss } from "../../linalg/fit/loss.js";
import { Pattern } from "../../linalg/sparse/pattern.js";
import { Indices, Vector } from "../../linalg/vectors/vector.js";
import { choice, flag } from "../../settings.js";
import type { Evaluations } from "../evaluations.js";
import { readFunctions, sparseEntries, type Functions } from "../functions/read.js";
import { returnedNumbers, returnedRows } from "../functions/returned.js";
import type { FunctionProblem } from "../functions/types.js";
import { ColumnDifferences } from "./column-differences.js";
import type { ResidualFunctions } from "./residuals.js";
import type { FitOptions, LeastSquaresProblem } from "./types.js";

/** A checked fit. Its `functions` have no objective. */
export interface Fit {
  readonly functions: Functions;
  readonly loss: Loss | undefined;
  readonly absoluteSigma: boolean;
  /** What messages call residual i. */
  readonly label: (i: number) => string;
  /** Makes the residuals in the current arena. */
  readonly load: (evaluations: Evaluations) => ResidualFunctions;
}

export const FIT_KEYS = [
  "start",
  "lower",
  "upper",
  "size",
  "fixed",
  "constraints",
  "loss",
  "lossScale",
  "absoluteSigma",
];
const MOST_DENSE_ENTRIES = 2e8;

function fixedIndices(fixed: unknown, n: number, names: readonly string[] | undefined): number[] {
  if (!isArrayLike(fixed)) throw new InputError("fixed", `expected an array, got ${describe(fixed)}`);
  const entries = Array.from(fixed);
  if (entries.length > 0 && entries.every((entry) => typeof entry === "boolean")) {
    if (entries.length !== n) throw new InputError("fixed", `expected ${n} truth values, got ${entries.length}`);
    return entries.flatMap((entry, j) => (entry ? j : []));
  }
  return entries.map((entry, k) => {
    const j = names && typeof entry === "string" ? names.indexOf(entry) : entry;
    if (typeof j === "number" && Number.isInteger(j) && j >= 0 && j < n) return j;
    const help = names ? suggestion(entry, names) : `expected an index from 0 to ${n - 1}`;
    throw new InputError(`fixed[${k}]`, `${describe(entry)} is no parameter; ${help}`);
  });
}

/** All but the residuals. */
export function readCommon(
  given: FitOptions & Omit<FunctionProblem, "objective"> & { readonly fixed?: unknown },
  variableNames?: readonly string[],
): Omit<Fit, "load" | "label"> {
  const {
    start,
    lower,
    upper,
    size,
    constraints,
    fixed = [],
    loss = "linear",
    lossScale,
    absoluteSigma = false,
  } = given;
  if (isArrayLike(start) && start.length === 0) throw new InputError("start", "has no parameters");
  const functions = Object.assign(
    readFunctions({ start, lower, upper, size, constraints, objective: () => 0, gradient: (x) => x.fill(0) }),
    {
      variableNames,
    },
  );
  const n = functions.start.length;
  for (const j of fixedIndices(fixed, n, variableNames)) {
    // A start outside its bounds leaves them crossed.
    functions.lower[j] = Math.max(functions.lower[j], functions.start[j]);
    functions.upper[j] = Math.min(functions.upper[j], functions.start[j]);
  }
  const name = choice(...LOSSES).read("loss", loss);
  const scale = lossScale === undefined ? 1 : readSize("lossScale", lossScale);
  return {
    functions,
    loss: name === "linear" ? undefined : { name, scale },
    absoluteSigma: flag(false).read("absoluteSigma", absoluteSigma),
  };
}

/** 1/σ for each of m residuals. */
export function readWeights(field: string, sigma: unknown, m: number): Float64Array | undefined {
  if (sigma === undefined) return undefined;
  if (!isArrayLike(sigma)) return new Float64Array(m).fill(1 / readSize(field, sigma));
  const weights = readNumbers(field, sigma, { length: m });
  for (let i = 0; i < m; i++)
    weights[i] = 1 / (weights[i] >= 1e-150 ? weights[i] : readSize(`${field}[${i}]`, weights[i]));
  return weights;
}

export function densePattern(m: number, n: number): Pattern {
  if (m * n <= MOST_DENSE_ENTRIES) return Pattern.full(m, n);
  throw new LimitError(`a dense Jacobian of ${m} × ${n} entries is too large; give leastSquares a sparsity`);
}

/** Residuals that `values` computes from a copy of x. Without `jacobian`, their derivatives are differences. */
export function calledResiduals(
  { functions }: Pick<Fit, "functions">,
  pattern: Pattern,
  weights: Float64Array | undefined,
  evaluations: Evaluations,
  values: (x: Float64Array, out: Float64Array) => void,
  jacobian?: (x: Float64Array, out: Vector) => void,
): ResidualFunctions {
  const sample = (x: Float64Array, out: Float64Array) => {
    evaluations.objective++;
    values(x.slice(), out);
    if (weights) for (let i = 0; i < out.length; i++) out[i] *= weights[i];
  };
  const staged = new Float64Array(pattern.rows);
  const differences = jacobian ? undefined : new ColumnDifferences(sample, pattern, functions);
  const factors = jacobian && weights && ([Vector.from(weights), new Vector(pattern.columns).fill(1)] as const);
  return {
    pattern,
    differences,
    values(x, out) {
      sample(x.data, staged);
      out.load(staged);
    },
    jacobian(x, here, out, rough) {
      differences?.estimate(x.toArray(), here, out, rough);
      jacobian?.(x.toArray(), out.values);
      if (factors) out.scale(...factors);
    },
  };
}

/** Calls `residuals` once, within the bounds, to count them. */
export function readLeastSquares(problem: LeastSquaresProblem): Fit {
  checkKeys("problem", problem, ["residuals", "jacobian", "sparsity", "sigma", ...FIT_KEYS]);
  const { residuals, jacobian, sparsity } = problem;
  checkFunction("residuals", residuals);
  if (jacobian !== undefined) checkFunction("jacobian", jacobian);
  const common = readCommon(problem);
  const { start, lower, upper } = common.functions;
  const n = start.length;
  const first: unknown = residuals(start.map((value, j) => Math.max(lower[j], Math.min(upper[j], value))));
  const m = isArrayLike(first) ? first.length : 0;
  if (m === 0) throw new InputError("residuals", `must return an array of numbers, but returned ${describe(first)}`);
  const weights = readWeights("sigma", problem.sigma, m);
  const entries = sparsity === undefined ? undefined : sparseEntries("sparsity", sparsity, m, n, "jacobian");

  const load: Fit["load"] = (evaluations) => {
    evaluations.objective++;
    const placed = entries && Pattern.fromPositions(m, n, Indices.from(entries.row), Indices.from(entries.column));
    const pattern = placed?.pattern ?? densePattern(m, n);
    const given = new Float64Array(jacobian ? (entries?.row.length ?? m * n) : 0);
    const staged = new Vector(placed ? given.length : 0);
    const derivative = (x: Float64Array, out: Vector) => {
      const value = jacobian?.call(problem, x);
      if (placed) {
        returnedNumbers("jacobian", value, given.length, given);
        return void out.fill(0).scatterAdd(placed.slots, 1, staged.load(given));
      }
      returnedRows("jacobian", value, m, n, given);
      for (let i = 0, { data } = out; i < m; i++) for (let j = 0; j < n; j++) data[i + j * m] = given[i * n + j];
    };
    const values = (x: Float64Array, out: Float64Array) =>
      returnedNumbers("residuals", residuals.call(problem, x), m, out);
    return calledResiduals(common, pattern, weights, evaluations, values, jacobian && derivative);
  };
  return Object.assign(common, { load, label: (i: number) => `residuals[${i}]` });
}
