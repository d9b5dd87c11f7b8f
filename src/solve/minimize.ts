import { functionNlp } from "../model/functions/function-nlp.js";
import { readFunctions } from "../model/functions/read.js";
import type { FunctionProblem } from "../model/functions/types.js";
import { runPipeline } from "./pipeline.js";
import { readOptions, type Options } from "./options.js";
import type { ResultData } from "./result.js";

/** Minimizes a plain function subject to bounds and constraints. Missing derivatives are approximated. */
export function minimize(problem: FunctionProblem, options?: Options): ResultData {
  const functions = readFunctions(problem);
  return runPipeline(functions, () => functionNlp(functions), readOptions(options));
}
