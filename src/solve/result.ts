import type { Evaluations } from "../model/nlp.js";
import type { Status } from "../parts/monitor.js";

/** Errors of the returned point on the original problem, each relative to max(1, the size of its terms). */
export interface Residuals {
  readonly violation: number;
  readonly stationarity: number;
  readonly complementarity: number;
}

/** A result as plain data, in the user's order, scale and sense. ∇f + Jᵀy − z = 0 holds for f as written. */
export interface ResultData {
  readonly status: Status;
  readonly message: string;
  /** The method that produced the point. */
  readonly method: string;
  /** Every method that ran, in order. */
  readonly methodsTried: readonly string[];
  readonly x: Float64Array;
  readonly objective: number;
  /** y, one per constraint. */
  readonly multipliers: Float64Array;
  /** z, one per variable. */
  readonly boundMultipliers: Float64Array;
  readonly residuals: Residuals;
  readonly iterations: number;
  readonly evaluations: Evaluations;
  readonly seconds: number;
}
