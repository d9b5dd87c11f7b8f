// What active-set methods ask of n values within lower ≤ x ≤ upper. Bounds may be infinite.
import { F64s } from "../arrays";

/** Makes each entry that is larger than `limit` in size infinite, with its sign. */
export function openBeyond(n: i32, limit: f64, x: F64s): void {
  for (let j = 0; j < n; j++) if (abs(x[j]) > limit) x[j] *= Infinity;
}

/** Makes each entry that is smaller than `limit` in size zero. */
export function dropBelow(n: i32, limit: f64, x: F64s): void {
  for (let j = 0; j < n; j++) if (abs(x[j]) < limit) x[j] = 0;
}

/** side = +1 within `margin` of the lower bound, else −1 within it of the upper, and else 0. */
export function markSides(n: i32, x: F64s, lower: F64s, upper: F64s, margin: f64, side: F64s): void {
  for (let j = 0; j < n; j++) side[j] = x[j] - lower[j] <= margin ? 1 : upper[j] - x[j] <= margin ? -1 : 0;
}

/** The first entry to meet a bound along d, or −1 if none ever does. */
export function firstBlocked(n: i32, x: F64s, d: F64s, lower: F64s, upper: F64s): i32 {
  let least = Infinity;
  let first = -1;
  for (let j = 0; j < n; j++) {
    if (d[j] == 0) continue;
    const step = ((d[j] < 0 ? lower[j] : upper[j]) - x[j]) / d[j];
    if (step < least) {
      least = step;
      first = j;
    }
  }
  return first;
}

/** The entry whose side·multiplier is least, if that is below `level`; otherwise −1. */
export function worstMultiplier(n: i32, side: F64s, multiplier: F64s, level: f64): i32 {
  let worst = -1;
  for (let j = 0; j < n; j++) {
    if (side[j] * multiplier[j] < level) {
      level = side[j] * multiplier[j];
      worst = j;
    }
  }
  return worst;
}

/** x += step, but x −= step in each entry for which the box leaves more room that way. x stays within the box. */
export function reflectInBox(n: i32, step: F64s, lower: F64s, upper: F64s, x: F64s): void {
  for (let i = 0; i < n; i++) {
    const ahead = max(lower[i], min(upper[i], x[i] + step[i]));
    const behind = max(lower[i], min(upper[i], x[i] - step[i]));
    x[i] = ahead == x[i] + step[i] || abs(ahead - x[i]) >= abs(behind - x[i]) ? ahead : behind;
  }
}
