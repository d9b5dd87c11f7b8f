import { InputError } from "../errors.js";
import { readOptions, type Options } from "../solve/options.js";
import { batchSettings, runBatch, type Entry, type Venue } from "../worker/batch.js";
import { multistartAt } from "../worker/multistart.js";
import { solveManyAt } from "../worker/solve-many.js";
import type { BatchOptions, FailedJob, MultistartOptions, ResultOf, WorkerInput } from "../worker/types.js";
import { connectionSetting, queueSetting } from "./link.js";
import { Sweep } from "./sweep.js";

/** Where the jobs of a sweep wait for `karush worker`. */
export interface QueueOptions {
  /** BullMQ's own: options such as `{ host, port, password }` or `{ url }`, or an ioredis client, which is left alone. */
  connection: object;
  /** The name that the workers were given. Default `"karush"`. */
  queue?: string;
}

/** By default, the most jobs that one sweep has in Redis. */
const WINDOW = 1024;

const settings = { ...batchSettings, connection: connectionSetting, queue: queueSetting };

const redis: Venue<typeof settings> = {
  settings,
  async host(count, solveEntry, own, { options, ownKeys }) {
    const { connection, queue, signal, onResult, workers = WINDOW } = own;
    if (!connection) throw new InputError("options.connection", "is missing; give Redis's { host, port } or { url }");
    readOptions(options, ownKeys);
    const sweep = new Sweep(connection, queue);
    const cancel = () => sweep.cancel();
    let listening = true;
    // An exception from onResult ends the call, which should not first wait for a whole window of jobs.
    const hear = (entry: Entry, index: number) => {
      try {
        if (listening) onResult?.(entry, index);
      } catch (error) {
        listening = false;
        cancel();
        throw error;
      }
    };
    if (signal?.aborted) cancel();
    signal?.addEventListener("abort", cancel);
    try {
      const solveOne = (index: number) => solveEntry(index, (job) => sweep.run(job));
      return await runBatch(count, solveOne, { ...own, workers, onResult: hear });
    } finally {
      signal?.removeEventListener("abort", cancel);
      await sweep.close();
    }
  },
};

/**
 * Like `solveMany` of `karush/worker`, with the same results, on every machine where `karush worker` serves the queue.
 *
 * @example
 * const results = await solveMany(models, { connection: { host: "localhost", port: 6379 } });
 */
export function solveMany<Input extends WorkerInput>(
  problems: Iterable<Input>,
  options: Options & BatchOptions<ResultOf<Input>> & QueueOptions,
): Promise<(ResultOf<Input> | FailedJob)[]> {
  return solveManyAt(redis, problems, options);
}

/** Like `multistart` of `karush/worker`, with the same runs, on every machine where `karush worker` serves the queue. */
export function multistart<Input extends WorkerInput>(
  problem: Input,
  options: Options & MultistartOptions<ResultOf<Input>> & QueueOptions,
): Promise<ResultOf<Input> & { readonly runs: readonly (ResultOf<Input> | FailedJob)[] }> {
  return multistartAt(redis, problem, options);
}
