// Which methods to try on a linear or quadratic program, and in what order.
import type { Qp } from "../../model/qp.js";
import type { Structure } from "../../model/structure.js";
import type { Monitor } from "../../parts/monitor.js";
import { DualSolver } from "./active-set/dual.js";
import { runPrimalActiveSet } from "./active-set/index.js";
import { hasPositiveDiagonal, isConvex } from "./convexity.js";
import { runEquality } from "./equality/solver.js";
import { runGradientProjection } from "./gradient-projection/index.js";
import { runInteriorPoint } from "./interior-point/solver.js";

export interface QpCandidate {
  readonly name: string;
  readonly maxIterations?: number;
  run(monitor: Monitor): void;
}

/**
 * Chooses by convexity, size and structure. Each step of the choice is worked out only if the candidates before it
 * have failed. `onNonconvex` is called before the first method that can find only a local solution, or at the end.
 */
export function* qpCandidates(qp: Qp, structure: Structure, onNonconvex?: () => void): Generator<QpCandidate> {
  const { equalities, inequalities, bounded } = structure;
  const { n, P, A } = qp;
  const entries = P.pattern.entries + A.pattern.entries;
  const dense = n <= 40 || (n <= 2000 && entries >= (n * n) / 10);
  if (dense && hasPositiveDiagonal(P)) {
    const dual = DualSolver.of(qp);
    if (dual.applies()) yield { name: "qp-active-set", run: (monitor) => dual.run(monitor) };
  }
  // The interior-point method keeps its factors for the next solve, and with no inequalities takes the same one step.
  if (inequalities + bounded === 0 && !(qp.workspaces && isConvex(qp))) {
    yield { name: "qp-equality", run: (monitor) => runEquality(qp, monitor) };
  }
  const convex = isConvex(qp);
  if (!convex) onNonconvex?.();
  if (equalities + inequalities === 0 && bounded > 0) {
    yield {
      name: "qp-gradient-projection",
      maxIterations: 100,
      run(monitor) {
        monitor.run.curvatureChecked = convex;
        runGradientProjection(qp, monitor);
      },
    };
  }
  if (convex) yield { name: "qp-interior-point", maxIterations: 500, run: (monitor) => runInteriorPoint(qp, monitor) };
  if (n + qp.m <= 200) {
    yield { name: "qp-active-set", maxIterations: 1000, run: (monitor) => runPrimalActiveSet(qp, monitor, !convex) };
  }
}
