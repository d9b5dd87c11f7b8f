import { choice, flag, numeric, type Settings } from "../../../settings.js";

export const settings = {
  /** The first μ: 0.1, or much less from a warm start. */
  initialBarrier: numeric(undefined, { above: 0 }),
  /** The first τ. */
  initialScale: numeric(1, { above: 0 }),
  /** ξ: the longest normal step, as a multiple of the gradient of the squared violation. */
  normalReach: numeric(1e8, { above: 1 }),
  /** Whether ρ may rise again where the linearized constraints can be met. In the paper it only falls. */
  raisePenalty: flag(true),
  /** Where x is outside its bounds: continue the functions by their tangents, or call them there as the paper does. */
  beyondBounds: choice("tangent", "evaluate"),
  /** Whether functions with large gradients at the start are scaled down. */
  scaling: flag(true),
  /** "auto" uses second derivatives where the problem has them. */
  hessian: choice("quasi-newton", "auto", "bfgs", "limited-bfgs"),
};

export type RelaxationSettings = Settings<typeof settings>;
