// Takes options into a rewritten problem, and progress and results back out. Solves that follow one another count as one.
import { Vector } from "../../../linalg/vectors/vector.js";
import type { Evaluations } from "../../../model/evaluations.js";
import type { Progress } from "../../../parts/monitor.js";
import { scoped } from "../../../wasm/arena.js";
import type { Clock } from "../../iterate/clock.js";
import type { CheckedOptions, CheckedStart, Totals } from "../../options.js";
import type { ResultData } from "../../result.js";
import type { Smoothed } from "./smoothed.js";

/** A further form of the rewritten problem, with the way there and the ways back. */
export interface Form {
  lift(start: CheckedStart): CheckedStart;
  variables(x: Float64Array): Float64Array;
  multipliers(y: Float64Array): Float64Array;
  boundMultipliers(z: Float64Array, y: Float64Array): Float64Array;
}

const same = <T>(given: T) => given;
const UNCHANGED: Form = { lift: same, variables: same, multipliers: same, boundMultipliers: same };

function added(before: Totals | undefined, { iterations, methodsTried, evaluations }: Totals): Totals {
  if (!before) return { iterations, methodsTried, evaluations };
  const counts = { ...evaluations };
  for (const key of Object.keys(counts) as (keyof Evaluations)[]) counts[key] += before.evaluations[key];
  return {
    iterations: before.iterations + iterations,
    methodsTried: [...before.methodsTried, ...methodsTried].filter((name, k, all) => name !== all[k - 1]),
    evaluations: counts,
  };
}

export class Relay {
  /** The latest result, with the totals so far. */
  private latest: ResultData | undefined;

  constructor(
    readonly options: CheckedOptions,
    private readonly clock: Clock,
  ) {}

  get iterationsLeft(): number {
    return this.options.maxIterations - (this.latest?.iterations ?? 0);
  }

  /**
   * Has `solve` work on the rewritten problem in this `form`, with `changes` to the user's options. The result is
   * in the user's terms.
   */
  run(
    smoothed: Smoothed,
    solve: (options: CheckedOptions) => ResultData,
    changes?: Partial<CheckedOptions>,
    form = UNCHANGED,
  ): ResultData {
    const { clock, latest: before } = this;
    const options = { ...this.options, ...changes };
    const { onIteration, observe, warmStart, salvaged } = options;
    const done = before?.iterations ?? 0;
    const pointOf = ({ x, objective }: Progress | ResultData) => smoothed.usersPoint(form.variables(x), objective);
    const multipliersOf = (y: Float64Array) => smoothed.usersMultipliers(form.multipliers(y));
    let told: { inner: Progress; outer: Progress } | undefined;
    const outward = (inner: Progress) => {
      if (told?.inner !== inner) {
        const counts = { iteration: done + inner.iteration, seconds: clock.seconds };
        told = { inner, outer: { ...inner, ...pointOf(inner), ...counts } };
      }
      return told.outer;
    };
    const left = salvaged && form.lift(smoothed.liftedStart({ ...salvaged, z: undefined }, 1));
    const result = solve({
      ...options,
      maxIterations: options.maxIterations - done,
      timeLimit: Math.max(0, options.timeLimit - clock.seconds),
      warmStart: warmStart && form.lift(smoothed.liftedStart(warmStart)),
      salvaged: salvaged && left?.y && { ...salvaged, x: left.x, y: left.y },
      onIteration: onIteration && ((progress) => onIteration(outward(progress))),
      observe:
        observe &&
        ((progress, y, totals) =>
          scoped(() => observe(outward(progress), Vector.from(multipliersOf(y.data)), added(before, totals)))),
    });
    return (this.latest = {
      ...result,
      ...pointOf(result),
      ...added(before, result),
      multipliers: multipliersOf(result.multipliers),
      boundMultipliers: form
        .boundMultipliers(result.boundMultipliers, result.multipliers)
        .slice(0, smoothed.original.start.length),
    });
  }
}
