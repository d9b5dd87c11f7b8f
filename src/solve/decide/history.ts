// The runs of a solve so far, and what they come to.
import type { Nlp, Start } from "../../model/nlp.js";
import type { Monitor, Reason, Status } from "../../parts/monitor.js";
import type { Scaling } from "../prepare/task.js";
import { isSolved, standing } from "../result.js";
import type { Outcome } from "../verify/outcome.js";

/** A run that is to be made. */
export interface Step {
  /** The row of the table that asked for it. */
  readonly rule: { readonly from: string; readonly help?: string };
  readonly method: string;
  readonly run: (nlp: Nlp, monitor: Monitor) => void;
  readonly start: Start;
  readonly scaling: Scaling;
  readonly iterations: number;
  /** Iterations without headway after which it gives way. */
  readonly patience: number | undefined;
}

/** A run that has been made. */
export interface Attempt {
  readonly step: Step;
  readonly reason: Reason;
  readonly iterations: number;
  /** Whether it met negative curvature. */
  readonly nonconvex: boolean;
  /** What has run in it beyond the method's paper. */
  readonly help: readonly string[];
  readonly outcome: Outcome;
}

/** A step whose method would not or could not take the problem. */
export interface Refused {
  readonly step: Step;
  readonly error: unknown;
}

export class History {
  static readonly none = /* @__PURE__ */ new History([], [], undefined, 0);
  readonly last: Attempt | undefined;

  private constructor(
    readonly attempts: readonly Attempt[],
    readonly refusals: readonly Refused[],
    readonly best: Attempt | undefined,
    readonly iterations: number,
  ) {
    this.last = attempts.at(-1);
  }

  with(entry: Attempt | Refused): History {
    const { attempts, refusals, best, iterations } = this;
    if ("error" in entry) return new History(attempts, [...refusals, entry], best, iterations);
    const better = this.isBeatenBy(entry.outcome, entry.reason);
    return new History([...attempts, entry], refusals, better ? entry : best, iterations + entry.iterations);
  }

  /** Whether the outcome of a run that has ended for this reason is better than the best so far. */
  isBeatenBy(ours: Outcome, reason: Reason): boolean {
    const best = this.best?.outcome;
    if (!best) return true;
    // Only a run that is to confirm it follows a claim of `unbounded`.
    if (best.status === "unbounded")
      return isSolved(ours) || (ours.feasible && (reason === "out-of-budget" || reason === "diverging"));
    if (best.lower && ours.feasible && ours.objective < best.objective - best.margin) return true;
    const ahead = standing(best, best.feasible) - standing(ours, ours.feasible);
    if (ahead !== 0) return ahead > 0;
    if (!ours.feasible) return ours.excess < best.excess;
    if (!isSolved(ours)) return ours.objective < best.objective;
    // An optimal point stands above an acceptable one that is not far lower.
    const margins = ours.status === best.status ? -1 : ours.status === "optimal" ? 100 : -100;
    return ours.objective < best.objective + margins * Math.max(ours.margin, best.margin);
  }

  /** The methods that ran, and `next` if it is given. One that ran several times in a row stands once. */
  methods(next?: string): string[] {
    const names: string[] = [];
    for (const { step } of this.attempts) if (step.method !== names.at(-1)) names.push(step.method);
    if (next && next !== names.at(-1)) names.push(next);
    return names;
  }

  /** All that has helped the methods, within their runs and between them, in order. */
  help(): string[] {
    return [...new Set(this.attempts.flatMap(({ step: { rule }, help }) => (rule.help ? [rule.help, ...help] : help)))];
  }

  /** How often a rule has been followed. */
  uses(rule: object): number {
    let count = 0;
    for (const { step } of this.attempts) if (step.rule === rule) count++;
    for (const { step } of this.refusals) if (step.rule === rule) count++;
    return count;
  }

  /** The user's limit that has ended the solve, if one has. */
  limit(maxIterations: number): Status | undefined {
    const reason = this.last?.reason;
    if (reason === "time-limit" || reason === "cancelled") return reason;
    return reason && this.iterations >= maxIterations ? "iteration-limit" : undefined;
  }
}
