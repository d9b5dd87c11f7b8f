// Residuals of the Karush–Kuhn–Tucker conditions, for n values with ranges: variables or constraints.
// A positive `push` is a multiplier of the upper bound, and a negative one of the lower. NaN propagates.
import { F64s } from "../arrays";

/** The largest violation of a range, each relative to its `size`, which may be null for 1. */
export function rangeViolation(n: i32, value: F64s, lower: F64s, upper: F64s, size: F64s): f64 {
  let worst: f64 = 0;
  for (let i = 0; i < n; i++) {
    const excess = max(lower[i] - value[i], value[i] - upper[i]);
    worst = max(worst, size.at(0) != 0 ? excess / size[i] : excess);
  }
  return worst;
}

/** out = the distance to the bound that each push acts on: negative beyond it, and ∞ if there is none. */
export function roomAlong(n: i32, push: F64s, value: F64s, lower: F64s, upper: F64s, out: F64s): void {
  for (let i = 0; i < n; i++) out[i] = push[i] > 0 ? upper[i] - value[i] : push[i] < 0 ? value[i] - lower[i] : 0;
}

/** out = 1 for each value that is not more than `margin` inside its range, and 0 for the others. */
export function markNearBounds(n: i32, value: F64s, lower: F64s, upper: F64s, margin: f64, out: F64s): void {
  for (let i = 0; i < n; i++) out[i] = min(value[i] - lower[i], upper[i] - value[i]) > margin ? 0 : 1;
}

/** Sets to 0 each push whose bound is not nearer than `reach`, which may be null for ∞. */
export function dropDistantPushes(n: i32, room: F64s, reach: F64s, push: F64s): void {
  for (let i = 0; i < n; i++) {
    if (room[i] >= (reach.at(0) != 0 ? reach[i] : Infinity)) push[i] = 0;
  }
}
