/**
 * Restores feasibility in part, and then minimizes f on the linearized feasible set within a trust region.
 * Martínez and Pilotta, Inexact-restoration algorithm for constrained optimization, Journal of Optimization Theory and
 * Applications 104 (2000), Algorithm 2.1. All norms are maximum norms.
 */
import { Vector } from "../../../linalg/vectors/vector.js";
import { DenseRun } from "../../../parts/dense-run.js";
import type { FirstOrder } from "../../../parts/first-order.js";
import { atMost } from "../../../parts/line-search.js";
import { Restoration, type RestoreFunction } from "../../../parts/restoration.js";
import { excess } from "../../../parts/step-ranges.js";
import { callback, numeric, type Settings } from "../../../settings.js";
import { poll } from "../../../wasm/host.js";
import { defineMethod } from "../../method.js";
import { tooLargeForDense } from "../../refusals.js";
import { Polytope } from "./polytope.js";

const SETTINGS = {
  /** Your own way back to feasibility. Without it, or where it falls short, Gauss–Newton steps are taken. */
  restore: callback<RestoreFunction>(),
  /** β: the move that `restore` proposes is cut to this many times the violation. */
  reach: numeric(4, { above: 0 }),
  /** r: the share of the violation that a restoration may leave. */
  reduction: numeric(0.99, { above: 0, below: 1 }),
  /** p: an inequality that holds by more than this is left out of the linearization. */
  margin: numeric(10, { above: 0 }),
  /** δ_min: no iteration starts with a smaller trust region. */
  radius: numeric(0.5, { above: 0, below: Infinity }),
};

const FIRST_THETA = 0.5;
const SUFFICIENT = 0.1;
/** Gauss–Newton steps aim at this share of the violation, though r is enough. */
const AIM = 0.1;
const SMALLEST_RADIUS = 1e-15;

/** `at` is x, and after the restoration y. */
class InexactRestoration extends DenseRun<Settings<typeof SETTINGS>> {
  private readonly restoration = new Restoration(this.nlp, this.monitor);
  private readonly polytope = new Polytope(this.nlp, this.settings.margin);
  private readonly residual = new Vector(this.nlp.m);
  private leastTheta = FIRST_THETA;
  private radius = 0;

  /** The iterates that the monitor sees are the restored points, as the derivatives are known there alone. */
  run(): void {
    const { at, monitor, polytope, iterate } = this;
    if (!at.begin()) return monitor.stopAtBadStart();
    for (let k = 0; ; k++) {
      const { objective } = at;
      const violation = this.violation(at);
      if (!this.restore(violation)) return; // Step 1
      const posed = polytope.poseAt(at);
      const theta = (iterate.penalty = Math.min(1, this.leastTheta + this.nlp.n / (1 + k) ** 2));
      this.radius = iterate.radius = Math.max(this.settings.radius, 4 * this.radius);
      if (!monitor.continues(iterate.measure(at, posed ? polytope.multipliers : polytope.multipliers.fill(0)))) return;
      if (!posed || !this.hopeful() || !this.advance(objective, violation, theta)) {
        return monitor.stop("no-headway", "no step lowers the merit function", iterate);
      }
    }
  }

  private violation(at: FirstOrder): number {
    return excess(at, this.residual).normInf();
  }

  /** Moves to a y that meets (2), with its derivatives, or ends the run. A violation at rounding level is left. */
  private restore(violation: number): boolean {
    const { at, restoration, monitor } = this;
    const { restore, reach, reduction } = this.settings;
    const negligible = 1e-6 * monitor.tolerance;
    const enough = Math.max(reduction * violation, negligible);
    const moved = restore && violation > negligible && restoration.adopt(at, restore, reach * violation, "normInf"); // (3)
    if (moved && this.violation(at) <= enough) return true;
    if (!moved && !at.differentiate()) {
      monitor.stop("fault", "no finite derivative", { x: at.x, y: this.residual.fill(0) });
      return false;
    }
    const aim = Math.max(Math.min(AIM, reduction) * violation, negligible);
    restoration.restore(at, (residual) => residual.normInf() <= aim);
    return this.violation(at) <= enough || restoration.settleFor(at);
  }

  /** Steps 2 to 4, given f and the violation at x. Returns false if the trust region collapses. */
  private advance(objective: number, violation: number, theta: number): boolean {
    const { at, trial, polytope } = this;
    const restored = Math.max(0, violation - this.violation(at));
    const size = Math.abs(objective) + at.constraints.normInf();
    for (; this.radius > SMALLEST_RADIUS; this.radius /= 8) {
      poll();
      polytope.minimize(at, this.radius);
      if (trial.evaluateAlong(at.x, 1, polytope.s)) {
        const lowered = objective - trial.objective;
        if (restored > 0 && theta * (restored - lowered) > restored / 2) theta = restored / (2 * (restored - lowered)); // (16)
        const predicted = theta * lowered + (1 - theta) * restored; // (12)
        const actual = theta * lowered + (1 - theta) * (violation - this.violation(trial)); // (10)
        if (atMost(SUFFICIENT * predicted, actual, size)) {
          this.count(!atMost(actual, 0, size));
          this.leastTheta = Math.min(this.leastTheta, theta);
          at.copy(trial);
          return true;
        }
      }
      // Departure: radii that the rejected step fits into would only repeat it.
      this.radius = Math.min(this.radius, 4 * polytope.s.normInf());
    }
    return false;
  }
}

export const inexactRestoration = defineMethod({
  summary: "small problems for which you know how to regain feasibility; first derivatives only",
  settings: SETTINGS,
  refusal: (structure) => tooLargeForDense(structure),
  run: (nlp, monitor, settings) => new InexactRestoration(nlp, monitor, settings).run(),
});
