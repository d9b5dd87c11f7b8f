// The three ways to a feasible point of Nocedal and Wright, Section 16.5. Each runs Algorithm 16.3 on a larger problem.
import { Vector } from "../../../linalg/vectors/vector.js";
import { objectiveOf, type Qp } from "../../../model/qp.js";
import type { Iterate, Monitor } from "../../../parts/monitor.js";
import { rowViolation, phaseOneQp, l1PenaltyQp, lInfinityPenaltyQp } from "../../../parts/qp/auxiliary.js";
import { PrimalMethod } from "../../../parts/qp/primal-active-set.js";
import { scoped } from "../../../wasm/arena.js";

export type Start = "phase-one" | "big-m-infinity" | "big-m-one";

const FEASIBLE = 1e-11;
/** M starts at this times the size of q, and is raised tenfold so many times before Phase I takes over. */
const FIRST_PENALTY = 100;
const PENALTY_RAISES = 6;

export function isFeasible(qp: Qp, x: Vector): boolean {
  return scoped(() => rowViolation(qp, x, new Vector(qp.m))) <= FEASIBLE * Math.max(1, x.normInf());
}

/** Reports the iterates of an auxiliary problem in the terms of the QP itself. */
function reporter(qp: Qp, monitor: Monitor, phase: string): (iterate: Iterate) => boolean {
  const [y, product, work] = [qp.m, qp.m, qp.n].map((length) => new Vector(length));
  return ({ x: extended, step }) => {
    const x = extended.slice(0, qp.n);
    const [objective, violation] = [objectiveOf(qp, x, work), rowViolation(qp, x, product)];
    return monitor.continues({ x, y, objective, violation, stationarity: Infinity, step, phase });
  };
}

function phaseOne(qp: Qp, x: Vector, monitor: Monitor): void {
  const method = new PrimalMethod(phaseOneQp(qp, x), false);
  method.startAt(method.qp.start);
  method.iterate(reporter(qp, monitor, "phase-one"));
  x.copy(method.x.slice(0, qp.n));
  if (method.objective > 0.1 * monitor.tolerance * Math.max(1, x.normInf())) {
    monitor.stop("conflict", "Phase I ends with a violation", { x, y: method.y });
  }
}

function bigM(qp: Qp, penalized: Qp, x: Vector, nonconvex: boolean, monitor: Monitor): void {
  const method = new PrimalMethod(penalized, nonconvex);
  const report = reporter(qp, monitor, "big-m");
  method.startAt(penalized.start);
  for (let raises = 0; raises <= PENALTY_RAISES; raises++) {
    penalized.q.slice(qp.n).fill(FIRST_PENALTY * Math.max(1, qp.q.normInf()) * 10 ** raises);
    const outcome = method.iterate(report);
    x.copy(method.x.slice(0, qp.n));
    if (outcome === "stopped" || isFeasible(qp, x)) return;
  }
}

/** Moves x, which is within its bounds, to a feasible point, or else ends the run. */
export function findFeasiblePoint(qp: Qp, x: Vector, start: Start, nonconvex: boolean, monitor: Monitor): void {
  if (start !== "phase-one" && !isFeasible(qp, x)) {
    scoped(() => bigM(qp, (start === "big-m-one" ? l1PenaltyQp : lInfinityPenaltyQp)(qp, x), x, nonconvex, monitor));
  }
  if (monitor.ended || isFeasible(qp, x)) return;
  if (start !== "phase-one") monitor.helpedBy("Phase I");
  scoped(() => phaseOne(qp, x, monitor));
}
