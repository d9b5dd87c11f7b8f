// Runs methods one after another within the user's limits, has each ending checked, and keeps the best outcome.
import { Vector } from "../linalg/vector.js";
import type { Nlp, OriginalNlp } from "../model/nlp.js";
import type { ProblemBase } from "../model/problem.js";
import {
  Monitor,
  Run,
  type Ending,
  type Point,
  type Progress,
  type RunOptions,
  type Status,
} from "../parts/monitor.js";
import { scoped } from "../wasm/arena.js";
import { Check, type Grade } from "./check.js";
import type { Clock } from "./clock.js";
import { conflict, fault, runaway } from "./diagnosis.js";
import type { CheckedOptions } from "./options.js";
import { isSolved, standing, type Residuals } from "./result.js";

/** A checked point of the minimization that methods see, with what may be said of it. */
export interface Outcome {
  readonly status: Status;
  readonly message: string;
  readonly method: string;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly z: Float64Array;
  readonly objective: number;
  readonly residuals: Residuals;
  readonly feasible: boolean;
  /** Whether the method has ruled out negative curvature here. */
  readonly curvatureChecked: boolean;
}

export type Runner = (nlp: Nlp, monitor: Monitor) => void;

const MESSAGES: Record<Status, string> = {
  optimal: "the optimality conditions hold within the tolerance",
  acceptable: "the optimality conditions nearly hold, but not within the tolerance",
  infeasible: "the constraints conflict",
  unbounded: "the objective improves without limit",
  "iteration-limit": "the iteration limit was reached",
  "time-limit": "the time limit was reached",
  cancelled: "the run was cancelled",
  "evaluation-error": "a function or derivative is not finite",
  stalled: "the method can make no further progress",
};

const rank = (outcome: Outcome) => standing(outcome, outcome.feasible);

function isBetter(a: Outcome, b: Outcome): boolean {
  if (rank(a) !== rank(b)) return rank(a) < rank(b);
  if (!a.feasible) return a.residuals.violation < b.residuals.violation;
  const margin = a.status === b.status ? 0 : 1e-4 * Math.max(1, Math.abs(b.objective));
  return a.objective < b.objective + (a.status === "optimal" ? margin : -margin);
}

export class Attempts {
  readonly tried: string[] = [];
  /** Remarks for the message of a solution. */
  readonly notes: string[] = [];
  iterations = 0;
  /** Whether a method has met negative curvature. */
  nonconvex = false;
  /** The objective at the first iterate of all. */
  firstObjective: number | undefined;
  best: Outcome | undefined;
  /** The user's limit that ended the last attempt, if one did. */
  limit: "iteration-limit" | "time-limit" | "cancelled" | undefined;
  /** Told of each iterate, with the multipliers of the minimization. */
  observer: ((progress: Progress, y: Vector) => void) | undefined;

  constructor(
    readonly problem: ProblemBase,
    readonly nlp: OriginalNlp,
    readonly options: CheckedOptions,
    readonly clock: Clock,
    readonly check = new Check(nlp, options.tolerance),
  ) {}

  get iterationsLeft(): number {
    return this.options.maxIterations - this.iterations;
  }

  /** Makes later attempts start at x, warm if its multipliers are given. */
  startFrom(x: ArrayLike<number>, duals?: { y: ArrayLike<number>; z: ArrayLike<number> }): void {
    this.nlp.start.load(x);
    this.nlp.warmStart = duals && { y: Vector.from(duals.y), z: Vector.from(duals.z) };
  }

  /** Runs one method for at most `iterations`, or `patience` without headway, and returns its own outcome. */
  run(method: string, runner: Runner, iterations = Infinity, patience?: number): Outcome {
    const { nlp, check, clock } = this;
    const outcome = scoped(() => {
      /** The grade of the point that the check still describes, if that was a proposal. */
      let latest: Grade | undefined;
      const run = new Run(
        {
          tolerance: this.options.tolerance,
          maxIterations: Math.min(iterations, this.iterationsLeft),
          grade: (point) => (latest = check.gradeSolution(point)),
          patience,
          feasibilityOnly: check.constantObjective,
          provesConflict: (point) => {
            latest = undefined;
            return !check.grade(point) && conflict(this.problem, check) !== undefined;
          },
          report: this.reporter(method),
        },
        () => ({ x: new Vector(nlp.n), y: new Vector(nlp.m) }),
      );
      const interruption = clock.watch(() => scoped(() => runner(nlp, new Monitor(run))));
      this.iterations += run.iterations;
      this.nonconvex ||= run.nonconvex;
      this.firstObjective ??= run.firstObjective;
      const ending: Ending = interruption ? { reason: interruption } : (run.ending ?? { reason: "stalled" });
      if (ending.reason === "cancelled" || ending.reason === "time-limit") this.limit = ending.reason;
      else if (this.iterationsLeft <= 0) this.limit = "iteration-limit";
      return clock.unwatched(() => this.judge(method, run, ending, latest));
    });
    if (this.tried.at(-1) !== method) this.tried.push(method);
    if (!this.best || isBetter(outcome, this.best)) this.best = outcome;
    return outcome;
  }

  /** The best outcome. If it settles nothing, it bears the limit that ended the search. */
  conclusion(): Outcome {
    const { best, limit } = this;
    if (!best) throw new Error("no method has run");
    if (isSolved(best)) return { ...best, message: [best.message, ...this.notes].join("; ") };
    const settled = best.status === "infeasible" || best.status === "unbounded";
    if (settled || best.status === "evaluation-error") return best;
    // A method that has used up only its share of the iterations has not met the user's limit.
    const status = limit ?? "stalled";
    return status === best.status ? best : { ...best, status, message: MESSAGES[status] };
  }

  private reporter(method: string): RunOptions["report"] {
    const { onIteration } = this.options;
    const { observer } = this;
    if (!onIteration && !observer) return undefined;
    const sign = this.problem.sense === "maximize" ? -1 : 1;
    return (iteration, { violation, stationarity, step, barrier, phase }, point, objective) => {
      const progress = {
        iteration: this.iterations + iteration,
        method,
        objective: sign * objective,
        violation,
        stationarity,
        step,
        barrier,
        phase,
        seconds: this.clock.seconds,
        x: point.x.toArray(),
      };
      observer?.(progress, point.y);
      return onIteration?.(progress);
    };
  }

  private judge(method: string, run: Run, { reason, message, point }: Ending, latest?: Grade): Outcome {
    const { check, problem, nlp } = this;
    const outcome = (status: Status, text = MESSAGES[status]): Outcome => ({
      status,
      message: [text, ...run.notes].join("; "),
      method,
      x: check.at.x.toArray(),
      y: check.y.toArray(),
      z: check.z.toArray(),
      objective: check.at.objective,
      residuals: check.residuals,
      feasible: check.feasible,
      curvatureChecked: run.curvatureChecked,
    });
    const start = (): Point => ({ x: nlp.start, y: new Vector(nlp.m) });

    if (reason === "converged" && latest) return outcome(latest);
    if (nlp.differenced && (reason === "time-limit" || reason === "cancelled")) {
      check.measureValues(run.best.point ?? start());
      return outcome(reason);
    }
    let claimed: Outcome | undefined;
    if (point) {
      const claim = reason === "infeasible" ? conflict : reason === "unbounded" ? runaway : undefined;
      if (claim) check.grade(point);
      const evidence = claim?.(problem, check);
      if (evidence) claimed = outcome(reason as Status, evidence);
      else if (reason !== "unbounded") {
        const grade = check.gradeSolution(point);
        if (grade) return outcome(grade);
      }
    }
    if (reason === "evaluation-error") {
      check.grade(point ?? start());
      const text = fault(problem, check) ?? message;
      if (run.best.point) check.grade(run.best.point);
      return outcome(reason, text);
    }
    if (claimed?.status === "unbounded") return claimed;
    const grade = run.closest.point && reason !== "cancelled" ? check.gradeSolution(run.closest.point) : undefined;
    if (grade && !(claimed && !nlp.linearRows.includes(0))) return outcome(grade);
    if (claimed) return claimed;
    check.grade(run.best.point ?? start());
    if (reason === "infeasible" || reason === "unbounded") {
      return outcome(
        "stalled",
        `${message ?? MESSAGES[reason]}, but the check cannot confirm that the problem is ${reason}`,
      );
    }
    return outcome(reason === "converged" ? "stalled" : reason, message);
  }
}
