// What `karush linsolve` asks of a method, and what it gets back.
import type { Inertia } from "../linalg/factor/ldl.js";
import type { IterativeStatus } from "../linalg/krylov/iterate.js";
import type { Csc } from "../linalg/sparse/csc.js";
import type { Vector } from "../linalg/vectors/vector.js";
import type { TypedOption } from "./job.js";

export interface LinsolveFlags {
  method?: string;
  split?: number;
  tolerance?: string;
  maxIterations?: string;
  option?: TypedOption[];
  json?: boolean;
  all?: boolean;
}

/** A·x = b, with A whole. x starts at zero. */
export interface LinearTask {
  readonly A: Csc;
  readonly b: Vector;
  readonly x: Vector;
  readonly flags: LinsolveFlags;
  /** Books the time since the last call to a phase. Preparing the input is not reported; what is left is solving. */
  finished(phase: "prepare" | "analyze" | "factor" | "solve"): void;
}

/** What a method found out on the way. The command itself judges x. */
export interface LinearFindings {
  rank?: number;
  inertia?: Inertia;
  factorEntries?: number;
  iterations?: number;
  /** An iterative method's own tolerance, where it is looser than a factorization's. */
  tolerance?: number;
  /** How an iterative method ended. */
  ending?: IterativeStatus;
}
