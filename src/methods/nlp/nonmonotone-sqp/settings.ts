import { choice, flag, numeric, type Settings } from "../../../settings.js";

export const SETTINGS = {
  /** The relative error in function values. It sets the step of finite differences, and how short a step is tried. */
  noise: numeric(0, { min: 0, below: 1 }),
  /** When a step may raise the merit function: after a monotone search has failed, never, or always. */
  lineSearch: choice("fallback", "monotone", "nonmonotone"),
  /** L: how many earlier merit values a non-monotone step is compared with. */
  memory: numeric(30, { min: 0, max: 1000, integer: true }),
  /** Whether to start afresh from the current point, in place of stopping, when no step is found. */
  restart: flag(true),
  /** The factor on the penalties when a restoration ends no lower than the last. With 1 they follow the paper alone. */
  stiffening: numeric(30, { min: 1, below: Infinity }),
  /** Stops at a feasible point whose step promises a smaller decrease than this. */
  leastDecrease: numeric(0, { min: 0 }),
  /** Finite differences: forward until that is too coarse and then central, or always one of the two. */
  differences: choice("adaptive", "forward", "central"),
  /** η in (49). By default it is √noise. */
  differenceStep: numeric(undefined, { above: 0, max: 1 }),
  /** A forward difference has the step η·max(differenceFloor, |x|). */
  differenceFloor: numeric(1, { above: 0, below: Infinity }),
  /** Which constraints get a new gradient in each iteration: those of the working set (6), or all. */
  gradients: choice("working-set", "all"),
};

export type SqpSettings = Settings<typeof SETTINGS>;
