// Tells the caller how a job is going, in batches, so that quick iterations do not flood it with messages.
import type { Vector } from "../linalg/vectors/vector.js";
import type { Problem } from "../model/problem.js";
import type { Progress } from "../parts/monitor.js";
import type { Totals } from "../solve/options.js";
import type { KnownPoint, Report } from "./protocol.js";

/** About a frame. */
const BATCH_MILLISECONDS = 16;
const FEASIBLE = 1e-6;

export class Reporter {
  private iterates: Progress[] = [];
  private best: KnownPoint | undefined;
  /** Set while there is something to send. */
  private totals: Totals | undefined;
  private sentAt = -Infinity;
  private leastViolation = Infinity;
  private leastObjective = Infinity;

  constructor(private readonly send: (report: Report) => void) {}

  follow(progress: Progress, y: Vector, totals: Totals, sense: Problem["sense"]): void {
    this.keepIfBest(progress, y, sense === "maximize" ? -1 : 1);
    this.totals = totals;
  }

  add(progress: Progress): void {
    this.iterates.push(progress);
  }

  /** Called after each iteration and inside long phases, so that the last iterates before one are not held back. */
  flushIfDue(): void {
    if (this.totals && performance.now() >= this.sentAt + BATCH_MILLISECONDS) this.flush();
  }

  flush(): void {
    const { iterates, totals, best } = this;
    if (!totals) return;
    this.send({ iterates, totals, best });
    this.iterates = [];
    this.totals = this.best = undefined;
    this.sentAt = performance.now();
  }

  /** The best is the feasible point of best objective, or else the point of least violation. */
  private keepIfBest({ method, x, objective, violation }: Progress, y: Vector, sign: number): void {
    if (!Number.isFinite(objective + violation)) return;
    const excess = violation <= FEASIBLE ? 0 : violation;
    if (excess > this.leastViolation) return;
    if (excess === this.leastViolation && sign * objective > this.leastObjective) return;
    this.leastViolation = excess;
    this.leastObjective = sign * objective;
    this.best = { method, x, y: y.toArray() };
  }
}
