export { WorkerError } from "./errors.js";
export { multistart } from "./multistart.js";
export type { FileDetails, ProblemFile } from "./protocol.js";
export { solveAsync } from "./solve-async.js";
export { solveMany } from "./solve-many.js";
export type * from "./types.js";
