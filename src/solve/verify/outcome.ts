import type { Status } from "../../parts/monitor.js";
import type { Residuals } from "../result.js";

/** A point beside a solution. If `feasible`, it refutes that; otherwise only its Lagrangian is known to be lower. */
export interface LowerPoint {
  readonly x: Float64Array;
  readonly feasible: boolean;
  /** Whether the solution's multipliers and sizes still hold there. */
  readonly near: boolean;
}

/** A checked point of the minimization, in the user's units. */
export interface Outcome {
  readonly status: Status;
  readonly message: string;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly z: Float64Array;
  readonly objective: number;
  readonly residuals: Residuals;
  readonly feasible: boolean;
  /** The violation in units of the sizes at the start, by which outcomes can be compared. */
  readonly excess: number;
  /** Another objective differs from this one if it does so by more. */
  readonly margin: number;
  /** A point beside it that is lower. */
  readonly lower: LowerPoint | undefined;
  /** Whether variables lie on a wide plateau, with no lower point on the way back. */
  readonly plateau?: boolean;
}

export const MESSAGES: Record<Status, string> = {
  optimal: "the optimality conditions hold within the tolerance",
  acceptable: "the optimality conditions nearly hold, but not within the tolerance",
  infeasible: "the constraints conflict",
  unbounded: "the objective improves without limit",
  "iteration-limit": "the iteration limit was reached",
  "time-limit": "the time limit was reached",
  cancelled: "the run was cancelled",
  "evaluation-error": "a function or derivative is not finite",
  stalled: "the method can make no further progress",
};
