/**
 * Truncated Newton along the curve x + α²·s + α·d, where one pass of planar CG gives both the Newton-type direction s
 * and a direction d of negative curvature. Fasano and Roma, Iterative computation of negative curvature directions in
 * large scale optimization, sections 3 and 4.
 */
import { leastEigenpair } from "../../../linalg/krylov/lanczos.js";
import { fillSeeded, Vector } from "../../../linalg/vectors/vector.js";
import { choice } from "../../../settings.js";
import { defineMethod } from "../../method.js";
import { unlessUnconstrained } from "../../refusals.js";
import { Descent } from "./descent.js";
import { InnerSolve, innerSettings } from "./inner-solve.js";

/** The Lanczos vectors from which the paper's baseline takes its direction. */
const LANCZOS_STEPS = 50;
/** The most steps of the search for negative curvature at a stationary point. */
const PROBE_STEPS = 500;
/** Curvature above −this·‖H‖ counts as none: it may be rounding error, or the flat floor of a valley of minimizers. */
const FLAT = 1e-8;

/**
 * At a stationary point the Newton equation has no right-hand side, so planar CG runs from a seeded one. Returns the
 * size of the curvature along the unit vector that it leaves in d, or 0 if it finds none.
 */
function probe(inner: InnerSolve, d: Vector, least: number): number {
  const { r, control, planar } = inner;
  const size = fillSeeded(r).norm2();
  if (size === 0) return 0;
  control.reset().set({ target: 1e-10 * size, truncation: 0 });
  planar.reset();
  for (let limit = 8; ; limit *= 2) {
    const outcome = inner.advance(Math.min(limit, inner.limit, PROBE_STEPS));
    const curvature = planar.curvature < 0 ? -planar.curvature / d.dot(d) : 0;
    if (curvature > Math.max(least, FLAT * control.get("size"))) {
      d.scale(1 / d.norm2());
      return curvature;
    }
    if (outcome !== "iteration-limit" || control.get("iterations") >= Math.min(inner.limit, PROBE_STEPS)) return 0;
  }
}

export const curvilinearNewton = /* @__PURE__ */ defineMethod({
  summary:
    "very large nonconvex problems with no constraints; follows negative curvature, using only Hessian-vector products",
  settings: {
    ...innerSettings,
    /** Where d comes from: the pass that gives s, or the paper's baseline, the least Ritz vector of a second pass. */
    curvature: /* @__PURE__ */ choice("planar", "lanczos"),
  },
  refusal: unlessUnconstrained,

  run(nlp, monitor, settings) {
    const descent = new Descent(nlp, monitor, settings.steepestDescent);
    const d = new Vector(descent.at.x.length);
    const inner = new InnerSolve(descent, settings, monitor.tolerance, { direction: d });
    const downhill = () => (descent.at.gradient.dot(d) > 0 ? d.scale(-1) : d);

    /** One step from the Newton equation. */
    const advance = (): boolean => {
      inner.start();
      inner.advance();
      const s = inner.finish();
      let { curvature } = inner.planar;
      if (curvature < 0 && settings.curvature === "lanczos") {
        const maxIterations = Math.min(inner.control.get("iterations"), LANCZOS_STEPS);
        curvature = leastEigenpair(descent.hessian, d.copy(descent.at.gradient), { maxIterations }).value;
      }
      if (curvature < 0 && descent.searchCurve(s, downhill(), curvature)) return true;
      return descent.searchLine(s);
    };

    let stuck = false;
    let escapes = true;
    while (!monitor.ended) {
      const stationary: boolean = stuck || descent.at.gradient.normInf() <= monitor.tolerance;
      const curvature: number = stationary && escapes ? probe(inner, d, monitor.tolerance) : 0;
      if (stuck && curvature === 0) return descent.giveUp();
      if (!descent.continues(curvature)) return;
      if (curvature > 0) {
        escapes = descent.searchCurve(inner.s.fill(0), downhill(), -curvature) && !descent.stagnant;
        if (escapes) monitor.helpedBy("a seeded search for negative curvature");
        stuck &&= !escapes;
      } else stuck = descent.stagnant || !advance();
    }
  },
});
