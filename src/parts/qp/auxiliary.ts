// Problems made from a QP that find it a feasible point, or show that it has no solution.
import { Ranges } from "../../linalg/bounds/ranges.js";
import { sumOfBlocks, symmetricSum, wholeMatrix } from "../../linalg/sparse/blocks.js";
import { Csc, SymmetricCsc } from "../../linalg/sparse/csc.js";
import { Pattern } from "../../linalg/sparse/pattern.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { Qp } from "../../model/qp.js";

/** `head`, and then `count` entries of `value`. */
function extended(head: Vector, count: number, value: number): Vector {
  const whole = new Vector(head.length + count).fill(value);
  whole.slice(0, head.length).copy(head);
  return whole;
}

/** A QP with artificial variables ≥ 0 after its own, which enter the rows by `columns` and cost 1 each. */
function withArtificials(qp: Qp, columns: Csc, keepObjective: boolean): Qp {
  const count = columns.columns;
  const n = qp.n + count;
  return {
    n,
    m: qp.m,
    P: symmetricSum(n, keepObjective ? [{ matrix: qp.P }] : []),
    q: extended(keepObjective ? qp.q : new Vector(qp.n), count, 1),
    constant: 0,
    A: sumOfBlocks(qp.m, n, [{ matrix: qp.A }, { matrix: columns, right: qp.n }]),
    start: extended(qp.start, count, 0),
    lower: extended(qp.lower, count, 0),
    upper: extended(qp.upper, count, Infinity),
    constraintLower: qp.constraintLower,
    constraintUpper: qp.constraintUpper,
  };
}

/**
 * Gives each finite bound of a row an artificial variable, and starts those at the violations of x, which is within
 * its bounds. With `violatedOnly`, the bounds that x satisfies get none.
 */
function elasticQp(qp: Qp, x: Vector, keepObjective: boolean, violatedOnly: boolean): Qp {
  const product = qp.A.multiply(x, new Vector(qp.m));
  const [values, lower, upper] = [product, qp.constraintLower, qp.constraintUpper].map((vector) => vector.data);
  const [rows, signs, violations]: number[][] = [[], [], []];
  for (let i = 0; i < qp.m; i++) {
    for (const sign of [1, -1]) {
      const violation = sign > 0 ? lower[i] - values[i] : values[i] - upper[i];
      if (violation <= (violatedOnly ? 0 : -Infinity)) continue;
      rows.push(i);
      signs.push(sign);
      violations.push(Math.max(violation, 0));
    }
  }
  const pattern = Pattern.unitColumns(qp.m, rows);
  const elastic = withArtificials(qp, new Csc(pattern, Vector.from(signs)), keepObjective);
  elastic.start
    .copy(extended(x, rows.length, 0))
    .slice(qp.n)
    .load(violations);
  return elastic;
}

/** The Phase I linear program of Nocedal and Wright, Section 16.5, with a feasible start from x. */
export function phaseOneQp(qp: Qp, x: Vector): Qp {
  return elasticQp(qp, x, false, true);
}

/** Minimizes the sum of the rows' violations. */
export function leastViolationQp(qp: Qp): Qp {
  return elasticQp(qp, new Vector(qp.n), false, false);
}

/** (16.48) with M = 1, and a feasible start from x. */
export function l1PenaltyQp(qp: Qp, x: Vector): Qp {
  return elasticQp(qp, x, true, false);
}

/** (16.47) with M = 1, and a feasible start from x. Row i holds the lower bound of a row, and row m + i its upper. */
export function lInfinityPenaltyQp(qp: Qp, x: Vector): Qp {
  const { n, m, A } = qp;
  const constraintUpper = new Vector(2 * m).fill(Infinity);
  constraintUpper.slice(m).copy(qp.constraintUpper);
  const twice = sumOfBlocks(2 * m, n, [{ matrix: A }, { matrix: A, down: m }]);
  const split = {
    ...qp,
    m: 2 * m,
    A: twice,
    constraintLower: extended(qp.constraintLower, m, -Infinity),
    constraintUpper,
  };
  const elastic = withArtificials(split, new Csc(Pattern.full(2 * m, 1), extended(new Vector(m).fill(1), m, -1)), true);
  elastic.start.copy(extended(x, 1, rowViolation(qp, x, new Vector(m))));
  return elastic;
}

/** The largest violation of a row at x. Leaves Ax in `product`. */
export function rowViolation(qp: Qp, x: Vector, product: Vector): number {
  return new Ranges(qp.constraintLower, qp.constraintUpper).violation(qp.A.multiply(x, product));
}

/** Minimizes qᵀd over the directions with Pd = 0 and ‖d‖∞ ≤ 1 that never leave the feasible set. */
export function recessionQp(qp: Qp): Qp {
  const { n, m } = qp;
  const cone = (bounds: Vector, limit: number) => Vector.from(bounds.data.map((b) => (Number.isFinite(b) ? 0 : limit)));
  return {
    n,
    m: m + n,
    P: new SymmetricCsc(Pattern.empty(n, n)),
    q: qp.q.clone().scale(1 / (qp.q.normInf() || 1)),
    constant: 0,
    A: sumOfBlocks(m + n, n, [{ matrix: qp.A }, { matrix: wholeMatrix(qp.P), down: m }]),
    start: new Vector(n),
    lower: cone(qp.lower, -1),
    upper: cone(qp.upper, 1),
    constraintLower: extended(cone(qp.constraintLower, -Infinity), n, 0),
    constraintUpper: extended(cone(qp.constraintUpper, Infinity), n, 0),
  };
}
