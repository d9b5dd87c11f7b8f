import type { Nlp } from "./nlp.js";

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

export function structureOf(nlp: Nlp): Structure {
  const [, bounded] = countRanges(nlp.lower.data, nlp.upper.data);
  const [equalities, inequalities] = countRanges(nlp.constraintLower.data, nlp.constraintUpper.data);
  const linearConstraints = !nlp.linearRows.includes(0);
  return {
    n: nlp.n,
    equalities,
    inequalities,
    bounded,
    linearConstraints,
    quadraticProgram: linearConstraints && nlp.objectiveDegree <= 2,
    exactHessian: nlp.hessian !== undefined,
  };
}
