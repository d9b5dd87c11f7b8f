import { qpOf } from "../../../model/qp-nlp.js";
import { defineMethod, Refusal } from "../../method.js";
import { unlessQuadratic } from "../../refusals.js";
import { isConvex } from "../../../parts/qp/convexity.js";
import { interiorSettings } from "./settings.js";
import { runInteriorPoint } from "./solver.js";

export const qpInteriorPoint = defineMethod({
  summary: "linear and convex quadratic programs of any size",
  settings: interiorSettings,
  refusal: unlessQuadratic,
  run(nlp, monitor, settings) {
    const qp = qpOf(nlp);
    if (!isConvex(qp)) throw new Refusal("its objective is not convex");
    runInteriorPoint(qp, monitor, settings);
  },
});
