// Evidence that a QP has no solution: multipliers of constraints in conflict, or a ray of endless descent.
import { Vector } from "../../linalg/vectors/vector.js";
import type { Qp } from "../../model/qp.js";
import { scoped } from "../../wasm/arena.js";
import { Monitor } from "../monitor.js";
import { leastViolationQp, recessionQp } from "./auxiliary.js";
import { runInteriorPoint } from "./interior/solver.js";

/** How far below its value at x, and below zero, the objective is at the point that is offered as evidence. */
const DEPTH = 5e8;
const AUXILIARY = { tolerance: 1e-11, maxIterations: 200 };

/**
 * Ends the run as unbounded, far out along a feasible ray of descent. Entries under `noise` of its size are dropped.
 */
export function stopOnRay(monitor: Monitor, qp: Qp, x: Vector, direction: Vector, noise = 1e-12): void {
  const ray = direction
    .clone()
    .scale(1 / direction.normInf())
    .dropBelow(noise);
  const gradient = qp.P.multiplyAdd(1, x, qp.q.clone());
  const depth = DEPTH + 2 * Math.abs(0.5 * (gradient.dot(x) + qp.q.dot(x)) + qp.constant);
  const descent = Math.max(0, -gradient.dot(ray));
  const bend = Math.max(0, -qp.P.multiply(ray, gradient).dot(ray));
  const t = Math.max(Math.min(depth / descent, Math.sqrt((2 * depth) / bend)), 1e7);
  monitor.stop("diverging", "a feasible ray descends for ever", { x: ray.scale(t).axpy(1, x), y: new Vector(qp.m) });
}

/** The solution of a problem that has one, or the nearest that the interior-point method came. */
function solveAuxiliary(qp: Qp) {
  const run = (monitor: Monitor) => scoped(() => runInteriorPoint(qp, monitor));
  return Monitor.over({ x: qp.start, y: qp.constraintLower }, AUXILIARY, run).closest;
}

/**
 * Ends the run if a convex problem is infeasible or unbounded. Two linear programs that always have solutions decide:
 * the least violation, and then the steepest ray of the feasible set without curvature.
 */
export function explain(qp: Qp, monitor: Monitor): boolean {
  monitor.helpedBy("interior-point solves for a certificate");
  return scoped(() => {
    const nearest = solveAuxiliary(leastViolationQp(qp));
    if (!nearest) return false;
    const x = nearest.x.slice(0, qp.n);
    if (nearest.x.slice(qp.n).normInf() > 1e-9 * Math.max(10, x.normInf())) {
      monitor.stop("conflict", "the multipliers prove that the constraints conflict", { x, y: nearest.y });
      return true;
    }
    const ray = solveAuxiliary(recessionQp(qp))?.x;
    if (!ray || !(qp.q.dot(ray) < -1e-8 * qp.q.normInf()) || ray.normInf() < 0.5) return false;
    stopOnRay(monitor, qp, x, ray, 1e-8);
    return true;
  });
}
