// One iteration on a barrier problem: steps of Wächter and Biegler (2006), with their section 3.
import { Vector } from "../../../linalg/vectors/vector.js";
import { backtrack } from "../../../parts/line-search.js";
import { BarrierPoint, Direction, type BarrierProblem } from "./barrier-problem.js";
import { Filter, type Measures, type Origin } from "./filter.js";

const KAPPA_EPSILON = 10;
const KAPPA_MU = 0.2;
const THETA_MU = 1.5;
const LEAST_MU = 1e-24;
const KAPPA_SOC = 0.99;
const MOST_CORRECTIONS = 4;
/** After this many shortened steps in a row, up to `WATCHDOG_STEPS` full ones are taken on trust. */
const WATCHDOG_TRIGGER = 10;
const WATCHDOG_STEPS = 3;
const MOST_SOFT_STEPS = 10;
/** A full step that gains more than this share of its slope's promise, where a parabola gains half, may be extended. */
const UNDERSHOT = 0.6;
const LONGEST = 1024;
/** A larger shift holds back variables of very different curvature, which a longer step would throw about. */
const LARGEST_EXTENDED_SHIFT = 1;
const TINY_STEP = 10 * Number.EPSILON;

/** "blocked": no acceptable point lies along the direction. "exhausted": the steps have become too small to matter. */
type StepOutcome = "moved" | "blocked" | "exhausted";

export class FilterSearch {
  filter: Filter;
  /** The length of the last step. */
  alpha = 0;
  private readonly step: Direction;
  /** Many runs never need a second direction, or the watchdog. */
  private second: Direction | undefined = undefined;
  private violation: Vector | undefined = undefined;
  private readonly linear: boolean;
  private shortened = 0;
  private softSteps = 0;
  private tinySteps = 0;
  /** Where the watchdog began, while `watched` is positive. */
  private saved: { point: BarrierPoint; step: Direction; origin: Origin } | undefined = undefined;
  private watched = 0;

  /** `allowance` is how many times its first value the violation may become. */
  constructor(
    private readonly problem: BarrierProblem,
    private readonly tolerance: number,
    private readonly allowance = 1e4,
  ) {
    const { point, nlp } = problem;
    this.filter = new Filter(point.theta, allowance);
    this.linear = !nlp.linearRows.includes(0);
    this.step = new Direction(point);
  }

  private get corrected(): Direction {
    return (this.second ??= new Direction(this.problem.point));
  }

  /** Forgets all earlier iterates. */
  restart(): void {
    this.filter = new Filter(this.problem.point.theta, this.allowance);
    this.shortened = this.softSteps = this.tinySteps = this.watched = 0;
  }

  measures(point: BarrierPoint): Measures {
    return { theta: point.theta, phi: this.problem.phi(point) };
  }

  /**
   * Lowers μ while the barrier problem is solved well enough (7), and tells whether it did. Below the tolerance μ goes
   * on falling, as the final check may ask for more than the scaled errors show.
   */
  lowerBarrier(): boolean {
    const { problem, tolerance } = this;
    const before = problem.mu;
    const floor = Math.max(LEAST_MU, before > tolerance / 10 ? tolerance / 11 : before / 30);
    const violation = problem.point.residual.normInf();
    const solved = (mu: number) =>
      Math.max(violation, problem.stationarity(mu)) <= Math.max(KAPPA_EPSILON * mu, tolerance);
    for (let forced = this.tinySteps > 1; problem.mu > floor && (forced || solved(problem.mu)); forced = false) {
      problem.mu = Math.max(floor, Math.min(KAPPA_MU * problem.mu, problem.mu ** THETA_MU));
    }
    if (problem.mu === before) return false;
    problem.weigh(problem.point);
    this.filter.clear();
    this.softSteps = this.watched = 0;
    return true;
  }

  advance(): StepOutcome {
    const { problem, step } = this;
    if (!problem.factor() || !problem.solve(problem.point.residual, step)) {
      return this.watched > 0 ? this.retreat() : "blocked";
    }
    const origin = { theta: problem.point.theta, phi: problem.phi(problem.point), slope: problem.slope(step) };
    if (this.isTiny(step)) {
      if (++this.tinySteps > 6) return "exhausted";
      this.watched = 0;
      if (problem.tryStep(step.primalLimit, step) && this.move(step.primalLimit, step)) return "moved";
    }
    this.tinySteps = 0;
    if (this.softSteps > 0) return this.softStep(origin);
    if (this.watched > 0 || this.shortened >= WATCHDOG_TRIGGER) return this.watchdogStep(origin);
    return this.search(origin, step.primalLimit);
  }

  /** Section 3.9. */
  private isTiny(step: Direction): boolean {
    const { problem } = this;
    if (problem.violation > 1e-4 || step.x.normInf() > TINY_STEP * (1 + problem.point.x.normInf())) return false;
    const sizes = this.corrected.x.absolute(problem.point.x);
    return sizes.affine(1, sizes, 1).quotient(step.x, sizes).normInf() <= TINY_STEP;
  }

  private move(alpha: number, step: Direction): boolean {
    if (!this.problem.completeTrial(step)) return false;
    this.problem.takeTrial();
    this.alpha = alpha;
    return true;
  }

  private search(origin: Origin, first: number): StepOutcome {
    const { problem, step, filter } = this;
    const smallest = Math.max(filter.smallestStep(origin), (1e-3 * TINY_STEP) / Math.max(1, step.x.normInf()));
    const alpha = backtrack({ first, smallest }, (alpha) => {
      if (!problem.tryStep(alpha, step)) return false;
      if (filter.takes(origin, alpha, this.measures(problem.trial))) {
        return (alpha === 1 && this.extend(origin)) || this.move(alpha, step);
      }
      const worse = problem.trial.theta >= origin.theta && problem.trial.theta > 0;
      return alpha === step.primalLimit && worse && this.correct(origin, alpha);
    });
    this.shortened = alpha < step.primalLimit ? this.shortened + 1 : 0;
    return alpha > 0 ? "moved" : this.softStep(origin);
  }

  /**
   * Not in the paper. A shifted or vanishing Hessian shortens the step. Where the constraints are linear and hold, so
   * that φ alone decides, the step is doubled for as long as φ falls. False, with `trial` as it was, if that gains
   * nothing.
   */
  private extend(origin: Origin): boolean {
    const { problem, step } = this;
    let lowest = problem.phi(problem.trial);
    const beyondModel = origin.phi - lowest > -UNDERSHOT * origin.slope && origin.slope < -1e-10 * Math.abs(origin.phi);
    const gentle = problem.system.correction.shift <= LARGEST_EXTENDED_SHIFT;
    if (!this.linear || !beyondModel || !gentle || origin.theta > this.tolerance) return false;
    const room =
      LONGEST * problem.point.distance.stepToBoundary(this.corrected.distance.affine(LONGEST, step.distance), 0.9);
    let alpha = 1;
    for (; 2 * alpha <= room && problem.tryStep(2 * alpha, step, 1); alpha *= 2) {
      if (!(problem.phi(problem.trial) < lowest && problem.trial.theta <= this.tolerance)) break;
      lowest = problem.phi(problem.trial);
    }
    if (alpha > 1 && problem.tryStep(alpha, step, 1) && this.move(alpha, step)) return true;
    problem.tryStep(1, step);
    return false;
  }

  /** Second-order corrections (section 2.4), after the full step α has raised the violation. */
  private correct(origin: Origin, alpha: number): boolean {
    const { problem, corrected } = this;
    const correctedViolation = (this.violation ??= new Vector(problem.nlp.m)).copy(problem.point.residual);
    for (let count = 0, length = alpha; count < MOST_CORRECTIONS; count++) {
      const before = problem.trial.theta;
      correctedViolation.combine(length, correctedViolation, 1, problem.trial.residual); // (27)
      if (!problem.solve(correctedViolation, corrected)) return false;
      length = corrected.primalLimit;
      if (!problem.tryStep(length, corrected)) return false;
      if (this.filter.takes(origin, alpha, this.measures(problem.trial))) return this.move(length, corrected);
      if (problem.trial.theta > KAPPA_SOC * before) return false;
    }
    return false;
  }

  /** Takes full steps in the hope that one soon improves on where they began (section 3.2). */
  private watchdogStep(origin: Origin): StepOutcome {
    const { problem, step } = this;
    const saved = (this.saved ??= {
      point: new BarrierPoint(problem.nlp, problem.bounds.count),
      step: new Direction(problem.point),
      origin,
    });
    if (this.watched++ === 0) {
      saved.point.copy(problem.point);
      saved.step.copy(step);
      saved.origin = origin;
    }
    if (problem.tryStep(step.primalLimit, step)) {
      const good = this.filter.takes(saved.origin, saved.step.primalLimit, this.measures(problem.trial));
      if ((good || this.watched <= WATCHDOG_STEPS) && this.move(step.primalLimit, step)) {
        if (good) this.watched = this.shortened = 0;
        return "moved";
      }
    }
    return this.retreat();
  }

  private retreat(): StepOutcome {
    const { problem, step, saved } = this;
    this.watched = this.shortened = 0;
    if (!saved) return "blocked";
    problem.point.copy(saved.point);
    return this.search(saved.origin, step.copy(saved.step).primalLimit / 2);
  }

  /** The first stage of restoration (section 3.3): full steps, for as long as they lower the primal-dual error. */
  private softStep(origin: Origin): StepOutcome {
    const { problem, step, corrected } = this;
    const alpha = Math.min(step.primalLimit, step.dualLimit);
    if (this.softSteps++ === 0) this.filter.add(origin);
    if (this.softSteps <= MOST_SOFT_STEPS && problem.tryStep(alpha, step) && problem.completeTrial(step, alpha)) {
      const error = (point: BarrierPoint) => problem.primalDualError(point, corrected.z);
      const taken = this.filter.takes(origin, 0, this.measures(problem.trial));
      if (taken || error(problem.trial) <= 0.9999 * error(problem.point)) {
        if (taken) this.softSteps = 0;
        problem.takeTrial();
        this.alpha = alpha;
        return "moved";
      }
    }
    this.softSteps = this.shortened = 0;
    return "blocked";
  }
}
