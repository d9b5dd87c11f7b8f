// What passes between a caller and its workers. All of it is plain data.
import type { ParseOptions } from "../io/parse-problem.js";
import type { FileContents } from "../io/unpack.js";
import type { Problem } from "../model/problem.js";
import type { Progress } from "../parts/monitor.js";
import type { Totals } from "../solve/options.js";
import type { ResultData } from "../solve/result.js";
import type { PackedError } from "./errors.js";

/** A file that the worker parses, with the options of `parseProblem`. */
export interface ProblemFile extends ParseOptions {
  contents: FileContents | Blob;
}

/** What the reader found in a file. */
export interface FileDetails {
  readonly variableNames: readonly string[];
  readonly constraintNames: readonly string[];
  /** What the reader accepted but the user should know. */
  readonly warnings: readonly string[];
}

/** Picks one of a multistart's starting points. */
export interface Scatter {
  readonly seed: number;
  readonly run: number;
  readonly radius: number | undefined;
}

export interface SentOptions {
  /** The options of `solve`, not yet checked. */
  readonly options: object;
  /** The names of those that stay with the caller, which a misspelt one may have meant. */
  readonly ownKeys: readonly string[];
}

export interface Job extends SentOptions {
  readonly source: Problem | ProblemFile;
  readonly scatter?: Scatter;
}

/** What the caller needs while a job runs. */
interface Watch {
  readonly iterates: boolean;
  /** Whether to report the best point. Set whenever `iterates` is, as `onIteration` can cancel. */
  readonly cancellable: boolean;
  /** Shared memory, where there is any. Its one word is raised to cancel the job. */
  readonly stop?: Int32Array;
}

/** An iterate, with the multipliers of the minimization. */
export interface KnownPoint {
  readonly method: string;
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** What is left of a job whose worker is ended. */
export interface Checkpoint {
  readonly best: KnownPoint;
  readonly totals: Totals;
}

/** What has happened since the last report. */
export interface Report {
  readonly iterates: readonly Progress[];
  readonly totals: Totals;
  readonly best?: KnownPoint;
}

export interface Answer {
  readonly result: ResultData;
  /** Absent if the job never started. */
  readonly sense?: Problem["sense"];
  readonly details?: FileDetails;
}

export type Reply = Answer | { readonly error: PackedError };

/** What a worker offers. */
export interface Service {
  solve(job: Job, watch: Watch): Promise<Reply>;
  /** The result of a job that was cancelled at `point`, with the objective and residuals that the check finds there. */
  grade(job: Job, point: KnownPoint): Promise<Reply>;
}
