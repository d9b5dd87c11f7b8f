import { fillSeeded, type Vector } from "../linalg/vectors/vector.js";
import type { Monitor } from "./monitor.js";

const PROBES = 12;

/**
 * A stationary point of the violation may be no minimum, as the centre of a sphere is not. Offers `takes` seeded steps
 * from x in `step`, in opposite pairs and ever shorter, and tells whether it took one.
 */
export function probeNearby(x: Vector, step: Vector, takes: (step: Vector) => boolean, monitor?: Monitor): boolean {
  for (let k = 0; k < PROBES; k++) {
    const length = (k % 2 ? -1 : 1) * 10 ** -(k >> 2) * Math.max(1, x.normInf());
    if (!takes(fillSeeded(step, 1 + (k >> 1)).scale(length / 2))) continue;
    monitor?.helpedBy("a seeded step towards feasibility");
    return true;
  }
  return false;
}
