import type { ModelAccessors } from "../model/builder/accessors.js";
import type { ConeQpInput } from "../model/cone-input.js";
import type { Model } from "../model/model.js";
import type { Problem } from "../model/problem.js";
import type { QpInput } from "../model/qp-input.js";
import type { NamedAccessors, ResultData } from "../solve/result.js";
import type { FileDetails, ProblemFile } from "./protocol.js";

/** What a worker can solve: a model, a problem from a reader, matrices, or a file for it to parse. */
export type WorkerInput = Model | Problem | ((QpInput | ConeQpInput) & { objective?: never }) | ProblemFile | Blob;

/** The result that an input gives, with the accessors that it would have in the caller's own thread. */
export type ResultOf<Input> = ResultData &
  (Input extends Model
    ? ModelAccessors
    : Input extends Problem
      ? NamedAccessors
      : Input extends ProblemFile | Blob
        ? NamedAccessors & FileDetails
        : unknown);

/** Stands in a list of results for a job that threw, or whose worker died. */
export interface FailedJob {
  readonly status: "failed";
  readonly message: string;
  readonly error: Error;
}

/** What every call to a worker takes beside the options of `solve`. */
export interface AbortOptions {
  /** Ends the work. The promise still resolves, with a status of `cancelled` and the best point known. */
  signal?: AbortSignal;
}

/** What `solveMany` takes beside the options of `solve`. */
export interface BatchOptions<Result> extends AbortOptions {
  /** The most jobs that run at once. Default: the number of cores. */
  workers?: number;
  /** Called as each job ends. */
  onResult?: (result: Result | FailedJob, index: number) => unknown;
  /** Only `solveAsync` reports iterations. */
  onIteration?: never;
}

/** What `multistart` takes beside the options of `solve`. */
export interface MultistartOptions<Result> extends BatchOptions<Result> {
  /** The number of runs. The first begins at the problem's own start. Default 20. */
  starts?: number;
  /** An integer from 0 to 2³² − 1. Default 1. */
  seed?: number;
  /**
   * Draws each variable within radius·max(1, |start|) of its start. By default a variable whose bounds are at most 1e6
   * apart is drawn between them, and any other with a radius of 10.
   */
  radius?: number;
  warmStart?: never;
}
