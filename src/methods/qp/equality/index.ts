import { SADDLE_METHODS } from "../../../linalg/saddle/solve.js";
import { qpOf } from "../../../model/qp-nlp.js";
import { choice } from "../../../settings.js";
import { defineMethod } from "../../method.js";
import { unlessQuadratic } from "../../refusals.js";
import { fullFactorization, nullSpace, schurComplement } from "./direct.js";
import { iterativeSolver } from "./iterative.js";
import { runEquality, type KktSolverMaker } from "./solver.js";

/** The values of `linearSolver`. The first is the default. */
const SOLVERS = {
  kkt: fullFactorization,
  "schur-complement": schurComplement,
  "null-space": nullSpace,
  "null-space-gmres": iterativeSolver(SADDLE_METHODS["null-space"]),
  "golub-kahan": iterativeSolver(SADDLE_METHODS["golub-kahan"]),
  spal: iterativeSolver(SADDLE_METHODS.spal),
  spalbb: iterativeSolver(SADDLE_METHODS.spalbb, 1e5),
} satisfies Record<string, KktSolverMaker>;

type SolverName = keyof typeof SOLVERS;

export const qpEquality = defineMethod({
  summary: "quadratic programs with equality constraints only",
  settings: { linearSolver: choice(...(Object.keys(SOLVERS) as [SolverName, ...SolverName[]])) },
  refusal: (structure) =>
    unlessQuadratic(structure) ??
    (structure.inequalities + structure.bounded > 0 ? "it has inequalities or bounds" : undefined),
  run: (nlp, monitor, { linearSolver }) => runEquality(qpOf(nlp), monitor, SOLVERS[linearSolver]),
});
