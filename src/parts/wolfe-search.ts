import { poll } from "../wasm/host.js";
import { atMost } from "./line-search.js";

/** A function of the step, and its derivative. */
export interface LinePoint {
  readonly value: number;
  readonly slope: number;
}

interface Sample extends LinePoint {
  readonly step: number;
}

interface WolfeRule {
  readonly first: number;
  /** No longer step is tried. It is taken if the function still falls there. */
  readonly longest: number;
  /** The share of the first slope, in size, that may be left. */
  readonly flatness: number;
}

const ARMIJO = 1e-4;
const MOST_TRIALS = 30;

/** The minimizer of the cubic through two samples; where their values differ by rounding, the secant of the slopes. */
function turningPoint(a: Sample, b: Sample): number {
  const width = b.step - a.step;
  if (Math.abs(b.value - a.value) <= 1e-11 * Math.abs(a.value)) return a.step - (a.slope * width) / (b.slope - a.slope);
  const bend = a.slope + b.slope - (3 * (b.value - a.value)) / width;
  const root = Math.sqrt(bend * bend - a.slope * b.slope);
  return b.step - (width * (b.slope + root - bend)) / (b.slope - a.slope + 2 * root);
}

/**
 * A step that meets the strong Wolfe conditions, failing that one that lowers the function, and failing that 0.
 * `start` has a negative slope. `evaluate` gives NaN outside the domain, and was last called at the step returned.
 */
export function wolfeSearch(start: LinePoint, rule: WolfeRule, evaluate: (step: number) => LinePoint): number {
  let low: Sample = { step: 0, ...start };
  let high: Sample | undefined;
  let step = Math.min(rule.first, rule.longest);
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const sample = { step, ...evaluate(step) };
    const limit = Math.min(low.value, start.value + ARMIJO * step * start.slope);
    const lower = atMost(sample.value, limit, 100 * start.value);
    if (lower && Math.abs(sample.slope) <= -rule.flatness * start.slope) return step;
    const before = low;
    if (lower && sample.slope < 0) low = sample;
    else high = sample;

    if (high) {
      const share = (turningPoint(low, high) - low.step) / (high.step - low.step);
      step = low.step + (high.step - low.step) * (share > 0 ? Math.min(Math.max(share, 0.01), 0.9) : 0.1);
      if (!(step > low.step && step < high.step)) break;
    } else {
      if (step === rule.longest) return step;
      const guess = turningPoint(before, low);
      step = Math.min(rule.longest, guess > step ? Math.min(Math.max(guess, 1.1 * step), 100 * step) : 10 * step);
    }
    poll();
  }
  if (low.step > 0) evaluate(low.step);
  return low.step;
}
