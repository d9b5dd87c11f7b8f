import type { Vector } from "../linalg/vector.js";
import type { Nlp } from "../model/nlp.js";
import type { FirstOrder } from "./first-order.js";
import type { MeasuredIterate } from "./measured-iterate.js";
import type { Monitor } from "./monitor.js";
import { Restoration } from "./restoration.js";

/** Setbacks that are borne while the error does not halve. A restart counts as several. */
const PATIENCE = 40;
const RESTART_COST = 5;
/** This many infeasible iterations in a row with a step length below CRAWL call for a restoration. */
const MOST_CRAWLS = 3;
const CRAWL = 0.02;
const TANGENT_LEVERAGE = 100;
const MOST_PASSES = 3;

/** What an SQP or restoration method does where its paper stops for lack of a step. */
export class Restarts {
  /** Steps taken since the last start. */
  steps = 0;
  private setbacks = 0;
  private crawls = 0;
  private passes = MOST_PASSES;
  private leastError = Infinity;
  private restoration: Restoration | undefined = undefined;

  constructor(
    private readonly nlp: Nlp,
    private readonly monitor: Monitor,
    private readonly allowed: boolean,
  ) {}

  /** Whether to look for a step from this iterate, or whether too many have brought nothing. */
  hopeful({ error }: MeasuredIterate): boolean {
    if (error < this.leastError / 2) {
      this.leastError = error;
      this.setbacks = 0;
    }
    return this.setbacks <= PATIENCE && (this.crawls < MOST_CRAWLS || !this.allowed);
  }

  /** Counts a step from `iterate`. One that did not lower the merit function by more than rounding is a setback. */
  count(iterate: MeasuredIterate, decreased: boolean, stepLength = 1): void {
    this.crawls = stepLength < CRAWL && !iterate.isFeasible(this.monitor) ? this.crawls + 1 : 0;
    this.steps++;
    if (!decreased) this.setbacks++;
  }

  /**
   * Steps can close in on a point at which constraints are tangent and that is no minimum, as their linearization never
   * lets a step pass it. Where the multipliers show such a point, goes beyond it along d and restores feasibility.
   * If that is lower, returns true with the point in `trial`, at which the method is to start afresh.
   */
  passTangency(at: FirstOrder, d: Vector, trial: FirstOrder, iterate: MeasuredIterate): boolean {
    if (!(iterate.leverage > TANGENT_LEVERAGE && iterate.violation <= 1e-3) || !this.allowed || this.passes === 0)
      return false;
    const beyond = Math.max(10, (0.01 * Math.max(1, at.x.normInf())) / d.normInf());
    // At a cusp, restoration only leads back.
    const lower = () =>
      trial.objective < at.objective - 1e-6 * Math.max(1, Math.abs(at.objective)) &&
      d.dot(trial.x) - d.dot(at.x) > 0.6 * beyond * d.dot(d);
    const restoration = (this.restoration ??= new Restoration(this.nlp));
    const passed =
      trial.evaluateAlong(at.x, beyond, d) &&
      lower() &&
      trial.differentiate() &&
      restoration.restore(trial, (residual) => residual.normInf() <= this.monitor.tolerance || !lower()) &&
      lower();
    this.passes = passed ? this.passes - 1 : 0;
    if (passed) this.steps = this.crawls = 0;
    return passed;
  }

  /**
   * Returns true if the method is to start afresh at `at`. Where that has just been tried, or steps crawl, `at` is
   * first made feasible. If nothing is left to try, ends the run with `message`.
   */
  recover(at: FirstOrder, iterate: MeasuredIterate, message: string): boolean {
    const { monitor } = this;
    const exhausted = this.crawls > 0 || this.steps === 0 || this.setbacks > PATIENCE;
    if (!this.allowed || this.setbacks > 2 * PATIENCE || (exhausted && iterate.isFeasible(monitor))) {
      monitor.stop("stalled", message, iterate);
      return false;
    }
    this.steps = this.crawls = 0;
    this.setbacks += RESTART_COST;
    iterate.step = undefined;
    iterate.phase = exhausted ? "restoration" : "restart";
    return !exhausted || (this.restoration ??= new Restoration(this.nlp)).regain(at, monitor);
  }
}
