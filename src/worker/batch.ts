// Many jobs over a few workers.
import { InputError } from "../errors.js";
import { callback, numeric, type Setting, type Settings } from "../settings.js";
import type { ResultData } from "../solve/result.js";
import { concernsAll } from "./errors.js";
import { abortSignal } from "./input.js";
import { coreCount } from "./platform.js";
import type { Answer, Job, SentOptions } from "./protocol.js";
import { runJob } from "./run-job.js";
import type { FailedJob } from "./types.js";

export type Entry = ResultData | FailedJob;

const noIterations: Setting<undefined> = {
  fallback: undefined,
  read(field) {
    throw new InputError(field, "only solveAsync reports iterations; use onResult to hear of each job");
  },
};

export const batchSettings = {
  signal: abortSignal,
  workers: /* @__PURE__ */ numeric(undefined, { min: 1, max: 1024, integer: true }),
  onResult: /* @__PURE__ */ callback<(result: Entry, index: number) => unknown>(),
  onIteration: noIterations,
};

export type BatchSettings = Settings<typeof batchSettings>;

/** Gives the result of one entry of a batch, with `run` as the way to a worker. */
export type EntrySolver = (index: number, run: (job: Job) => Promise<Answer>) => Promise<ResultData>;

/** Where the jobs of a batch are solved, and the options that say how. */
export interface Venue<Table extends typeof batchSettings> {
  readonly settings: Table;
  host(count: number, solveEntry: EntrySolver, own: Settings<Table>, sent: SentOptions): Promise<Entry[]>;
}

export const threads: Venue<typeof batchSettings> = {
  settings: batchSettings,
  host: (count, solveEntry, own) => runBatch(count, (index) => solveEntry(index, (job) => runJob(job, own)), own),
};

/** Runs jobs 0 to count − 1, and gives their results in that order. After an error that concerns all, no more start. */
export async function runBatch(
  count: number,
  run: (index: number) => Promise<ResultData>,
  { workers = coreCount(), onResult }: BatchSettings,
): Promise<Entry[]> {
  const entries: Entry[] = [];
  const thrown: unknown[] = [];
  let next = 0;
  const lane = async () => {
    while (next < count && thrown.length === 0) {
      const index = next++;
      entries[index] = await run(index).catch((error: Error) => {
        if (concernsAll(error)) throw error;
        return { status: "failed" as const, message: error.message, error };
      });
      onResult?.(entries[index], index);
    }
  };
  await Promise.all(
    Array.from({ length: Math.min(workers, count) }, () => lane().catch((error) => thrown.push(error))),
  );
  if (thrown.length > 0) throw thrown[0];
  return entries;
}
