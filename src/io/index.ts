export { parseProblem, type ParseOptions } from "./parse-problem.js";
export type { FileContents } from "./unpack.js";
export {
  formatMatrixMarket,
  parseMatrixMarket,
  type FormatMatrixOptions,
  type ParseMatrixOptions,
} from "./matrix-market/index.js";
