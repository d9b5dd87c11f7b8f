// All recovery. After each run, the first rule that applies and has not been used up says what runs next.
import { isConvex } from "../../parts/qp/convexity.js";
import { runDualActiveSet } from "../../methods/qp/active-set/index.js";
import { runGradientProjection } from "../../methods/qp/gradient-projection/index.js";
import type { Nlp } from "../../model/nlp.js";
import { qpOf } from "../../model/qp-nlp.js";
import type { Monitor } from "../../parts/monitor.js";
import type { MethodName } from "../options.js";
import type { Facts } from "./facts.js";

/** How things stand: by the last run for the first four, and otherwise by the best. */
export type State =
  /** It ended beside a lower point. */
  | "refuted"
  /** Its claim of `unbounded` rests on sizes that it has left far behind. */
  | "diverged"
  /** It found no solution, or only an acceptable one, and the sizes at its end are not those that it was given. */
  | "misfit"
  | "nearly"
  /** Nothing is settled. A conflict among nonlinear constraints is only local, so it settles nothing. */
  | "open"
  /** It is solved, but only in that variables have run out to where they do nothing. */
  | "plateau"
  | "acceptable"
  | "optimal";

export interface Rule {
  readonly after: readonly State[];
  readonly when?: (facts: Facts) => boolean;
  /** "same" repeats the last run's method and settings, and "chosen" is the user's. */
  readonly method: Exclude<MethodName, "auto"> | "same" | "chosen";
  readonly settings?: (facts: Facts) => object;
  /** Stands in for the method's own entry. */
  readonly run?: (nlp: Nlp, monitor: Monitor) => void;
  /**
   * The user's start, a point near it that has none of its symmetries, the best point so far, the end of the last run
   * with its multipliers, or the lower point beside that. The last three come with sizes revised there.
   */
  readonly from: "start" | "nearby" | "best" | "last" | "lower";
  /**
   * "other" gives the method the problem scaled if the first run had it as it is written, and the other way round.
   * "finer" gives it smaller units, in which its first steps are short.
   */
  readonly units?: "other" | "finer";
  /** The share of the remaining iterations that it may use, or the most. By default it has them all. */
  readonly share?: number;
  readonly iterations?: number;
  /** How often it may be used. Default 1. */
  readonly times?: number;
  /** What the message of a named method calls it. */
  readonly help?: string;
}

/**
 * Gradient projection either ends quickly or crawls, so on a convex problem it gets about as many products with P as
 * a few interior-point iterations cost.
 */
function briefGradientProjection(nlp: Nlp, monitor: Monitor): void {
  const convex = isConvex(qpOf(nlp));
  monitor.sawCurvature(convex);
  runGradientProjection(qpOf(nlp), monitor, "project", convex ? 150 : 20_000);
}

const OPEN = ["open"] as const;
const SHORT = ["open", "acceptable"] as const;

const RESCALED = "a run in revised sizes";

const GO_ON: readonly Rule[] = [
  { after: ["refuted"], method: "same", from: "lower", share: 1 / 2, times: 5, help: "a move to a lower point" },
  { after: ["diverged"], method: "same", from: "last", iterations: 300, times: 3, help: RESCALED },
];

/** For a method that the user has named. */
export const CHOSEN: readonly Rule[] = [
  { after: OPEN, method: "chosen", from: "start" },
  ...GO_ON,
  { after: ["misfit", "nearly"], method: "same", from: "last", times: 2, help: RESCALED },
];

// prettier-ignore
export const AUTO: readonly Rule[] = [
  // The first of these refuses an objective that is not convex.
  { after: OPEN, when: (p) => p.cones, method: "cone-interior-point", from: "start" },
  { after: OPEN, when: (p) => p.cones, method: "cone-trust-region", settings: () => ({ precondition: true, extrapolate: true }), from: "start" },
  ...GO_ON,

  // Sums of squares. Short first steps keep parameters from running out onto a plateau.
  { after: OPEN, when: (p) => p.squares, method: "levenberg-marquardt", from: "start", share: 1 / 3 },
  { after: ["plateau"], when: (p) => p.squares, method: "levenberg-marquardt", settings: () => ({ initialRadius: 0.01 }), from: "start", share: 1 / 3 },

  // Linear and quadratic programs. A method that needs convexity refuses by itself.
  { after: OPEN, when: (p) => p.tinyQp, method: "qp-active-set", run: (nlp, monitor) => runDualActiveSet(qpOf(nlp), monitor, true), from: "start", iterations: 500 },
  { after: OPEN, when: (p) => p.denseDefiniteQp, method: "qp-active-set", settings: () => ({ path: "dual" }), from: "start", iterations: 2000 },
  { after: SHORT, when: (p) => p.equalityQp, method: "qp-equality", from: "start" },
  { after: SHORT, when: (p) => p.boxQp, method: "qp-gradient-projection", run: briefGradientProjection, from: "start", iterations: 1000 },
  { after: SHORT, when: (p) => p.quadratic, method: "qp-interior-point", from: "start", iterations: 500 },
  { after: ["nearly"], method: "same", from: "last", iterations: 50 },
  { after: ["misfit"], method: "same", from: "last", share: 1 / 3, times: 2 },
  { after: OPEN, when: (p) => p.smallQp, method: "qp-active-set", from: "start", iterations: 1000 },

  // The first method for any other problem.
  { after: OPEN, when: (p) => p.secant, method: "nonmonotone-sqp", from: "start", share: 1 / 3 },
  { after: OPEN, when: (p) => p.hessianFree, method: "truncated-newton", from: "start", share: 2 / 3 },
  { after: OPEN, when: (p) => !p.secant && !p.hessianFree, method: "interior-point", from: "start", share: 1 / 2 },

  // Methods of other kinds, and other starts.
  { after: OPEN, when: (p) => p.secant || p.hessianFree, method: "interior-point", from: "best", share: 1 / 2 },
  { after: OPEN, when: (p) => p.small && !p.secant, method: "nonmonotone-sqp", from: "best", share: 1 / 4 },
  { after: OPEN, when: (p) => p.equalities, method: "quadratic-penalty", from: "start", share: 1 / 3 },
  { after: OPEN, when: (p) => !p.unconstrained, method: "interior-point", settings: (p) => ({ slackReset: false, initialBarrier: p.warm ? undefined : 1e-4, boundPush: 1e-3 }), from: "start", share: 1 / 3 },
  { after: OPEN, method: "interior-point", from: "start", units: "other", share: 1 / 3 },
  { after: OPEN, method: "interior-point", from: "nearby", share: 1 / 3 },
  { after: OPEN, when: (p) => p.small && !p.secant, method: "nonmonotone-sqp", from: "start", share: 1 / 3 },
  { after: OPEN, when: (p) => p.rows, method: "interior-relaxation", settings: (p) => ({ hessian: "auto", beyondBounds: p.opaque ? undefined : "evaluate" }), from: "best", share: 1 / 3 },
  { after: OPEN, when: (p) => p.unconstrained, method: "curvilinear-newton", from: "best", share: 1 / 3 },
  { after: OPEN, method: "interior-point", from: "best" },
  { after: ["plateau"], method: "same", from: "start", units: "finer", share: 1 / 3 },

  // A tiny model that has shown negative curvature may well have a lower minimum, which costs little to look for.
  { after: ["acceptable", "optimal"], when: (p) => p.tinyNonconvexModel, method: "nonmonotone-sqp", from: "start", iterations: 60 },
];
