import { qpOf } from "../../model/qp-nlp.js";
import { explain } from "../../parts/qp/certificates.js";
import { isConvex } from "../../parts/qp/convexity.js";
import { interiorSettings } from "../../parts/qp/interior/settings.js";
import { runInteriorPoint } from "../../parts/qp/interior/solver.js";
import { defineMethod, Refusal } from "../method.js";
import { unlessQuadratic } from "../refusals.js";

export const qpInteriorPoint = defineMethod({
  summary: "linear and convex quadratic programs of any size",
  settings: interiorSettings,
  refusal: unlessQuadratic,
  run(nlp, monitor, settings) {
    const qp = qpOf(nlp);
    if (!isConvex(qp)) throw new Refusal("its objective is not convex");
    runInteriorPoint(qp, monitor, settings, explain);
  },
});
