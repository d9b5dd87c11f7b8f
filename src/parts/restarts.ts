import type { Nlp } from "../model/nlp.js";
import type { FirstOrder } from "./first-order.js";
import { Headway } from "./headway.js";
import type { MeasuredIterate } from "./measured-iterate.js";
import type { Monitor } from "./monitor.js";
import { Restoration } from "./restoration.js";

/** Setbacks that are borne while the error does not halve. A restart counts as several. */
const PATIENCE = 40;
const RESTART_COST = 5;
/** This many infeasible iterations in a row with a step length below CRAWL call for a restoration. */
const MOST_CRAWLS = 3;
const CRAWL = 0.02;

/** What an SQP or restoration method does where its paper stops for lack of a step. */
export class Restarts {
  /** Steps taken since the last start. */
  steps = 0;
  private readonly setbacks = new Headway({ patience: PATIENCE });
  private crawls = 0;
  private restoration: Restoration | undefined = undefined;

  constructor(
    private readonly nlp: Nlp,
    private readonly monitor: Monitor,
    private readonly allowed: boolean,
  ) {}

  /** Whether to look for a step from this iterate, or whether too many have brought nothing. */
  hopeful({ error }: MeasuredIterate): boolean {
    this.setbacks.sees(error);
    return !this.setbacks.stalled && (this.crawls < MOST_CRAWLS || !this.allowed);
  }

  /** Counts a step from `iterate`. One that did not lower the merit function by more than rounding is a setback. */
  count(iterate: MeasuredIterate, decreased: boolean, stepLength = 1): void {
    this.crawls = stepLength < CRAWL && !iterate.isFeasible(this.monitor) ? this.crawls + 1 : 0;
    this.steps++;
    if (!decreased) this.setbacks.idle++;
  }

  /**
   * Returns true if the method is to start afresh at `at`. Where that has just been tried, or steps crawl, `at` is
   * first made feasible. If nothing is left to try, ends the run with `message`.
   */
  recover(at: FirstOrder, iterate: MeasuredIterate, message: string): boolean {
    const { monitor } = this;
    const exhausted = this.crawls > 0 || this.steps === 0 || this.setbacks.stalled;
    if (!this.allowed || this.setbacks.idle > 2 * PATIENCE || (exhausted && iterate.isFeasible(monitor))) {
      monitor.stop("no-headway", message, iterate);
      return false;
    }
    this.steps = this.crawls = 0;
    this.setbacks.idle += RESTART_COST;
    iterate.step = undefined;
    iterate.phase = exhausted ? "restoration" : "restart";
    return !exhausted || (this.restoration ??= new Restoration(this.nlp)).regain(at, monitor);
  }
}
