import { F64s } from "../arrays";

/**
 * The rule of the primal-dual active-set method for n constraints lower ≤ value ≤ upper, whose multipliers are negative
 * at a lower bound: a free one is taken up if its multiplier outweighs its distance by more than `margin`, and a held
 * one is let go if its multiplier has the wrong sign by that much. Sets `held` to 1 or 0 and `target` to the bound held
 * or 0. Returns how many entries changed.
 */
export function guessActiveSet(
  n: i32,
  value: F64s,
  multiplier: F64s,
  lower: F64s,
  upper: F64s,
  margin: f64,
  held: F64s,
  target: F64s,
): i32 {
  let changes = 0;
  for (let k = 0; k < n; k++) {
    let atLower = lower[k] == upper[k];
    let holds = true;
    if (held[k] != 0) {
      atLower = target[k] == lower[k];
      holds = lower[k] == upper[k] || (atLower ? multiplier[k] < margin : multiplier[k] > -margin);
    } else if (!atLower) {
      const pushed = value[k] + multiplier[k];
      atLower = pushed < lower[k] - margin;
      holds = atLower || pushed > upper[k] + margin;
    }
    const bound = holds ? (atLower ? lower[k] : upper[k]) : 0;
    if (holds != (held[k] != 0) || bound != target[k]) changes++;
    held[k] = holds ? 1 : 0;
    target[k] = bound;
  }
  return changes;
}

/**
 * The ratio test of a dual method, for held constraints that conflict: their multipliers then run off along a ray.
 * Moves `multiplier` back towards `before`, to where the first inequality's changes sign, and lets that one go.
 * Returns how many were let go, which is 0 if no sign changes.
 */
export function releaseFirstBlocking(
  n: i32,
  before: F64s,
  multiplier: F64s,
  lower: F64s,
  upper: F64s,
  held: F64s,
  target: F64s,
): i32 {
  let first: f64 = 1;
  let released = 0;
  for (let pass = 0; pass < 2; pass++) {
    for (let k = 0; k < n; k++) {
      const sign: f64 = target[k] == lower[k] ? -1 : 1;
      const from = max(sign * before[k], 0);
      const to = sign * multiplier[k];
      if (pass == 1) multiplier[k] = held[k] * (before[k] + first * (multiplier[k] - before[k]));
      if (held[k] == 0 || lower[k] == upper[k] || to >= -1e-6 * (1 + from)) continue;
      const reach = from / (from - to);
      first = min(first, reach);
      if (pass == 0 || reach > first) continue;
      held[k] = target[k] = multiplier[k] = 0;
      released++;
    }
  }
  return released;
}
