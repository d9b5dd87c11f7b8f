import type { Nlp } from "./nlp.js";
import type { Bounds } from "./bounds.js";

/** The class of a problem: what methods accept or refuse it by, and what `auto` chooses by. */
export interface Structure {
  readonly n: number;
  readonly equalities: number;
  /** Rows with a finite bound that are not equalities. */
  readonly inequalities: number;
  /** Variables with a finite bound that are not fixed. */
  readonly bounded: number;
  readonly linearConstraints: boolean;
  /** A linear or quadratic objective with linear constraints. */
  readonly quadraticProgram: boolean;
  readonly exactHessian: boolean;
  readonly cones: boolean;
  /** Whether the objective is known to be a sum of squares. */
  readonly squares: boolean;
}

function countRanges(lower: Float64Array, upper: Float64Array): [points: number, intervals: number] {
  let points = 0;
  let intervals = 0;
  for (let i = 0; i < lower.length; i++) {
    if (lower[i] === upper[i]) points++;
    else if (lower[i] > -Infinity || upper[i] < Infinity) intervals++;
  }
  return [points, intervals];
}

/** Whether the objective is linear or quadratic, and the constraints linear. */
export function isQuadratic(nlp: Nlp): boolean {
  return nlp.objectiveDegree <= 2 && !nlp.linearRows.includes(0);
}

/** `bounds` stand in for the problem's own. */
export function structureOf(nlp: Nlp, bounds: Bounds = nlp): Structure {
  const [, bounded] = countRanges(bounds.lower.data, bounds.upper.data);
  const [equalities, inequalities] = countRanges(bounds.constraintLower.data, bounds.constraintUpper.data);
  const linearConstraints = !nlp.linearRows.includes(0);
  return {
    n: nlp.n,
    equalities,
    inequalities,
    bounded,
    linearConstraints,
    quadraticProgram: isQuadratic(nlp),
    exactHessian: nlp.hessian !== undefined,
    cones: nlp.qp?.cones !== undefined,
    squares: nlp.squares !== undefined,
  };
}
