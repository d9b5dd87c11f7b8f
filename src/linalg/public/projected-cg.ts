// Projected conjugate gradients as users call them.
import { checkKeys, readNumbers } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { numeric, optional, readSettings } from "../../settings.js";
import { scoped } from "../../wasm/arena.js";
import { diagonalMatrix } from "../sparse/blocks.js";
import { Csc, SymmetricCsc, type Operator } from "../sparse/csc.js";
import { Control, type Outcome } from "../krylov/control.js";
import {
  iterativeSettings,
  readOperator,
  startOf,
  type IterativeOptions,
  type LinearOperator,
} from "../krylov/input.js";
import { usableDiagonal } from "../krylov/preconditioners.js";
import { readMatrix, readSymmetric, type MatrixInput, type Triangle } from "../sparse/matrix-input.js";
import { Vector } from "../vectors/vector.js";
import { ProjectedCg, INCONSISTENT, projectedCgSettings } from "../saddle/projected-cg-algorithms.js";

/** Minimize ½xᵀPx + qᵀx subject to A·x = b. */
export interface ProjectedCgProblem {
  /** Symmetric. */
  P: LinearOperator;
  q: ArrayLike<number>;
  /** The default is no constraints. */
  A?: MatrixInput;
  /** The default is zero. */
  b?: ArrayLike<number>;
}

/** The options of `projectedCg`. Its residual is √(rᵀg), for the gradient r and its projection g. */
export interface ProjectedCgOptions extends Omit<IterativeOptions, "tolerance" | "maxIterations"> {
  /** Stop at this residual. The default is 1e-12. */
  tolerance?: number;
  /** Also stop at this fraction of the first residual. The default is 0. */
  relativeTolerance?: number;
  /** The default is twice the dimension of the null space of A, plus 2. */
  maxIterations?: number;
  /** Keeps ‖x‖₂ at most this. The default is Infinity. */
  radius?: number;
  /** G, positive definite on the null space of A: the identity (the default), |diag(P)| or a symmetric matrix. */
  preconditioner?: "identity" | "diagonal" | MatrixInput;
  /** By LDLᵀ of [G Aᵀ; A 0] (the default), by the normal equations for a diagonal G, or with a null-space basis. */
  projection?: "augmented" | "normal" | "basis";
  /** How the part of the gradient that is normal to the constraints is removed. The default is "one-solve". */
  residualUpdate?: "one-solve" | "two-solve" | "none";
  /** The most steps of refinement for one projection. The default is 3. */
  refinements?: number;
  /** A projection is refined while its cosine with a row of A is above this. The default is 1e-12. */
  maxCosine?: number;
  /** Whether gᵀg stands for rᵀg in the step length and the residual. Only for G = I. */
  projectedNorm?: boolean;
}

/** The result of `projectedCg`. */
export interface ProjectedCgResult {
  /**
   * `boundary`: x has reached the radius, or the first feasible point lies beyond it. `indefinite`: `direction` has no
   * positive curvature; with a radius, x has followed it to the boundary. `breakdown`: rounding made rᵀg negative, or a
   * product was not finite. `inconsistent`: A·x = b has no solution.
   */
  status: "converged" | "iteration-limit" | "boundary" | "indefinite" | "breakdown" | "inconsistent" | "cancelled";
  x: Float64Array;
  /** P·x + q + Aᵀy = 0 at the solution. */
  y: Float64Array;
  direction?: Float64Array;
  iterations: number;
  /** ‖P·x + q + Aᵀy‖₂, recomputed. */
  residual: number;
  /** The recurrence's residual after each step. */
  history: Float64Array;
  /** The rank of A. */
  rank: number;
  /** Solves with the factors of the projection, refinement included. */
  solves: number;
  /** The largest cosine between a projected gradient and a row of A. */
  cosine: number;
}

function readMetric(input: unknown, P: Operator, n: number, triangle?: Triangle): SymmetricCsc | undefined {
  const field = "options.preconditioner";
  if (input === undefined || input === "identity") return undefined;
  if (input !== "diagonal") return SymmetricCsc.from(readSymmetric(field, input, { order: n, triangle }));
  if (!(P instanceof SymmetricCsc)) throw new InputError(field, '"diagonal" needs a stored matrix, not a function');
  return diagonalMatrix(usableDiagonal(P, true));
}

/**
 * Minimizes a quadratic subject to equalities, and optionally within a trust radius, by the projected conjugate
 * gradient method of Gould, Hribar and Nocedal. P is needed only through products.
 */
export function projectedCg(problem: ProjectedCgProblem, options?: ProjectedCgOptions): ProjectedCgResult {
  checkKeys("problem", problem, ["P", "q", "A", "b"]);
  const table = {
    ...iterativeSettings,
    ...projectedCgSettings,
    tolerance: numeric(1e-12, { min: 0 }),
    relativeTolerance: numeric(0, { min: 0 }),
    preconditioner: optional((_field, value) => value),
  };
  const settings = readSettings("options", table, options);
  const q = readNumbers("q", problem.q);
  const n = q.length;
  const A = readMatrix("A", problem.A === undefined ? [] : problem.A, { columns: n });
  const b = problem.b === undefined ? new Float64Array(A.rows) : readNumbers("b", problem.b, { length: A.rows });

  return scoped(() => {
    const H = readOperator("P", problem.P, n, true, settings.triangle);
    const G = readMetric(settings.preconditioner, H, n, settings.triangle);
    const qp = { H, c: Vector.from(q), B: Csc.from(A), b: Vector.from(b), G };
    const solver = new ProjectedCg(qp, startOf(settings, n), settings);
    const { x, y, rank } = solver;
    const limit = settings.maxIterations ?? 2 * (n - rank) + 2;
    const control = new Control({ history: true }).set({ target: settings.tolerance, limit });
    const { onIteration } = settings;

    let outcome: Outcome | "inconsistent" = solver.restore() <= INCONSISTENT ? "boundary" : "inconsistent";
    const start = x.clone();
    if (outcome === "boundary" && x.norm2() <= settings.radius) {
      outcome = solver.run(control, settings.relativeTolerance, onIteration && (() => onIteration(control.progress)));
    }
    if (!x.isFinite()) x.copy(start);
    if (!y.isFinite()) y.fill(0);
    const residual = qp.B.transposeMultiplyAdd(1, y, H.multiply(x, start).axpy(1, qp.c)).norm2();
    return {
      status: outcome as ProjectedCgResult["status"],
      x: x.toArray(),
      y: y.toArray(),
      ...(outcome === "indefinite" && { direction: solver.direction.toArray() }),
      iterations: control.get("iterations"),
      residual,
      history: control.history.toArray(),
      rank,
      solves: solver.solves,
      cosine: solver.cosine,
    };
  });
}
