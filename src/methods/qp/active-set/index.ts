import { Vector } from "../../../linalg/vectors/vector.js";
import { qpOf } from "../../../model/qp-nlp.js";
import type { Qp } from "../../../model/qp.js";
import type { Monitor } from "../../../parts/monitor.js";
import { stopOnRay } from "../../../parts/qp/certificates.js";
import { isConvex, LOCAL_ONLY } from "../../../parts/qp/convexity.js";
import { PrimalMethod } from "../../../parts/qp/primal-active-set.js";
import { ScaledQp } from "../../../parts/qp/scaled-qp.js";
import { choice, flag } from "../../../settings.js";
import { defineMethod, Refusal } from "../../method.js";
import { unlessQuadratic } from "../../refusals.js";
import { DualSolver } from "./dual.js";
import { findFeasiblePoint, isFeasible, type Start } from "./starts.js";

/** How often a solution that the check rejects is put back on its working set and improved. */
const REFINEMENTS = 3;

function runPrimalActiveSet(
  original: Qp,
  outer: Monitor,
  nonconvex: boolean,
  { start, equilibrate }: { start: Start; equilibrate: boolean } = { start: "phase-one", equilibrate: true },
): void {
  const scaled = new ScaledQp(original, equilibrate);
  scaled.loadMatrices();
  scaled.loadVectors();
  const [qp, monitor] = [scaled.toQp(), outer.through(scaled)];
  const method = new PrimalMethod(qp, nonconvex);
  const x = new Vector(qp.n).project(qp.start, qp.lower, qp.upper);
  if (qp.warmStart) method.startWarm(x, qp.warmStart);
  if (!qp.warmStart || !isFeasible(qp, method.x) || !method.isOnWorkingSet()) {
    findFeasiblePoint(qp, x, start, nonconvex, monitor);
    if (monitor.ended) return;
    method.startAt(x);
  }
  monitor.sawCurvature(true);
  for (let refinements = 0; refinements <= REFINEMENTS; refinements++) {
    const outcome = method.iterate((iterate) => monitor.continues(iterate));
    if (outcome === "unbounded") {
      const [from, ray] = [method.x, method.steps.p].map((v) => v.clone().product(v, scaled.unit.variables));
      return stopOnRay(outer, original, from, ray);
    }
    if (outcome === "stopped") return;
    method.steps.moveOntoWorkingSet();
  }
  monitor.stop("no-headway", "rounding keeps the solution on the working set from the tolerance", method);
}

/** With `proximal` it takes any convex objective, though it may not finish. */
export function runDualActiveSet(qp: Qp, monitor: Monitor, proximal = false): void {
  const solver = DualSolver.of(qp);
  if (solver.applies() || (proximal && isConvex(qp) && solver.addProximalTerm())) return solver.run(monitor);
  throw new Refusal("the dual path needs a strictly convex objective");
}

export const qpActiveSet = defineMethod({
  summary: "small dense quadratic programs, convex or not, and warm starts",
  settings: {
    /** Algorithm 16.3, or the dual method of Goldfarb and Idnani, which needs a strictly convex problem. */
    path: choice("primal", "dual"),
    /** How the primal path finds a feasible point: by Phase I, or by the penalty (16.47) or (16.48). */
    start: choice("phase-one", "big-m-infinity", "big-m-one"),
    /** Whether the primal path rescales a problem whose rows or columns differ much in size. */
    equilibrate: flag(true),
  },
  refusal: unlessQuadratic,
  run(nlp, monitor, settings) {
    const qp = qpOf(nlp);
    if (settings.path === "dual") return runDualActiveSet(qp, monitor);
    const nonconvex = !isConvex(qp);
    if (nonconvex) monitor.note(LOCAL_ONLY);
    runPrimalActiveSet(qp, monitor, nonconvex, settings);
  },
});
