// Least squares and curve fits.
import { listed } from "../../arguments.js";
import { noEvaluations } from "../../model/evaluations.js";
import { readCurve } from "../../model/fit/read-curve.js";
import { readLeastSquares, type Fit } from "../../model/fit/read.js";
import type { CurveProblem, CurveStart, LeastSquaresProblem, Shaped } from "../../model/fit/types.js";
import { functionNlp } from "../../model/functions/function-nlp.js";
import type { OriginalNlp } from "../../model/nlp.js";
import { variableName } from "../../model/problem.js";
import { SumOfSquares } from "../../parts/fit/sum-of-squares.js";
import { currentArena, scoped } from "../../wasm/arena.js";
import { readOptions, type Options } from "../options.js";
import { runPipeline } from "../pipeline.js";
import type { ResultData } from "../result.js";
import { Covariance } from "./covariance.js";
import { fitNlp } from "./fit-nlp.js";

/** How well the data determine a fit. Each is worked out when it is first read, and is NaN if the fit was cut short. */
export interface FitErrors<Errors = number[]> {
  /** 0 for a parameter that is fixed or held by a bound, and Infinity for one that the data do not determine. */
  readonly standardErrors: Errors;
  /** Rows and columns are in the order of `x`. */
  readonly covariance: number[][];
}

/** The result of `fitCurve`. */
export interface CurveResult<Start> extends ResultData, FitErrors<Shaped<Start>> {
  /** `x` in the shape of the start. */
  readonly parameters: Shaped<Start>;
}

/** Those after which the functions are not called again, or have nothing to tell. */
const CUT_SHORT = ["time-limit", "cancelled", "evaluation-error", "infeasible", "unbounded"];

/** By result. All results share their getters, as the engine is slow with objects that each have their own. */
const sources = /* @__PURE__ */ new WeakMap<object, Record<keyof FitErrors, () => unknown>>();
const ACCESSORS: PropertyDescriptorMap = {
  standardErrors: {
    get() {
      return sources.get(this)?.standardErrors();
    },
  },
  covariance: {
    get() {
      return sources.get(this)?.covariance();
    },
  },
};

function once<T>(make: () => T): () => T {
  let made: T;
  return () => (made ??= make());
}

function load(fit: Fit): { squares: SumOfSquares; nlp: OriginalNlp } {
  const evaluations = noEvaluations();
  const rest = functionNlp(fit.functions, evaluations);
  const squares = new SumOfSquares(fit.load(evaluations), evaluations, fit.loss);
  const nlp = fitNlp(squares, rest);
  nlp.describeFault = (x) => {
    const { raw } = squares.sample(x);
    const row = raw.data.findIndex((value) => !Number.isFinite(value));
    return row < 0 ? undefined : `${fit.label(row)} is ${raw.data[row]} here`;
  };
  return { squares, nlp };
}

function runFit<Errors>(fit: Fit, given: Options | undefined, shape: (values: number[]) => Errors) {
  const options = readOptions(given);
  const { functions } = fit;
  let covariance: Covariance | undefined;
  const result = scoped(() => {
    let loaded: ReturnType<typeof load> | undefined;
    // The functions outlive the pipeline's own arena.
    const inArena = currentArena();
    const found = runPipeline(functions, () => (loaded = inArena(() => load(fit))).nlp, options);
    if (!loaded || CUT_SHORT.includes(found.status)) return found;
    covariance = new Covariance(functions, loaded.nlp, loaded.squares, found, fit.absoluteSigma);
    const names = Array.from(covariance.undetermined, (j) => variableName(functions, j));
    const message =
      names.length > 0 ? `${found.message}; the data do not determine ${listed(names, 8)}` : found.message;
    return Object.assign(found, { message, evaluations: { ...loaded.nlp.evaluations } });
  });

  const unknown = () => Array.from(functions.start, () => NaN);
  sources.set(result, {
    standardErrors: once(() => shape(covariance?.standardErrors() ?? unknown())),
    covariance: once(() => covariance?.matrix() ?? unknown().map(unknown)),
  });
  return Object.defineProperties(result, ACCESSORS) as ResultData & FitErrors<Errors>;
}

/** Minimizes a sum of squared residuals, subject to bounds and constraints. `objective` is that sum. */
export function leastSquares(problem: LeastSquaresProblem, options?: Options): ResultData & FitErrors {
  return runFit(readLeastSquares(problem), options, (values) => values);
}

/** Fits a curve to data by least squares. The curve is a function, or a formula whose derivatives are exact. */
export function fitCurve<Start extends CurveStart, X extends number | ArrayLike<number> = number>(
  problem: CurveProblem<Start, X>,
  options?: Options,
): CurveResult<Start> {
  const fit = readCurve(problem as unknown as Parameters<typeof readCurve>[0]);
  const shape = fit.shape as (values: number[]) => Shaped<Start>;
  const result = runFit(fit, options, shape);
  return Object.assign(result, { parameters: shape(Array.from(result.x)) });
}
