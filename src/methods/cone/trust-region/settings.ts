import { flag, numeric, optional, type Settings } from "../../../settings.js";

export const trustRegionSettings = {
  /** Whether Algorithm 5.1 is preconditioned. By default it is from the time that it gets slow. */
  precondition: optional(flag(true).read),
  /** Whether the first step after η has risen keeps the old η in its Hessian, and steps are cut to stay in the cones. */
  extrapolate: flag(false),
  /** η₀ and its factor. By default η₀ makes the barrier as steep as the objective at the start. */
  eta: numeric(undefined, { above: 0 }),
  etaGrowth: numeric(10, { above: 1 }),
  /** §6's test for Step 1, while there is no preconditioner and no row: g in the dual cone and ⟨x, g⟩ ≤ (ϑ + √ϑ)/η. */
  gapRule: flag(false),
  /** α₀ */
  radius: numeric(0.5, { above: 0 }),
  /** ε₁ and ε₂ of Step 1. */
  centrality: numeric(0.5, { above: 0, below: 1 }),
  curvature: numeric(0.5, { above: 0, below: 1 }),
};

export type TrustRegionSettings = Settings<typeof trustRegionSettings>;
