import { InputError } from "../errors.js";
import { numeric, type Settings } from "../settings.js";
import type { Options } from "../solve/options.js";
import { standing, type ResultData } from "../solve/result.js";
import { threads, type batchSettings, type EntrySolver, type Venue } from "./batch.js";
import { prepare, splitOptions } from "./input.js";
import type { Answer } from "./protocol.js";
import type { FailedJob, MultistartOptions, ResultOf, WorkerInput } from "./types.js";

const FEASIBLE = 1e-6;
/** An `optimal` point gives way to one of another status only if that is better by this much, relatively. */
const MARGIN = 1e-6;

const rank = (result: ResultData) => standing(result, result.residuals.violation <= FEASIBLE);

function isBetter({ result: a, sense }: Answer, { result: b }: Answer): boolean {
  if (rank(a) !== rank(b)) return rank(a) < rank(b);
  if (rank(a) > 2) return a.residuals.violation < b.residuals.violation;
  const gain = sense === "maximize" ? a.objective - b.objective : b.objective - a.objective;
  const margin = MARGIN * Math.max(1, Math.abs(b.objective));
  return gain > margin * (Number(b.status === "optimal") - Number(a.status === "optimal"));
}

/**
 * Solves from several seeded starting points, spread over the cores. Gives the best result, with every run in `runs`.
 * The same seed gives the same result, whatever the number of workers. Limits apply to each run.
 */
export function multistart<Input extends WorkerInput>(
  problem: Input,
  options?: Options & MultistartOptions<ResultOf<Input>>,
): Promise<ResultOf<Input> & { readonly runs: readonly (ResultOf<Input> | FailedJob)[] }> {
  return multistartAt(threads, problem, options);
}

/** @internal */
export async function multistartAt<Table extends typeof batchSettings, Input>(
  venue: Venue<Table>,
  problem: Input,
  options: Options | undefined,
): Promise<ResultOf<Input> & { readonly runs: readonly (ResultOf<Input> | FailedJob)[] }> {
  const table = {
    starts: numeric(20, { min: 1, max: 1e6, integer: true }),
    seed: numeric(1, { min: 0, below: 2 ** 32, integer: true }),
    radius: numeric(undefined, { above: 0, below: Infinity }),
  };
  const { own, sent } = splitOptions({ ...venue.settings, ...table }, options);
  const { starts, seed, radius } = own as Settings<typeof table>;
  if (options?.warmStart !== undefined) {
    throw new InputError("options.warmStart", "multistart draws its own starting points, around the problem's start");
  }
  const { source, finish } = prepare("problem", problem);
  const answers: Answer[] = [];
  const runFrom: EntrySolver = async (run, send) => {
    const scatter = run > 0 ? { seed, run, radius } : undefined;
    answers[run] = await send({ source, ...sent, scatter });
    return finish(answers[run]);
  };
  const runs = await venue.host(starts, runFrom, own, sent);
  if (answers.length === 0) throw (runs[0] as FailedJob).error;
  const best = answers.reduce((best, answer) => (isBetter(answer, best) ? answer : best));
  return Object.assign(finish(best) as ResultOf<Input>, { runs: runs as (ResultOf<Input> | FailedJob)[] });
}
