import type { Vector } from "../linalg/vectors/vector.js";
import { poll } from "../wasm/host.js";

interface Backtracking {
  /** The first trial step; 1 by default. */
  first?: number;
  /** No step below this is tried. */
  smallest: number;
  /** The factor between trials, ½ by default, or the rule that gives the next trial. */
  shrink?: number | ((alpha: number) => number);
}

/** The first step of a decreasing sequence that `accepts` takes, or 0 if there is none. */
export function backtrack(
  { first = 1, smallest, shrink = 0.5 }: Backtracking,
  accepts: (alpha: number, trial: number) => boolean,
): number {
  for (let alpha = first, trial = 0; alpha > 0 && (trial === 0 || alpha >= smallest); trial++) {
    if (accepts(alpha, trial)) return alpha;
    alpha = typeof shrink === "number" ? shrink * alpha : shrink(alpha);
    poll();
  }
  return 0;
}

/**
 * The minimizer of the parabola that has `slope` at 0 and has risen by `change` at α, kept within [low·α, high·α].
 * A change that is not finite gives low·α.
 */
export function interpolate(alpha: number, change: number, slope: number, low = 0.1, high = 0.5): number {
  const fraction = (0.5 * slope * alpha) / (slope * alpha - change);
  return alpha * (fraction > low ? Math.min(fraction, high) : low);
}

/** A trial step, and how far the function had risen there. */
export type Trial = readonly [alpha: number, change: number];

/** Like `interpolate`, with the cubic that also passes through the trial before, where there is one with a minimum. */
export function interpolateCubic(last: Trial, before: Trial | undefined, slope: number, low = 0.1, high = 0.5): number {
  const [alpha, change] = last;
  if (before) {
    const [bend, earlierBend] = [last, before].map(([step, rise]) => (rise - slope * step) / step ** 2);
    const a = (bend - earlierBend) / (alpha - before[0]);
    const b = bend - a * alpha;
    const fraction = -slope / (b + Math.sqrt(b * b - 3 * a * slope)) / alpha;
    if (fraction > 0 && fraction < Infinity) return alpha * Math.min(Math.max(fraction, low), high);
  }
  return interpolate(alpha, change, slope, low, high);
}

/** The step along d that moves by 10·max(1, ‖x‖∞): as far as a model that was made at x is worth trying. */
export function longestStep(x: Vector, d: Vector): number {
  return (10 * Math.max(1, x.normInf())) / d.normInf();
}

/** Whether value ≤ limit, up to the rounding of numbers as large as `size`. */
export function atMost(value: number, limit: number, size: number): boolean {
  return value - limit <= 10 * Number.EPSILON * Math.abs(size);
}

/** The least value that `steps` golden sections of [low, high] find, and where. */
export function goldenSection(
  low: number,
  high: number,
  steps: number,
  f: (t: number) => number,
): { at: number; value: number } {
  const SHARE = (3 - Math.sqrt(5)) / 2;
  let at = low + SHARE * (high - low);
  let value = f(at);
  for (let k = 0; k < steps; k++) {
    const next = at + SHARE * (high - at > at - low ? high - at : low - at);
    const found = f(next);
    const worse = found < value ? at : next;
    if (found < value) [at, value] = [next, found];
    if (worse < at) low = worse;
    else high = worse;
  }
  return { at, value };
}
