// The twelve problems and 29 starts of Vardi (1985), Section 5. Misprints in 4, 6 and 9 are corrected so that the
// printed optima hold.
import { expr, Model, type Expression, type Variable } from "../../src/index.js";

interface VardiProblem {
  /** The objective, and then the constraints. */
  functions(...x: Variable[]): Expression[];
  starts: number[][];
  /** The objective at the minima that are known. */
  minima: number[];
}

const all = (n: number, value: number) => Array.from({ length: n }, () => value);

const sphereAndCubes = (...[a, b, c, d, e]: Variable[]) => [
  expr`${a}^2 + ${b}^2 + ${c}^2 + ${d}^2 + ${e}^2 == 10`,
  expr`${b} * ${c} == 5 * ${d} * ${e}`,
  expr`${a}^3 + ${b}^3 == -1`,
];

const VARDI_PROBLEMS: VardiProblem[] = [
  {
    functions: (a, b, c) => [expr`(${a} - ${b})^2 + (${b} - ${c})^4`, expr`${a} * (1 + ${b}^2) + ${c}^4 == 3`],
    starts: [
      [2.4, 0.5, 0],
      [10, -10, 10],
    ],
    minima: [0],
  },
  {
    functions: (a, b, c) => [
      expr`1000 - ${a}^2 - 2 * ${b}^2 - ${c}^2 - ${a} * ${b} - ${a} * ${c}`,
      expr`${a}^2 + ${b}^2 + ${c}^2 == 25`,
      expr`8 * ${a} + 14 * ${b} + 7 * ${c} == 56`,
    ],
    starts: [[-5, -10, 5], all(3, 10), all(3, 50)],
    minima: [961.71517, 952.14249],
  },
  {
    functions: (a, b, c) => [
      expr`-((${a} + ${b} + ${c} - 7)^3)`,
      expr`${a}^2 + ${b}^2 + ${c}^2 == 2`,
      expr`${b} == exp(${a})`,
    ],
    starts: [
      [0, 1, 1],
      [-10, 10, 10],
    ],
    minima: [117.0622],
  },
  {
    functions: (a, b, c) => [
      expr`exp(${a} * ${b} - ${c}^2)`,
      expr`${a}^2 + ${c}^4 == 2`,
      expr`${a} * ${b} - ${b}^3 + ${c} == 0`,
    ],
    starts: [
      [-1, 1, 1],
      [-10, 10, 10],
    ],
    minima: [0.16550395, 0.0928468],
  },
  {
    functions: (a, b, c, d) => [
      expr`-(${a}^2) * ${d} + (${a} - 1)^4 + (${b} - ${c})^4 + (${c} - 1)^2`,
      expr`${a} * ${d}^2 + sin(${d} - ${c}) == 4`,
      expr`${b}^2 + ${c}^2 * ${d}^4 == 10`,
    ],
    starts: [[3.159, 3.162, 0, 1], all(4, 10)],
    minima: [-4.496926, 1.9046409],
  },
  {
    functions: (a, b, c, d, e) => [expr`${a} * ${b} * ${c} * ${d} * ${e}`, ...sphereAndCubes(a, b, c, d, e)],
    starts: [
      [-1, 1.5, 2, -1, -2],
      [-10, 10, 10, -10, -10],
    ],
    minima: [-2.9197004, -0.8235948],
  },
  {
    functions: (a, b, c, d, e) => [expr`exp(${a} * ${b} * ${c} * ${d} * ${e})`, ...sphereAndCubes(a, b, c, d, e)],
    starts: [[-2, 2, 2, -1, -1], all(5, -1)],
    minima: [0.053949848, Math.exp(-0.8235948)],
  },
  {
    functions: (a, b, c, d, e) => [
      expr`(${a} - 1)^2 + (${a} - ${b})^2 + (${b} - ${c})^3 + (${c} - ${d})^4 + (${d} - ${e})^4`,
      expr`${a} + ${b}^2 + ${c}^3 == ${2 + 3 * Math.SQRT2}`,
      expr`${b} - ${c}^2 + ${d} == ${2 * Math.SQRT2 - 2}`,
      expr`${a} * ${e} == 2`,
    ],
    starts: [[-1, 3, -0.5, -2, -3], [-1, 2, 1, -2, -2], all(5, 1), all(5, 2), all(5, 10), all(5, -2)],
    minima: [0.029310831, 27.871905, 44.022072, 52.90258, 607.03552],
  },
  {
    functions: (a, b, c, d, e) => [
      expr`(${a} - 1)^2 + (${a} - ${b})^2 + (${c} - 1)^2 + (${d} - 1)^4 + (${e} - 1)^6`,
      expr`${a}^2 * ${d} + sin(${d} - ${e}) == 2.8284`,
      expr`${b} + ${c}^4 * ${d}^2 == 9.4142`,
    ],
    starts: [all(5, 2), all(5, 10)],
    minima: [0.24150237],
  },
  {
    functions: (a, b, c) => [
      expr`(${a} - 1)^2 + (${a} - ${b})^2 + (${b} - ${c})^4`,
      expr`${a} * (1 + ${b}^2) + ${c}^4 == 8.2426`,
    ],
    starts: [all(3, 1.5), all(3, 10)],
    minima: [0.032567769],
  },
  {
    functions: (a, b, c, d, e) => [
      expr`(${a} - ${b})^2 + (${b} + ${c} - 2)^2 + (${d} - 1)^2 + (${e} - 1)^2`,
      expr`${a} + 3 * ${b} == 0`,
      expr`${c} + ${d} == 2 * ${e}`,
      expr`${b} == ${e}`,
    ],
    starts: [all(5, 2), all(5, 10)],
    minima: [4.0930233],
  },
  {
    functions: (a, b, c) => [
      expr`4 * ${a}^2 + 2 * ${b}^2 + 2 * ${c}^2 - 33 * ${a} + 16 * ${b} - 24 * ${c}`,
      expr`2 * ${b}^2 + 3 * ${a} == 7`,
      expr`${c}^2 + 4 * ${a} == 11`,
    ],
    starts: [
      [4, -3, 4],
      [10, -10, 10],
    ],
    minima: [-99.555041],
  },
];

/** Each problem from each of its starts, in the order of the paper's table. */
export function vardiRuns(): { number: number; start: number[]; minima: number[]; model: Model }[] {
  return VARDI_PROBLEMS.flatMap(({ functions, starts, minima }, k) =>
    starts.map((start) => {
      const model = new Model();
      const [objective, ...constraints] = functions(...model.variables("x", start.length, { start }));
      model.minimize(objective);
      model.constraints("h", constraints);
      return { number: k + 1, start, minima, model };
    }),
  );
}
