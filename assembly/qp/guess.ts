import { F64s } from "../arrays";

/**
 * The rule of the primal-dual active-set method for n constraints lower ≤ value ≤ upper, whose multipliers are negative
 * at a lower bound: one is held if its multiplier outweighs its distance by more than `margin`, or was held and falls
 * short by less. Sets `held` to 1 or 0 and `target` to the bound held or 0. Returns how many entries changed.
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
    const pushed = value[k] + multiplier[k];
    const slack = held[k] != 0 ? -margin : margin;
    const atLower = pushed < lower[k] - slack || lower[k] == upper[k];
    const holds = atLower || pushed > upper[k] + slack;
    const bound = holds ? (atLower ? lower[k] : upper[k]) : 0;
    if (holds != (held[k] != 0) || bound != target[k]) changes++;
    held[k] = holds ? 1 : 0;
    target[k] = bound;
  }
  return changes;
}
