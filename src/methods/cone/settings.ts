import { flag, numeric, type Settings } from "../../settings.js";

export const coneSettings = {
  /** Whether to scale the problem and precondition Algorithm 5.1. Without, it is the paper's. */
  precondition: flag(true),
  /** Whether Step 5 follows the central path. Without, it multiplies η by `etaGrowth` and leaves x where it is. */
  extrapolate: flag(true),
  /** η₀ and its factor, without `extrapolate`. */
  eta: numeric(1, { above: 0 }),
  etaGrowth: numeric(10, { above: 1 }),
  /** §6's test for Step 1, without `precondition` and with no rows: g in the dual cone and ⟨x, g⟩ ≤ (ϑ + √ϑ)/η. */
  gapRule: flag(false),
  /** α₀ */
  radius: numeric(0.5, { above: 0 }),
  /** ε₁ and ε₂ of Step 1. */
  centrality: numeric(0.5, { above: 0, below: 1 }),
  curvature: numeric(0.5, { above: 0, below: 1 }),
};

export type ConeSettings = Settings<typeof coneSettings>;
