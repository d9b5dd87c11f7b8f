// The `auto` choice: a first method by the problem's structure, and others for as long as none has settled it.
import { LimitError } from "../errors.js";
import { Refusal } from "../methods/method.js";
import type { Structure } from "../model/structure.js";
import { readSettings } from "../settings.js";
import { isSolved, type Attempts, type Runner } from "./attempts.js";
import { runQpPlan } from "./auto-qp.js";
import { methods } from "./method-table.js";
import type { MethodName } from "./options.js";
import { leaveSaddles } from "./saddle.js";

interface Candidate {
  readonly method: Exclude<MethodName, "auto">;
  readonly settings?: object;
  /** The user's start, or the best point so far. */
  readonly from: "start" | "best";
  /** The share of the remaining iterations that it may use. */
  readonly share: number;
}

/** Up to this many variables and constraints, dense quasi-Newton SQP is cheap. */
const SMALL = 150;
const TINY = 60;
const SECOND_OPINION_ITERATIONS = 60;
/** Beyond this many entries per variable, products with the Hessian are cheaper than its factors. */
const DENSE_HESSIAN = 2000;
/** Iterations without headway after which the next method takes over. */
const PATIENCE = 150;

function* candidates({ nlp, problem, options }: Attempts, structure: Structure): Generator<Candidate> {
  const { n, equalities, inequalities, bounded, exactHessian } = structure;
  const unconstrained = equalities + inequalities + bounded === 0;
  const small = n <= SMALL && equalities + inequalities <= 10 * SMALL;
  const secant = !exactHessian && small;
  const hessianFree =
    unconstrained &&
    n > SMALL &&
    (!exactHessian || (n > DENSE_HESSIAN && (nlp.hessian?.entriesAtMost?.() ?? 0) > DENSE_HESSIAN * n));

  if (secant) yield { method: "nonmonotone-sqp", from: "start", share: 1 / 3 };
  if (hessianFree) yield { method: "truncated-newton", from: "start", share: 2 / 3 };
  yield { method: "interior-point", from: secant || hessianFree ? "best" : "start", share: 1 / 2 };
  if (small && !secant) yield { method: "nonmonotone-sqp", from: "best", share: 1 / 4 };
  if (equalities > 0) yield { method: "quadratic-penalty", from: "start", share: 1 / 3 };
  if (!unconstrained) {
    const settings = { slackReset: false, initialBarrier: options.warmStart ? undefined : 1e-4, boundPush: 1e-3 };
    yield { method: "interior-point", settings, from: "start", share: 1 / 3 };
  }
  if (small && !secant) yield { method: "nonmonotone-sqp", from: "start", share: 1 / 3 };
  // It steps outside the bounds, where a user's own function must not be called.
  if (equalities + inequalities > 0 && (bounded === 0 || "kind" in problem)) {
    yield { method: "interior-relaxation", settings: { hessian: "auto" }, from: "best", share: 1 / 3 };
  }
  if (unconstrained) yield { method: "curvilinear-newton", from: "best", share: 1 / 3 };
  yield { method: "interior-point", from: "best", share: 1 };
}

function runnerOf(name: string, given?: object): Runner {
  const method = methods[name];
  const settings = readSettings("options", method.settings, given);
  return (nlp, monitor) => method.run(nlp, monitor, settings);
}

/** A conflict among nonlinear constraints is only local, so other methods still get their turn. */
function settled({ best, limit }: Attempts, structure: Structure): boolean {
  if (limit || !best) return !!limit;
  return isSolved(best) || best.status === "unbounded" || (best.status === "infeasible" && structure.linearConstraints);
}

function tryCandidates(attempts: Attempts, structure: Structure, start: Float64Array): void {
  const { nlp } = attempts;
  const { warmStart } = nlp;
  let tooLarge: LimitError | undefined;
  for (const { method, settings, from, share } of candidates(attempts, structure)) {
    if (methods[method].refusal?.(structure)) continue;
    attempts.startFrom(from === "best" && attempts.best ? attempts.best.x : start);
    if (from === "start") nlp.warmStart = warmStart;
    try {
      const iterations = Math.max(100, Math.ceil(share * attempts.iterationsLeft));
      attempts.run(method, runnerOf(method, settings), iterations, share < 1 ? PATIENCE : undefined);
    } catch (error) {
      if (error instanceof LimitError && "kind" in attempts.problem) tooLarge = error;
      else if (!(error instanceof Refusal)) throw error;
    }
    if (settled(attempts, structure)) return;
  }
  if (!attempts.best && tooLarge) throw tooLarge;
}

/**
 * A tiny model that has shown negative curvature may well have a better local minimum, and a method of another kind
 * finds it often enough to be worth a fraction of a millisecond. Users' own functions may be costly, and are spared.
 */
function seekSecondOpinion(attempts: Attempts, structure: Structure, start: Float64Array): void {
  const { best: first, problem, options, nlp } = attempts;
  const tiny = nlp.n <= TINY && nlp.m <= 10 * TINY && !methods["nonmonotone-sqp"].refusal?.(structure);
  if (!first || !isSolved(first) || !attempts.nonconvex || !tiny || options.warmStart || !("kind" in problem)) return;
  attempts.startFrom(start);
  const second = attempts.run("nonmonotone-sqp", runnerOf("nonmonotone-sqp"), SECOND_OPINION_ITERATIONS);
  const lower = second.objective < first.objective - 1e-6 * Math.max(1, Math.abs(first.objective));
  attempts.best =
    second.status === "optimal" && (lower || first.status !== "optimal") && attempts.best === second ? second : first;
}

export function runAuto(attempts: Attempts, structure: Structure): void {
  const start = attempts.nlp.start.toArray();
  if (!structure.quadraticProgram || !runQpPlan(attempts, structure)) tryCandidates(attempts, structure, start);
  if (!attempts.limit) seekSecondOpinion(attempts, structure, start);
  const { exactHessian } = structure;
  const last = attempts.best?.method ?? "";
  const method = last === "truncated-newton" || (last === "nonmonotone-sqp" && !exactHessian) ? last : "interior-point";
  if (!attempts.limit) leaveSaddles(attempts, method, runnerOf(method));
}
