import { describe } from "../arguments.js";
import { InputError } from "../errors.js";
import type { Options } from "../solve/options.js";
import { threads, type batchSettings, type EntrySolver, type Venue } from "./batch.js";
import { prepare, splitOptions, type Prepared } from "./input.js";
import type { BatchOptions, FailedJob, ResultOf, WorkerInput } from "./types.js";

/**
 * Solves each problem with the same options, spread over the cores, and gives the results in order. A job that throws,
 * or whose worker dies, gives a `FailedJob` and leaves the others alone. A problem is read as the iterable yields it,
 * so a generator may yield one model many times with different parameters.
 */
export function solveMany<Input extends WorkerInput>(
  problems: Iterable<Input>,
  options?: Options & BatchOptions<ResultOf<Input>>,
): Promise<(ResultOf<Input> | FailedJob)[]> {
  return solveManyAt(threads, problems, options);
}

/** @internal */
export async function solveManyAt<Table extends typeof batchSettings, Input>(
  venue: Venue<Table>,
  problems: Iterable<Input>,
  options: unknown,
): Promise<(ResultOf<Input> | FailedJob)[]> {
  const { own, sent } = splitOptions(venue.settings, options);
  if (typeof problems !== "object" || typeof problems?.[Symbol.iterator] !== "function") {
    throw new InputError("problems", `expected an array or other iterable, got ${describe(problems)}`);
  }
  const jobs = Array.from(problems, (problem, index): Prepared | Error | undefined => {
    try {
      return prepare(`problems[${index}]`, problem);
    } catch (error) {
      return error as Error;
    }
  });
  const solveEntry: EntrySolver = async (index, run) => {
    const job = jobs[index]!;
    jobs[index] = undefined;
    if (job instanceof Error) throw job;
    return job.finish(await run({ source: job.source, ...sent }));
  };
  return (await venue.host(jobs.length, solveEntry, own, sent)) as (ResultOf<Input> | FailedJob)[];
}
