import { wholeMatrix } from "../../../linalg/sparse/blocks.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import { qpOf } from "../../../model/qp-nlp.js";
import type { Qp } from "../../../model/qp.js";
import type { Monitor } from "../../../parts/monitor.js";
import { stopOnRay } from "../../../parts/qp/certificates.js";
import { isConvex, LOCAL_ONLY } from "../../../parts/qp/convexity.js";
import { choice } from "../../../settings.js";
import { defineMethod } from "../../method.js";
import { unlessQuadratic } from "../../refusals.js";
import { GradientProjection, type Subspace } from "./box-qp.js";
import { runOnDual } from "./dual.js";

/** For a QP whose rows, if it has any, are free. `budget` limits the products with P. */
export function runGradientProjection(qp: Qp, monitor: Monitor, subspace: Subspace, budget?: number): void {
  const { q, lower, upper } = qp;
  const method = new GradientProjection({ G: wholeMatrix(qp.P), q, lower, upper }, qp.start, subspace, budget);
  const [x, y] = [method.x, new Vector(qp.m)];
  const [linear, quadratic] = [q.normInf(), qp.P.values.normInf()];
  const outcome = method.iterate(() => {
    const stationarity = method.error / Math.max(1, linear, quadratic * x.normInf());
    return monitor.continues({ x, y, objective: method.objective + qp.constant, violation: 0, stationarity });
  });
  if (outcome === "unbounded") stopOnRay(monitor, qp, x, method.direction);
  if (outcome === "stalled") monitor.stop("no-headway", "the steps gain too little", { x, y });
}

export const qpGradientProjection = defineMethod({
  summary: "large quadratic programs with bounds only, convex or not",
  settings: {
    /** Whether conjugate gradients on (16.74) ignore the bounds and project back, or stop at the first. */
    subspace: choice("project", "stop"),
  },
  refusal: unlessQuadratic,
  run(nlp, monitor, { subspace }) {
    const qp = qpOf(nlp);
    const hasRows = qp.constraintLower.max() > -Infinity || qp.constraintUpper.min() < Infinity;
    if (hasRows) return runOnDual(qp, monitor, subspace);
    const convex = isConvex(qp);
    monitor.sawCurvature(convex);
    if (!convex) monitor.note(LOCAL_ONLY);
    runGradientProjection(qp, monitor, subspace);
  },
});
