// The path that every way in shares: load the problem, run the plan, and answer in the user's terms.
import { InputError } from "../errors.js";
import type { OriginalNlp } from "../model/nlp.js";
import type { ProblemBase } from "../model/problem.js";
import { scoped } from "../wasm/arena.js";
import { Attempts } from "./attempts.js";
import type { Check } from "./check.js";
import { Clock } from "./clock.js";
import { crossedBounds } from "./diagnosis.js";
import type { CheckedOptions } from "./options.js";
import { runChosen } from "./plans.js";
import { storable, unstarted, type ResultData } from "./result.js";

/** Turns the minimization's multipliers into the user's, or back. */
function inSense(problem: ProblemBase, values: Float64Array): Float64Array {
  return problem.sense === "maximize" ? values.map((value) => 0 - value) : values;
}

function startWarm(attempts: Attempts): void {
  const { problem, nlp, options } = attempts;
  if (!options.warmStart) return;
  const { x, y = new Float64Array(nlp.m), z = new Float64Array(nlp.n) } = options.warmStart;
  const lengths = { x: [x, nlp.n], multipliers: [y, nlp.m], boundMultipliers: [z, nlp.n] } as const;
  for (const [name, [{ length }, expected]] of Object.entries(lengths)) {
    if (length !== expected)
      throw new InputError(`options.warmStart.${name}`, `expected ${expected} entries, got ${length}`);
  }
  const dual = options.warmStart.y ?? options.warmStart.z;
  attempts.startFrom(x, dual && { y: inSense(problem, y), z: inSense(problem, z) });
}

/**
 * Solves `problem`, whose functions `load` provides, by `plan`: by default the method that the options name.
 * All that is allocated on the way is freed on every exit. The loaded problem's start is overwritten.
 */
export function runMethods(
  problem: ProblemBase,
  load: () => OriginalNlp,
  options: CheckedOptions,
  plan: (attempts: Attempts) => void = runChosen,
  checkOf?: (nlp: OriginalNlp) => Check,
): ResultData {
  const clock = new Clock(options);
  const crossed = crossedBounds(problem);
  if (crossed) return unstarted(problem, options.method, "infeasible", crossed, clock.seconds);

  return scoped(() => {
    let attempts: Attempts | undefined;
    const interruption = clock.watch(() => {
      const nlp = load();
      attempts = new Attempts(problem, nlp, options, clock, checkOf?.(nlp));
      startWarm(attempts);
      if (options.supervise) options.supervise(attempts, plan);
      else plan(attempts);
    });
    if (!attempts?.best) {
      return unstarted(
        problem,
        options.method,
        interruption ?? "stalled",
        "stopped before the first iteration",
        clock.seconds,
      );
    }
    attempts.limit ??= interruption;
    const { status, message, method, x, y, z, objective, residuals } = attempts.conclusion();
    return storable({
      status,
      message,
      method,
      methodsTried: attempts.tried,
      x,
      objective: problem.sense === "maximize" ? 0 - objective : objective,
      multipliers: inSense(problem, y),
      boundMultipliers: inSense(problem, z),
      residuals,
      iterations: attempts.iterations,
      evaluations: { ...attempts.nlp.evaluations },
      seconds: clock.seconds,
    });
  });
}
