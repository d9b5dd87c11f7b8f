import { identityMatrix } from "../../../linalg/sparse/blocks.js";
import type { Csc, SymmetricCsc } from "../../../linalg/sparse/csc.js";
import { leastEigenpair } from "../../../linalg/krylov/lanczos.js";
import { operatorOf } from "../../../linalg/krylov/map.js";
import { Stacked } from "../../../linalg/vectors/stacked.js";
import { Indices, indicesWhere, Vector } from "../../../linalg/vectors/vector.js";
import type { Qp } from "../../../model/qp.js";
import type { Iterate, Monitor } from "../../../parts/monitor.js";
import { explain } from "../interior-point/solver.js";
import { stopOnRay } from "../ray.js";
import { fullFactorization, type KktSolver } from "./direct.js";

export type KktSolverMaker = (G: SymmetricCsc, A: Csc, tolerance: number) => KktSolver;

/** Curvature under this share of G may be rounding. */
const ROUNDING = 1e-11;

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
    const [low, high] = [qp.lower.data, qp.upper.data];
    const [rowLow, rowHigh] = [qp.constraintLower.data, qp.constraintUpper.data];
    const variables = indicesWhere(qp.n, (j) => low[j] !== high[j]);
    const rows = indicesWhere(qp.m, (i) => rowLow[i] === rowHigh[i]);
    const whole = variables.length === qp.n && rows.length === qp.m;
    this.G = whole ? qp.P : qp.P.select(variables);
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

/** Ends the run on a ray of negative curvature in the null space, from the nearest feasible point, if it finds one. */
export function followNegativeCurvature(problem: EqualityQp, monitor: Monitor): void {
  const { qp, G, A, residual, step } = problem;
  const projector = fullFactorization(identityMatrix(A.columns), A);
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

/** Solves (16.5), and then refines. Each solve is an iteration. */
export function runEquality(qp: Qp, monitor: Monitor, makeSolver: KktSolverMaker = fullFactorization): void {
  const problem = new EqualityQp(qp);
  const solver = makeSolver(problem.G, problem.A, monitor.tolerance);
  if (solver.negativeCurvature) followNegativeCurvature(problem, monitor);
  monitor.sawCurvature(solver.negativeCurvature === false);
  let iterate = problem.measure();
  for (let before = Infinity; monitor.continues(iterate); iterate = problem.measure()) {
    const error = problem.residual.all.normInf();
    if (!(error < 0.5 * before)) {
      if (Math.max(iterate.violation, iterate.stationarity) > monitor.tolerance) explain(qp, monitor);
      return monitor.stop("no-headway", "refinement no longer lowers the residual", iterate);
    }
    before = monitor.iterations > 0 ? error : Infinity;
    problem.advance(solver);
  }
}
