const LEAST_DAMPING = 1e-12;
const LEAST_SHIFT = 1e-6;

/**
 * What the step lengths so far say about the models. The paper leaves the normal step open, and assumes that B is
 * bounded and uniformly positive definite. These three numbers see to that.
 */
export class Caution {
  /** The least multiple of the identity to add to B. */
  shift = 0;
  /** The largest multiplier that B is built from, relative to the objective's gradient. */
  multiplierLimit = 1e3;
  private damping = 1e-6;

  /** The weight of the normal step's length. It vanishes with ‖C‖, so that convergence stays fast. */
  normalDamping(infeasibility: number): number {
    return Math.max(LEAST_DAMPING, this.damping * Math.min(1, infeasibility));
  }

  /** Takes in a step length, the shift that B had, and whether the multipliers were beyond the limit. */
  record(alpha: number, shift: number, limited: boolean): void {
    if (alpha === 1) this.damping = Math.max(LEAST_DAMPING, this.damping / 10);
    else if (alpha < 0.2) this.damping = Math.min(1, 3 * this.damping);
    if (alpha < 0.01) this.shift = Math.max(LEAST_SHIFT, 10 * shift);
    else if (alpha >= 0.1) this.shift = this.shift < 0.01 * LEAST_SHIFT ? 0 : this.shift / 10;
    if (alpha === 1 && limited) this.multiplierLimit *= 4;
  }
}
