export { parseProblem, type ParseOptions } from "./parse-problem.js";
export type { FileContents } from "./unpack.js";
