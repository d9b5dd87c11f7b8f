// A line search on Fletcher's exact penalty function φ(x) = f(x) + y(x)ᵀc(x) + ½σ‖c(x)‖², where y(x) is the
// least-squares multiplier. M. J. D. Powell and Y. Yuan, Mathematical Programming 35 (1986), sections 2 and 5.
import type { Vector } from "../linalg/vectors/vector.js";
import { atMost, backtrack, interpolate } from "./line-search.js";

/** f, c and the y that minimizes ‖∇f + Jᵀy‖₂, at one point. */
export interface FletcherPoint {
  readonly objective: number;
  readonly constraints: Vector;
  readonly multipliers: Vector;
}

/** A direction d with Jd = −c. */
interface FletcherDirection {
  /** ∇fᵀd */
  readonly slope: number;
  /** dᵀBd, for the model Hessian B that gave d. */
  readonly curvature: number;
  /** The first trial step, and the bound below which none is tried. */
  readonly first: number;
  readonly smallest: number;
  /** A value of ‖c‖₂ that is no more than rounding. It leaves σ alone. */
  readonly negligible: number;
}

const LEAST_SHRINK = 0.05;
const MOST_SHRINK = 0.5;

export class FletcherMerit {
  /** Whether the last step lowered φ by more than rounding. */
  decreased = true;

  /** `penalty` is the first σ, which never falls. `armijo` is below ½. A search gives up after `mostTrials`. */
  constructor(
    public penalty: number,
    private readonly armijo: number,
    private readonly mostTrials = Infinity,
  ) {}

  value({ objective, constraints: c, multipliers }: FletcherPoint): number {
    return objective + multipliers.dot(c) + 0.5 * this.penalty * c.dot(c);
  }

  /** The accepted step, or 0. `evaluate` gives the point at a trial step, or nothing outside the functions' domain. */
  search(from: FletcherPoint, d: FletcherDirection, evaluate: (alpha: number) => FletcherPoint | undefined): number {
    const c = from.constraints;
    const squared = c.dot(c);
    const weighted = from.multipliers.dot(c);
    let [change, slope, trials] = [NaN, NaN, 0];
    const shrink = (alpha: number) =>
      trials < this.mostTrials ? interpolate(alpha, change, slope, LEAST_SHRINK, MOST_SHRINK) : 0;

    return backtrack({ first: d.first, smallest: d.smallest, shrink }, (alpha) => {
      trials++;
      change = NaN;
      const to = evaluate(alpha);
      if (!to) return false;
      // y is interpolated along the trial step, so the slope needs no second derivatives, but depends on α (2.4).
      const unpenalized = d.slope - weighted + (to.multipliers.dot(c) - weighted) / alpha;
      if (squared > d.negligible ** 2) this.raisePenalty(unpenalized, d.curvature, squared);
      slope = Math.min(0, unpenalized - this.penalty * squared);
      const before = this.value(from);
      change = this.value(to) - before;
      this.decreased = !atMost(0, change, before);
      return atMost(change, this.armijo * alpha * slope, before); // (2.11)
    });
  }

  /** (2.7) and (2.8). */
  private raisePenalty(unpenalized: number, curvature: number, squared: number): void {
    const needed = Math.max(-2 * curvature, curvature + 2 * unpenalized) / squared;
    if (needed > this.penalty && needed < Infinity) this.penalty = Math.max(2 * this.penalty, needed);
  }
}
