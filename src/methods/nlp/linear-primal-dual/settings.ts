import { choice, flag, numeric, type Settings } from "../../../settings.js";

export const settings = {
  /** How far a cold start is moved inside its bounds, and the first multiplier of each bound. */
  startDistance: numeric(10, { above: 0 }),
  /** λ: the descent that (1.44) asks of a primal-dual step. */
  descent: numeric(0.01, { above: 0, below: 1 }),
  /** The first ρ: λ + 2‖r₀‖²/λ by default. */
  initialPenalty: numeric(undefined, { above: 0 }),
  /** What is added to a G that is not second-order sufficient: a shift found by trial, or ‖G‖I (section 4). */
  modification: choice("adaptive", "norm"),
  /** What z becomes when its whole step leaves the box (1.59). "primal" is always μ/x (section 3.4). */
  dualStep: choice("longest", "backtrack", "nearest", "primal"),
  /** If given, μ follows the preset sequence that falls by this factor (section 3.1). */
  barrierFactor: numeric(undefined, { above: 0, below: 1 }),
  /** How many earlier values of the merit function, and of μ, a new one may be compared with (section 3.2). */
  memory: numeric(0, { min: 0, integer: true }),
  /** For this many iterations μ follows the complementarity without the tests of Step 5 (section 3.2). */
  looseIterations: numeric(0, { min: 0, integer: true }),
  /** How often for each μ the penalty may be raised in place of a Newton step (section 3.3). */
  penaltyRaises: numeric(0, { min: 0, integer: true }),
  /** Whether ω, the share of each distance that a step must leave, falls with μ (section 1.8). */
  shrinkingMargin: flag(false),
  /** Whether the merit function forgives what it costs to undo the rounding in Ax − b = ξr₀. The paper's does not. */
  meritDrift: flag(true),
  /** Whether functions with large gradients at the start are scaled down. */
  scaling: flag(false),
  hessian: choice("auto", "bfgs", "limited-bfgs"),
};

export type LinearSettings = Settings<typeof settings>;
