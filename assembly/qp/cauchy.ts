// The piecewise-linear path of the gradient projection method.
// Nocedal and Wright, Numerical Optimization, 2nd ed., (16.70)–(16.73).
import { F64s, I32s } from "../arrays";

/** The share of its first value below which an updated slope or curvature is rounding. */
const NOISE: f64 = 1e-13;

/** Restores the order of a heap of indices, least key first, below position `at`. */
function siftDown(heap: I32s, size: i32, at: i32, key: F64s): void {
  const item = heap[at];
  for (let child = 2 * at + 1; child < size; child = 2 * at + 1) {
    if (child + 1 < size && key[heap[child + 1]] < key[heap[child]]) child++;
    if (key[item] <= key[heap[child]]) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = item;
}

/**
 * Moves x to the first local minimizer of a quadratic along the projection of x + t·d on [lower, upper], t ≥ 0.
 * The quadratic has gradient g at x, and its Hessian is given by whole columns. Variables that stop are set exactly on
 * their bounds, and their entries of d to 0. Returns t, or ∞ if the path descends for ever: x is then its last corner.
 */
export function cauchySearch(
  n: i32,
  start: I32s,
  row: I32s,
  value: F64s,
  lower: F64s,
  upper: F64s,
  g: F64s,
  d: F64s,
  x: F64s,
  breakpoint: F64s,
  heap: I32s,
): f64 {
  let size = 0;
  let moving = 0;
  for (let i = 0; i < n; i++) {
    breakpoint[i] = d[i] == 0 ? 0 : ((d[i] > 0 ? upper[i] : lower[i]) - x[i]) / d[i]; // (16.71)
    if (!(breakpoint[i] > 0)) d[i] = breakpoint[i] = 0;
    else if (breakpoint[i] < Infinity) heap[size++] = i;
  }
  for (let at = (size >> 1) - 1; at >= 0; at--) siftDown(heap, size, at, breakpoint);

  let slope: f64 = 0;
  let curvature: f64 = 0;
  let terms: f64 = 0;
  for (let j = 0; j < n; j++) {
    if (d[j] == 0) continue;
    moving++;
    slope += g[j] * d[j];
    for (let k = start[j], end = start[j + 1]; k < end; k++) {
      const term = d[j] * value[k] * d[row[k]];
      curvature += term;
      terms += abs(term);
    }
  }

  // A variable that has stopped keeps its entry of d until the end, and is marked by a negated breakpoint.
  let t: f64 = 0;
  let endless = false;
  const firstSlope = slope;
  while (moving > 0 && (slope < 0 || (slope == 0 && curvature < 0))) {
    const next = size > 0 ? breakpoint[heap[0]] : Infinity;
    if (curvature > NOISE * terms && -slope / curvature < next - t) {
      t -= slope / curvature;
      break;
    }
    if (t > 0 && abs(curvature) <= NOISE * terms && slope > NOISE * firstSlope) break;
    if (size == 0) {
      endless = true;
      break;
    }
    const j = heap[0];
    heap[0] = heap[--size];
    siftDown(heap, size, 0, breakpoint);
    slope += (next - t) * curvature;
    t = next;
    let gradient = g[j];
    let coupling: f64 = 0;
    for (let k = start[j], end = start[j + 1]; k < end; k++) {
      const i = row[k];
      const term = value[k] * d[i];
      gradient += term * (breakpoint[i] < 0 ? -breakpoint[i] : t);
      if (breakpoint[i] > 0) coupling += i == j ? term : 2 * term;
    }
    slope -= d[j] * gradient;
    curvature -= d[j] * coupling;
    breakpoint[j] = -t;
    moving--;
  }

  for (let i = 0; i < n; i++) {
    if (breakpoint[i] >= 0) {
      x[i] = min(max(x[i] + t * d[i], lower[i]), upper[i]);
    } else {
      x[i] = d[i] > 0 ? upper[i] : lower[i];
      d[i] = 0;
    }
  }
  return endless ? Infinity : t;
}

/** out[i] = weight[i] where x[i] is strictly between its bounds, and otherwise 0. */
export function maskToFree(n: i32, x: F64s, lower: F64s, upper: F64s, weight: F64s, out: F64s): void {
  for (let i = 0; i < n; i++) out[i] = x[i] > lower[i] && x[i] < upper[i] ? weight[i] : 0;
}

/** The largest t ≥ 0 that keeps x + t·d within [lower, upper]; it may be ∞. */
export function stepWithinBox(n: i32, x: F64s, d: F64s, lower: F64s, upper: F64s): f64 {
  let t = Infinity;
  for (let i = 0; i < n; i++) {
    const gap = (d[i] > 0 ? upper[i] : lower[i]) - x[i];
    if (abs(gap) < t * abs(d[i])) t = max(gap / d[i], 0);
  }
  return t;
}
