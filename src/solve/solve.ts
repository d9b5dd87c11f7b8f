import { modelAccessors, type ModelAccessors } from "../model/builder/accessors.js";
import { Model } from "../model/model.js";
import type { OriginalNlp } from "../model/nlp.js";
import type { ExpressionProblem, Problem } from "../model/problem.js";
import { checkProblem } from "../model/problem-check.js";
import { loadQp } from "../model/qp.js";
import { qpAsNlp } from "../model/qp-nlp.js";
import { expressionNlp } from "../model/tape/index.js";
import { withinMemory } from "../out-of-memory.js";
import { recognizedNlp } from "./fit/fit-nlp.js";
import { solveInLoop } from "./loops.js";
import { runPipeline } from "./pipeline.js";
import { readOptions, type CheckedOptions, type Options } from "./options.js";
import { namedAccessors, withAccessors, type NamedAccessors, type ResultData } from "./result.js";
import { solveCones } from "./solve-cones.js";

function loadExpressions(problem: ExpressionProblem, { method, reusables }: CheckedOptions): OriginalNlp {
  return recognizedNlp(problem, method) ?? expressionNlp(problem, reusables);
}

function loaderOf(problem: Problem, options: CheckedOptions): () => OriginalNlp {
  return () => (problem.kind === "expression" ? loadExpressions(problem, options) : qpAsNlp(loadQp(problem)));
}

/** @internal */
export function solveProblem(problem: Problem, options: CheckedOptions): ResultData {
  return withinMemory(() =>
    problem?.kind === "cone" ? solveCones(problem, options) : runPipeline(problem, loaderOf(problem, options), options),
  );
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
  const result = solveInLoop(problem, checked, solveProblem);
  return withAccessors(result, accessorsOf(result));
}
