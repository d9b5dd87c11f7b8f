import { modelAccessors, type ModelAccessors } from "../model/builder/accessors.js";
import { Model } from "../model/model.js";
import type { OriginalNlp } from "../model/nlp.js";
import type { ExpressionProblem, Problem } from "../model/problem.js";
import { checkProblem } from "../model/problem-check.js";
import { loadQp } from "../model/qp.js";
import { qpAsNlp } from "../model/qp-nlp.js";
import { expressionNlp } from "../model/tape/index.js";
import { recognizedNlp } from "./fit/fit-nlp.js";
import { runPipeline } from "./pipeline.js";
import { readOptions, type CheckedOptions, type Options } from "./options.js";
import { namedAccessors, withAccessors, type NamedAccessors, type ResultData } from "./result.js";
import { solveCones } from "./solve-cones.js";

/** By a model's `roots`, which stay the same object until its functions change. */
const orderings = /* @__PURE__ */ new WeakMap<Int32Array, Map<string, Int32Array>>();

function loadExpressions(problem: ExpressionProblem, method: string): OriginalNlp {
  if (problem.parameters.length > 0 && !orderings.has(problem.roots)) orderings.set(problem.roots, new Map());
  return Object.assign(recognizedNlp(problem, method) ?? expressionNlp(problem), {
    orderings: orderings.get(problem.roots),
  });
}

function loaderOf(problem: Problem, method: string): () => OriginalNlp {
  return () => (problem.kind === "expression" ? loadExpressions(problem, method) : qpAsNlp(loadQp(problem)));
}

/** @internal */
export function solveProblem(problem: Problem, options: CheckedOptions): ResultData {
  return problem?.kind === "cone"
    ? solveCones(problem, options)
    : runPipeline(problem, loaderOf(problem, options.method), options);
}

/** Solves a model. The result's `value` and `multiplier` read it in the model's terms. */
export function solve(model: Model, options?: Options): ResultData & ModelAccessors;
/** Solves a problem from `readProblem` or `parseProblem`. The result's `value` and `multiplier` take names. */
export function solve(problem: Problem, options?: Options): ResultData & NamedAccessors;
export function solve(given: Model | Problem, options?: Options): ResultData;
export function solve(given: Model | Problem, options?: Options): ResultData {
  const checked = readOptions(options);
  const problem = given instanceof Model ? given.toProblem() : checkProblem(given);
  const accessorsOf = given instanceof Model ? modelAccessors(given) : namedAccessors(problem);
  const result = solveProblem(problem, checked);
  return withAccessors(result, accessorsOf(result));
}
