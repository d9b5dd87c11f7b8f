// The path that every way in shares: prepare, and then iterate, verify and decide until the solve is done.
import { LimitError } from "../errors.js";
import { Vector } from "../linalg/vectors/vector.js";
import { Refusal } from "../methods/method.js";
import type { OriginalNlp } from "../model/nlp.js";
import type { ProblemBase } from "../model/problem.js";
import type { Structure } from "../model/structure.js";
import { thrownByUser } from "../settings.js";
import { scoped } from "../wasm/arena.js";
import { answerOf, errorOf } from "./decide/answer.js";
import { History, type Attempt, type Refused, type Step } from "./decide/history.js";
import { nextStep } from "./decide/next.js";
import { Clock } from "./iterate/clock.js";
import { iterate } from "./iterate/iterate.js";
import { methods } from "./iterate/method-table.js";
import type { CheckedOptions } from "./options.js";
import type { KeptQp } from "./prepare/kept-qp.js";
import { Task } from "./prepare/task.js";
import { unstarted, type ResultData } from "./result.js";
import { crossedBounds } from "./verify/evidence.js";
import type { Outcome } from "./verify/outcome.js";
import { Verifier } from "./verify/verifier.js";

/** Whatever the method, the problem, its sizes, the monitor and the check hold at least so many vectors at once. */
const LEAST_VECTORS = { variables: 20, rows: 10 };

function checkRoom({ start: { length: n }, constraintLower: { length: m } }: ProblemBase): void {
  if (8 * (LEAST_VECTORS.variables * n + LEAST_VECTORS.rows * m) < 2 ** 32) return;
  throw new LimitError(`${n} variables and ${m} constraints need more than the 4 GiB that WebAssembly can address`);
}

/**
 * Solves `problem`, whose functions `load` provides. All that is allocated on the way is freed on every exit.
 * `kept` is where a QP that is solved again and again has its matrices and sizes.
 */
export function runPipeline(
  problem: ProblemBase,
  load: () => OriginalNlp,
  options: CheckedOptions,
  kept?: KeptQp,
): ResultData {
  const clock = new Clock(options);
  const crossed = crossedBounds(problem);
  if (crossed) return unstarted(problem, options.method, "infeasible", crossed, clock.seconds);
  checkRoom(problem);
  const vet = (structure: Structure) => {
    const refusal = methods[options.method]?.refusal?.(structure);
    if (refusal) throw errorOf({ options, structure }, new Refusal(refusal));
  };

  return scoped(() => {
    let task: Task | undefined;
    let settled: Outcome | undefined;
    let history = History.none;
    const interruption = clock.watch(() => {
      const prepared = (task = new Task(problem, load(), options, kept, vet));
      settled = clock.unwatched(() => verifyWithoutRun(prepared));
      for (let step; !settled && (step = nextStep(task, history));)
        history = history.with(attempt(task, step, history, clock));
    });
    if (task && (settled || history.best)) return answerOf(task, history, settled, interruption, clock.seconds);
    if (task && !interruption) throw errorOf(task, ...history.refusals.map(({ error }) => error));
    return unstarted(
      problem,
      options.method,
      interruption ?? "stalled",
      "stopped before the first iteration",
      clock.seconds,
    );
  });
}

/** One run, and the verification of its ending. */
function attempt(task: Task, step: Step, history: History, clock: Clock): Attempt | Refused {
  try {
    return scoped(() => {
      const scaled = task.startRun(step.scaling, step.start);
      const verifier = new Verifier(task, step.scaling.sizes, scaled);
      const ending = iterate(task, step, scaled, verifier, history, clock);
      const { reason, iterations, nonconvex, help } = ending;
      const checked = clock.unwatched(() => verifier.outcomeOf(ending));
      const outcome = history.isBeatenBy(checked, reason) ? verifier.examine(checked, ending) : checked;
      return { step, reason, iterations, nonconvex, help, outcome };
    });
  } catch (error) {
    // A method that needs less memory may still succeed, but none needs less for a constrained QP.
    const { quadraticProgram, equalities, inequalities, bounded, cones } = task.structure;
    const hopeless = task.nlp.opaque || cones || (quadraticProgram && equalities + inequalities + bounded > 0);
    const tooLarge = error instanceof LimitError && !thrownByUser.has(error);
    if (error instanceof Refusal || (tooLarge && !hopeless)) return { step, error };
    throw error;
  }
}

/** The outcome of a point that no method has to find: one that a cancelled run has left, or a conflict of bounds. */
function verifyWithoutRun(task: Task): Outcome | undefined {
  const { salvaged } = task.options;
  const { conflict } = task.presolved;
  if (salvaged)
    return new Verifier(task).outcomeOf({
      reason: "cancelled",
      best: { x: Vector.from(salvaged.x), y: Vector.from(salvaged.y) },
    });
  const outcome = conflict && new Verifier(task).outcomeOf({ reason: "conflict", point: conflict });
  return outcome?.status === "infeasible" ? outcome : undefined;
}
