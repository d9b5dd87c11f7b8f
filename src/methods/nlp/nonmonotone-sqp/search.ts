import { atMost, backtrack, interpolate } from "../../../parts/line-search.js";
import type { SqpSettings } from "./settings.js";

const MU = 1e-4;
const BETA = 0.1;
const TRIALS = 10;
/** A trial whose value is this many times the size of φ above φ(0), or is not finite, does not count. */
const WILD = 1e10;
/** No step is tried that promises less than this share of the noise in φ. */
const RESOLUTION = 0.01;
/** The share of φ that rounding may change in a sum of many terms. */
const BLUR = 1e-12;

/** Algorithm 3.1 under the three strategies of Section 5. */
export class NonmonotoneSearch {
  /** Whether the last step lowered φ by more than rounding. */
  decreased = true;
  /** φⱼ(0) of the last L + 1 iterations, each as it was computed then. */
  private queue: number[] = [];

  /** `phi` leaves the trial point at its argument, and gives NaN where a function is not finite. */
  constructor(
    private readonly settings: Pick<SqpSettings, "lineSearch" | "memory" | "noise">,
    private readonly phi: (alpha: number) => number,
  ) {}

  forget(): void {
    this.queue = [];
  }

  /** The step, at which `phi` was called last, or 0. `size` is that of the terms of φ, which sets its rounding. */
  search(value: number, slope: number, first: number, size: number, measuredNoise = 0): number {
    const { lineSearch, memory, noise } = this.settings;
    if (this.queue.push(value) > memory + 1) this.queue.shift();
    const reference = lineSearch === "nonmonotone" ? Math.max(...this.queue) : value;
    // Departure: a step that promises less than the values can show is taken on the gradient's word.
    const blur = noise > 0 ? 0 : Math.max(BLUR * size, 10 * measuredNoise);
    const rejected: { alpha: number; value: number }[] = [];
    let last = NaN;
    let trials = 0;
    const smallest = Math.max(1e-20 * first, (RESOLUTION * noise * size) / -slope || 0);
    const shrink = (alpha: number) => (trials < TRIALS ? interpolate(alpha, last - value, slope, BETA, 0.6) : 0);
    const step = backtrack({ first, smallest, shrink }, (alpha) => {
      last = this.phi(alpha);
      if (atMost(last, reference + MU * alpha * slope, size)) return true; // (19)
      if (-slope < blur && last <= value + blur) return true;
      if (last < value + WILD * (1 + size)) trials++;
      rejected.push({ alpha, value: last });
      return false;
    });
    this.decreased = step > 0 && !atMost(value, last, size);
    if (step > 0 || lineSearch !== "fallback") return step;

    const highest = Math.max(...this.queue);
    const longest = rejected.find((trial) => trial.value <= highest + MU * trial.alpha * slope);
    return longest && !Number.isNaN(this.phi(longest.alpha)) ? longest.alpha : 0;
  }
}
