import { modelAccessors, type ModelAccessors } from "../model/builder/accessors.js";
import { Model } from "../model/model.js";
import type { OriginalNlp } from "../model/nlp.js";
import type { ExpressionProblem, Problem } from "../model/problem.js";
import { checkProblem } from "../model/problem-check.js";
import { loadQp } from "../model/qp.js";
import { qpAsNlp } from "../model/qp-nlp.js";
import { expressionNlp } from "../model/tape/index.js";
import { withinMemory } from "../out-of-memory.js";
import { sharingBuffers } from "../slab.js";
import { recognizedNlp, staysFit } from "./fit/fit-nlp.js";
import { solveInLoop } from "./loops.js";
import { runPipeline } from "./pipeline.js";
import { readOptions, type CheckedOptions, type Options } from "./options.js";
import { namedAccessors, withAccessors, type NamedAccessors, type ResultData } from "./result.js";
import { solveCones } from "./solve-cones.js";
import { solveExpressions } from "./solve-kinks.js";

function loadExpressions(problem: ExpressionProblem, { method, reusables }: CheckedOptions): OriginalNlp {
  return recognizedNlp(problem, method) ?? expressionNlp(problem, reusables);
}

/** @internal */
export function solveProblem(problem: Problem, options: CheckedOptions): ResultData {
  return withinMemory(() => {
    if (problem.kind === "cone") return solveCones(problem, options);
    if (problem.kind !== "expression") return runPipeline(problem, () => qpAsNlp(loadQp(problem)), options);
    return staysFit(problem, options.method)
      ? runPipeline(problem, () => loadExpressions(problem, options), options)
      : solveExpressions(problem, loadExpressions, options);
  });
}

/** Solves a model. The result's `value` and `multiplier` read it in the model's terms. */
export function solve(model: Model, options?: Options): ResultData & ModelAccessors;
/** Solves a problem from `readProblem` or `parseProblem`. The result's `value` and `multiplier` take names. */
export function solve(problem: Problem, options?: Options): ResultData & NamedAccessors;
export function solve(given: Model | Problem, options?: Options): ResultData;
export function solve(given: Model | Problem, options?: Options): ResultData {
  const checked = sharingBuffers(() => readOptions(options));
  const problem = given instanceof Model ? sharingBuffers(() => given.toProblem()) : checkProblem(given);
  const accessorsOf = given instanceof Model ? modelAccessors(given) : namedAccessors(problem);
  const result = solveInLoop(problem, checked, solveProblem);
  return withAccessors(result, accessorsOf(result));
}
