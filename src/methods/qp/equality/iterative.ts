// The saddle-point solvers as linear solvers of `qp-equality`.
import type { Csc, SymmetricCsc } from "../../../linalg/sparse/csc.js";
import { leastEigenpair } from "../../../linalg/krylov/lanczos.js";
import { iterate } from "../../../linalg/krylov/iterate.js";
import { saddleOperator, type SaddleMethod } from "../../../linalg/saddle/system.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import { readSettings } from "../../../settings.js";
import { fullFactorization } from "./direct.js";
import { scoped } from "../../../wasm/arena.js";
import type { KktSolverMaker } from "./solver.js";

/** Lanczos steps in the search for negative curvature. */
const PROBE_STEPS = 100;

/**
 * Whether G has negative curvature on the null space of A, or undefined if a short search finds none anywhere.
 * Iterative solvers cannot tell a ridge point from a minimum, so a G that is seen to be indefinite costs one factorization.
 */
export function suspectCurvature(G: SymmetricCsc, A: Csc): boolean | undefined {
  const below = -1e-10 * G.values.normInf();
  const { value } = scoped(() => leastEigenpair(G, new Vector(G.rows), { below, maxIterations: PROBE_STEPS }));
  return value < below ? scoped(() => fullFactorization(G, A).negativeCurvature) : undefined;
}

/** A saddle-point method with its default options. `leastLimit` is the least cap on the steps of one solve. */
export function iterativeSolver(method: SaddleMethod, leastLimit = 1000): KktSolverMaker {
  return (G, A, tolerance) => {
    const system = { A: G, B: A, symmetric: true };
    const K = saddleOperator(system);
    const { recurrence } = method.prepare(system, readSettings("options", method.settings()));
    const limits = { tolerance: tolerance / 10, maxIterations: Math.max(leastLimit, 2 * (A.rows + A.columns)) };
    return {
      negativeCurvature: suspectCurvature(G, A),
      solve: (b, x) => void iterate(K, b.all, x.all.fill(0), recurrence, limits),
    };
  };
}
