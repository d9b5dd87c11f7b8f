// Reads the table.
import { LimitError } from "../../errors.js";
import { fillSeeded, Vector } from "../../linalg/vectors/vector.js";
import { readSettings } from "../../settings.js";
import { scoped } from "../../wasm/arena.js";
import { methods } from "../iterate/method-table.js";
import type { Start } from "../../model/nlp.js";
import type { Scaling, Task } from "../prepare/task.js";
import { isSolved } from "../result.js";
import { Facts } from "./facts.js";
import type { History, Step } from "./history.js";
import { AUTO, CHOSEN, type Rule, type State } from "./table.js";

/** How far a nearby start is from the user's, as a share of the sizes. */
const NUDGE = 0.05;
const FINER = 1 / 32;
/** A method that has only a share of the iterations gets at least so many, and gives way after so many without headway. */
const SHARE = { least: 100, patience: 150 };

function holds(state: State, task: Task, history: History): boolean {
  const { last, best } = history;
  if (!last || !best) return state === "open";
  const { linearConstraints, quadraticProgram, cones } = task.structure;
  const { status } = best.outcome;
  const settled = status === "unbounded" || (status === "infeasible" && linearConstraints);
  switch (state) {
    case "refuted":
      return last.outcome.lower !== undefined && (last === best || !isSolved(best.outcome));
    case "diverged":
      return (
        last === best && status === "unbounded" && last.step.rule.from !== "last" && !quadraticProgram && task.scales
      );
    case "misfit":
    case "nearly": {
      const wanting =
        state === "nearly" ? status === "acceptable" : status === "stalled" || status === "iteration-limit";
      return wanting && last === best && task.outgrown(last.step.scaling, last.outcome.x, last.reason === "converged");
    }
    case "plateau":
      return best.outcome.plateau === true;
    case "open":
      return !settled && !isSolved(best.outcome) && !cones;
    default:
      return status === state && !cones;
  }
}

/** Where only a derivative fails, as at the tip of a norm, a nearby start helps. Where a value does, none is due. */
function isFutile(rule: Rule, { best, attempts }: History): boolean {
  if (best?.outcome.status !== "evaluation-error" || !attempts.some(({ step }) => step.method === "interior-point"))
    return false;
  return rule.from !== "nearby" || !Number.isFinite(best.outcome.objective + best.outcome.excess);
}

/** What has not fitted in memory will not from another start, nor in another method that forms the same matrix. */
function isTooLarge({ method }: Rule, { refusals }: History): boolean {
  return refusals.some(
    ({ step, error }) =>
      error instanceof LimitError &&
      (step.method === method || (methods[step.method].formsHessian && methods[method]?.formsHessian)),
  );
}

function applies(rule: Rule, task: Task, history: History, facts: Facts): boolean {
  return (
    history.uses(rule) < (rule.times ?? 1) &&
    rule.after.some((state) => holds(state, task, history)) &&
    (rule.when?.(facts) ?? true) &&
    !methods[rule.method]?.refusal?.(task.structure) &&
    (!rule.units || task.scales) &&
    !isFutile(rule, history) &&
    !isTooLarge(rule, history)
  );
}

function nearby({ start, sizes }: Task): Start {
  return scoped(() => {
    const x = Vector.from(start.x);
    return { x: x.addProduct(NUDGE, fillSeeded(x.clone()), sizes.variables).toArray() };
  });
}

function startOf({ from, units }: Rule, task: Task, { best, last }: History): [Start, Scaling] {
  if (units === "finer") return [task.start, { sizes: task.shrunk(FINER), asWritten: false }];
  const earlier = from === "best" ? best : last;
  if (from === "start" || from === "nearby" || !earlier) {
    return [
      from === "nearby" ? nearby(task) : task.start,
      { sizes: undefined, asWritten: task.asWritten !== (units === "other") },
    ];
  }
  const { x, y, z, lower, status, feasible } = earlier.outcome;
  const { scaling } = earlier.step;
  if (from === "lower" && lower?.near) return [{ x: lower.x, y, z }, scaling];
  const start =
    from === "lower" && lower
      ? { x: lower.x }
      : from === "last" && status !== "unbounded" && feasible
        ? { x, y, z }
        : { x };
  // Another kind of method from the best point is a change in itself, and needs no other units as well.
  const asWritten = !task.scales || (from === "best" && scaling.asWritten);
  return [start, { sizes: task.revised(scaling, start.x), asWritten }];
}

function runnerOf(rule: Rule, task: Task, { last }: History, facts: Facts): Pick<Step, "method" | "run"> {
  const { options, structure } = task;
  // Beside a ridge point a method with second derivatives does best, and those for quadratic programs heed no start.
  const afresh = rule.from === "lower" && options.method === "auto" && structure.exactHessian && !facts.hessianFree;
  if (rule.method === "same" && last && !afresh) return last.step;
  const name = rule.method === "chosen" ? options.method : rule.method === "same" ? "interior-point" : rule.method;
  const method = methods[name];
  const settings =
    rule.method === "chosen" ? options.settings : readSettings("options", method.settings, rule.settings?.(facts));
  return { method: name, run: rule.run ?? ((nlp, monitor) => method.run(nlp, monitor, settings)) };
}

/** What runs next, or undefined if the solve is done. */
export function nextStep(task: Task, history: History): Step | undefined {
  const { maxIterations, method: chosen } = task.options;
  if (history.limit(maxIterations)) return undefined;
  const facts = new Facts(task, history);
  const rule = (chosen === "auto" ? AUTO : CHOSEN).find((rule) => applies(rule, task, history, facts));
  if (!rule) return undefined;
  const { method, run } = runnerOf(rule, task, history, facts);
  const [start, scaling] = startOf(rule, task, history);
  const left = maxIterations - history.iterations;
  const share = chosen === "auto" ? rule.share : undefined;
  const iterations = Math.min(left, rule.iterations ?? Math.max(SHARE.least, Math.ceil((share ?? 1) * left)));
  return { rule, method, run, start, scaling, iterations, patience: share && SHARE.patience };
}
