// Runs one method on the prepared problem, within the user's limits.
import { Monitor, type Ending, type RunOptions } from "../../parts/monitor.js";
import { scoped } from "../../wasm/arena.js";
import type { History, Step } from "../decide/history.js";
import type { Scaled } from "../prepare/scaling.js";
import type { Task } from "../prepare/task.js";
import type { Clock } from "./clock.js";

function reporter(task: Task, { method }: Step, scaled: Scaled, history: History, clock: Clock): RunOptions["report"] {
  const { onIteration, observe } = task.options;
  if (!onIteration && !observe) return undefined;
  const sign = task.problem.sense === "maximize" ? -1 : 1;
  const [before, methodsTried] = [history.iterations, history.methods(method)];
  return (iteration, iterate, point, objective) => {
    const { violation, stationarity, step, radius, regularization, barrier, penalty, phase } = iterate;
    const { x, y } = scaled.recover(point);
    const progress = {
      iteration: before + iteration,
      method,
      objective: sign * scaled.recoverObjective(objective),
      violation,
      stationarity,
      stepLength: step,
      radius,
      regularization,
      barrierParameter: barrier,
      penalty,
      step: step ?? radius ?? regularization,
      barrier: barrier ?? penalty,
      phase,
      seconds: clock.seconds,
      x: x.toArray(),
    };
    observe?.(progress, y, { methodsTried, iterations: progress.iteration, evaluations: { ...task.nlp.evaluations } });
    return onIteration?.(progress);
  };
}

export function iterate(
  task: Task,
  step: Step,
  scaled: Scaled,
  check: RunOptions["check"],
  history: History,
  clock: Clock,
): Ending {
  const { nlp } = scaled;
  const options: RunOptions = {
    tolerance: task.options.tolerance,
    maxIterations: step.iterations,
    patience: step.patience,
    feasibilityOnly: task.feasibilityOnly,
    check,
    report: reporter(task, step, scaled, history, clock),
    watch: (work) => clock.watch(() => scoped(work)),
  };
  return Monitor.over({ x: nlp.start, y: nlp.constraintLower }, options, (monitor) => step.run(nlp, monitor));
}
