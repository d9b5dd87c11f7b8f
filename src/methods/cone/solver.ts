import { Vector } from "../../linalg/vectors/vector.js";
import type { ConeProgram } from "../../model/cone-program.js";
import type { Monitor } from "../../parts/monitor.js";
import { scoped } from "../../wasm/arena.js";
import { LOCAL_ONLY } from "../../parts/qp/convexity.js";
import { Path } from "./path.js";
import { ScaledProgram } from "./scaled-program.js";
import type { ConeSettings } from "./settings.js";

/** How far the objective has fallen at the point that shows it to be unbounded. */
const DEPTH = 1e9;

/** Phase one: follows the path of the problem with no objective. Leaves a strictly feasible point in `cones.x`. */
function findFeasible(scaled: ScaledProgram, monitor: Monitor, settings: ConeSettings): boolean {
  return scoped(() => {
    const path = new Path(scaled, { ...settings, precondition: true, extrapolate: true }, true, true);
    return path.run(monitor) === "feasible";
  });
}

/** `convex` is undefined where that is not known. Returns the number of steps of Algorithm 5.1. */
export function runConeTrustRegion(
  program: ConeProgram,
  convex: boolean | undefined,
  outer: Monitor,
  settings: ConeSettings,
): number {
  const scaled = new ScaledProgram(program, settings.precondition);
  const monitor = outer.through(scaled);
  const { Q, c, A, b, cones, start } = scaled;
  monitor.sawCurvature(true);
  if (convex === false) monitor.note(LOCAL_ONLY);
  if (!settings.extrapolate) {
    const feasible = A.multiplyAdd(-1, start, b.clone()).normInf() <= 1e-12 * b.normInf() && cones.moveTo(start);
    if (!feasible && !findFeasible(scaled, monitor, settings)) return 0;
  }
  const path = new Path(scaled, settings, convex === true);
  if (path.run(monitor) === "ray" && findFeasible(scaled, monitor, settings)) {
    const y = new Vector(A.rows);
    // Far enough to be evidence, and no farther, as rounding grows with the square of the distance.
    const { ray } = path.divergence;
    const product = Q?.multiply(ray, c.clone()) ?? new Vector(c.length);
    const descent = Math.max(0, -c.dot(ray) - product.dot(cones.x));
    const bend = Math.max(0, -product.dot(ray));
    const depth = DEPTH * Math.max(scaled.weight, 1e-3);
    ray.scale(Math.max(Math.min(depth / descent, Math.sqrt(depth / bend)), 1e7 * cones.x.normInf()));
    // The check sees the feasible point first, and then measures the ray from it.
    monitor.stopIfInfeasible({ x: cones.x, y });
    monitor.stop("diverging", "a feasible ray descends for ever", { x: ray.axpy(1, cones.x), y });
  }
  return path.innerSteps;
}
