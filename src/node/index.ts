export { readProblem, type ReadOptions } from "./read-problem.js";
