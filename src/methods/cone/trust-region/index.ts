import { qpOf } from "../../../model/qp-nlp.js";
import { ConeRun, isKnownConvex } from "../../../parts/cone/run.js";
import { LOCAL_ONLY } from "../../../parts/qp/convexity.js";
import { defineMethod } from "../../method.js";
import { unlessQuadratic } from "../../refusals.js";
import { ProgramDescent } from "./descent.js";
import { withInteriorStart } from "./elastic.js";
import { trustRegionSettings } from "./settings.js";

export const coneTrustRegion = defineMethod({
  summary: "quadratic objectives, convex or not, over nonnegative, second-order and semidefinite cones",
  settings: trustRegionSettings,
  refusal: unlessQuadratic,
  run(nlp, monitor, settings) {
    const qp = qpOf(nlp);
    const convex = isKnownConvex(qp);
    if (!convex && !qp.product) monitor.note(LOCAL_ONLY);
    const run = new ConeRun(qp, settings.precondition !== false, convex, monitor);
    run.solve((program) => {
      const descent = new ProgramDescent(withInteriorStart(program), program, run, settings, convex || !program.Q);
      descent.descend();
      nlp.evaluations.hessianProducts += descent.innerIterations;
      if (descent.elastic) monitor.note("an artificial variable made the start strictly feasible");
      if (descent.preconditioned && !settings.precondition)
        monitor.note("conjugate gradients were preconditioned once they got slow");
    });
  },
});
