// Quadratic programs over cones in WebAssembly memory.
import type { Cones } from "../linalg/cones/cones.js";
import type { Csc, Operator } from "../linalg/sparse/csc.js";
import type { Vector } from "../linalg/vectors/vector.js";
import type { Qp } from "./qp.js";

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

/** The program of a QP that has cones, and so no bounds but those of its equalities. */
export function coneProgramOf({
  P,
  product,
  q,
  constant,
  A,
  constraintLower,
  cones,
  start,
  warmStart,
}: Qp): ConeProgram {
  if (!cones) throw new Error("the program has no cones");
  const Q = product ?? (P.pattern.entries > 0 ? P : undefined);
  return { Q, c: q, constant, A, b: constraintLower, cones, start, startMultipliers: warmStart?.y };
}
