// What a solve comes to, in the user's terms.
import { InputError, LimitError } from "../../errors.js";
import { Refusal } from "../../methods/method.js";
import { LOCAL_ONLY } from "../../parts/qp/convexity.js";
import type { Status } from "../../parts/monitor.js";
import { methods } from "../iterate/method-table.js";
import { inSense, type Task } from "../prepare/task.js";
import { isSolved, storable, type ResultData } from "../result.js";
import { MESSAGES, type Outcome } from "../verify/outcome.js";
import type { History } from "./history.js";

/** These say only why a run ended, so the limit that ended the whole solve takes their place. */
const UNSETTLED: readonly Status[] = ["stalled", "iteration-limit", "time-limit", "cancelled"];

/** `settled` is the outcome if no method had to run. */
export function answerOf(
  task: Task,
  history: History,
  settled: Outcome | undefined,
  interruption: Status | undefined,
  seconds: number,
): ResultData {
  const { problem, nlp, options } = task;
  const outcome = settled ?? history.best?.outcome;
  if (!outcome) throw new Error("no method has run");
  // A method that has used up only its share of the iterations has not met the user's limit.
  const limit = history.limit(options.maxIterations) ?? interruption ?? "stalled";
  const status = !settled && UNSETTLED.includes(outcome.status) ? limit : outcome.status;
  let message = status === outcome.status ? outcome.message : MESSAGES[status];
  if (isSolved(outcome) && task.nonconvexQp && !message.includes(LOCAL_ONLY)) message += `; ${LOCAL_ONLY}`;
  const help = options.method === "auto" ? [] : history.help();
  if (help.length > 0) message += `; helped by ${help.join(", ")}`;
  return storable({
    status,
    message,
    method: history.best?.step.method ?? options.salvaged?.method ?? options.method,
    methodsTried: history.methods(),
    x: outcome.x,
    objective: problem.sense === "maximize" ? 0 - outcome.objective : outcome.objective,
    multipliers: inSense(problem, outcome.y),
    boundMultipliers: inSense(problem, outcome.z),
    residuals: outcome.residuals,
    iterations: history.iterations,
    evaluations: { ...nlp.evaluations },
    seconds,
  });
}

/** What to throw when no method has taken the problem, for these reasons. */
export function errorOf(
  { options: { method: name }, structure }: Pick<Task, "options" | "structure">,
  ...reasons: unknown[]
): unknown {
  const reason = reasons.findLast((each) => each instanceof LimitError) ?? reasons[0];
  if (!(reason instanceof Refusal)) return reason;
  const fitting = Object.keys(methods).filter((other) => other !== name && !methods[other].refusal?.(structure));
  return new InputError(
    "options.method",
    `${name} cannot solve this problem: ${reason.message}. Try auto, ${fitting.join(", ")}`,
  );
}
