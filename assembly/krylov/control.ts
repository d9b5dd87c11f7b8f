// When a recurrence stops, and what it records on the way: the same for all of them.
import { callOut, poll } from "../host";
import { create } from "../memory";
import { List } from "./list";

/** Why a recurrence returned. Mirrored in src/linalg/krylov/control.ts. */
export const enum Outcome {
  Running,
  Converged,
  Limit,
  Cancelled,
  /** A division by zero lay ahead, or a number was not finite. */
  Breakdown,
  /** A matrix or preconditioner that must be positive definite is not. */
  Indefinite,
  /** The residual has a part that the matrix maps to zero, to working precision. */
  Singular,
  /** The recurrence can do no more without a fresh residual. */
  Restart,
  /** The quadratic model has stopped falling. */
  Truncated,
  /** The iterate has reached the trust radius. */
  Boundary,
  /** Many steps have passed without a smaller residual. */
  Stagnant,
}

/** A pivot or a curvature below this fraction of the matrix's size is rounding error. */
export const NEGLIGIBLE: f64 = 1e-15;
/** Vector entries updated between two polls. */
const POLL_INTERVAL = 100_000;

/** TypeScript reads and writes the f64 fields by position. */
@unmanaged
export class Control {
  /** The residual norm at which to stop. */
  target: f64;
  limit: f64;
  iterations: f64;
  /** Takes the recurrence's residual norms to the caller's scale. */
  scale: f64;
  /** The handle of a function that is told of each step and returns 0 to cancel, or −1. */
  report: f64;
  /** If positive, stop once a step lowers the model by less than this times the mean of the steps so far. */
  truncation: f64;
  /** The value of the quadratic model at the iterate. */
  model: f64;
  /** The last residual norm, in the caller's scale. */
  residual: f64;
  /** A running lower bound on the norm of the matrix. */
  size: f64;
  /** Outer iterations, where `iterations` counts inner ones. */
  rounds: f64;
  /** Residual norms, or null. */
  history: List;
  /** For each step k of T = L·B·Lᵀ: B[k, k], B[k, k−1], L[k, k−1], L[k, k−2]; or null. */
  factors: List;
  work: i32;

  /** Counts a step on n unknowns that left this residual norm. */
  step(n: i32, residual: f64): Outcome {
    if (!isFinite(residual)) return Outcome.Breakdown;
    this.iterations += 1;
    this.residual = residual * this.scale;
    if (changetype<usize>(this.history)) this.history.push(this.residual);
    this.work += n + 16;
    if (this.work > POLL_INTERVAL) {
      this.work = 0;
      poll();
    }
    const cancelled = this.report >= 0 && callOut(<i32>this.report, 0, 0) == 0;
    if (residual <= this.target) return Outcome.Converged;
    if (cancelled) return Outcome.Cancelled;
    return this.iterations >= this.limit ? Outcome.Limit : Outcome.Running;
  }

  /** `step`, for one that also lowered the model by `decrease`: the test of Nash and Sofer. */
  descend(n: i32, residual: f64, decrease: f64): Outcome {
    this.model -= decrease;
    const outcome = this.step(n, residual);
    const slow = this.truncation > 0 && this.iterations * decrease <= -this.truncation * this.model;
    return slow && (outcome == Outcome.Running || outcome == Outcome.Limit) ? Outcome.Truncated : outcome;
  }

  note(pivot: f64, coupling: f64, near: f64, far: f64): void {
    if (!changetype<usize>(this.factors)) return;
    const row = this.factors.extend(4);
    row[0] = pivot;
    row[1] = coupling;
    row[2] = near;
    row[3] = far;
  }
}

export function krylovControl(history: bool, factors: bool): Control {
  const control = create<Control>();
  if (history) control.history = List.make();
  if (factors) control.factors = List.make();
  return control;
}
