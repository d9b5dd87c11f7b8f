/** Violations below this count as none. */
const FEASIBLE = 1e-6;
const VIOLATION_SHARE = 0.7;
const OBJECTIVE_GAIN = 1e-4;

/**
 * Tells a slow run from one that is going nowhere. Headway is a halved error, or a point that is clearly better in
 * violation or in objective than each earlier one that made headway.
 */
export class Headway {
  private milestones: { objective: number; violation: number }[] = [];
  private error = Infinity;
  private waited = 0;

  constructor(private readonly patience: number) {}

  /** Takes in an iterate, and tells whether patience has run out. */
  stalls(objective: number, rawViolation: number, error: number): boolean {
    const violation = Math.max(FEASIBLE, rawViolation);
    const ahead = this.milestones.every(
      (past) =>
        violation < VIOLATION_SHARE * past.violation ||
        (objective < past.objective - OBJECTIVE_GAIN * Math.abs(past.objective) && violation < Infinity),
    );
    if (ahead) {
      this.milestones = this.milestones.filter((past) => past.objective < objective || past.violation < violation);
      this.milestones.push({ objective, violation });
    }
    const closer = error < this.error / 2;
    if (closer) this.error = error;
    this.waited = ahead || closer ? 0 : this.waited + 1;
    return this.waited > this.patience;
  }
}
