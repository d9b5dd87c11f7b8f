// The outer iteration that the matrix-free Newton methods share: a point with its gradient, and the search from it.
import type { Operator } from "../../../linalg/sparse/csc.js";
import { operatorOf } from "../../../linalg/krylov/map.js";
import type { Vector } from "../../../linalg/vectors/vector.js";
import type { Nlp } from "../../../model/nlp.js";
import { FirstOrder } from "../../../parts/first-order.js";
import { Headway } from "../../../parts/headway.js";
import { backtrack, interpolate } from "../../../parts/line-search.js";
import type { Iterate, Monitor } from "../../../parts/monitor.js";
import { SlackForm } from "../../../parts/slack-form.js";

const SUFFICIENT_DECREASE = 1e-4;
/** A change in f below this, relative to max(1, |f|), may be rounding error. The gradient then judges the step. */
const NOISE = 1e-11;
/** No first trial is farther away than this times max(1, ‖x‖∞). */
const REACH = 1e3;
/** A full step that gains more than this of what the slope promises is lengthened. On a quadratic it gains half. */
const STEEP = 0.6;
/** Down to this fraction of the first trial, steps are halved. */
const GENTLE = 0.1;
const MAX_DOUBLINGS = 80;
/** The shortest trial, as a fraction of the first. */
const SHORTEST = 1e-40;

/** The path x + t·s + √t·d for t > 0, and the decrease per unit of t that it promises. */
interface Path {
  s: Vector;
  d?: Vector;
  slope: number;
}

export class Descent {
  at: FirstOrder;
  /** The Hessian there. There are no rows, so `constraints` is empty and serves for their multipliers. */
  readonly hessian: Operator;
  /** The last t. */
  step: number | undefined;
  /** The change in f that the last step made. */
  change = NaN;
  private trial: FirstOrder;
  private readonly monitor: Monitor;
  private readonly headway = new Headway({ error: 0.9, objective: 1e-14 });

  /** Ends the run if the start cannot be used. `fallsBack` allows steps of steepest descent. */
  constructor(
    given: Nlp,
    outer: Monitor,
    private readonly fallsBack: boolean,
  ) {
    // The only bounds are those of fixed variables, and the only rows have none.
    const form = given.m > 0 || given.lower.max() > -Infinity ? new SlackForm(given) : undefined;
    const nlp = form ?? given;
    this.monitor = form ? outer.through(form) : outer;
    [this.at, this.trial] = [new FirstOrder(nlp), new FirstOrder(nlp)];
    this.hessian = operatorOf((v, out) => nlp.hessianProduct(this.at.x, 1, this.at.constraints, v, out));
    if (!this.at.evaluate() || !this.at.differentiate()) this.monitor.stopAtBadStart(this.iterate());
  }

  /** `curvature` is the size of any negative curvature that is known, which keeps a ridge point from being proposed. */
  continues(curvature = 0): boolean {
    return this.monitor.continues(this.iterate(curvature));
  }

  giveUp(): void {
    this.monitor.stop("no-headway", "no step lowers the objective", this.iterate());
  }

  private iterate(curvature = 0): Iterate {
    const { x, constraints: y, objective, gradient } = this.at;
    return { x, y, objective, violation: 0, stationarity: Math.max(gradient.normInf(), curvature), step: this.step };
  }

  /** Whether many steps have brought nothing that rounding could not explain. */
  get stagnant(): boolean {
    return this.headway.stalled;
  }

  /** Moves along x + t·s. Departure: if no t lowers f, s becomes −g with the size of x. False if nothing does. */
  searchLine(s: Vector): boolean {
    const { x, gradient: g } = this.at;
    const lowers = () => this.search({ s, slope: g.dot(s) });
    if (lowers()) return true;
    s.affine(-Math.max(1, x.normInf()) / g.normInf(), g);
    if (!this.fallsBack || !lowers()) return false;
    this.monitor.helpedBy("steepest descent");
    return true;
  }

  /** Moves along x + α²·s + α·d, where dᵀHd = curvature < 0 and gᵀd ≤ 0. */
  searchCurve(s: Vector, d: Vector, curvature: number): boolean {
    return this.search({ s, d, slope: this.at.gradient.dot(s) + curvature / 2 });
  }

  private place({ s, d }: Path, t: number): Vector {
    const x = this.trial.x.combine(1, this.at.x, t, s);
    return d ? x.axpy(Math.sqrt(t), d) : x;
  }

  private search(path: Path): boolean {
    const { at, trial } = this;
    const { s, d, slope } = path;
    if (!(slope < 0 && slope > -Infinity)) return false;
    const reach = REACH * Math.max(1, at.x.normInf());
    const noise = NOISE * Math.max(1, Math.abs(at.objective));
    const first = Math.min(1, reach / s.normInf(), d ? (reach / d.normInf()) ** 2 : 1);
    let change = NaN;
    let moved = false;
    // A parabola fitted to a steep wall gives far too short a step, so the first few are halved.
    const shrink = (t: number) => interpolate(t, change, slope, t > GENTLE * first ? 0.5 : 0.1);
    backtrack({ first, smallest: SHORTEST * first, shrink }, (t, count) => {
      if (this.place(path, t).equals(at.x)) return true;
      const finite = trial.evaluate();
      const needed = SUFFICIENT_DECREASE * t * slope;
      change = trial.objective - at.objective;
      if (Math.abs(change) <= noise) {
        change = trial.differentiate() ? this.changeByGradients(path, t) : NaN;
        moved = change <= needed;
      } else if (change <= needed && finite) {
        if (count === 0 && change < STEEP * t * slope) t = this.lengthen(path, t);
        moved = trial.differentiate();
      }
      if (moved) this.accept(t, change);
      return moved;
    });
    return moved;
  }

  /** The change in f by the trapezoidal rule, which keeps its digits when a difference of values has none. */
  private changeByGradients({ s, d }: Path, t: number): number {
    const along = (v: Vector) => (this.at.gradient.dot(v) + this.trial.gradient.dot(v)) / 2;
    return t * along(s) + (d ? Math.sqrt(t) * along(d) : 0);
  }

  /** Doubles the step while f falls, and leaves the best point in `trial`. */
  private lengthen(path: Path, t: number): number {
    const { trial } = this;
    const factor = path.d ? 4 : 2;
    for (let trials = 0; trials < MAX_DOUBLINGS; trials++, t *= factor) {
      const next = trial.nlp.objective(this.place(path, factor * t));
      if (!(next < trial.objective && next > -Infinity)) break;
      trial.objective = next;
    }
    this.place(path, t);
    return t;
  }

  private accept(t: number, change: number): void {
    [this.at, this.trial] = [this.trial, this.at];
    this.step = t;
    this.change = change;
    this.headway.stalls(this.at.gradient.normInf(), this.at.objective);
  }
}
