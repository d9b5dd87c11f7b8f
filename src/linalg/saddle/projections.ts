// The two ways to project onto the null space of B in the metric G, and their refinement.
// Gould, Hribar and Nocedal, On the solution of equality constrained quadratic programming problems arising in
// optimization, SIAM J. Sci. Comput. 23 (2001), sections 3 and 5. The paper's A is our B.
import { Ldl } from "../factor/ldl.js";
import { Csc, type SymmetricCsc } from "../sparse/csc.js";
import { gram } from "../sparse/formed.js";
import { Vector } from "../vectors/vector.js";
import { STABLE_PIVOTS, halves, symmetricSaddle } from "./system.js";

export interface Projection {
  /** The rank of B. */
  readonly rank: number;
  /** Whether G is positive definite on the null space. */
  readonly definite: boolean;
  /** Solves [G Bᵀ; B 0]·(g; v) = (r; b). */
  solve(r: Vector, b: Vector, g: Vector, v: Vector): void;
  /** Improves the solution for b = 0. */
  refine(r: Vector, g: Vector, v: Vector): void;
}

/** (3.5), (3.6) and (3.10), for the positive diagonal of G. */
export function normalEquations(B: Csc, G: Vector): Projection {
  const inverse = G.clone().reciprocal(1, G);
  const matrix = gram(B, inverse);
  const cholesky = new Ldl(matrix.pattern, { revealRank: true });
  const { zero } = cholesky.factor(matrix);
  const [dg, dv] = [new Vector(B.columns), new Vector(B.rows)];
  return {
    rank: B.rows - zero,
    definite: true,
    solve(r, b, g, v) {
      cholesky.solve(B.multiplyAdd(1, g.product(inverse, r), v.affine(-1, b)), v);
      B.transposeMultiplyAdd(-1, v, g.copy(r)).product(inverse, g);
    },
    // Section 5.1: g is projected again.
    refine(_r, g, v) {
      cholesky.solve(B.multiply(g, dv), dv);
      g.addProduct(-1, inverse, B.transposeMultiply(dv, dg));
      v.axpy(1, dv);
    },
  };
}

/** (3.8) and (3.11). G may be indefinite off the null space. */
export function augmentedSystem(B: Csc, G: SymmetricCsc): Projection {
  const { rows: m, columns: n } = B;
  const matrix = symmetricSaddle(G, B);
  const ldl = new Ldl(matrix.pattern, { pivotThreshold: STABLE_PIVOTS, revealRank: true });
  const { positive, negative } = ldl.factor(matrix);
  const work = new Vector(n + m);
  const [top, bottom] = halves(work, n);
  return {
    rank: Math.min(m, negative),
    definite: positive >= n,
    solve(r, b, g, v) {
      top.copy(r);
      bottom.copy(b);
      ldl.solve(work, work);
      g.copy(top);
      v.copy(bottom);
    },
    // Section 5.2. The large terms r and Bᵀv cancel first, so that G·g is not lost beside them.
    refine(r, g, v) {
      G.multiplyAdd(-1, g, B.transposeMultiplyAdd(-1, v, top.copy(r)));
      B.multiplyAdd(-1, g, bottom.fill(0));
      ldl.solve(work, work);
      g.axpy(1, top);
      v.axpy(1, bottom);
    },
  };
}

/** Measures (3.15): the largest cosine of the angle between a vector and a row of B. */
export function cosineMeter(B: Csc): (g: Vector) => number {
  const squares = new Csc(B.pattern, B.values.clone().product(B.values, B.values));
  const weights = squares.multiply(new Vector(B.columns).fill(1), new Vector(B.rows));
  weights.reciprocal(1, weights.squareRoot(weights.clamp(1e-300, Infinity)));
  const work = new Vector(B.rows);
  return (g) => B.multiply(g, work).product(weights, work).normInf() / (g.norm2() || 1);
}
