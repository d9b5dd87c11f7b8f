// The same problem in other units: x = variables · x′, and each row and the objective times a factor.
import type { CscData } from "../../src/linalg/sparse/csc.js";
import type { QuadraticProblem } from "../../src/model/problem.js";

export interface Units {
  variables: number[];
  rows: number[];
  objective: number;
}

/** `most` holds the largest exponents, and `uniform` gives numbers from 0 to 1. */
export function powersOfTen(
  uniform: () => number,
  n: number,
  m: number,
  most = { variables: 4, rows: 6, objective: 8 },
): Units {
  const power = (limit: number) => Number(`1e${Math.floor(uniform() * (2 * limit + 1)) - limit}`);
  const powers = (length: number, limit: number) => Array.from({ length }, () => power(limit));
  return { objective: power(most.objective), variables: powers(n, most.variables), rows: powers(m, most.rows) };
}

export function inUnits(problem: QuadraticProblem, { variables, rows, objective }: Units): QuadraticProblem {
  const perVariable = (values: Float64Array) => values.map((value, j) => value / variables[j]);
  const perRow = (values: Float64Array) => values.map((value, i) => value * rows[i]);
  const scaled = (matrix: CscData, rowFactor: (i: number) => number): CscData => {
    const { columnStarts, rowIndices } = matrix;
    const values = Float64Array.from(matrix.values);
    variables.forEach((unit, j) => {
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) values[k] *= rowFactor(rowIndices[k]) * unit;
    });
    return { ...matrix, values };
  };
  return {
    ...problem,
    P: scaled(problem.P, (i) => objective * variables[i]),
    A: scaled(problem.A, (i) => rows[i]),
    q: problem.q.map((value, j) => value * objective * variables[j]),
    constant: problem.constant * objective,
    start: perVariable(problem.start),
    lower: perVariable(problem.lower),
    upper: perVariable(problem.upper),
    constraintLower: perRow(problem.constraintLower),
    constraintUpper: perRow(problem.constraintUpper),
  };
}
