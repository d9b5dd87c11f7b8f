// A primal-dual path follower for convex programs over cones.
import type { ConeProgram } from "../../../model/cone-program.js";
import { qpOf } from "../../../model/qp-nlp.js";
import { ConeRun, isKnownConvex } from "../../../parts/cone/run.js";
import { Headway } from "../../../parts/headway.js";
import { defineMethod, Refusal } from "../../method.js";
import { unlessQuadratic } from "../../refusals.js";
import { Embedding } from "./embedding.js";

/** Returns the steps of conjugate gradients. */
function follow(program: ConeProgram, run: ConeRun): number {
  const path = new Embedding(program);
  const headway = new Headway({ patience: 10 });
  const [x, y, residual] = [path.x, path.y, path.x].map((v) => v.clone());
  const first = { mu: path.mu, kappa: path.kappa };
  do {
    const { tau, kappa, mu, step } = path;
    x.affine(1 / tau, path.x);
    y.affine(1 / tau, path.y);
    if (kappa > first.kappa * tau) {
      run.testConflict(y);
      run.testRay(x, x);
    }
    const dual = { residual: residual.affine(1 / tau, path.residual.variables), gap: path.gap / tau ** 2 };
    if (!run.continues({ x, y, dual, step, barrier: mu / tau ** 2 })) break;
  } while (!headway.stalls(path.mu) && path.mu > 1e-30 * first.mu && path.advance());
  return path.newton.products;
}

export const coneInteriorPoint = defineMethod({
  summary: "convex quadratic objectives over nonnegative, second-order and semidefinite cones",
  settings: {},
  refusal: unlessQuadratic,
  run(nlp, monitor) {
    const qp = qpOf(nlp);
    if (!isKnownConvex(qp)) throw new Refusal(`its objective is not ${qp.product ? "known to be " : ""}convex`);
    const run = new ConeRun(qp, true, true, monitor);
    run.solve((program) => {
      const products = follow(program, run);
      nlp.evaluations.hessianProducts += products;
    });
  },
});
