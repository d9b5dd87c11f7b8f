import { choice, flag, numeric, type Settings } from "../../../settings.js";

export const settings = {
  initialBarrier: numeric(0.1, { above: 0 }),
  /** The first weight c of ½‖g‖² in the merit function. */
  initialPenalty: numeric(0, { min: 0 }),
  /** How far a cold start is moved inside its bounds, relative to their size. */
  boundPush: numeric(0.1, { above: 0, max: 0.5 }),
  /** The rule of section 5, or the factor 0.95 of Algorithm 2. */
  barrierRule: choice("fast", "constant"),
  /** Whether y takes its whole step, or the same share of it as z. */
  multiplierStep: choice("whole", "shared"),
  /** Whose gradient the quasi-Newton update follows: the Lagrangian's, or that with the barrier terms. */
  secant: choice("lagrangian", "barrier"),
  /** Whether functions with large gradients at the start are scaled down. */
  scaling: flag(false),
  hessian: choice("quasi-newton", "bfgs", "limited-bfgs"),
};

export type ExactMeritSettings = Settings<typeof settings>;
