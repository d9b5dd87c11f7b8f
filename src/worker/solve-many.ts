import { describe } from "../arguments.js";
import { InputError } from "../errors.js";
import type { Options } from "../solve/options.js";
import { batchSettings, runBatch } from "./batch.js";
import { prepare, splitOptions, type Prepared } from "./input.js";
import { runJob } from "./run-job.js";
import type { BatchOptions, FailedJob, ResultOf, WorkerInput } from "./types.js";

/**
 * Solves each problem with the same options, spread over the cores, and gives the results in order. A job that throws,
 * or whose worker dies, gives a `FailedJob` and leaves the others alone. A problem is read as the iterable yields it,
 * so a generator may yield one model many times with different parameters.
 */
export async function solveMany<Input extends WorkerInput>(
  problems: Iterable<Input>,
  options?: Options & BatchOptions<ResultOf<Input>>,
): Promise<(ResultOf<Input> | FailedJob)[]> {
  const { own, sent } = splitOptions(batchSettings, options);
  if (typeof problems !== "object" || typeof problems?.[Symbol.iterator] !== "function") {
    throw new InputError("problems", `expected an array or other iterable, got ${describe(problems)}`);
  }
  const jobs = Array.from(problems, (problem, index): Prepared | Error => {
    try {
      return prepare(`problems[${index}]`, problem);
    } catch (error) {
      return error as Error;
    }
  });
  const run = async (index: number) => {
    const job = jobs[index];
    if (job instanceof Error) throw job;
    return job.finish(await runJob({ source: job.source, ...sent }, own));
  };
  return (await runBatch(jobs.length, run, own)) as (ResultOf<Input> | FailedJob)[];
}
