// Quadratic programs over cones in WebAssembly memory.
import type { Cones } from "../linalg/cones.js";
import type { Csc, Operator } from "../linalg/csc.js";
import type { Vector } from "../linalg/vector.js";

/** Minimize ½xᵀQx + cᵀx + constant subject to Ax = b and x in the cones. */
export interface ConeProgram {
  /** A `SymmetricCsc` if it is stored, and absent if it is zero. */
  readonly Q: Operator | undefined;
  readonly c: Vector;
  readonly constant: number;
  readonly A: Csc;
  readonly b: Vector;
  readonly cones: Cones;
  /** Any point, in the cones or not. */
  readonly start: Vector;
  readonly startMultipliers?: Vector;
}
