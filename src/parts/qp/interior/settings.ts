import { choice, flag, numeric, type Settings } from "../../../settings.js";

export const interiorSettings = {
  /** Mehrotra's least-squares start, the book's heuristic from one affine step, or slacks and multipliers of 1. */
  start: choice("least-squares", "affine", "ones"),
  /** One step length each for the primal and the dual (16.64), or one for all unknowns (16.60). */
  steps: choice("unequal", "equal"),
  /** τ of (16.66). By default it tends to 1. */
  tau: numeric(undefined, { above: 0, below: 1 }),
  /** A fixed σ, which turns the method into basic path following, with no predictor. */
  centering: numeric(undefined, { min: 0, below: 1 }),
  /** The most centrality correctors in an iteration. By default, more as the factorization gets dearer. */
  correctors: numeric(undefined, { min: 0, integer: true }),
  /** The form of the Newton equations: (16.61), (16.62) or (16.63). */
  linearSolver: choice("augmented", "normal", "projected-cg"),
  equilibrate: flag(true),
};

export type InteriorSettings = Settings<typeof interiorSettings>;
