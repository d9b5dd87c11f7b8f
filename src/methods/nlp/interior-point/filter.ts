// Which trial points the line search takes: Wächter and Biegler (2006), section 2.3.
import { atMost } from "../../../parts/line-search.js";

const GAMMA_THETA = 1e-5;
const GAMMA_PHI = 1e-8;
const GAMMA_ALPHA = 0.05;
const S_THETA = 1.1;
const S_PHI = 2.3;
const ETA_PHI = 1e-8;
/** No step may raise the barrier objective by more than this many times its size. */
const LARGEST_RISE = 1e5;
/** The filter is emptied after blocking this many searches in a row, at most this many times (section 3.2). */
const BLOCKS_BEFORE_RESET = 5;
const MOST_RESETS = 5;

/** A point's constraint violation θ and barrier objective φ. */
export interface Measures {
  readonly theta: number;
  readonly phi: number;
}

/** Where a search starts, with the slope of φ along its direction. */
export interface Origin extends Measures {
  readonly slope: number;
}

/** The step beyond which φ, and not θ, must improve. Logarithms cost half of what two powers do. */
function switchingStep({ theta, slope }: Origin): number {
  return slope < 0 ? Math.exp(S_THETA * Math.log(theta) - S_PHI * Math.log(-slope)) : Infinity;
}

export class Filter {
  private corners: Measures[] = [];
  private readonly thetaMax: number;
  private readonly thetaMin: number;
  private blockedLast = false;
  private blocks = 0;
  private resets = 0;

  constructor(firstTheta: number, allowance: number) {
    this.thetaMax = allowance * Math.max(1, firstTheta);
    this.thetaMin = 1e-4 * Math.max(1, firstTheta);
  }

  clear(): void {
    this.corners = [];
  }

  /** (22) */
  add(from: Measures): void {
    const corner = { theta: (1 - GAMMA_THETA) * from.theta, phi: from.phi - GAMMA_PHI * from.theta };
    this.corners = this.corners.filter(({ theta, phi }) => theta < corner.theta || phi < corner.phi);
    this.corners.push(corner);
  }

  allows(trial: Measures): boolean {
    return this.corners.every(({ theta, phi }) => trial.theta <= theta || atMost(trial.phi, phi, phi));
  }

  /** (18) */
  improves(from: Measures, trial: Measures): boolean {
    return (
      atMost(trial.theta, (1 - GAMMA_THETA) * from.theta, from.theta) ||
      atMost(trial.phi - from.phi, -GAMMA_PHI * from.theta, from.phi)
    );
  }

  /** Whether to take `trial`, reached by the step α. Taking it may extend the filter. */
  takes(from: Origin, alpha: number, trial: Measures): boolean {
    if (!(trial.theta <= this.thetaMax) || !Number.isFinite(trial.phi)) return false;
    const switching = alpha > switchingStep(from); // (19)
    const armijo = atMost(trial.phi - from.phi, ETA_PHI * alpha * from.slope, from.phi); // (20)
    const progress = switching && from.theta <= this.thetaMin ? armijo : this.improves(from, trial);
    if (!progress || trial.phi - from.phi > LARGEST_RISE * Math.max(10, Math.abs(from.phi))) {
      this.blockedLast = false;
      return false;
    }
    if (!this.allows(trial)) {
      this.blockedLast = true;
      return false;
    }
    this.blocks = this.blockedLast ? this.blocks + 1 : 0;
    this.blockedLast = false;
    if (this.blocks >= BLOCKS_BEFORE_RESET && this.resets < MOST_RESETS) {
      this.resets++;
      this.blocks = 0;
      this.clear();
    }
    if (!(switching && armijo)) this.add(from);
    return true;
  }

  /** Below this step the linear model promises no acceptable point (23). */
  smallestStep(from: Origin): number {
    const { theta, slope } = from;
    let step = GAMMA_THETA;
    if (slope < 0) {
      step = Math.min(step, (GAMMA_PHI * theta) / -slope);
      if (theta <= this.thetaMin) step = Math.min(step, switchingStep(from));
    }
    return GAMMA_ALPHA * step;
  }
}
