// The part of `auto` for linear and quadratic programs.
import { LimitError } from "../errors.js";
import { LOCAL_ONLY } from "../methods/qp/convexity.js";
import { qpCandidates } from "../methods/qp/plan.js";
import { qpOf } from "../model/qp.js";
import type { Structure } from "../model/structure.js";
import type { Attempts } from "./attempts.js";

/** Runs the QP methods that suit the problem until one settles it or a limit is reached. False if none does. */
export function runQpPlan(attempts: Attempts, structure: Structure): boolean {
  try {
    return tryQpMethods(attempts, structure);
  } catch (error) {
    // With no constraints at all, a method that needs no factors may still succeed.
    if (error instanceof LimitError && structure.equalities + structure.inequalities + structure.bounded === 0)
      return false;
    throw error;
  }
}

function tryQpMethods(attempts: Attempts, structure: Structure): boolean {
  const candidates = qpCandidates(qpOf(attempts.nlp), structure, () => attempts.notes.push(LOCAL_ONLY));
  for (const { name, run, maxIterations } of candidates) {
    const { status } = attempts.run(name, (_nlp, monitor) => run(monitor), maxIterations);
    const settled = status === "optimal" || status === "infeasible" || status === "unbounded";
    if (settled || attempts.limit || (status === "acceptable" && name === "qp-interior-point")) return true;
  }
  return attempts.best?.status === "acceptable";
}
