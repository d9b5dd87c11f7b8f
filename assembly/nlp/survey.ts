// What the bounds, the start and the derivatives there say of the sizes of n variables and m rows.
import { F64s, I32s } from "../arrays";

/** Other solvers' users write this, or more, for no bound. */
const NO_BOUND: f64 = 1e19;
/** One bound dwarfs the other from this ratio on. */
const DWARFS: f64 = 1e5;
/** A distance below this share of the numbers that it comes from is rounding. */
const FINEST: f64 = 1e-12;
/** A value is an offset if the steps that the functions call for are below this share of it, or its bounds are. */
const OFFSET_STEPS: f64 = 1e-5;
const OFFSET_BOUNDS: f64 = 1e-3;

/**
 * out = the width of each range, or its only bound. If one bound dwarfs the other, then either it stands for none or
 * the other for 0, whichever is farther from 1 as written.
 */
export function rangeExtents(n: i32, lower: F64s, upper: F64s, out: F64s): void {
  for (let j = 0; j < n; j++) {
    const low = lower[j] > -NO_BOUND ? lower[j] : 0;
    const high = upper[j] < NO_BOUND ? upper[j] : 0;
    const near = min(abs(low), abs(high));
    out[j] = high - low > DWARFS * near && (high - low) * near > 1 ? near : high - low;
  }
}

/** out = how far each value is from its nearest bound, or 0 if that is the rounding of the terms that `out` holds. */
export function nearestBounds(m: i32, value: F64s, lower: F64s, upper: F64s, out: F64s): void {
  for (let i = 0; i < m; i++) {
    const distance = min(abs(value[i] - lower[i]), abs(upper[i] - value[i]));
    out[i] = distance > FINEST * out[i] && distance < NO_BOUND ? distance : 0;
  }
}

/**
 * out = the longest step that the functions call for along each variable: one that takes a row over its `residual`, or
 * that loses as much by curvature as any variable can gain. A variable that starts near its own minimum may still have
 * to follow the others. With no curvature, the gain is that of a step as long as x.
 */
export function stepsCalledFor(
  n: i32,
  x: F64s,
  slope: F64s,
  curvature: F64s,
  start: I32s,
  row: I32s,
  value: F64s,
  residual: F64s,
  out: F64s,
): void {
  let largest = 0.0;
  for (let j = 0; j < n; j++) {
    const gain = abs(slope[j] * (curvature[j] == 0 ? x[j] : slope[j] / curvature[j]));
    if (gain > largest) largest = gain;
  }
  for (let j = 0; j < n; j++) {
    let step = curvature[j] == 0 ? 0 : sqrt(largest / abs(curvature[j]));
    for (let k = start[j]; x[j] != 0 && k < start[j + 1]; k++)
      if (value[k] != 0) step = max(step, abs(residual[row[k]] / value[k]));
    out[j] = step;
  }
}

/** `step` becomes the range that x speaks of, or 0. x is the user's start, `given`, moved into the bounds. */
export function startRanges(n: i32, given: F64s, x: F64s, lower: F64s, upper: F64s, step: F64s): void {
  for (let j = 0; j < n; j++) {
    const range = abs(x[j]);
    const width = upper[j] - lower[j];
    if (range == 0 || width == 0) step[j] = range;
    else if (width < OFFSET_BOUNDS * range) step[j] = width;
    // A start that a bound has pushed outwards says no more than the bound.
    else if (!(step[j] > FINEST * range && step[j] < OFFSET_STEPS * range)) step[j] = abs(given[j]) < range ? 0 : range;
  }
}

/**
 * Keeps each size within its variable's bounds and `most`, and then above `least` and the rounding of x. Those two may
 * be null. A size of 0 becomes 1 first, and one that is `firm` is taken as it is.
 */
export function limitSizes(
  n: i32,
  firm: F64s,
  x: F64s,
  lower: F64s,
  upper: F64s,
  least: F64s,
  most: F64s,
  size: F64s,
): void {
  for (let j = 0; j < n; j++) {
    let range = size[j] ? size[j] : 1;
    if (upper[j] > lower[j]) range = min(range, upper[j] - lower[j]);
    if (least.at(0)) range = max(min(range, most[j]), least[j]);
    size[j] = firm[j] ? firm[j] : max(range, FINEST * abs(x[j]));
  }
}

/** Each size that is not positive and finite becomes its `other`, or 1 if that is 0. */
export function fillSizes(n: i32, other: F64s, size: F64s): void {
  for (let i = 0; i < n; i++) if (!(size[i] > 0 && size[i] < Infinity)) size[i] = other[i] ? other[i] : 1;
}
