import { coneProgramOf } from "../../model/cone-program.js";
import { qpOf } from "../../model/qp-nlp.js";
import { defineMethod } from "../method.js";
import { isConvex } from "../../parts/qp/convexity.js";
import { unlessQuadratic } from "../refusals.js";
import { coneSettings } from "./settings.js";
import { runConeTrustRegion } from "./solver.js";
import { standardForm } from "./standard-form.js";

/** Methods for problems over cones, by name. */
export const coneMethods = {
  "cone-trust-region": defineMethod({
    summary: "quadratic objectives, convex or not, over nonnegative, second-order and semidefinite cones",
    settings: coneSettings,
    refusal: unlessQuadratic,
    run(nlp, monitor, settings) {
      const qp = qpOf(nlp);
      const form = qp.cones ? undefined : standardForm(qp);
      const convex = qp.product ? undefined : isConvex(qp);
      const seen = form ? monitor.through(form) : monitor;
      nlp.evaluations.hessianProducts += runConeTrustRegion(form ?? coneProgramOf(qp), convex, seen, settings);
    },
  }),
};
