// Solves a model that has kinks or cones in it: rewrites it, sends it to the methods of its class, and answers in the user's terms.
import { InputError } from "../errors.js";
import { quadraticProblemOf } from "../model/algebra/index.js";
import type { OriginalNlp } from "../model/nlp.js";
import { constraintName, type ExpressionProblem } from "../model/problem.js";
import { loadQp } from "../model/qp.js";
import { structureOf } from "../model/structure.js";
import { expressionNlp } from "../model/tape/index.js";
import { isConvex } from "../parts/qp/convexity.js";
import { thrownByUser } from "../settings.js";
import { scoped } from "../wasm/arena.js";
import { Clock } from "./iterate/clock.js";
import { methods, settingsOf } from "./iterate/method-table.js";
import type { CheckedOptions, CheckedStart } from "./options.js";
import { runPipeline } from "./pipeline.js";
import { ConeForm } from "./prepare/kinks/cone-form.js";
import { kinkUnder } from "./prepare/kinks/culprit.js";
import { planFor, type Plan } from "./prepare/kinks/plan.js";
import { withRootsTaken, type Rooted } from "./prepare/kinks/quadratic-rows.js";
import { Relay } from "./prepare/kinks/relay.js";
import { sizeOf, Smoothed } from "./prepare/kinks/smoothed.js";
import { findSizes } from "./prepare/sizes.js";
import { inSense, startOf } from "./prepare/task.js";
import { isSolved, storable, type ResultData } from "./result.js";
import { solveCones } from "./solve-cones.js";
import { crossedBounds, leading } from "./verify/evidence.js";

type Load = (problem: ExpressionProblem, options: CheckedOptions) => OriginalNlp;

/** The first pass over a problem with norms rounds each tip over this share of its size, and ends early. */
const ROUNDED = { share: 0.05, tolerance: 1e-3, iterations: 50 };

/**
 * Along a cone's surface x is only as accurate as the root of the duality gap. Where two more iterations cost next to
 * nothing, the gap is closed further.
 */
const FURTHER = { variables: 2000, share: 1e-3, least: 1e-12 };

const isInterrupted = ({ status }: ResultData) => status === "time-limit" || status === "cancelled";

function startAt(result: ResultData): CheckedStart {
  const { x, multipliers: y, boundMultipliers: z } = result;
  return isSolved(result) ? { x, y, z } : { x, y: undefined, z: undefined };
}

/** Undefined unless the model is a cone program, and for `auto` a convex one. `factors` scale its multipliers. */
function solveConic(plan: Plan | undefined, relay: Relay, factors?: Float64Array): ResultData | undefined {
  if (!plan?.hasNorms) return undefined;
  const { method, tolerance } = relay.options;
  const smoothed = new Smoothed(plan, "cone");
  const qp = quadraticProblemOf(smoothed.problem);
  if (!qp || (method === "auto" && qp.P.values.length > 0 && !scoped(() => isConvex(loadQp(qp))))) return undefined;
  const further = method === "auto" && qp.q.length <= FURTHER.variables;
  const finer = Math.min(tolerance, Math.max(FURTHER.share * tolerance, FURTHER.least));
  const form = new ConeForm(qp, smoothed.norms, plan.problem.constraintLower.length, factors);
  const solve = (options: CheckedOptions) => solveCones(form.problem, options);
  const result = relay.run(smoothed, solve, { tolerance: further ? finer : tolerance }, form);
  if (result.status !== "infeasible") return result;
  const names = leading(result.multipliers, 0, (i) => constraintName(plan.problem, i));
  return { ...result, message: `no point within the bounds satisfies ${names}` };
}

/**
 * The product form of a norm ends fast and exactly, but far from a solution it makes the steps short. So a cold start
 * is first brought near, on norms whose tips are rounded.
 */
function solveSmooth(plan: Plan, load: Load, relay: Relay, warmStart = relay.options.warmStart): ResultData {
  const { method, maxIterations, tolerance, salvaged } = relay.options;
  const run = (smoothed: Smoothed, changes: Partial<CheckedOptions>) => {
    const { problem } = smoothed;
    return relay.run(
      smoothed,
      (options) => runPipeline(problem, () => smoothed.complete(load(problem, options)), options),
      changes,
    );
  };
  const exact = new Smoothed(plan, "product");
  const { problem, norms } = exact;
  const isCold = norms.length > 0 && !warmStart?.y && !salvaged && relay.iterationsLeft > 1;
  const radii =
    isCold &&
    scoped(() => {
      const nlp = expressionNlp(problem);
      if (methods[method]?.refusal?.(structureOf(nlp))) return undefined;
      const sizes = findSizes({ problem, nlp, bounds: nlp, formsHessian: true });
      return norms.map((norm) => ROUNDED.share * sizeOf(norm, sizes));
    });
  if (!radii) return run(exact, { warmStart });

  const first = "interior-point";
  const near = run(new Smoothed(plan, "rounded", radii), {
    ...(method === "auto" && { method: first, settings: settingsOf(first) }),
    warmStart,
    tolerance: Math.max(tolerance, ROUNDED.tolerance),
    maxIterations: maxIterations - Math.max(relay.iterationsLeft - ROUNDED.iterations, relay.iterationsLeft >> 1),
  });
  if (!isInterrupted(near)) return run(exact, { warmStart: near.status === "unbounded" ? warmStart : startAt(near) });
  const left = { method: near.method, x: near.x, y: inSense(plan.problem, near.multipliers) };
  const graded = run(exact, { salvaged: left, timeLimit: Infinity, interrupted: undefined });
  return { ...graded, status: near.status, message: near.message };
}

/** Undefined if nothing changes, or if the method that the user has named takes no problem of the rewritten kind. */
function solveRewritten(plan: Plan, rooted: Rooted | undefined, load: Load, relay: Relay): ResultData | undefined {
  const { method, warmStart } = relay.options;
  // The cone methods gain little by a warm start, and the smooth form much.
  if (method === "auto" ? (rooted || plan.kinks.length > 0) && !warmStart?.y : method.startsWith("cone-")) {
    const conic = rooted || plan.sparesNorms ? planFor((rooted ?? plan).problem, "conic") : plan;
    const result = solveConic(conic, relay, rooted?.factors);
    const short = method === "auto" && (result?.status === "stalled" || result?.status === "acceptable");
    if (result) return short && relay.iterationsLeft > 0 ? solveSmooth(plan, load, relay, startAt(result)) : result;
  }
  try {
    return plan.changes ? solveSmooth(plan, load, relay) : undefined;
  } catch (error) {
    if (error instanceof InputError && error.field === "options.method" && !thrownByUser.has(error)) return undefined;
    throw error;
  }
}

/** Solves a problem given by expressions, whose functions `load` provides. */
export function solveExpressions(problem: ExpressionProblem, load: Load, options: CheckedOptions): ResultData {
  const clock = new Clock(options);
  const asWritten = () => runPipeline(problem, () => load(problem, options), options);
  const { method, warmStart, salvaged } = options;
  const conic = method === "auto" || method.startsWith("cone-");
  const rooted = conic && !warmStart?.y && !salvaged ? withRootsTaken(problem, method !== "auto") : undefined;
  const plan = planFor(problem, "smooth", rooted?.traits);
  if (!plan || crossedBounds(problem)) return asWritten();

  startOf(problem, options);
  const rewritten = solveRewritten(plan, rooted, load, new Relay(options, clock));
  const result = rewritten ?? asWritten();
  const left = rewritten ? plan.left : [...plan.left, ...plan.kinks];
  const kink = isInterrupted(result) ? undefined : kinkUnder(plan, left, result.x, isSolved(result));
  const message = kink ? `${result.message}; ${kink}` : result.message;
  return storable({ ...result, message, seconds: clock.seconds });
}
