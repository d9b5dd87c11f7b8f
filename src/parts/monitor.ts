// Limits, progress, the best point so far, and the decision to stop: the same for every method.
import { Vector } from "../linalg/vectors/vector.js";
import { poll } from "../wasm/host.js";
import { Headway, Milestones } from "./headway.js";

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
  /** `step` is the `stepLength` of `Progress`, and `barrier` its `barrierParameter`. */
  readonly step?: number;
  readonly radius?: number;
  readonly regularization?: number;
  readonly barrier?: number;
  readonly penalty?: number;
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
  /** The share of its direction that the last step took. */
  readonly stepLength?: number;
  /** The trust radius. */
  readonly radius?: number;
  /** The multiple of the identity that kept the last step short. */
  readonly regularization?: number;
  /** The weight μ of the barrier. */
  readonly barrierParameter?: number;
  /** The penalty parameter, as the method's paper defines it. */
  readonly penalty?: number;
  /** The first of `stepLength`, `radius` and `regularization` that the method has. */
  readonly step?: number;
  /** `barrierParameter`, or for a method without one, `penalty`. */
  readonly barrier?: number;
  /** A word for an iteration outside the main loop, such as "restoration". */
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

/** The endings that a method can claim for itself. */
type Claim = "no-headway" | "conflict" | "diverging" | "fault";

/** Why a run ended. "converged" is a proposal, of which the check makes a status. */
export type Reason = Claim | "converged" | "out-of-budget" | "time-limit" | "cancelled";

/** What a run leaves. Its points are those of the problem that it was started on. */
export interface Ending {
  readonly reason: Reason;
  readonly message?: string;
  /** The point that the reason is about. */
  readonly point?: Point;
  /** The feasible point of least objective, or else the point of least violation. */
  readonly best?: Point;
  /** The point nearest to first-order optimality. */
  readonly closest?: Point;
  readonly iterations: number;
  /** Whether the method has ruled out negative curvature at its end, and whether it met some on its way. */
  readonly convex: boolean;
  readonly nonconvex: boolean;
  /** Whether the error fell steeply at the end, as it does only at a regular solution. */
  readonly brisk: boolean;
  /** The largest objective of any iterate. */
  readonly highest: number;
  /** Remarks for the result's message, such as that a solution is only local. */
  readonly notes: readonly string[];
  /** What has run that is no part of the method's paper, such as "a restart". */
  readonly help: readonly string[];
}

/** What the check says of a point. `error` is its largest residual, in units of what an optimal point may have. */
export interface Opinion {
  readonly grade: "optimal" | "acceptable" | undefined;
  readonly error: number;
  /** Whether it is optimal only as the functions are very stiff, so that a few more iterations may be worth while. */
  readonly rough: boolean;
}

export interface RunOptions {
  readonly tolerance: number;
  readonly maxIterations: number;
  /** Judges points on the original problem. Without it, the method's own measures decide. */
  readonly check?: {
    /** `highest` is the largest objective that the run has seen. */
    judge(point: Point, highest: number): Opinion;
    provesConflict(point: Point): boolean;
  };
  /** Whether the objective is constant, so that every feasible point is optimal, with multipliers of 0. */
  readonly feasibilityOnly?: boolean;
  /** Ends the run after this many iterations without headway, so that another method can take over. */
  readonly patience?: number;
  /** Told of each iterate; `false` cancels the run. */
  readonly report?: (iteration: number, iterate: Iterate, point: Point, objective: number) => unknown;
  /** Runs the method, and tells why if it was cut short from outside. */
  readonly watch?: (work: () => void) => "time-limit" | "cancelled" | undefined;
}

/** Once the objective has fallen by this, or x has grown to it, a feasible run has diverged. */
const DIVERGED = 1e20;
/** A method's own errors at or below this are close enough to be worth keeping. */
const NEAR = 1e-3;
const ACCEPTABLE = 1e-6;
/** A run that has been acceptable for this many iterations without halving its error, or lowering the objective by
 * this share, ends there. */
const PATIENCE = 15;
const GAIN = 1e-5;
const POLISHING = 12;
const BRISK = 0.1;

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

/** The record of one run, in the terms of the problem that it was started on. */
class Run {
  /** Iterations completed, and −1 before the starting point. */
  iterations = -1;
  stopped: Pick<Ending, "reason" | "message" | "point"> | undefined;
  readonly notes: string[] = [];
  readonly help: string[] = [];
  convex = false;
  nonconvex = false;
  private readonly best: Incumbent;
  private readonly closest: Incumbent;
  private readonly last: Incumbent;
  private readonly headway: Headway | undefined;
  private readonly milestones = new Milestones();
  /** Headway among the points that are near a solution. */
  private readonly closing = new Headway({ objective: GAIN });
  private firstObjective = NaN;
  private highest = -Infinity;
  private error = NaN;
  private brisk = false;
  private polished = 0;
  private readonly checked = new Headway();

  constructor(
    readonly options: RunOptions,
    shape: Point,
  ) {
    const blank = () => new Incumbent({ x: new Vector(shape.x.length), y: new Vector(shape.y.length) });
    this.best = blank();
    this.closest = blank();
    this.last = blank();
    this.headway = options.patience ? new Headway({ patience: options.patience }) : undefined;
  }

  ending(interruption?: Reason): Ending {
    const { stopped, convex, nonconvex, brisk, highest, notes, help } = this;
    const { message, point } = (!interruption && stopped) || {};
    const reason = interruption ?? stopped?.reason ?? "no-headway";
    const [best, closest, iterations] = [this.best.point, this.closest.point, Math.max(0, this.iterations)];
    return { reason, message, point, best, closest, iterations, convex, nonconvex, brisk, highest, notes, help };
  }

  stop(reason: Reason, message?: string, point?: Point): void {
    this.stopped ??= { reason, message, point: point && this.last.keep(point) };
  }

  /** `point` and `objective` are the iterate's, on the run's own problem. */
  take(iterate: Iterate, point: Point, objective: number): void {
    const { options } = this;
    if (++this.iterations === 0) this.firstObjective = objective;
    const error = options.feasibilityOnly ? iterate.violation : Math.max(iterate.violation, iterate.stationarity);
    this.brisk = error < BRISK * this.error;
    this.error = error;
    const size = point.x.normInf();
    if (Number.isFinite(size + objective + iterate.violation)) {
      this.highest = Math.max(this.highest, objective);
      const feasible = iterate.violation <= Math.max(ACCEPTABLE, options.tolerance);
      const [rank, score] = feasible ? [0, objective] : [1, iterate.violation];
      if (this.best.beatenBy(rank, score)) this.best.keep(point, rank, score);
      if (error <= NEAR && this.closest.beatenBy(0, error)) this.closest.keep(point, 0, error);
    }

    if (options.report?.(this.iterations, iterate, point, objective) === false) return this.stop("cancelled");
    if (error <= Math.max(NEAR, options.tolerance)) this.propose(point, error, objective);
    if (objective < Math.min(0, this.firstObjective) - DIVERGED || (size > DIVERGED && size < Infinity)) {
      const feasible = iterate.violation <= ACCEPTABLE * Math.max(1, size);
      if (feasible || size > DIVERGED) this.stop(feasible ? "diverging" : "no-headway", "the iterates diverge", point);
    }
    if (this.headway?.stalls(error, NaN, this.milestones.passes(objective, iterate.violation)))
      this.stop("no-headway", "the method makes no headway");
    if (this.iterations >= options.maxIterations) this.stop("out-of-budget");
  }

  /** Shows the check a point that is within the tolerance, or that has long been as good as the method gets. */
  private propose(point: Point, error: number, objective: number): void {
    const { check, tolerance } = this.options;
    if (!check) return error <= tolerance ? this.stop("converged", undefined, point) : undefined;
    if (error > tolerance) this.closing.sees(error, objective);
    const weary = ++this.closing.idle >= (error <= Math.max(ACCEPTABLE, tolerance) ? PATIENCE : 4 * PATIENCE);
    if (error > tolerance && !weary) return;
    const opinion = check.judge(point, this.highest);
    if (opinion.grade === "optimal" && !(opinion.rough && this.polished++ < POLISHING))
      return this.stop("converged", undefined, point);
    if (this.checked.sees(opinion.error) && error <= tolerance) return void (this.closing.idle = 0);
    if (weary && (opinion.grade || error <= tolerance))
      this.stop("converged", "the check rejects what the method takes for a solution", point);
  }
}

/** A method's view of a run. Its loop is `while (monitor.continues(iterate)) { … }`, left early by `stop`. */
export class Monitor {
  private constructor(
    private readonly run: Run,
    /** From the method's form outwards. */
    private readonly forms: readonly Reformulation[] = [],
  ) {}

  /** Runs a method on a problem whose points look like `shape`, and returns how it ended. */
  static over(shape: Point, options: RunOptions, method: (monitor: Monitor) => void): Ending {
    const run = new Run(options, shape);
    const work = () => method(new Monitor(run));
    return run.ending(options.watch ? options.watch(work) : void work());
  }

  get tolerance(): number {
    return this.run.options.tolerance;
  }

  get iterations(): number {
    return Math.max(0, this.run.iterations);
  }

  get maxIterations(): number {
    return this.run.options.maxIterations;
  }

  get ended(): boolean {
    return this.run.stopped !== undefined;
  }

  /** Whether anyone is told of the iterates. If not, a method may take many between two calls, and `skip` them. */
  get watched(): boolean {
    return this.run.options.report !== undefined;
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
    if (this.ended) return false;
    let { objective } = iterate;
    for (let k = 0; k < this.forms.length; k++) objective = this.forms[k].recoverObjective(objective);
    this.run.take(iterate, this.recover(iterate), objective);
    if (!this.ended) poll();
    return !this.ended;
  }

  /** Says that the next iterate comes this many iterations after the last. */
  skip(iterations: number): void {
    this.run.iterations = Math.min(this.iterations + iterations, this.maxIterations) - 1;
  }

  /**
   * Ends the run. `message` says why in a few plain words. The check verifies the claim on `point`:
   * - "conflict": x minimizes some measure of violation, and y holds that problem's multipliers (Jᵀy − z = 0 with
   *   y ≠ 0; the residuals of a least-squares measure, or a Farkas certificate).
   * - "diverging": x is feasible and far out along a ray of descent.
   * - "fault": a function is not finite at x.
   * - "no-headway": the point, if any, is graded in case it is good enough after all.
   */
  stop(reason: Claim, message: string, point?: Point): void {
    if (!this.ended) this.run.stop(reason, message, point && this.recover(point));
  }

  /** Ends the run before its first iterate, as a function or derivative is not finite there. */
  stopAtBadStart(point?: Point): void {
    this.stop("fault", "a function is not finite at the start", point);
  }

  /** Ends the run with a conflict if the check confirms one on `point`, and tells whether it did. Costs an evaluation. */
  stopIfInfeasible(point: Point): boolean {
    const proved = this.run.options.check?.provesConflict(this.recover(point)) ?? false;
    if (proved) this.stop("conflict", "the constraints conflict", point);
    return proved;
  }

  /** Says whether negative curvature is ruled out at the present point, and whether some has been met. */
  sawCurvature(convex: boolean, nonconvex = false): void {
    this.run.convex = convex;
    this.run.nonconvex ||= nonconvex;
  }

  /** Adds a remark to the result's message. */
  note(remark: string): void {
    if (!this.run.notes.includes(remark)) this.run.notes.push(remark);
  }

  /** Owns up to a means that the method's paper does not have. A user who has named the method is told of it. */
  helpedBy(means: string): void {
    if (!this.run.help.includes(means)) this.run.help.push(means);
  }

  private recover(point: Point): Point {
    for (let k = 0; k < this.forms.length; k++) point = this.forms[k].recover(point);
    return point;
  }
}
