// A primal-dual interior-point method with a filter line search: Algorithm A of A. Wächter and L. T. Biegler,
// "On the implementation of an interior-point filter line-search algorithm for large-scale nonlinear programming",
// Mathematical Programming 106 (2006). Equation and section numbers in this folder are theirs.
import type { Iterate } from "../../../parts/monitor.js";
import { SlackForm } from "../../../parts/slack-form.js";
import { choice, flag, numeric } from "../../../settings.js";
import { defineMethod } from "../../method.js";
import { BarrierProblem } from "./barrier-problem.js";
import { FilterSearch } from "./filter-search.js";
import { ElasticPhase } from "./elastic-phase.js";
import { WarmPhase } from "./warm-start.js";

const settings = {
  /** The first barrier parameter: 0.1, or much less from a warm start. */
  initialBarrier: numeric(undefined, { above: 0 }),
  /** How far a cold start is moved inside its bounds, relative to their size. */
  boundPush: numeric(0.01, { above: 0, max: 0.5 }),
  /** Whether functions with large gradients at the start are scaled down. */
  scaling: flag(true),
  /** Whether a slack is moved onto its row's value where that lies well inside its bounds. */
  slackReset: flag(true),
  /** Rows may miss by this times μ times their multiplier, which keeps multipliers bounded on degenerate problems. */
  softness: numeric(1e-12, { min: 0 }),
  hessian: choice("auto", "bfgs", "limited-bfgs"),
};

const RELAXATION = 1e-8;
const FEASIBLE = 1e-6;
const FAR = 1e12;
const LARGEST_FIRST_MULTIPLIER = 1e3;

export const interiorPoint = defineMethod({
  summary: "general nonlinear programs, large and sparse ones too",
  formsHessian: true,
  settings,
  run(nlp, outer, options) {
    const form = new SlackForm(nlp, {
      scaling: options.scaling,
      push: nlp.warmStart ? 1e-14 : options.boundPush,
      relaxation: (nlp.warmStart ? 1e-3 : 1) * Math.min(outer.tolerance, RELAXATION),
    });
    const monitor = outer.through(form);
    const problem = new BarrierProblem(form, options.hessian);
    problem.settlesSlacks = options.slackReset;
    problem.softness = options.softness;
    problem.mu = options.initialBarrier ?? (form.warmStart ? monitor.tolerance / 11 : 0.1);
    const warm = form.warmStart && new WarmPhase(problem, form.warmStart);
    if (!(warm ? warm.begin() : startCold(problem))) return monitor.stopAtBadStart(problem.point);
    let going = monitor.continues(iterate(problem.measure(), 0));
    while (going && warm?.leap(monitor.tolerance)) {
      monitor.sawCurvature(warm.convex && problem.system.hessian.exact);
      going = monitor.continues(iterate(problem, 1));
    }
    if (!going) return;

    const search = new FilterSearch(problem, monitor.tolerance);
    const far = FAR * Math.max(1, form.start.normInf());
    let restoration: ElasticPhase | undefined;
    let wasFeasible = false;
    do {
      if (search.lowerBarrier()) {
        // Rows are relaxed for the sake of an interior, which matters less as μ falls. The check must not notice it.
        form.tighten(problem.mu / RELAXATION / 3, problem.point.constraints);
        problem.weigh(problem.point);
      }
      // Running away proves nothing until some point has been feasible.
      wasFeasible ||= problem.violation <= FEASIBLE;
      const astray =
        (!wasFeasible && problem.point.x.normInf() > far) ||
        (problem.violation > monitor.tolerance && problem.leansOnSoftness());
      const outcome = astray ? "blocked" : search.advance();
      monitor.sawCurvature(problem.system.convex, problem.system.correction.shift > 0);
      if (outcome === "moved") continue;
      if (problem.violation <= (outcome === "blocked" ? 0.01 : 100) * monitor.tolerance) {
        const cause = outcome === "blocked" ? "the line search fails" : "the steps are too small to matter";
        return monitor.stop("no-headway", `${cause} at a feasible point`, problem.point);
      }
      restoration ??= new ElasticPhase(problem, search, monitor);
      if (!restoration.restore()) return;
    } while (monitor.continues(iterate(problem.measure(), search.alpha)));
  },
});

/** Section 3.6. */
function startCold(problem: BarrierProblem): boolean {
  const { point } = problem;
  if (!problem.evaluate(point) || !point.differentiate()) return false;
  point.z.fill(1);
  problem.estimateMultipliers(LARGEST_FIRST_MULTIPLIER);
  return true;
}

/** The point that was last measured. */
function iterate(problem: BarrierProblem, step: number): Iterate {
  const { x, y, objective } = problem.point;
  const { violation, mu } = problem;
  return { x, y, objective, violation, stationarity: problem.stationarity(0), step, barrier: mu };
}
