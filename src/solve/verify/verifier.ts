// Makes an outcome of the way a run ended, by checking its points on the user's problem.
import { Vector } from "../../linalg/vectors/vector.js";
import type { Ending, Opinion, Point, Reason, Reformulation, Status } from "../../parts/monitor.js";
import { currentArena } from "../../wasm/arena.js";
import type { Sizes } from "../prepare/sizes.js";
import type { Task } from "../prepare/task.js";
import { isSolved } from "../result.js";
import { Check } from "./check.js";
import { ConeCheck } from "./cone-check.js";
import { lowerPointBeside, lowerPointBeyond } from "./descent.js";
import { conflict, fault, runaway } from "./evidence.js";
import { MESSAGES, type Outcome } from "./outcome.js";

/** The status that each reason claims, if its point is no solution. */
const CLAIMS: Record<Reason, Status> = {
  converged: "stalled",
  "no-headway": "stalled",
  conflict: "infeasible",
  diverging: "unbounded",
  fault: "evaluation-error",
  "out-of-budget": "iteration-limit",
  "time-limit": "time-limit",
  cancelled: "cancelled",
};
const ON_PLATEAU = "some variables have moved to where the objective does not depend on them";
const UNCHANGED: Reformulation = { recover: (point) => point, recoverObjective: (value) => value };
/** A stalled run that is this near to stationary may be closing in on a point where constraints touch. */
const CLOSING = 1e-3;

export class Verifier {
  /** The opinion of the point that the check still describes, if that was a proposal. */
  private latest: Opinion | undefined;
  private made: Check | undefined;
  private readonly inArena = currentArena();

  /** The run has these revised `sizes`, if any, and `form` maps its points to the user's units. */
  constructor(
    private readonly task: Task,
    private readonly sizes?: Sizes,
    private readonly form = UNCHANGED,
  ) {}

  get check(): Check {
    const { task } = this;
    const Kind = task.structure.cones ? ConeCheck : Check;
    return (this.made ??= this.inArena(
      () =>
        new Kind(task.nlp, this.sizes ?? task.sizes, task.presolved, task.options.tolerance, task.options.acceptable),
    ));
  }

  /** `highest` is the largest objective that the run has seen. */
  judge(point: Point, highest: number): Opinion {
    const { check, form } = this;
    check.note(form.recoverObjective(highest));
    return (this.latest = check.judge(form.recover(point)));
  }

  provesConflict(point: Point): boolean {
    return this.evidence("infeasible", point) !== undefined;
  }

  /** Unless it is a conflict or a fault, the check describes the outcome's point afterwards. */
  outcomeOf({
    reason,
    message,
    point,
    best,
    closest,
    notes = [],
    highest = NaN,
  }: Pick<Ending, "reason"> & Partial<Ending>): Outcome {
    const { check } = this;
    const { nlp, sizes } = check;
    const claim = CLAIMS[reason];
    const outcome = (status: Status, text = MESSAGES[status]) =>
      this.describe(status, notes.length > 0 ? [text, ...notes].join("; ") : text);
    const orStart = (given?: Point) => (given ? this.form.recover(given) : { x: sizes.start.x, y: new Vector(nlp.m) });

    if (reason === "converged" && this.latest?.grade) return outcome(this.latest.grade);
    if (nlp.differenced && (reason === "time-limit" || reason === "cancelled")) {
      check.measureValues(orStart(best));
      return outcome(claim);
    }
    if (reason === "fault") {
      check.inspect(orStart(point), 1);
      const text = fault(this.task.problem, check) ?? message;
      if (best) check.inspect(orStart(best), 1);
      return outcome(claim, text);
    }
    const evidence = point && this.evidence(claim, point);
    const claimed = evidence ? outcome(claim, evidence) : undefined;
    // Among nonlinear constraints a conflict is local, and the run may have passed a solution on its way there.
    if (claimed && (claim === "unbounded" || !nlp.linearRows.includes(0))) return claimed;
    for (const candidate of [!claimed && claim !== "unbounded" && point, reason !== "cancelled" && closest]) {
      const grade = candidate && this.judge(candidate, highest).grade;
      if (grade) return outcome(grade);
    }
    if (claimed) return claimed;
    check.judge(orStart(best));
    if (claim !== "infeasible" && claim !== "unbounded") return outcome(claim, message);
    return outcome(
      "stalled",
      `${message ?? MESSAGES[claim]}, but the check cannot confirm that the problem is ${claim}`,
    );
  }

  /** Looks for a lower point beside the outcome just made. A point from which the objective still falls is no solution. */
  examine(outcome: Outcome, ending: Ending): Outcome {
    const { options, structure } = this.task;
    if (ending.reason === "time-limit" || ending.reason === "cancelled") return outcome;
    const closing = outcome.status === "stalled" && outcome.feasible && outcome.residuals.stationarity < CLOSING;
    // A named method that has moved without second derivatives is not charged the gradients that curvature costs.
    const curvature = options.method === "auto" || structure.exactHessian || ending.iterations <= 1;
    const lower = isSolved(outcome)
      ? lowerPointBeside(this.check, ending, curvature)
      : closing && lowerPointBeyond(this.check);
    if (!lower) return outcome;
    if (lower === "plateau") return { ...outcome, plateau: true, message: `${outcome.message}; ${ON_PLATEAU}` };
    if (closing || !lower.feasible) return { ...outcome, lower };
    return { ...outcome, lower, status: "stalled", message: "the objective still falls beside this stationary point" };
  }

  private evidence(claim: Status, point: Point): string | undefined {
    if (claim !== "infeasible" && claim !== "unbounded") return undefined;
    this.latest = undefined;
    this.check.inspect(this.form.recover(point), claim === "infeasible" ? 0 : 1);
    return (claim === "infeasible" ? conflict : runaway)(this.task.problem, this.check);
  }

  private describe(status: Status, message: string): Outcome {
    const { at, y, z, residuals, feasible, rows, sizes, yardsticks } = this.check;
    return {
      status,
      message,
      x: at.x.toArray(),
      y: y.toArray(),
      z: z.toArray(),
      objective: at.objective,
      residuals,
      feasible,
      excess: rows.violation(at.constraints, sizes.start.rows),
      margin: Math.max(1e-6 * (yardsticks.total || 0), 1e-13 * Math.abs(at.objective)),
      lower: undefined,
    };
  }
}
