import { iterate } from "../../../linalg/krylov/iterate.js";
import { SADDLE_METHODS } from "../../../linalg/saddle/solve.js";
import { saddleOperator, type SaddleMethod } from "../../../linalg/saddle/system.js";
import { qpOf } from "../../../model/qp-nlp.js";
import type { Qp } from "../../../model/qp.js";
import type { Monitor } from "../../../parts/monitor.js";
import { explain } from "../../../parts/qp/certificates.js";
import {
  EqualityQp,
  suspectCurvature,
  fullFactorization,
  followNegativeCurvature,
  type KktSolver,
} from "../../../parts/qp/equality-qp.js";
import { choice, readSettings } from "../../../settings.js";
import { defineMethod } from "../../method.js";
import { unlessEqualityQp } from "../../refusals.js";
import { denseSchurComplement, denseNullSpace } from "./direct.js";

type KktSolverMaker = (problem: EqualityQp, monitor: Monitor) => KktSolver;

/** A saddle-point method with its default options. `leastLimit` is the least cap on the steps of one solve. */
function iterativeSolver(method: SaddleMethod, leastLimit = 1000): KktSolverMaker {
  return (problem, monitor) => {
    const { G, A } = problem;
    const system = { A: G, B: A, symmetric: true };
    const K = saddleOperator(system);
    const { recurrence } = method.prepare(system, readSettings("options", method.settings()));
    const limits = { tolerance: monitor.tolerance / 10, maxIterations: Math.max(leastLimit, 2 * (A.rows + A.columns)) };
    return {
      negativeCurvature: suspectCurvature(problem, monitor),
      solve: (b, x) => void iterate(K, b.all, x.all.fill(0), recurrence, limits),
    };
  };
}

/** The values of `linearSolver`. The first is the default. */
const SOLVERS = {
  kkt: fullFactorization,
  "schur-complement": denseSchurComplement,
  "null-space": denseNullSpace,
  "null-space-gmres": iterativeSolver(SADDLE_METHODS["null-space"]),
  "golub-kahan": iterativeSolver(SADDLE_METHODS["golub-kahan"]),
  spal: iterativeSolver(SADDLE_METHODS.spal),
  spalbb: iterativeSolver(SADDLE_METHODS.spalbb, 1e5),
} satisfies Record<string, KktSolverMaker>;

type SolverName = keyof typeof SOLVERS;

/** Solves (16.5), and then refines. Each solve is an iteration. */
function runEquality(qp: Qp, monitor: Monitor, makeSolver: KktSolverMaker): void {
  const problem = new EqualityQp(qp);
  const solver = makeSolver(problem, monitor);
  if (solver.negativeCurvature) followNegativeCurvature(problem, monitor);
  monitor.sawCurvature(solver.negativeCurvature === false);
  let point = problem.measure();
  for (let before = Infinity; monitor.continues(point); point = problem.measure()) {
    const error = problem.residual.all.normInf();
    if (!(error < 0.5 * before)) {
      if (Math.max(point.violation, point.stationarity) > monitor.tolerance) explain(qp, monitor);
      return monitor.stop("no-headway", "refinement no longer lowers the residual", point);
    }
    before = monitor.iterations > 0 ? error : Infinity;
    problem.advance(solver);
  }
}

export const qpEquality = defineMethod({
  summary: "quadratic programs with equality constraints only",
  settings: { linearSolver: choice(...(Object.keys(SOLVERS) as [SolverName, ...SolverName[]])) },
  refusal: unlessEqualityQp,
  run: (nlp, monitor, { linearSolver }) => runEquality(qpOf(nlp), monitor, SOLVERS[linearSolver]),
});
