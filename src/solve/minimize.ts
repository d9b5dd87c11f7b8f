import { functionNlp } from "../model/functions/function-nlp.js";
import { maximizing } from "../model/functions/maximizing.js";
import { readFunctions, type Functions } from "../model/functions/read.js";
import type { FunctionProblem } from "../model/functions/types.js";
import { sharingBuffers } from "../slab.js";
import { runPipeline } from "./pipeline.js";
import { readOptions, type Options } from "./options.js";
import type { ResultData } from "./result.js";

function optimize(functions: Functions, options?: Options): ResultData {
  return runPipeline(functions, () => sharingBuffers(() => functionNlp(functions)), readOptions(options));
}

/** Minimizes a plain function subject to bounds and constraints. Missing derivatives are approximated. */
export function minimize(problem: FunctionProblem, options?: Options): ResultData {
  return optimize(
    sharingBuffers(() => readFunctions(problem)),
    options,
  );
}

/** Like `minimize`. Derivatives are those of the function as written, and the maximum has its own sign. */
export function maximize(problem: FunctionProblem, options?: Options): ResultData {
  return optimize(maximizing(sharingBuffers(() => readFunctions(problem))), options);
}
