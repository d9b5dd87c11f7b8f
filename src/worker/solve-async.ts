import type { Progress } from "../parts/monitor.js";
import { observer } from "../settings.js";
import type { Options } from "../solve/options.js";
import { abortSignal, prepare, splitOptions } from "./input.js";
import { runJob } from "./run-job.js";
import type { AbortOptions, ResultOf, WorkerInput } from "./types.js";

/**
 * Solves in a worker, with the options and result of `solve`. `onIteration` hears of every iterate, a little late.
 * Calls beyond the number of cores wait their turn.
 *
 * @example
 * const result = await solveAsync(model, { signal: AbortSignal.timeout(5000) });
 */
export async function solveAsync<Input extends WorkerInput>(
  problem: Input,
  options?: Options & AbortOptions,
): Promise<ResultOf<Input>> {
  const table = { signal: abortSignal, onIteration: observer<Progress>() };
  const { own, sent } = splitOptions(table, options);
  const { source, finish } = prepare("problem", problem);
  return finish(await runJob({ source, ...sent }, own)) as ResultOf<Input>;
}
