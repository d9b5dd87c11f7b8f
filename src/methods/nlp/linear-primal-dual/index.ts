// A primal-dual method for a nonconvex objective with bounds and linear constraints. A. R. Conn, N. I. M. Gould and
// Ph. L. Toint, "A primal-dual algorithm for minimizing a non-convex function subject to bound and linear equality
// constraints", RAL-TR-96-096 (1996). Equation, step and section numbers in this folder are theirs.
import { PrimalDualState, WARM_PUSH } from "../../../parts/primal-dual-state.js";
import { SlackForm } from "../../../parts/slack-form.js";
import { defineMethod } from "../../method.js";
import { settings } from "./settings.js";
import { ShiftedPenalty } from "./shifted-penalty.js";

/** Multipliers this many times the gradient suggest that the constraints conflict. */
const SUSPECT = 1e4;
/**
 * Section 4 relies on refinement, with a threshold of 1e-6. A smaller one spares late iterations many delayed pivots.
 */
const PIVOT_THRESHOLD = 1e-13;

export const linearPrimalDual = defineMethod({
  summary: "a nonconvex objective with bounds and linear constraints",
  formsHessian: true,
  settings,
  refusal: ({ linearConstraints }) => (linearConstraints ? undefined : "it has constraints not known to be linear"),
  run(nlp, outer, options) {
    const form = new SlackForm(nlp, { scaling: options.scaling, push: WARM_PUSH });
    const monitor = outer.through(form);
    const state = new PrimalDualState(form, options.hessian);
    state.system.kkt.usePivotThreshold(PIVOT_THRESHOLD);
    if (!start(form, state, options.startDistance)) return monitor.stopAtBadStart(state.iterate());
    const method = new ShiftedPenalty(state, options, monitor.tolerance);

    while (monitor.continues(state.iterate(method.newton ? "newton" : undefined))) {
      const suspect = method.xi > 0 && state.y.normInf() > SUSPECT * Math.max(1, state.at.gradient.normInf());
      if (suspect && monitor.stopIfInfeasible(state.iterate())) return;
      const moved = !state.stuck && method.chooseDirection() && method.search(); // Steps 1 to 3
      if (!moved) return monitor.stop("no-headway", "the line search fails", state.iterate());
      monitor.sawCurvature(state.system.convex);
      method.updateMultipliers(); // Step 4
      method.updateParameters(monitor.iterations < options.looseIterations); // Step 5
    }
  },
});

/** Section 4. Falls back on points nearer to the given start where f is not finite so far inside the bounds. */
function start(form: SlackForm, state: PrimalDualState, distance: number): boolean {
  const { at, z } = state;
  const works = () => at.evaluate() && at.differentiate();
  if (form.warmStart) {
    if (!works()) return false;
    state.resume(form.warmStart);
    return true;
  }
  for (let reach = distance; reach >= WARM_PUSH; reach /= 100) {
    const margin = form.upper.clone().axpy(-1, form.lower).scale(0.5).clamp(0, reach);
    const [low, high] = [form.lower.clone().axpy(1, margin), form.upper.clone().axpy(-1, margin)];
    form.reduce(form.expand(at.x.project(form.start, low, high)), at.x).project(at.x, low, high);
    if (!works()) continue;
    z.fill(distance);
    state.mu = state.complementarity || 1;
    return true;
  }
  return false;
}
