// A primal-dual method on the path of the quadratic penalty function, for min f(x) subject to c(x) = 0.
// P. Armand, J. Benoist, R. Omhenni and V. Pateloup, "Study of a primal-dual algorithm for equality constrained
// minimization" (2014). Equation, algorithm and section numbers in this folder are theirs.
import type { Monitor } from "../../../parts/monitor.js";
import { SlackForm } from "../../../parts/slack-form.js";
import { choice, flag, numeric, type Settings } from "../../../settings.js";
import { defineMethod } from "../../method.js";
import { unlessEqualities } from "../../refusals.js";
import { PenaltyPath } from "./penalty-path.js";

const settings = {
  /** Whether inner iterations may raise μ. */
  raisePenalty: flag(true),
  /** ℓ: how many outer residuals the next one is compared with. */
  memory: numeric(5, { min: 1, integer: true }),
  /** Whether functions with large gradients at the start are scaled down. */
  scaling: flag(false),
  hessian: choice("auto", "bfgs", "limited-bfgs"),
};

const RHO = 0.9;
const THETA = 10;
const OVERSHOOT = 100;
const LARGEST_FIRST_MU = 0.1;
const LEAST_MU = 100 * Number.EPSILON;
/** Below this μ, multipliers of the size of c/μ suggest that the constraints conflict. */
const SUSPECT_MU = 1e-6;

export const quadraticPenalty = defineMethod({
  summary: "large equality-constrained problems, rank-deficient ones included",
  formsHessian: true,
  settings,
  refusal: unlessEqualities,
  run(nlp, outer, options) {
    const form = new SlackForm(nlp, { scaling: options.scaling });
    const monitor = outer.through(form);
    const path = new PenaltyPath(form, options.hessian);
    if (form.warmStart) path.at.y.copy(form.warmStart.y);
    else path.at.y.fill(1);
    if (!path.at.evaluate() || !path.at.complete()) return monitor.stopAtBadStart(path.at);
    new PathFollower(path, monitor, options).follow();
  },
});

class PathFollower {
  private floor = Infinity;

  constructor(
    private readonly path: PenaltyPath,
    private readonly monitor: Monitor,
    private readonly options: Settings<typeof settings>,
  ) {}

  /** Algorithm 1. */
  follow(): void {
    const { path } = this;
    if (!this.start()) return;
    const residuals: number[] = [];
    for (let k = 0; ; k++) {
      const { mu } = path;
      residuals[k % this.options.memory] = path.at.residual(mu);
      const target = this.nextMu();
      if (target < mu && path.at.residual(target) <= THETA * mu) {
        path.mu = target;
        continue;
      }
      const tolerance = RHO * Math.max(...residuals) + THETA * mu; // (14), (16)
      const stepped = path.extrapolate(target) && !this.overshoots(target, tolerance);
      path.mu = target;
      if (stepped) {
        path.takeTrial(1);
        if (!this.continues()) return;
        if (path.at.residual(target) <= tolerance) continue;
      }
      if (!this.minimizeMerit(tolerance, 1 / (k + 1))) return;
    }
  }

  /** Section 5.1: one Newton step with μ = 0, which solves a convex quadratic problem. */
  private start(): boolean {
    const { path } = this;
    if (!this.monitor.continues(path.iterate())) return false;
    const kept = path.extrapolate(0) && path.trial.residual(0) <= path.at.residual(0);
    if (kept) path.takeTrial(1);
    path.mu = Math.max(LEAST_MU, Math.min(LARGEST_FIRST_MU, path.at.residual(0)));
    return !kept || this.continues();
  }

  /** (32), with a floor low enough for c = μy to meet the tolerance. */
  private nextMu(): number {
    const { mu, at } = this.path;
    const enough = this.monitor.tolerance / (2 * (at.y.normInf() + THETA / (1 - RHO)));
    if (this.floor > enough) this.floor = Math.min(this.floor / 2, enough);
    return Math.max(Math.min(mu / 10, mu ** 1.8), this.floor, LEAST_MU);
  }

  /** Whether the outer step is so much worse than no step that the inner iterations had better start without it. */
  private overshoots(mu: number, tolerance: number): boolean {
    const { at, trial } = this.path;
    return trial.residual(mu) > OVERSHOOT * tolerance && trial.merit(mu, mu) > at.merit(mu, mu);
  }

  /** Algorithm 2, until ‖F‖∞ is within `tolerance`. False if the run has ended. */
  private minimizeMerit(tolerance: number, largestMu: number): boolean {
    const { path, monitor } = this;
    const nu = path.mu;
    for (;;) {
      if (!path.descend(nu)) {
        if (!this.conflicts()) monitor.stop("no-headway", "the line search fails", path.at);
        return false;
      }
      if (!this.continues("inner")) return false;
      if (path.at.residual(path.mu) <= tolerance) return true;
      const fitted = path.at.constraints.norm2() / path.at.y.norm2();
      if (this.options.raisePenalty && fitted > path.mu && fitted <= largestMu) path.mu = fitted;
    }
  }

  private continues(phase?: string): boolean {
    const { path, monitor } = this;
    const iterate = path.iterate(phase);
    monitor.sawCurvature(path.system.convex);
    if (!monitor.continues(iterate)) return false;
    const suspect = path.mu <= SUSPECT_MU && iterate.violation > monitor.tolerance;
    return !(suspect && path.at.primal(path.mu).normInf() <= 0.1 * iterate.violation && this.conflicts());
  }

  /** Theorem 2: if y grows without bound, x tends to a stationary point of ‖c‖². */
  private conflicts(): boolean {
    const { x, constraints } = this.path.at;
    return this.monitor.stopIfInfeasible({ x, y: constraints });
  }
}
