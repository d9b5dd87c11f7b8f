import type { Csc } from "../linalg/sparse/csc.js";
import type { Vector } from "../linalg/vectors/vector.js";
import type { KktSystem } from "./kkt-system.js";

const FIRST_SHIFT = 1e-4;
const LEAST_SHIFT = 1e-20;
const LARGEST_SHIFT = 1e40;
const LARGEST_DUAL_SHIFT = 1e-5;
/** After this many factorizations in a row that needed a dual shift, the rows are taken to be dependent. */
const HABIT = 3;
/** A step with a larger relative residual calls for better factors. */
const POOR = 1e-7;
const USELESS = 1e-5;

/** Finds the shifts that give a KKT system the inertia of a minimum: Wächter and Biegler (2006), Algorithm IC. */
export class InertiaCorrection {
  /** The shifts in the present factors. */
  shift = 0;
  dualShift = 0;
  /** A method's own rule for the first shift to try once 0 has failed. */
  firstShift: (() => number) | undefined;
  private lastShift = 0;
  private dualShiftsInARow = 0;
  private regularization = 0;
  private jacobian: Csc | undefined;

  constructor(readonly system: KktSystem) {}

  /** `regularization` is the dual shift to use if the matrix is singular. False if no shift helps. */
  factor(jacobian: Csc, regularization: number, leastShift = 0): boolean {
    this.jacobian = jacobian;
    this.regularization = regularization;
    this.shift = leastShift;
    this.dualShift = this.dualShiftsInARow >= HABIT ? regularization : 0;
    const found = this.search(jacobian);
    this.dualShiftsInARow = this.dualShift > 0 ? this.dualShiftsInARow + 1 : 0;
    return found;
  }

  /** See `KktSystem.resume`. */
  resume(jacobian: Csc): boolean {
    this.jacobian = jacobian;
    return this.system.resume(jacobian);
  }

  /** Solves, and factors again with more care or larger shifts if the residual is poor. Outputs are not inputs. */
  solve(rx: Vector, ry: Vector, dx: Vector, dy: Vector): boolean {
    const { system, jacobian } = this;
    for (let shifts = 0; jacobian;) {
      const error = system.solve(rx, ry, dx, dy);
      if (error <= POOR) return true;
      if (!system.pivotMoreCarefully()) {
        if (error <= USELESS || shifts++ === 2) return Number.isFinite(error);
        this.treatAsSingular();
      }
      if (!this.search(jacobian)) break;
    }
    return false;
  }

  private search(jacobian: Csc): boolean {
    while (this.shift <= LARGEST_SHIFT) {
      const outcome = this.system.factor(jacobian, this.shift, this.dualShift);
      // Rows that stay dependent in spite of the dual shift are left out of the step, and the residual will judge that.
      if (outcome === "convex" || (outcome === "singular" && this.dualShift > 0 && this.system.surplus === 0)) {
        if (this.shift > 0) this.lastShift = this.shift;
        return true;
      }
      if (outcome === "singular") this.treatAsSingular();
      else this.raiseShift();
    }
    return false;
  }

  private treatAsSingular(): void {
    const hasRows = this.system.dualDiagonal.length > 0;
    if (hasRows && this.dualShift === 0 && this.regularization > 0) this.dualShift = this.regularization;
    else if (hasRows && this.system.surplus >= 0 && this.dualShift > 0 && this.dualShift < LARGEST_DUAL_SHIFT)
      this.dualShift *= 100;
    else this.raiseShift();
  }

  private raiseShift(): void {
    const { shift, lastShift } = this;
    if (shift === 0 && this.firstShift) this.shift = Math.max(LEAST_SHIFT, this.firstShift());
    else if (shift === 0) this.shift = lastShift === 0 ? FIRST_SHIFT : Math.max(LEAST_SHIFT, lastShift / 3);
    else this.shift *= lastShift === 0 || shift > 1e5 * lastShift ? 100 : 8;
  }
}
