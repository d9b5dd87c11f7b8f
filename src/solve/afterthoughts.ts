// What `auto` still tries once it has a solution. Each keeps that solution unless it finds a better one.
import { Vector } from "../linalg/vector.js";
import type { Structure } from "../model/structure.js";
import { SlackForm } from "../parts/slack-form.js";
import { scoped } from "../wasm/arena.js";
import type { Attempts, Outcome } from "./attempts.js";
import { methods, runnerOf } from "./method-table.js";
import { isSolved } from "./result.js";

const TINY = 60;
const SECOND_OPINION_ITERATIONS = 60;
/** An objective whose slopes are all below this is too small for the tolerance, which is absolute below 1. */
const SMALL_SLOPE = 1e-3;
const PROBE = 1e-4;
const MAGNIFIED_ITERATIONS = 500;

/** The steepest slope of f that the solve has met: at its end, or between its start and its end. */
function slopeSeen({ nlp, firstObjective }: Attempts, end: Outcome, moved: number, gradient: Vector): number {
  const secant = moved > 0 ? Math.abs((firstObjective ?? end.objective) - end.objective) / moved : 0;
  if (secant >= SMALL_SLOPE) return secant;
  nlp.gradient(Vector.from(end.x), gradient);
  return Math.max(secant, gradient.normInf());
}

/** Whether f falls along a short step of steepest descent, which it does not at an unconstrained minimum. */
function stillFalls({ nlp }: Attempts, end: Outcome, gradient: Vector): boolean {
  const x = Vector.from(end.x);
  x.axpy((-PROBE * Math.max(1, x.normInf())) / gradient.normInf(), gradient).project(x, nlp.lower, nlp.upper);
  return x.isFinite() && nlp.objective(x) < end.objective;
}

/** Solves once more with the objective scaled up, if it is so small that almost any point would pass for optimal. */
export function magnifySmallObjective(attempts: Attempts, start: Float64Array): void {
  const { best: first, nlp, check } = attempts;
  if (!first || !isSolved(first) || check.constantObjective) return;
  const slope = scoped(() => {
    const gradient = new Vector(nlp.n);
    const moved = start.reduce((largest, value, j) => Math.max(largest, Math.abs(value - first.x[j])), 0);
    const seen = slopeSeen(attempts, first, moved, gradient);
    // Slopes are also small after a start near the solution.
    return seen < SMALL_SLOPE && ((moved >= 1 && seen < SMALL_SLOPE / 10) || stillFalls(attempts, first, gradient))
      ? seen
      : undefined;
  });
  if (!slope) return;
  attempts.startFrom(first.x);
  const run = runnerOf("interior-point");
  const second = attempts.run(
    "interior-point",
    (nlp, monitor) => {
      const form = new SlackForm(nlp, { objectiveScale: Math.min(1e20, 1 / slope) });
      run(form, monitor.through(form));
    },
    MAGNIFIED_ITERATIONS,
  );
  const settled = isSolved(second) || second.status === "unbounded";
  attempts.best = settled && second.objective < first.objective ? second : first;
}

/**
 * A tiny model that has shown negative curvature may well have a better local minimum, and a method of another kind
 * finds it often enough to be worth a fraction of a millisecond. Users' own functions may be costly, and are spared.
 */
export function seekSecondOpinion(attempts: Attempts, structure: Structure, start: Float64Array): void {
  const { best: first, problem, options, nlp } = attempts;
  const name = "nonmonotone-sqp";
  const tiny = nlp.n <= TINY && nlp.m <= 10 * TINY && !methods[name].refusal?.(structure);
  if (!first || !isSolved(first) || !attempts.nonconvex || !tiny || options.warmStart || !("kind" in problem)) return;
  attempts.startFrom(start);
  const second = attempts.run(name, runnerOf(name), SECOND_OPINION_ITERATIONS);
  const margin = 1e-6 * Math.max(1, Math.abs(first.objective));
  const better = second.objective < first.objective + (first.status === "optimal" ? -margin : margin);
  attempts.best = second.status === "optimal" && better ? second : first;
}
