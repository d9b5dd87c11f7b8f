import { Vector } from "../../linalg/vectors/vector.js";
import type { Qp } from "../../model/qp.js";
import type { Monitor } from "../../parts/monitor.js";

/** How far below its value at x, and below zero, the objective is at the point that is offered as evidence. */
const DEPTH = 5e8;

/**
 * Ends the run as unbounded, far out along a feasible ray of descent. Entries under `noise` of its size are dropped.
 */
export function stopOnRay(monitor: Monitor, qp: Qp, x: Vector, direction: Vector, noise = 1e-12): void {
  const ray = direction.clone().scale(1 / direction.normInf());
  const entries = ray.data;
  for (let j = 0; j < entries.length; j++) if (Math.abs(entries[j]) < noise) entries[j] = 0;
  const gradient = qp.P.multiplyAdd(1, x, qp.q.clone());
  const depth = DEPTH + 2 * Math.abs(0.5 * (gradient.dot(x) + qp.q.dot(x)) + qp.constant);
  const descent = Math.max(0, -gradient.dot(ray));
  const bend = Math.max(0, -qp.P.multiply(ray, gradient).dot(ray));
  const t = Math.max(Math.min(depth / descent, Math.sqrt((2 * depth) / bend)), 1e7);
  monitor.stop("diverging", "a feasible ray descends for ever", { x: ray.scale(t).axpy(1, x), y: new Vector(qp.m) });
}
