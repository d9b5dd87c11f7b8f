// What tells a slow run from one that is going nowhere.

/** What counts as headway, beside the values of the last iterate that made some. */
export interface HeadwayRule {
  /** The error falls below this share. By default it halves. */
  readonly error?: number;
  /** The objective falls by more than this share of its size. */
  readonly objective?: number;
  /** Iterations without either that are borne. */
  readonly patience?: number;
}

export class Headway {
  /** Iterations since the last headway. */
  idle = 0;
  private leastError = Infinity;
  private leastObjective = Infinity;

  constructor(private readonly rule: HeadwayRule = {}) {}

  get stalled(): boolean {
    return this.idle > (this.rule.patience ?? 30);
  }

  /** Tells whether these values are headway, and if so begins the count anew. NaN stands for no value. */
  sees(error: number, objective = NaN): boolean {
    const closer = error < (this.rule.error ?? 0.5) * this.leastError;
    const lower = objective < this.leastObjective - (this.rule.objective ?? 0) * Math.abs(objective);
    if (closer) this.leastError = error;
    if (lower) this.leastObjective = objective;
    if (closer || lower) this.idle = 0;
    return closer || lower;
  }

  /** Counts an iteration, and tells whether patience has run out. `gained` is headway by a test of the caller's. */
  stalls(error: number, objective = NaN, gained = false): boolean {
    this.idle = this.sees(error, objective) || gained ? 0 : this.idle + 1;
    return this.stalled;
  }

  /** For a restart, after which the values are larger. The next finite ones are headway. */
  forget(): void {
    this.leastError = this.leastObjective = Infinity;
  }
}

/** Violations below this count as none. */
const FEASIBLE = 1e-6;
const VIOLATION_SHARE = 0.7;
const OBJECTIVE_GAIN = 1e-4;

/** Headway where objective and violation are traded for each other. */
export class Milestones {
  private passed: { objective: number; violation: number }[] = [];

  /** Whether a point is clearly better, in one of the two, than each earlier one that was. */
  passes(objective: number, rawViolation: number): boolean {
    const violation = Math.max(FEASIBLE, rawViolation);
    const ahead = this.passed.every(
      (past) =>
        violation < VIOLATION_SHARE * past.violation ||
        (objective < past.objective - OBJECTIVE_GAIN * Math.abs(past.objective) && violation < Infinity),
    );
    if (!ahead) return false;
    this.passed = this.passed.filter((past) => past.objective < objective || past.violation < violation);
    this.passed.push({ objective, violation });
    return true;
  }
}
