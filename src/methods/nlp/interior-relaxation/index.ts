// An interior-point method whose iterates need not be interior. X.-W. Liu and Y.-H. Dai, "A globally convergent
// primal-dual interior-point relaxation method for nonlinear programs", Mathematics of Computation 89 (2020).
// Equation, step and section numbers in this folder are theirs.
import { SlackForm } from "../../../parts/slack-form.js";
import { defineMethod } from "../../method.js";
import { InnerSteps } from "./inner-steps.js";
import { settings } from "./settings.js";

const LEAST_TAU = 1e-9;
const SUSPECT_TAU = 1e-4;
const LEAST_MU = 1e-16;

export const interiorRelaxation = defineMethod({
  summary: "degenerate or infeasible problems, where line-search interior methods stall",
  settings,
  run(nlp, outer, options) {
    const form = new SlackForm(nlp, { largestGradient: options.scaling ? 100 : undefined });
    const monitor = outer.through(form);
    const steps = new InnerSteps(form, options);
    if (!steps.start()) {
      steps.at.x.pushInside(form.lower, form.upper, 0.01);
      if (!steps.start())
        return monitor.stop("evaluation-error", "a function is not finite at the start", steps.iterate());
    }

    // Algorithm 3.6
    let failures = 0;
    while (monitor.continues(steps.iterate())) {
      const moved = steps.advance();
      failures = moved ? 0 : failures + 1;
      if (!moved) steps.system.hessian.reset();
      monitor.run.curvatureChecked = steps.system.convex;
      const { mu, tau } = steps;
      const [r, g] = [steps.residual(), steps.regularity()];
      if (r <= 10 * mu) {
        const floor = Math.max(LEAST_MU, 0.1 * Math.min(monitor.tolerance, mu), mu * 0);
        steps.setParameters(Math.max(floor, Math.min(0.5 * mu, r ** 1.8)), tau);
      } else if (g <= tau) steps.setParameters(mu, Math.max(LEAST_TAU, Math.min(0.6 * tau, g)));
      if ((g <= SUSPECT_TAU || !moved) && monitor.stopIfInfeasible(steps.conflict())) return;
      if (failures > 5) return monitor.stop("stalled", "the line search fails", steps.iterate());
    }
  },
});
