// Limits, progress, the best point so far, and the decision to stop: the same for every method.
import type { Vector } from "../linalg/vector.js";
import { poll } from "../wasm/host.js";
import { Headway } from "./headway.js";

/** How a solve ended. Only `optimal` and `acceptable` come with a solution. */
export type Status =
  | "optimal"
  | "acceptable"
  | "infeasible"
  | "unbounded"
  | "iteration-limit"
  | "time-limit"
  | "cancelled"
  | "evaluation-error"
  | "stalled";

/** Variables and constraint multipliers, signed so that ∇f + Jᵀy − z = 0. The check derives z. */
export interface Point {
  readonly x: Vector;
  readonly y: Vector;
}

/** A method's point with its own measures of it, in its own form and scale. */
export interface Iterate extends Point {
  readonly objective: number;
  readonly violation: number;
  /** The dual error, complementarity included. With `violation` at most the tolerance, the point is proposed. */
  readonly stationarity: number;
  /** The step length or trust radius that led here. */
  readonly step?: number;
  /** The barrier or penalty parameter. */
  readonly barrier?: number;
  /** A word for an iteration outside the main loop, such as "restoration". */
  readonly phase?: string;
}

/** What `onIteration` is told. `objective` and `x` are in the user's terms, the errors in the method's. */
export interface Progress {
  /** 0 at the starting point. */
  readonly iteration: number;
  readonly method: string;
  readonly objective: number;
  readonly violation: number;
  readonly stationarity: number;
  readonly step?: number;
  readonly barrier?: number;
  readonly phase?: string;
  readonly seconds: number;
  readonly x: Float64Array;
}

/** The way back from a reformulated problem to the one it was made from. */
export interface Reformulation {
  /** The result may be overwritten by the next call. */
  recover(point: Point): Point;
  recoverObjective(objective: number): number;
}

/** Why a run ended. "converged" is a proposal, of which the final check makes a status. */
export interface Ending {
  readonly reason: "converged" | Exclude<Status, "optimal" | "acceptable">;
  readonly message?: string;
  /** The point that the reason is about, in the terms of the problem that the run was started on. */
  readonly point?: Point;
}

export interface RunOptions {
  readonly tolerance: number;
  readonly maxIterations: number;
  /** Judges a point on the original problem. Without one, the method's own measures decide. */
  readonly grade?: (point: Point) => "optimal" | "acceptable" | undefined;
  /** Whether the objective is constant, so that every feasible point is optimal, with multipliers of 0. */
  readonly feasibilityOnly?: boolean;
  /** Whether the check would confirm "infeasible" at this point. */
  readonly provesConflict?: (point: Point) => boolean;
  /** Ends the run after this many iterations without headway, so that another method can take over. */
  readonly patience?: number;
  /** Told of each iterate; `false` cancels the run. */
  readonly report?: (iteration: number, iterate: Iterate, point: Point, objective: number) => unknown;
}

/** Below this objective, or beyond this size of x, a feasible run has diverged. */
const DIVERGED = 1e20;
/** A method's own errors at or below this are close enough to be worth keeping. */
const NEAR = 1e-3;
const ACCEPTABLE = 1e-6;
/** A run that has been acceptable for this many iterations without halving its error ends there. */
const PATIENCE = 15;

/** A copy of the point with the least score so far. */
class Incumbent {
  private rank = Infinity;
  private score = Infinity;
  private held = false;

  constructor(private readonly copy: Point) {}

  get point(): Point | undefined {
    return this.held ? this.copy : undefined;
  }

  beatenBy(rank: number, score: number): boolean {
    return rank < this.rank || (rank === this.rank && score <= this.score);
  }

  keep(point: Point, rank = 0, score = 0): Point {
    this.copy.x.copy(point.x);
    this.copy.y.copy(point.y);
    this.rank = rank;
    this.score = score;
    this.held = true;
    return this.copy;
  }
}

/** The state of one run, in the terms of the problem that it was started on. */
export class Run {
  /** Iterations completed. */
  iterations = 0;
  ending: Ending | undefined;
  /** Remarks for the result's message, such as that a solution is only local. */
  readonly notes: string[] = [];
  /** The feasible point of least objective, or else the point of least violation. */
  readonly best: Incumbent;
  /** The point nearest to first-order optimality. */
  readonly closest: Incumbent;
  readonly last: Incumbent;
  readonly headway: Headway | undefined;
  /** Set by a method that knows there is no negative curvature where it ends, as on a convex problem. */
  curvatureChecked = false;
  /** Set by a method that has met negative curvature on its way, so that there may be other local minima. */
  nonconvex = false;
  firstObjective: number | undefined;
  started = false;
  stagnant = 0;
  stagnantError = Infinity;

  /** `blank` makes a point of the problem's size. */
  constructor(
    readonly options: RunOptions,
    blank: () => Point,
  ) {
    this.best = new Incumbent(blank());
    this.closest = new Incumbent(blank());
    this.last = new Incumbent(blank());
    this.headway = options.patience ? new Headway(options.patience) : undefined;
  }
}

/** A method's view of a run. Its loop is `while (monitor.continues(iterate)) { … }`, left early by `stop`. */
export class Monitor {
  constructor(
    readonly run: Run,
    /** From the method's form outwards. */
    private readonly forms: readonly Reformulation[] = [],
  ) {}

  /**
   * A monitor for a subproblem whose points look like `shape`. It reports nothing, and trusts the method's own
   * measures; read `run.ending` afterwards. The time limit still holds, as it interrupts by an exception.
   */
  static inner(shape: Point, tolerance: number, maxIterations: number): Monitor {
    return new Monitor(new Run({ tolerance, maxIterations }, () => ({ x: shape.x.clone(), y: shape.y.clone() })));
  }

  get tolerance(): number {
    return this.run.options.tolerance;
  }

  get iterations(): number {
    return this.run.iterations;
  }

  /** The same run, for a method that works on a reformulation of this monitor's problem. */
  through(form: Reformulation): Monitor {
    return new Monitor(this.run, [form, ...this.forms]);
  }

  /**
   * Call at the starting point and after each iteration. A point within the tolerance goes to the check; if that
   * disagrees the run goes on, so a method must be able to get more accurate than the tolerance.
   */
  continues(iterate: Iterate): boolean {
    const { run } = this;
    if (run.ending) return false;
    if (run.started) run.iterations++;
    run.started = true;

    const point = this.recover(iterate);
    const objective = this.forms.reduce((value, form) => form.recoverObjective(value), iterate.objective);
    run.firstObjective ??= objective;
    const error = run.options.feasibilityOnly ? iterate.violation : Math.max(iterate.violation, iterate.stationarity);
    const size = point.x.normInf();
    const feasible = iterate.violation <= Math.max(ACCEPTABLE, this.tolerance);
    if (Number.isFinite(size + objective + iterate.violation)) {
      const [rank, score] = feasible ? [0, objective] : [1, iterate.violation];
      if (run.best.beatenBy(rank, score)) run.best.keep(point, rank, score);
      if (error <= NEAR && run.closest.beatenBy(0, error)) run.closest.keep(point, 0, error);
    }

    const cancelled = run.options.report?.(run.iterations, iterate, point, objective) === false;
    if (cancelled) run.ending = { reason: "cancelled" };
    else if (this.converged(point, error)) run.ending = { reason: "converged", point: run.last.keep(point) };
    else if (objective < -DIVERGED || (size > DIVERGED && size < Infinity)) this.diverged(point, iterate, size);
    if (run.headway?.stalls(objective, iterate.violation, error)) this.stop("stalled", "the method makes no headway");
    if (!run.ending && run.iterations >= run.options.maxIterations) run.ending = { reason: "iteration-limit" };
    if (!run.ending) poll();
    return !run.ending;
  }

  /**
   * Ends the run. `message` says why in a few plain words. The check verifies the claim on `point`:
   * - "infeasible": x minimizes some measure of violation, and y holds that problem's multipliers (Jᵀy − z = 0 with
   *   y ≠ 0; the residuals of a least-squares measure, or a Farkas certificate).
   * - "unbounded": x is feasible and far out along a ray of descent.
   * - "evaluation-error": a function is not finite at x.
   * - "stalled": the point, if any, is graded in case it is good enough after all.
   */
  stop(reason: "infeasible" | "unbounded" | "evaluation-error" | "stalled", message: string, point?: Point): void {
    this.run.ending ??= { reason, message, point: point && this.run.last.keep(this.recover(point)) };
  }

  /** Ends the run before its first iterate, as a function or derivative is not finite there. */
  stopAtBadStart(point?: Point): void {
    this.stop("evaluation-error", "a function is not finite at the start", point);
  }

  /**
   * Ends the run as infeasible if the check confirms that on `point`, and tells whether it did. Costs an evaluation.
   */
  stopIfInfeasible(point: Point): boolean {
    const proved = this.run.options.provesConflict?.(this.recover(point)) ?? false;
    if (proved) this.stop("infeasible", "the constraints conflict", point);
    return proved;
  }

  /** Adds a remark to the result's message. */
  note(remark: string): void {
    if (!this.run.notes.includes(remark)) this.run.notes.push(remark);
  }

  private recover(point: Point): Point {
    return this.forms.reduce((inner, form) => form.recover(inner), point);
  }

  private converged(point: Point, error: number): boolean {
    const { run, tolerance } = this;
    const { grade } = run.options;
    if (error <= tolerance && (!grade || grade(point) === "optimal")) return true;
    if (!grade || !(error <= Math.max(NEAR, tolerance))) return false;
    if (error < run.stagnantError / 2) [run.stagnant, run.stagnantError] = [0, error];
    const patience = error <= Math.max(ACCEPTABLE, tolerance) ? PATIENCE : 4 * PATIENCE;
    return ++run.stagnant >= patience && grade(point) !== undefined;
  }

  private diverged(point: Point, iterate: Iterate, size: number): void {
    const feasible = iterate.violation <= ACCEPTABLE * Math.max(1, size);
    if (!feasible && size <= DIVERGED) return;
    const reason = feasible ? "unbounded" : "stalled";
    this.run.ending = { reason, message: "the iterates diverge", point: this.run.last.keep(point) };
  }
}
