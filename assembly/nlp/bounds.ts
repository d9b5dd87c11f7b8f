// A list of n simple bounds: the first `lowers` are x[index[k]] ≥ value[k], and the rest x[index[k]] ≤ value[k].
import { F64s, I32s, Lanes } from "../arrays";

/** out = how far x is inside each bound, and at least what rounding can tell from the bound. NaN propagates. */
export function boundDistances(n: i32, lowers: i32, index: I32s, value: F64s, x: F64s, out: F64s): void {
  for (let k = 0; k < n; k++) {
    const difference = x[index[k]] - value[k];
    const distance = k < lowers ? difference : -difference;
    const least = 0.5 * f64.EPSILON * abs(value[k]) + 1e-100;
    out[k] = distance < least ? least : distance;
  }
}

/** out = the change in each distance along dx. */
export function boundSlopes(n: i32, lowers: i32, index: I32s, dx: F64s, out: F64s): void {
  for (let k = 0; k < lowers; k++) out[k] = dx[index[k]];
  for (let k = lowers; k < n; k++) out[k] = -dx[index[k]];
}

/** out += a·Σ vₖ·∇distanceₖ */
export function boundSpread(n: i32, lowers: i32, index: I32s, a: f64, v: F64s, out: F64s): void {
  for (let k = 0; k < lowers; k++) out[index[k]] += a * v[k];
  for (let k = lowers; k < n; k++) out[index[k]] -= a * v[k];
}

/** Moves x to at least min(push·max(1, |bound|), push·width) inside each finite bound. Requires push ≤ ½. */
export function pushInside(n: i32, lower: F64s, upper: F64s, push: f64, x: F64s): void {
  for (let j = 0; j < n; j++) {
    const width = upper[j] - lower[j];
    if (lower[j] > -Infinity) x[j] = max(x[j], lower[j] + push * min(max(1, abs(lower[j])), width));
    if (upper[j] < Infinity) x[j] = min(x[j], upper[j] - push * min(max(1, abs(upper[j])), width));
  }
}

/** out = the Newton step in z for distance∘z = μ, given the step `slope` in the distances. */
export function multiplierStep(n: i32, mu: f64, distance: F64s, z: F64s, slope: F64s, out: F64s): void {
  const target = f64x2.splat(mu);
  let k = 0;
  for (; k + 2 <= n; k += 2) {
    const wanted = f64x2.div(f64x2.sub(target, f64x2.mul(z.pair(k), slope.pair(k))), distance.pair(k));
    out.setPair(k, f64x2.sub(wanted, z.pair(k)));
  }
  if (k < n) out[k] = (mu - z[k] * slope[k]) / distance[k] - z[k];
}

/** Moves z so that low ≤ distance∘z ≤ high. */
export function clampProducts(n: i32, low: f64, high: f64, distance: F64s, z: F64s): void {
  for (let k = 0; k < n; k++) {
    const product = distance[k] * z[k];
    if (product < low) z[k] = low / distance[k];
    else if (product > high) z[k] = high / distance[k];
  }
}

/** max |distance∘z − μ|, and 0 for n = 0. A NaN entry gives NaN. */
export function complementarityError(n: i32, mu: f64, distance: F64s, z: F64s): f64 {
  const target = f64x2.splat(mu);
  let lanes = f64x2.splat(0);
  let k = 0;
  for (; k + 2 <= n; k += 2) {
    lanes = f64x2.max(lanes, f64x2.abs(f64x2.sub(f64x2.mul(distance.pair(k), z.pair(k)), target)));
  }
  return max(Lanes.max(lanes), k < n ? abs(distance[k] * z[k] - mu) : 0);
}

/**
 * For rows c[row[k]] = value − s[k]: moves each slack onto its row's value, and zeroes the row, wherever that keeps at
 * least the share `keep` of the slack's distance to both of its bounds.
 */
export function settleSlacks(n: i32, row: I32s, lower: F64s, upper: F64s, keep: f64, s: F64s, c: F64s): void {
  for (let k = 0; k < n; k++) {
    const value = s[k] + c[row[k]];
    if (value - lower[k] >= keep * (s[k] - lower[k]) && upper[k] - value >= keep * (upper[k] - s[k])) {
      s[k] = value;
      c[row[k]] = 0;
    }
  }
}

/**
 * After a full step, with distances and multipliers z of either sign: an overrun bound gets a multiplier of at least
 * `decisive`, and `inwards` is how far to move so that a bound whose multiplier is not positive lies that far away.
 */
export function switchSides(n: i32, decisive: f64, distance: F64s, z: F64s, inwards: F64s): void {
  for (let k = 0; k < n; k++) {
    inwards[k] = z[k] <= 0 ? max(0, decisive - max(0, distance[k])) : 0;
    if (distance[k] <= 0) z[k] = max(z[k], decisive);
  }
}
