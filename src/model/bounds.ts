// What every class of problem has in WebAssembly memory: its sizes, start and bounds.
import { Vector } from "../linalg/vectors/vector.js";
import type { ProblemBase } from "./problem.js";

export interface Bounds {
  readonly n: number;
  readonly m: number;
  readonly start: Vector;
  readonly lower: Vector;
  readonly upper: Vector;
  readonly constraintLower: Vector;
  readonly constraintUpper: Vector;
}

/** The dual side of an earlier result, whose x is then `start`. ∇f + Jᵀy − z = 0 held there. */
export interface WarmStart {
  readonly y: Vector;
  readonly z: Vector;
}

/** Copies a problem's start and bounds into WebAssembly memory. */
export function loadBounds(problem: ProblemBase): Bounds {
  return {
    n: problem.start.length,
    m: problem.constraintLower.length,
    start: Vector.from(problem.start),
    lower: Vector.from(problem.lower),
    upper: Vector.from(problem.upper),
    constraintLower: Vector.from(problem.constraintLower),
    constraintUpper: Vector.from(problem.constraintUpper),
  };
}
