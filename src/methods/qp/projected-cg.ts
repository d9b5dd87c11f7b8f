/**
 * Projected conjugate gradients. Gould, Hribar and Nocedal, On the solution of equality constrained quadratic
 * programming problems arising in optimization, SIAM J. Sci. Comput. 23 (2001), Algorithms I to IV.
 */
import { Control } from "../../linalg/krylov/control.js";
import { usableDiagonal } from "../../linalg/krylov/preconditioners.js";
import { INCONSISTENT, ProjectedCg, projectedCgSettings } from "../../linalg/saddle/projected-cg-algorithms.js";
import { diagonalMatrix } from "../../linalg/sparse/blocks.js";
import { Vector } from "../../linalg/vectors/vector.js";
import { qpOf } from "../../model/qp-nlp.js";
import { explain } from "../../parts/qp/certificates.js";
import { EqualityQp, followNegativeCurvature, suspectCurvature } from "../../parts/qp/equality-qp.js";
import { choice } from "../../settings.js";
import { defineMethod } from "../method.js";
import { unlessEqualityQp } from "../refusals.js";

/** A pass goes on until the check is satisfied, or its own residual has fallen to this fraction. */
const EXHAUSTED = 1e-17;

export const projectedCg = /* @__PURE__ */ defineMethod({
  summary: "quadratic programs with equality constraints only, without factorizing the Hessian",
  settings: {
    ...projectedCgSettings,
    /** G: the identity, or the Hessian's diagonal in absolute value. */
    preconditioner: /* @__PURE__ */ choice("identity", "diagonal"),
  },
  refusal: unlessEqualityQp,
  needsUsersUnits: ({ radius }) => radius < Infinity,

  run(nlp, monitor, settings) {
    const qp = qpOf(nlp);
    const problem = new EqualityQp(qp);
    const { G: H, A: B, residual } = problem;
    const bounded = settings.radius < Infinity;
    const indefinite = () => {
      followNegativeCurvature(problem, monitor);
      if (!monitor.ended) explain(qp, monitor);
      monitor.stop("no-headway", "the reduced Hessian is not positive definite");
    };
    if (!bounded && suspectCurvature(problem, monitor)) return indefinite();

    // The unknown is the step from the start, which is also the centre of the trust radius.
    problem.measure();
    const start = problem.x.clone();
    const G = settings.preconditioner === "diagonal" ? diagonalMatrix(usableDiagonal(H, true)) : undefined;
    const subproblem = { H, c: residual.variables.clone().scale(-1), B, b: residual.rows.clone(), G };
    const solver = new ProjectedCg(subproblem, new Vector(B.columns), settings);
    const current = () => {
      problem.x.copy(start).scatterAdd(problem.variables, 1, solver.x);
      problem.y.scatter(problem.rows, solver.y);
      return problem.measure();
    };
    if (solver.restore() > INCONSISTENT && explain(qp, monitor)) return;
    solver.estimateMultipliers();
    if (!monitor.continues(current())) return;
    if (solver.x.norm2() > settings.radius) return monitor.stop("no-headway", "no feasible point is within the radius");

    // Rounding can end a pass early. The next starts from the true residual, for as long as that halves.
    const control = new Control();
    for (let before = Infinity; ;) {
      control.reset().set({ limit: Infinity, target: 0 });
      const outcome = solver.run(control, EXHAUSTED, () => monitor.continues(current()));
      if (monitor.ended) return;
      if (bounded && (outcome === "boundary" || outcome === "indefinite")) {
        monitor.continues(current());
        return monitor.stop("no-headway", "the step has reached the trust radius", current());
      }
      solver.restore();
      if (!monitor.continues(current())) return;
      if (outcome === "indefinite") return indefinite();
      const error = residual.all.normInf();
      if (!(error < 0.5 * before)) return monitor.stop("no-headway", "rounding errors have taken over", current());
      before = error;
    }
  },
});
