// A quasi-Newton interior-point method with Fletcher's exact penalty function as its merit function.
// I. Akrotirianakis and B. Rustem, "A primal-dual interior point algorithm with an exact and differentiable merit
// function for general nonlinear programming problems", Imperial College TR 98-09 (1999). Equation, algorithm and
// section numbers in this folder are theirs.
import { PrimalDualState, WARM_PUSH } from "../../../parts/primal-dual-state.js";
import { SlackForm } from "../../../parts/slack-form.js";
import { defineMethod } from "../../method.js";
import { BarrierSteps } from "./barrier-steps.js";
import { settings, type ExactMeritSettings } from "./settings.js";

const ETA = 1000;
const THETA = 0.95;
const SIGMA = 5;
/** The fast rule lowers μ after this many iterations, however far the point is from the central path. */
const MOST_INNER = 5;
/** A shorter step suggests that the constraints conflict. */
const SUSPECT_STEP = 1e-6;

export const exactMeritInterior = defineMethod({
  summary: "general problems with first derivatives only",
  settings,
  run(nlp, outer, options) {
    const form = new SlackForm(nlp, { scaling: options.scaling, push: nlp.warmStart ? WARM_PUSH : options.boundPush });
    const monitor = outer.through(form);
    const state = new PrimalDualState(form, options.hessian);
    if (!state.at.evaluate() || !state.at.differentiate()) return monitor.stopAtBadStart(state.iterate());
    state.mu = options.initialBarrier;
    state.z.fill(1);
    if (form.warmStart) state.resume(form.warmStart);
    const steps = new BarrierSteps(state, options);
    if (!form.warmStart) state.y.copy(steps.estimate);

    // Algorithm 2, with the iterations of Algorithm 1 in the same loop.
    for (let inner = 0; monitor.continues(state.iterate()); inner++) {
      const mu = nextBarrier(state, options, monitor.iterations, inner, 1e-3 * monitor.tolerance);
      if (mu < state.mu) {
        steps.setBarrier(mu);
        inner = 0;
      }
      const moved = !state.stuck && steps.advance(monitor);
      if (moved && (state.alpha ?? 1) > SUSPECT_STEP) continue;
      const { x, constraints } = state.at;
      if (monitor.stopIfInfeasible({ x, y: constraints }) || monitor.stopIfInfeasible(state.iterate())) return;
      if (!moved) return monitor.stop("no-headway", "the line search fails", state.iterate());
    }
  },
});

/** μ for iteration k, which is the `inner`-th with the present μ. */
function nextBarrier(
  state: PrimalDualState,
  options: ExactMeritSettings,
  k: number,
  inner: number,
  least: number,
): number {
  let { mu } = state;
  if (options.barrierRule === "constant") {
    while (mu > least && state.residual(mu) <= ETA * mu) mu *= THETA;
    return mu;
  }
  // Section 5.
  const distance = state.residual(mu);
  if (distance > ETA * mu && inner <= MOST_INNER) return mu;
  const [factor, head] = distance > 0.1 * ETA * mu ? [THETA, 0] : [0.85, mu < 1e-4 ? 2 * SIGMA : SIGMA];
  return Math.max(least, Math.min(factor * mu, 0.01 * factor ** (k + head) * state.residual(0)));
}
