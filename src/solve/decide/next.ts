// Reads the table.
import { LimitError } from "../../errors.js";
import { fillSeeded, Vector } from "../../linalg/vectors/vector.js";
import { scoped } from "../../wasm/arena.js";
import { methods, settingsOf } from "../iterate/method-table.js";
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
/** Most solves end at their first run, and need not read the whole table again. */
const AFTER_OPTIMAL = AUTO.filter(({ after }) => after.includes("optimal"));

/** How things stand. Whether the sizes are wrong, as "misfit" and "nearly" also say, is left to `applies`. */
function statesOf(task: Task, { last, best }: History): State[] {
  if (!last || !best) return ["open"];
  const { linearConstraints, quadraticProgram, cones } = task.structure;
  const { status, plateau } = best.outcome;
  const [solved, latest] = [isSolved(best.outcome), last === best];
  const settled = status === "unbounded" || (status === "infeasible" && linearConstraints);
  const states: State[] = [];
  if (last.outcome.lower && (latest || !solved)) states.push("refuted");
  if (latest && status === "unbounded" && last.step.rule.from !== "last" && !quadraticProgram && task.scales)
    states.push("diverged");
  if (latest && (status === "stalled" || status === "iteration-limit")) states.push("misfit");
  if (latest && status === "acceptable") states.push("nearly");
  if (plateau) states.push("plateau");
  if (!cones && !settled) states.push(status === "optimal" || status === "acceptable" ? status : "open");
  return states;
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

function follows({ after }: Rule, states: readonly State[], task: Task, { last }: History): boolean {
  for (let k = 0; k < states.length; k++) {
    if (!after.includes(states[k])) continue;
    if (!last || (states[k] !== "misfit" && states[k] !== "nearly")) return true;
    if (task.outgrown(last.step.scaling, last.outcome.x, last.reason === "converged")) return true;
  }
  return false;
}

function applies(rule: Rule, states: readonly State[], task: Task, history: History, facts: Facts): boolean {
  return (
    history.uses(rule) < (rule.times ?? 1) &&
    follows(rule, states, task, history) &&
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
  const settings = rule.method === "chosen" ? options.settings : settingsOf(name, rule.settings?.(facts));
  return { method: name, run: rule.run ?? ((nlp, monitor) => method.run(nlp, monitor, settings)) };
}

/** What runs next, or undefined if the solve is done. */
export function nextStep(task: Task, history: History): Step | undefined {
  const { maxIterations, method: chosen } = task.options;
  if (history.limit(maxIterations)) return undefined;
  const [facts, states] = [new Facts(task, history), statesOf(task, history)];
  const rules = chosen !== "auto" ? CHOSEN : states.length === 1 && states[0] === "optimal" ? AFTER_OPTIMAL : AUTO;
  const rule = rules.find((rule) => applies(rule, states, task, history, facts));
  if (!rule) return undefined;
  const { method, run } = runnerOf(rule, task, history, facts);
  const [start, scaling] = startOf(rule, task, history);
  const left = maxIterations - history.iterations;
  const share = chosen === "auto" ? rule.share : undefined;
  const iterations = Math.min(left, rule.iterations ?? Math.max(SHARE.least, Math.ceil((share ?? 1) * left)));
  return { rule, method, run, start, scaling, iterations, patience: share && SHARE.patience };
}
