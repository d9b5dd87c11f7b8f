// What the methods for QPs with equalities only share. Equation numbers are those of Nocedal and Wright, Numerical
// Optimization, 2nd ed.
import { Ldl } from "../../linalg/factor/ldl.js";
import { leastEigenpair } from "../../linalg/krylov/lanczos.js";
import { operatorOf } from "../../linalg/krylov/map.js";
import { symmetricSaddle } from "../../linalg/saddle/system.js";
import { identityMatrix } from "../../linalg/sparse/blocks.js";
import type { SymmetricCsc, Csc } from "../../linalg/sparse/csc.js";
import { Stacked } from "../../linalg/vectors/stacked.js";
import { Vector, Indices, indicesWhere } from "../../linalg/vectors/vector.js";
import type { Qp } from "../../model/qp.js";
import { scoped } from "../../wasm/arena.js";
import type { Iterate, Monitor } from "../monitor.js";
import { explain, stopOnRay } from "./certificates.js";
import { unfixed } from "./convexity.js";

/** Curvature under this share of G may be rounding. */
const ROUNDING = 1e-11;
/** Lanczos steps in the search for negative curvature. */
const PROBE_STEPS = 100;

/** Solves with [G Aᵀ; A 0]. An inexact answer will do, as the method refines it. */
export interface KktSolver {
  /** Whether G has negative curvature on the null space of A. Undefined if this solver cannot tell. */
  readonly negativeCurvature: boolean | undefined;
  solve(b: Stacked, x: Stacked): void;
}

function factorKkt(G: SymmetricCsc, A: Csc) {
  const matrix = symmetricSaddle(G, A);
  const ldl = new Ldl(matrix.pattern, { pivotThreshold: 1e-4, zeroTolerance: 1e-12, revealRank: true });
  return { ldl, inertia: ldl.factor(matrix) };
}

/** (16.12). By Theorem 16.3, the negative eigenvalues beyond the rank of A are those of the reduced Hessian. */
export function fullFactorization({ G, A }: Pick<EqualityQp, "G" | "A">): KktSolver {
  const { ldl, inertia } = factorKkt(G, A);
  const rank = inertia.zero === 0 ? A.rows : scoped(() => factorKkt(identityMatrix(A.columns), A).inertia.negative);
  return { negativeCurvature: inertia.negative > rank, solve: (b, x) => ldl.solve(b.all, x.all) };
}

/**
 * A QP with equalities only, less its fixed variables and free rows, and the right-hand side of (16.5) at its point.
 */
export class EqualityQp {
  readonly G: SymmetricCsc;
  readonly A: Csc;
  readonly x: Vector;
  readonly y: Vector;
  readonly residual: Stacked;
  readonly step: Stacked;
  readonly variables: Indices;
  readonly rows: Indices;
  private readonly work: Stacked;

  constructor(readonly qp: Qp) {
    const { variables, P } = unfixed(qp);
    const [rowLow, rowHigh] = [qp.constraintLower.data, qp.constraintUpper.data];
    const rows = indicesWhere(qp.m, (i) => rowLow[i] === rowHigh[i]);
    const whole = variables.length === qp.n && rows.length === qp.m;
    this.G = P;
    this.A = whole ? qp.A : qp.A.select(rows, variables);
    this.variables = Indices.from(variables);
    this.rows = Indices.from(rows);
    this.x = new Vector(qp.n).project(qp.start, qp.lower, qp.upper);
    this.y = new Vector(qp.m);
    this.residual = new Stacked(variables.length, rows.length);
    this.step = new Stacked(variables.length, rows.length);
    this.work = new Stacked(qp.n, qp.m);
  }

  measure(): Iterate {
    const { qp, x, y, residual, work } = this;
    const descent = qp.P.multiplyAdd(-1, x, work.variables.affine(-1, qp.q));
    const objective = 0.5 * (qp.q.dot(x) - descent.dot(x)) + qp.constant;
    const size = Math.max(1, qp.q.normInf(), descent.normInf());
    residual.variables.gather(this.variables, qp.A.transposeMultiplyAdd(-1, y, descent));
    const rowSize = Math.max(1, qp.A.raiseToRowMaxima(work.rows.fill(0), x).normInf());
    residual.rows.gather(this.rows, qp.A.multiplyAdd(-1, x, work.rows.copy(qp.constraintLower)));
    return {
      x,
      y,
      objective,
      violation: residual.rows.normInf() / rowSize,
      stationarity: residual.variables.normInf() / size,
    };
  }

  advance(solver: KktSolver): void {
    solver.solve(this.residual, this.step);
    this.x.scatterAdd(this.variables, 1, this.step.variables);
    this.y.scatterAdd(this.rows, 1, this.step.rows);
  }
}

/**
 * Whether G has negative curvature on the null space of A, or undefined if a short search finds none anywhere.
 * Iterative solvers cannot tell a ridge point from a minimum, so a G that is seen to be indefinite costs one factorization.
 */
export function suspectCurvature({ G, A }: EqualityQp, monitor: Monitor): boolean | undefined {
  const below = -1e-10 * G.values.normInf();
  const { value } = scoped(() => leastEigenpair(G, new Vector(G.rows), { below, maxIterations: PROBE_STEPS }));
  if (!(value < below)) return undefined;
  monitor.helpedBy("a factorization for the inertia");
  return scoped(() => fullFactorization({ G, A }).negativeCurvature);
}

/** Ends the run on a ray of negative curvature in the null space, from the nearest feasible point, if it finds one. */
export function followNegativeCurvature(problem: EqualityQp, monitor: Monitor): void {
  const { qp, G, A, residual, step } = problem;
  monitor.helpedBy("a seeded search for negative curvature");
  const projector = fullFactorization({ G: identityMatrix(A.columns), A });
  problem.measure();
  residual.variables.fill(0);
  problem.advance(projector);
  if (problem.measure().violation > monitor.tolerance && explain(qp, monitor)) return;
  residual.rows.fill(0);
  const project = (v: Vector) => {
    residual.variables.copy(v);
    projector.solve(residual, step);
    return step.variables;
  };
  const direction = new Vector(A.columns);
  const reduced = operatorOf((v, out) => void out.copy(project(G.multiply(project(v), out))));
  if (
    leastEigenpair(reduced, direction, { below: -1e-6 * G.values.normInf() }).value <
    -ROUNDING * G.values.normInf()
  ) {
    stopOnRay(monitor, qp, problem.x, new Vector(qp.n).scatter(problem.variables, project(direction)));
  }
}
