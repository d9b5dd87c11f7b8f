// The outer iteration that the matrix-free Newton methods share: a point with its gradient, and the search from it.
import type { Operator } from "../../../linalg/sparse/csc.js";
import { operatorOf } from "../../../linalg/krylov/map.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import type { Nlp } from "../../../model/nlp.js";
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
  x: Vector;
  g: Vector;
  f: number;
  /** The Hessian at x. */
  readonly hessian: Operator;
  /** The last t. */
  step: number | undefined;
  /** The change in f that the last step made. */
  change = NaN;
  private trial: Vector;
  private trialGradient: Vector;
  private readonly y = new Vector(0);
  private readonly nlp: Nlp;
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
    const nlp = (this.nlp = form ?? given);
    this.monitor = form ? outer.through(form) : outer;
    this.x = nlp.start.clone();
    [this.g, this.trial, this.trialGradient] = [new Vector(nlp.n), new Vector(nlp.n), new Vector(nlp.n)];
    this.hessian = operatorOf((v, out) => nlp.hessianProduct(this.x, 1, this.y, v, out));
    this.f = nlp.objective(this.x);
    if (!this.gradient(this.x, this.g) || !Number.isFinite(this.f)) this.monitor.stopAtBadStart(this.iterate());
  }

  /** `curvature` is the size of any negative curvature that is known, which keeps a ridge point from being proposed. */
  continues(curvature = 0): boolean {
    return this.monitor.continues(this.iterate(curvature));
  }

  giveUp(): void {
    this.monitor.stop("no-headway", "no step lowers the objective", this.iterate());
  }

  private iterate(curvature = 0): Iterate {
    const { x, y, f, step } = this;
    return { x, y, objective: f, violation: 0, stationarity: Math.max(this.g.normInf(), curvature), step };
  }

  /** Whether many steps have brought nothing that rounding could not explain. */
  get stagnant(): boolean {
    return this.headway.stalled;
  }

  /** Moves along x + t·s. Departure: if no t lowers f, s becomes −g with the size of x. False if nothing does. */
  searchLine(s: Vector): boolean {
    const { x, g } = this;
    const lowers = () => this.search({ s, slope: g.dot(s) });
    if (lowers()) return true;
    s.affine(-Math.max(1, x.normInf()) / g.normInf(), g);
    if (!this.fallsBack || !lowers()) return false;
    this.monitor.helpedBy("steepest descent");
    return true;
  }

  /** Moves along x + α²·s + α·d, where dᵀHd = curvature < 0 and gᵀd ≤ 0. */
  searchCurve(s: Vector, d: Vector, curvature: number): boolean {
    return this.search({ s, d, slope: this.g.dot(s) + curvature / 2 });
  }

  private gradient(x: Vector, out: Vector): boolean {
    this.nlp.gradient(x, out);
    return out.isFinite();
  }

  private place({ s, d }: Path, t: number): Vector {
    this.trial.combine(1, this.x, t, s);
    return d ? this.trial.axpy(Math.sqrt(t), d) : this.trial;
  }

  private search(path: Path): boolean {
    const { s, d, slope } = path;
    if (!(slope < 0 && slope > -Infinity)) return false;
    const reach = REACH * Math.max(1, this.x.normInf());
    const noise = NOISE * Math.max(1, Math.abs(this.f));
    const first = Math.min(1, reach / s.normInf(), d ? (reach / d.normInf()) ** 2 : 1);
    let change = NaN;
    let moved = false;
    // A parabola fitted to a steep wall gives far too short a step, so the first few are halved.
    const shrink = (t: number) => interpolate(t, change, slope, t > GENTLE * first ? 0.5 : 0.1);
    backtrack({ first, smallest: SHORTEST * first, shrink }, (t, trial) => {
      if (this.place(path, t).equals(this.x)) return true;
      let value = this.nlp.objective(this.trial);
      const needed = SUFFICIENT_DECREASE * t * slope;
      change = value - this.f;
      if (Math.abs(change) <= noise) {
        change = this.gradient(this.trial, this.trialGradient) ? this.changeByGradients(path, t) : NaN;
        moved = change <= needed;
      } else if (change <= needed && value > -Infinity) {
        if (trial === 0 && change < STEEP * t * slope) [t, value] = this.lengthen(path, t, value);
        moved = this.gradient(this.trial, this.trialGradient);
      }
      if (moved) this.accept(value, t, change);
      return moved;
    });
    return moved;
  }

  /** The change in f by the trapezoidal rule, which keeps its digits when a difference of values has none. */
  private changeByGradients({ s, d }: Path, t: number): number {
    const along = (v: Vector) => (this.g.dot(v) + this.trialGradient.dot(v)) / 2;
    return t * along(s) + (d ? Math.sqrt(t) * along(d) : 0);
  }

  /** Doubles the step while f falls, and leaves the best point in `trial`. */
  private lengthen(path: Path, t: number, value: number): [t: number, value: number] {
    const factor = path.d ? 4 : 2;
    for (let trials = 0; trials < MAX_DOUBLINGS; trials++) {
      const next = this.nlp.objective(this.place(path, factor * t));
      if (!(next < value && next > -Infinity)) break;
      t *= factor;
      value = next;
    }
    this.place(path, t);
    return [t, value];
  }

  private accept(value: number, t: number, change: number): void {
    [this.x, this.trial] = [this.trial, this.x];
    [this.g, this.trialGradient] = [this.trialGradient, this.g];
    this.f = value;
    this.step = t;
    this.change = change;
    this.headway.stalls(this.g.normInf(), value);
  }
}
