// An interior-point method whose iterates need not be interior. X.-W. Liu and Y.-H. Dai, "A globally convergent
// primal-dual interior-point relaxation method for nonlinear programs", Mathematics of Computation 89 (2020).
// Equation, step and section numbers in this folder are theirs.
import type { Monitor } from "../../../parts/monitor.js";
import { SlackForm } from "../../../parts/slack-form.js";
import { defineMethod } from "../../method.js";
import { extendedBeyondBounds } from "./extended-nlp.js";
import { InnerSteps } from "./inner-steps.js";
import { RelaxedProblem } from "./relaxed-problem.js";
import { settings, type RelaxationSettings } from "./settings.js";

/** The method needs no interior start, but gradients on a bound are often too large to scale by. */
const START_PUSH = 0.01;
const WARM_BARRIER = 1e-4;
const LEAST_MU = 1e-16;
const LEAST_TAU = 1e-9;
/** A conflict is looked for once ‖g‖∞ is below STATIONARY, or has been below SUSPECT for PATIENCE iterations. */
const STATIONARY = 1e-5;
const SUSPECT = 1e-3;
const PATIENCE = 20;
/** A failed search makes the next step more cautious. This many in a row end the run. */
const MOST_FAILURES = 6;

export const interiorRelaxation = defineMethod({
  summary: "degenerate or infeasible problems, where line-search interior methods stall",
  settings,
  run(nlp, outer, options) {
    const form = new SlackForm(options.beyondBounds === "tangent" ? extendedBeyondBounds(nlp) : nlp, {
      scaling: options.scaling,
      push: nlp.warmStart ? 0 : START_PUSH,
    });
    const monitor = outer.through(form);
    const mu = options.initialBarrier ?? (form.warmStart ? WARM_BARRIER : 0.1);
    const problem = new RelaxedProblem(form, mu, options.initialScale);
    if (!problem.start()) return monitor.stopAtBadStart(problem.iterate());
    relax(problem, monitor, options);
  },
});

/** Algorithm 3.6. The monitor's tests stand in for its exit on μ, and a confirmed conflict for its exit on τ. */
export function relax(problem: RelaxedProblem, monitor: Monitor, options: RelaxationSettings): void {
  const steps = new InnerSteps(problem, options);
  for (let failures = 0, suspicions = 0; monitor.continues(problem.iterate());) {
    failures = steps.advance() ? 0 : failures + 1;
    monitor.sawCurvature(steps.system.convex);

    // Step 2.7
    const { mu, tau } = problem;
    const [r, g] = [problem.residual(), problem.regularity()];
    if (r <= 10 * mu) {
      const floor = Math.max(LEAST_MU, 0.1 * Math.min(monitor.tolerance, mu));
      problem.setParameters(Math.max(floor, Math.min(0.5 * mu, r ** 1.8)), tau);
    } else if (g <= tau) problem.setParameters(mu, Math.max(LEAST_TAU, Math.min(0.6 * tau, g)));

    if (g <= STATIONARY || (g <= SUSPECT && ++suspicions > PATIENCE) || failures > 0) {
      if (monitor.stopIfInfeasible(problem.conflict())) return;
      if (failures > 0) monitor.helpedBy("a restart");
      if (problem.emphasizeBounds()) failures = 0;
    }
    if (failures === MOST_FAILURES) return monitor.stop("no-headway", "the line search fails", problem.iterate());
  }
}
