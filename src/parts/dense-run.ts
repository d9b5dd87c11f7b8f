// What the SQP, restoration and dual methods share: their two points, the iterate, and a way on where papers stop.
import type { Nlp } from "../model/nlp.js";
import { FirstOrder } from "./first-order.js";
import { Headway } from "./headway.js";
import { MeasuredIterate } from "./measured-iterate.js";
import type { Monitor } from "./monitor.js";
import { Restoration } from "./restoration.js";

/** Setbacks that are borne while the error does not halve. A restart counts as several. */
const PATIENCE = 40;
const RESTART_COST = 5;
/** This many infeasible iterations in a row with a step length below CRAWL call for a restoration. */
const MOST_CRAWLS = 3;
const CRAWL = 0.02;

/** One run of a method with dense matrices. It restarts only if its settings have `restart`. */
export abstract class DenseRun<Settings extends { readonly restart?: boolean; readonly [name: string]: unknown }> {
  protected at: FirstOrder;
  protected trial: FirstOrder;
  protected readonly iterate: MeasuredIterate;
  /** Steps taken since the last start. */
  protected steps = 0;
  private readonly setbacks = new Headway({ patience: PATIENCE });
  private crawls = 0;
  private rescue: Restoration | undefined;

  constructor(
    protected readonly nlp: Nlp,
    protected readonly monitor: Monitor,
    protected readonly settings: Settings,
  ) {
    this.at = new FirstOrder(nlp);
    this.trial = new FirstOrder(nlp);
    this.iterate = new MeasuredIterate(nlp);
  }

  /** Whether to look for a step from the iterate, or whether too many have brought nothing. */
  protected hopeful(): boolean {
    this.setbacks.sees(this.iterate.error);
    return !this.setbacks.stalled && (this.crawls < MOST_CRAWLS || !this.settings.restart);
  }

  /** Counts a step from the iterate. One that did not lower the merit function by more than rounding is a setback. */
  protected count(decreased: boolean, stepLength = 1): void {
    this.crawls = stepLength < CRAWL && !this.iterate.isFeasible(this.monitor) ? this.crawls + 1 : 0;
    this.steps++;
    if (!decreased) this.setbacks.idle++;
  }

  /** Swaps the two points. */
  protected takeTrial(phase?: string): void {
    [this.at, this.trial] = [this.trial, this.at];
    this.iterate.phase = phase;
  }

  /**
   * Returns true if the method is to start afresh at `at`. Where that has just been tried, or steps crawl, `at` is
   * first made feasible. If nothing is left to try, ends the run with `message`.
   */
  protected restarts(message: string): boolean {
    const { at, monitor, iterate, setbacks } = this;
    const exhausted = this.crawls > 0 || this.steps === 0 || setbacks.stalled;
    if (!this.settings.restart || setbacks.idle > 2 * PATIENCE || (exhausted && iterate.isFeasible(monitor))) {
      monitor.stop("no-headway", message, iterate);
      return false;
    }
    this.steps = this.crawls = 0;
    setbacks.idle += RESTART_COST;
    iterate.step = undefined;
    iterate.phase = exhausted ? "restoration" : "restart";
    monitor.helpedBy(exhausted ? "Gauss–Newton restoration" : "a restart");
    if (!exhausted) return true;
    const rescue = (this.rescue ??= new Restoration(this.nlp, monitor));
    return rescue.restore(at, (residual) => residual.normInf() <= monitor.tolerance) || rescue.settleFor(at);
  }
}
