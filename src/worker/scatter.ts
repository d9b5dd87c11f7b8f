// The starting points of a multistart.
import type { ProblemBase } from "../model/problem.js";
import type { Scatter } from "./protocol.js";

const DEFAULT_RADIUS = 10;
/** Bounds farther apart than this say nothing of where solutions are. */
const WIDEST_BOX = 1e6;

/** A bijection of 32-bit words in which each bit of the input affects all of the output. */
function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return (word ^ (word >>> 16)) >>> 0;
}

/** Uniform within the bounds, or near the problem's start. It depends on the seed and the run alone. */
export function scatteredStart({ start, lower, upper }: ProblemBase, { seed, run, radius }: Scatter): Float64Array {
  const stream = mix(mix(seed) + run);
  return start.map((given, j) => {
    const centre = Math.min(Math.max(given, lower[j]), upper[j]);
    const boxed = radius === undefined && upper[j] - lower[j] <= WIDEST_BOX;
    const reach = boxed ? Infinity : (radius ?? DEFAULT_RADIUS) * Math.max(1, Math.abs(centre));
    const low = Math.max(lower[j], centre - reach);
    const high = Math.min(upper[j], centre + reach);
    const point = low + ((high - low) * (mix(stream ^ mix(j + 1)) + 0.5)) / 2 ** 32;
    return Number.isFinite(point) ? point : given;
  });
}
