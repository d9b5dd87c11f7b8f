// A solution of a model with kinks as one of a smooth problem, whose bounds and rows say which kinks hold it in place.
import { Op } from "../../model/graph.js";
import type { ExpressionProblem } from "../../model/problem.js";
import { expressionNlp } from "../../model/tape/index.js";
import { readOptions, type CheckedStart } from "../options.js";
import { runPipeline } from "../pipeline.js";
import { argumentsOf } from "../prepare/kinks/outline.js";
import type { Plan } from "../prepare/kinks/plan.js";
import { lengthOf } from "../prepare/kinks/settle.js";
import { Smoothed } from "../prepare/kinks/smoothed.js";
import { isSolved } from "../result.js";
import { ActiveSet } from "./active-set.js";

/** A row or variable that is not held has no say if it is this many yardsticks from its bound. */
const CLEAR = 1e-3;
/** Where all terms vanish, a method leaves noise of far less than this share of the sizes, which idle kinks balance. */
const NOISE = 1e-30;

/**
 * A kink that is only in rows which have no say may be crossed freely, so its rows are freed and its variables fixed.
 * So is the other part of a magnitude that is not 0, whose bound would seem weak wherever the magnitude has no weight.
 */
function withoutIdleKinks({ problem, rewrite }: Smoothed, { at, held, bounds, lengths }: ActiveSet): ExpressionProblem {
  const { graph, roots, kinks, variables: n } = rewrite;
  const [x, c, length] = [at.x.data, at.constraints.data, lengths.all.data];
  const isClear = (k: number) => !held[k] && Math.abs((k < n ? x[k] : c[k - n]) - bounds[k]) > CLEAR * length[k];
  const reached = new Uint8Array(graph.op.length);
  const heeded = new Uint8Array(n);
  const reach = (i: number) => {
    if (roots[i] < 0 || (i < c.length && isClear(n + i))) return;
    for (let pending = [roots[i]], node; (node = pending.pop()) !== undefined;) {
      if (reached[node]) continue;
      reached[node] = 1;
      if (graph.op[node] === Op.Variable) heeded[graph.value[node]] = 1;
      for (const each of argumentsOf(graph, node)) pending.push(each);
    }
  };
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  const [constraintLower, constraintUpper] = [problem.constraintLower.slice(), problem.constraintUpper.slice()];
  const fix = (j: number) => (lower[j] = upper[j] = x[j]);
  let [end, last] = [c.length - rewrite.split.length, n];
  for (let i = 0; i < roots.length; i++) if (i >= end || i < (kinks[0]?.row ?? end)) reach(i);
  for (const { kind, row, variable } of kinks.toReversed()) {
    if (heeded[variable]) {
      for (let i = row; i < end; i++) reach(i);
      if (kind === "abs" && (isClear(variable) || isClear(variable + 1))) fix(variable + Number(isClear(variable)));
    } else {
      for (let j = variable; j < last; j++) fix(j);
      constraintLower.fill(-Infinity, row, end);
      constraintUpper.fill(Infinity, row, end);
    }
    [end, last] = [row, variable];
  }
  return { ...problem, lower, upper, constraintLower, constraintUpper };
}

/**
 * A result lacks the kinks' multipliers, which a warm solve finds. Undefined if that fails. It lives in the current arena.
 */
export function onKinks(
  plan: Plan,
  warmStart: CheckedStart,
): { smoothed: Smoothed; problem: ExpressionProblem; active: ActiveSet } | undefined {
  const product = new Smoothed(plan, "product");
  const options = { ...readOptions(), warmStart: product.liftedStart(warmStart) };
  const found = runPipeline(product.problem, () => product.complete(expressionNlp(product.problem)), options);
  if (!isSolved(found)) return undefined;

  const smoothed = new Smoothed(plan, "polar");
  const { multipliers } = found;
  const x = smoothed.lifted(found.x.subarray(0, warmStart.x.length));
  for (const { variable, row, parts } of smoothed.norms) {
    // At a tip only the multipliers know the way in which the norm would leave it.
    const own = multipliers.subarray(row, row + parts.length);
    const length = lengthOf(own) * (plan.problem.sense === "maximize" ? -1 : 1);
    if (length !== 0) own.forEach((y, k) => (x[variable + 1 + k] = y / length));
    multipliers[row + parts.length] = x[variable] * length;
  }
  const nlp = expressionNlp(smoothed.problem);
  const all = new ActiveSet(smoothed.problem, nlp, { x, multipliers });
  all.sizes.data.forEach((size, j) => (x[j] = Math.abs(x[j]) < NOISE * size ? 0 : x[j]));
  const problem = { ...withoutIdleKinks(smoothed, all), variableSizes: all.sizes.toArray() };
  for (const key of ["lower", "upper", "constraintLower", "constraintUpper"] as const) nlp[key].load(problem[key]);
  return { smoothed, problem, active: new ActiveSet(problem, nlp, { x, multipliers }) };
}
