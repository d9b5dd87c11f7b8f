import { describe } from "../arguments.js";
import { InputError } from "../errors.js";
import { modelAccessors, type ModelAccessors } from "../model/builder/accessors.js";
import { Model } from "../model/model.js";
import type { OriginalNlp } from "../model/nlp.js";
import type { ExpressionProblem, Problem } from "../model/problem.js";
import { loadQp, qpAsNlp } from "../model/qp.js";
import { expressionNlp } from "../model/tape/index.js";
import { runMethods } from "./drive.js";
import { readOptions, type CheckedOptions, type Options } from "./options.js";
import { namedAccessors, withAccessors, type NamedAccessors, type ResultData } from "./result.js";
import { solveCones } from "./solve-cones.js";

/** By a model's `roots`, which stay the same object until its functions change. */
const orderings = /* @__PURE__ */ new WeakMap<Int32Array, Map<string, Int32Array>>();

function loadExpressions(problem: ExpressionProblem): OriginalNlp {
  if (problem.parameters.length > 0 && !orderings.has(problem.roots)) orderings.set(problem.roots, new Map());
  return Object.assign(expressionNlp(problem), { orderings: orderings.get(problem.roots) });
}

function loaderOf(problem: Problem): () => OriginalNlp {
  if (problem?.kind === "expression") return () => loadExpressions(problem);
  if (problem?.kind === "quadratic") return () => qpAsNlp(loadQp(problem));
  const hint =
    (problem as unknown) instanceof Promise
      ? "await it first"
      : "use minimize for plain functions, and solveQP for matrices";
  throw new InputError("problem", `expected a Model or a problem from a file, got ${describe(problem)}; ${hint}`);
}

/** @internal */
export function solveProblem(problem: Problem, options: CheckedOptions): ResultData {
  return problem?.kind === "cone" ? solveCones(problem, options) : runMethods(problem, loaderOf(problem), options);
}

/** Solves a model. The result's `value` and `multiplier` read it in the model's terms. */
export function solve(model: Model, options?: Options): ResultData & ModelAccessors;
/** Solves a problem from `readProblem` or `parseProblem`. The result's `value` and `multiplier` take names. */
export function solve(problem: Problem, options?: Options): ResultData & NamedAccessors;
export function solve(given: Model | Problem, options?: Options): ResultData;
export function solve(given: Model | Problem, options?: Options): ResultData {
  const checked = readOptions(options);
  const problem = given instanceof Model ? given.toProblem() : given;
  const accessorsOf = given instanceof Model ? modelAccessors(given) : namedAccessors(problem);
  const result = solveProblem(problem, checked);
  return withAccessors(result, accessorsOf(result));
}
