// Starting from an earlier solution. Not in the paper.
//
// Near the old solution μ can stay tiny, but then each bound that changes sides cuts a step short. So the first steps
// are leaps: full Newton steps, after which the bounds that were overrun are taken as active and those whose
// multipliers turned negative as inactive, as a primal-dual active-set method would have it.
import type { WarmStart } from "../../../model/bounds.js";
import { Direction, type BarrierPoint, type BarrierProblem } from "./barrier-problem.js";

const MOST_LEAPS = 8;
/** Leaps are for a start whose error is below this, and end when one would make it this many times worse. */
const LARGEST_ERROR = 50;
const LARGEST_GROWTH = 30;
/** A bound that changes sides gets a distance or multiplier of this many times √μ. */
const DECISIVE = 30;
/** A leap on the last factors lowers the error about as the last one did, and must promise this share of the tolerance. */
const CHORD = 0.1;

export class WarmPhase {
  /** Whether a factorization of this solve has had the inertia of a minimum. */
  convex = false;
  private leaps = 0;
  private firstError = NaN;
  /** The error where the present factors were made, while they have served only that leap. */
  private factoredAt = 0;
  private readonly step: Direction;

  constructor(
    private readonly problem: BarrierProblem,
    private readonly earlier: WarmStart,
  ) {
    this.step = new Direction(problem.point);
  }

  /** Sets the point from the earlier one. False if the functions are not finite there. */
  begin(): boolean {
    const { y, z } = this.earlier;
    const { point, bounds } = this.problem;
    point.y.copy(y);
    bounds.slopes(z, point.z);
    // Half of μ leaves the earlier point as it is, so that its values are computed only once.
    return this.centre(point, 0.5);
  }

  /** Takes a leap from the point just measured, unless the time for leaps is over. It measures where it ends. */
  leap(tolerance: number): boolean {
    const { problem, step } = this;
    const whole = Math.max(problem.violation, problem.stationarity(0));
    if (whole <= tolerance) return false;
    const error = Math.max(problem.violation, problem.dualError);
    if (this.leaps === 0) this.firstError = error;
    const promising = error <= LARGEST_ERROR && this.leaps++ < MOST_LEAPS;
    if (
      promising &&
      this.findFactors(whole, tolerance) &&
      problem.solve(problem.point.residual, step) &&
      this.tryLeap()
    )
      return true;
    // The filter method takes over, with a barrier that is wide enough for the error that is left.
    const mu = Math.min(0.1, 1e-3 * error);
    if (mu > problem.mu) {
      problem.mu = mu;
      if (this.centre(problem.trial.copy(problem.point))) problem.takeTrial();
      else problem.weigh(problem.point);
    }
    problem.measure();
    return false;
  }

  /** In a loop of solves, a first leap that is not to be the last takes the factors of the solve before. */
  private findFactors(error: number, tolerance: number): boolean {
    const { problem, factoredAt } = this;
    this.factoredAt = 0;
    if (error * error <= CHORD * tolerance * factoredAt) return true;
    if (this.leaps === 1 && error * error > tolerance && problem.resume()) return true;
    this.factoredAt = error;
    return (this.convex = problem.factor() && problem.system.correction.shift === 0);
  }

  private tryLeap(): boolean {
    const { problem, step } = this;
    const { point, trial, bounds, nlp, mu } = problem;
    trial.x.combine(1, point.x, 1, step.x).project(trial.x, nlp.lower, nlp.upper);
    trial.y.combine(1, point.y, 1, step.y);
    trial.z.combine(1, point.z, 1, step.z);
    const decisive = DECISIVE * Math.sqrt(mu);
    const inwards = bounds.switchSides(decisive, step.distance.axpy(1, point.distance), trial.z, step.z);
    bounds.spread(1, inwards, trial.x);
    if (!this.centre(trial, 1e-2)) return false;
    problem.takeTrial();
    problem.measure();
    if (Math.max(problem.violation, problem.dualError) <= LARGEST_GROWTH * Math.max(this.firstError, decisive))
      return true;
    problem.takeTrial();
    return false;
  }

  /** Raises the lesser of each distance and its multiplier until their product is at least share·μ, and evaluates. */
  private centre(point: BarrierPoint, share = 1): boolean {
    const { problem } = this;
    const { bounds, nlp } = problem;
    const least = share * problem.mu;
    const wanted = this.step.z.copy(point.z).clamp(Math.sqrt(least), Infinity);
    const missing = wanted.reciprocal(least, wanted).axpy(-1, bounds.distances(point.x, point.distance));
    bounds.spread(1, missing.clamp(0, Infinity), point.x).pushInside(nlp.lower, nlp.upper, 1e-14);
    if (!problem.evaluate(point) || !point.differentiate()) return false;
    bounds.clampProducts(least, Infinity, point.distance, point.z);
    return true;
  }
}
