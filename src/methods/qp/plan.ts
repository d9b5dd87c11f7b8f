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

interface QpCandidate {
  readonly name: string;
  readonly maxIterations?: number;
  run(monitor: Monitor): void;
}

/** The dual active-set method costs about n³, which pays for so few variables, or for matrices this full. */
const DENSE = { always: 40, most: 800, fullness: 0.1 };
/** The most variables and rows for the primal active-set method. */
const SMALL = 200;
/**
 * The products with P that gradient projection may take. It either ends quickly or crawls, so on a convex problem it
 * gets about the cost of a few interior-point iterations.
 */
const PRODUCTS = { convex: 150, nonconvex: 20_000 };

/**
 * Chooses by convexity, size and structure. Each step of the choice is worked out only if the candidates before it
 * have failed. `onNonconvex` is called before the first method that can find only a local solution, or at the end.
 */
export function* qpCandidates(qp: Qp, structure: Structure, onNonconvex?: () => void): Generator<QpCandidate> {
  const { equalities, inequalities, bounded } = structure;
  const { n, P, A } = qp;
  const entries = P.pattern.entries + A.pattern.entries;
  const dense = n <= DENSE.always || (n <= DENSE.most && entries >= DENSE.fullness * n * n);
  if (dense && hasPositiveDiagonal(P)) {
    const dual = DualSolver.of(qp);
    if (dual.applies()) yield { name: "qp-active-set", maxIterations: 2000, run: (monitor) => dual.run(monitor) };
  }
  // The interior-point method keeps its factors for the next solve, and with no inequalities takes the same one step.
  if (inequalities + bounded === 0 && !(qp.workspaces && isConvex(qp))) {
    yield { name: "qp-equality", run: (monitor) => runEquality(qp, monitor) };
  }
  const convex = isConvex(qp);
  if (!convex) onNonconvex?.();
  if (equalities + inequalities === 0 && bounded > 0 && !(convex && qp.workspaces)) {
    const run = (monitor: Monitor) => {
      monitor.run.curvatureChecked = convex;
      runGradientProjection(qp, monitor, "project", convex ? PRODUCTS.convex : PRODUCTS.nonconvex);
    };
    yield { name: "qp-gradient-projection", maxIterations: 1000, run };
  }
  if (convex) yield { name: "qp-interior-point", maxIterations: 500, run: (monitor) => runInteriorPoint(qp, monitor) };
  if (n + qp.m <= SMALL) {
    yield { name: "qp-active-set", maxIterations: 1000, run: (monitor) => runPrimalActiveSet(qp, monitor, !convex) };
  }
}
