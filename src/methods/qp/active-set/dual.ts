import { Ranges } from "../../../linalg/bounds/ranges.js";
import { DenseMatrix } from "../../../linalg/dense/matrix.js";
import { DualActiveSet } from "../../../linalg/qp/dual-active-set.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import { objectiveOf, workspaceOf, type Qp } from "../../../model/qp.js";
import type { Monitor } from "../../../parts/monitor.js";
import { rowViolation } from "../../../parts/qp/auxiliary.js";
import { scoped } from "../../../wasm/arena.js";

/** A Cholesky pivot below this share of P's largest entry leaves too few digits for a dual method. */
const SINGULAR = 1e-13;
/** With the equalities added it must be clear of that, or another method does better. */
const NEARLY_SINGULAR = 1e-6;
/** The proximal term's share of the objective's largest coefficient, and the most times that its centre moves. */
const PROXIMAL = { share: 1e-5, rounds: 8 };

/** The method of Goldfarb and Idnani under a monitor. It keeps its factors while only the QP's vectors change. */
export class DualSolver {
  private readonly solver: DualActiveSet;
  private readonly work: Vector;
  private readonly rows: Vector;
  /** What the terms that are added to the objective take off q, and the weight of the proximal one. */
  private readonly pull: Vector;
  private weight = 0;
  private readonly q: Vector;
  private answered = false;
  private definite: boolean | undefined;

  static of(qp: Qp): DualSolver {
    return workspaceOf(qp, "dual", () => new DualSolver(qp));
  }

  private constructor(private readonly qp: Qp) {
    this.solver = new DualActiveSet(qp.A.pattern);
    this.work = new Vector(qp.n);
    this.rows = new Vector(qp.m);
    this.pull = new Vector(qp.n);
    this.q = new Vector(qp.n);
  }

  matricesChanged(): void {
    this.definite = undefined;
  }

  /** Whether the objective is strictly convex where the equalities hold, as `run` requires. */
  applies(): boolean {
    const { solver } = this;
    const { P, A, workspaces } = this.qp;
    if (this.definite !== undefined) return this.definite;
    solver.setRows(A);
    const size = P.values.normInf();
    return (this.definite = scoped(() => {
      const H = DenseMatrix.from(P);
      // Factors that are kept must not depend on the bounds.
      return (
        solver.setHessian(H, SINGULAR * size) ||
        (!workspaces && this.addEqualities(H, size) && solver.setHessian(H, NEARLY_SINGULAR * size))
      );
    }));
  }

  /**
   * Adds ½ρᵢ(aᵢᵀx − bᵢ)² to the objective for each equality, which changes neither the solution nor its multipliers.
   * Each adds at most `size` to an entry of H. False if there are none.
   */
  private addEqualities(H: DenseMatrix, size: number): boolean {
    const { n, m, A, constraintLower, constraintUpper } = this.qp;
    const [roots, levels] = [A.raiseToRowMaxima(new Vector(m)), new Vector(m)];
    const [root, level, lower, upper] = [roots.data, levels.data, constraintLower.data, constraintUpper.data];
    for (let i = 0; i < m; i++) {
      root[i] = lower[i] === upper[i] && root[i] > 0 ? Math.sqrt(size) / root[i] : 0;
      if (root[i] > 0) level[i] = root[i] * lower[i];
    }
    if (roots.normInf() === 0) return false;
    const normals = new DenseMatrix(n, m).loadTransposed(A).scale(undefined, roots);
    H.addProduct(1, normals, normals, "ABt", true);
    normals.multiply(levels, this.pull);
    return true;
  }

  /**
   * For a convex objective to which `applies` says no: adds ½ε‖x − c‖², whose centre c then moves to each solution in
   * turn. Arnström, Bemporad and Axehill, A dual active-set solver for embedded quadratic programming using recursive
   * LDLᵀ updates, IEEE Trans. Automatic Control 67 (2022). Not for a QP whose factors are kept.
   */
  addProximalTerm(): boolean {
    const { P, q, start, lower, upper } = this.qp;
    this.weight = PROXIMAL.share * (Math.max(P.values.normInf(), q.normInf()) || 1);
    this.pull.project(start, lower, upper).scale(this.weight);
    return scoped(() => this.solver.setHessian(DenseMatrix.from(P).addDiagonal(this.weight), this.weight / 2));
  }

  run(monitor: Monitor): void {
    const { qp, solver } = this;
    const { warmStart } = qp;
    monitor.sawCurvature(true);
    // A warm start at this solver's own last answer finds the factors of its working set in place.
    const resumes = this.answered && this.work.combine(1, solver.x, -1, qp.start).normInf() === 0;
    if (warmStart && !resumes) solver.guess(warmStart.y, warmStart.z);
    for (let round = 0; this.solve(monitor, round > 0 || warmStart !== undefined); round++) {
      if (this.weight === 0 || round === PROXIMAL.rounds) break;
      this.pull.affine(this.weight, solver.x);
    }
    monitor.stop("no-headway", "rounding hides the active set", solver);
  }

  /** Whether it has found the minimum with the added terms as they are, and the run goes on. */
  private solve(monitor: Monitor, warm: boolean): boolean {
    const { qp, solver, work, weight } = this;
    const { x, y } = solver;
    const { lower, upper, constraintLower, constraintUpper } = qp;
    const q = this.q.combine(1, qp.q, -1, this.pull);
    solver.start({ q, lower, upper, constraintLower, constraintUpper }, warm);
    this.answered = true;
    // The kernel runs to the end unless someone is watching. An iteration of the monitor ends with an addition.
    const [before, dropped] = [monitor.iterations, solver.iterations];
    const most = Math.min(monitor.maxIterations - before, 100 + 10 * (qp.n + qp.m));
    for (let limit = monitor.watched ? 0 : most + dropped; ; limit = solver.iterations + 1) {
      const outcome = solver.advance(limit);
      const iterations = solver.iterations - dropped;
      monitor.skip(before + iterations - monitor.iterations);
      if (outcome === "infeasible") monitor.stop("conflict", "no step satisfies the next constraint", solver);
      const violation =
        outcome === "solved" ? 0 : rowViolation(qp, x, this.rows) + new Ranges(lower, upper).violation(x);
      const stationarity = weight && (PROXIMAL.share * work.combine(weight, x, -1, this.pull).normInf()) / weight;
      if (!monitor.continues({ x, y, objective: objectiveOf(qp, x, work), violation, stationarity })) return false;
      if (outcome !== "unfinished" || iterations >= most) return outcome === "solved";
    }
  }
}
