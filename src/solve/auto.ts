// The `auto` choice: a first method by the problem's structure, and others for as long as none has settled it.
import { LimitError } from "../errors.js";
import { fillSeeded, Vector } from "../linalg/vector.js";
import { Refusal } from "../methods/method.js";
import type { Structure } from "../model/structure.js";
import { scoped } from "../wasm/arena.js";
import type { Attempts } from "./attempts.js";
import { runQpPlan } from "./auto-qp.js";
import { methods, runnerOf } from "./method-table.js";
import type { MethodName } from "./options.js";
import { magnifySmallObjective, seekSecondOpinion } from "./afterthoughts.js";
import { isSolved } from "./result.js";
import { leaveSaddles } from "./saddle.js";

interface Candidate {
  readonly method: Exclude<MethodName, "auto">;
  readonly settings?: object;
  /** The user's start, a point near it that has none of its symmetries, or the best point so far. */
  readonly from: "start" | "nearby" | "best";
  /** The share of the remaining iterations that it may use. */
  readonly share: number;
}

/** Up to this many variables and constraints, dense quasi-Newton SQP is cheap. */
const SMALL = 150;
/** Beyond this many entries per variable, products with the Hessian are cheaper than its factors. */
const DENSE_HESSIAN = 2000;
const NUDGE = 0.05;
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
    (exactHessian ? n > DENSE_HESSIAN && (nlp.hessian?.entriesAtMost?.() ?? 0) > DENSE_HESSIAN * n : !nlp.differenced);

  if (secant) yield { method: "nonmonotone-sqp", from: "start", share: 1 / 3 };
  if (hessianFree) yield { method: "truncated-newton", from: "start", share: 2 / 3 };
  yield { method: "interior-point", from: secant || hessianFree ? "best" : "start", share: 1 / 2 };
  if (small && !secant) yield { method: "nonmonotone-sqp", from: "best", share: 1 / 4 };
  if (equalities > 0) yield { method: "quadratic-penalty", from: "start", share: 1 / 3 };
  if (!unconstrained) {
    const settings = { slackReset: false, initialBarrier: options.warmStart ? undefined : 1e-4, boundPush: 1e-3 };
    yield { method: "interior-point", settings, from: "start", share: 1 / 3 };
  }
  yield { method: "interior-point", from: "nearby", share: 1 / 3 };
  if (small && !secant) yield { method: "nonmonotone-sqp", from: "start", share: 1 / 3 };
  if (equalities + inequalities > 0) {
    // A user's own function must not be called outside the bounds.
    const settings = { hessian: "auto", beyondBounds: "kind" in problem ? "evaluate" : undefined };
    yield { method: "interior-relaxation", settings, from: "best", share: 1 / 3 };
  }
  if (unconstrained) yield { method: "curvilinear-newton", from: "best", share: 1 / 3 };
  yield { method: "interior-point", from: "best", share: 1 };
}

function nearby(start: Float64Array): Float64Array {
  const offsets = scoped(() => fillSeeded(new Vector(start.length)).toArray());
  return start.map((value, j) => value + NUDGE * Math.max(1, Math.abs(value)) * offsets[j]);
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
    // Where only a derivative fails, as at the tip of a norm, a nearby start helps. Where a value does, none is due.
    const { best } = attempts;
    const faulty = best?.status === "evaluation-error";
    if (
      faulty &&
      attempts.tried.includes("interior-point") &&
      (from !== "nearby" || !Number.isFinite(best.objective + best.residuals.violation))
    )
      continue;
    attempts.startFrom(from === "best" && best ? best.x : from === "nearby" ? nearby(start) : start);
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

export function runAuto(attempts: Attempts, structure: Structure): void {
  const start = attempts.nlp.start.toArray();
  if (!structure.quadraticProgram || !runQpPlan(attempts, structure)) tryCandidates(attempts, structure, start);
  if (!attempts.limit) magnifySmallObjective(attempts, start);
  if (!attempts.limit) seekSecondOpinion(attempts, structure, start);
  const { exactHessian } = structure;
  const last = attempts.best?.method ?? "";
  const method = last === "truncated-newton" || (last === "nonmonotone-sqp" && !exactHessian) ? last : "interior-point";
  if (!attempts.limit) leaveSaddles(attempts, method, runnerOf(method));
}
