// The direct solvers of Nocedal and Wright, Numerical Optimization, 2nd ed., Section 16.2. All allow dependent rows.
import { identityMatrix } from "../../../linalg/sparse/blocks.js";
import type { Csc, SymmetricCsc } from "../../../linalg/sparse/csc.js";
import { Cholesky } from "../../../linalg/dense/cholesky.js";
import { DenseMatrix } from "../../../linalg/dense/matrix.js";
import { Qr } from "../../../linalg/dense/qr.js";
import { Ldl } from "../../../linalg/factor/ldl.js";
import { symmetricSaddle } from "../../../linalg/saddle/system.js";
import type { Stacked } from "../../../linalg/vectors/stacked.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import { scoped } from "../../../wasm/arena.js";
import { Refusal } from "../../method.js";

/** Solves with [G Aᵀ; A 0]. An inexact answer will do, as the method refines it. */
export interface KktSolver {
  /** Whether G has negative curvature on the null space of A. Undefined if this solver cannot tell. */
  readonly negativeCurvature: boolean | undefined;
  solve(b: Stacked, x: Stacked): void;
}

function factorKkt(G: SymmetricCsc, A: Csc) {
  const matrix = symmetricSaddle(G, A);
  const ldl = new Ldl(matrix.pattern, { pivotThreshold: 1e-4, zeroTolerance: 1e-12, revealRank: true });
  return { ldl, inertia: ldl.factor(matrix) };
}

/** (16.12). By Theorem 16.3, the negative eigenvalues beyond the rank of A are those of the reduced Hessian. */
export function fullFactorization(G: SymmetricCsc, A: Csc): KktSolver {
  const { ldl, inertia } = factorKkt(G, A);
  const rank = inertia.zero === 0 ? A.rows : scoped(() => factorKkt(identityMatrix(A.columns), A).inertia.negative);
  return { negativeCurvature: inertia.negative > rank, solve: (b, x) => ldl.solve(b.all, x.all) };
}

/** (16.13) and (16.14), with AG⁻¹Aᵀ dense. */
export function schurComplement(G: SymmetricCsc, A: Csc): KktSolver {
  const { rows: m, columns: n } = A;
  const ldl = new Ldl(G.pattern);
  if (ldl.factor(G).positive < n) throw new Refusal("the Schur complement needs a strictly convex objective");
  const complement = new DenseMatrix(m, m).setIdentity();
  const work = new Vector(n);
  for (let i = 0; i < m; i++) {
    ldl.solve(A.transposeMultiply(complement.column(i), work), work);
    A.multiply(work, complement.column(i));
  }
  const qr = new Qr(m, m);
  qr.factor(complement);
  return {
    negativeCurvature: false,
    solve(b, x) {
      ldl.solve(b.variables, work);
      qr.solve(A.multiplyAdd(1, work, x.rows.affine(-1, b.rows)), x.rows);
      ldl.solve(A.transposeMultiplyAdd(-1, x.rows, work.copy(b.variables)), x.variables);
    },
  };
}

/** (16.18) to (16.20), with Y and Z from a rank-revealing QR factorization of Aᵀ. */
export function nullSpace(G: SymmetricCsc, A: Csc): KktSolver {
  const { rows: m, columns: n } = A;
  const qr = new Qr(n, m);
  const freedom = n - qr.factor(new DenseMatrix(n, m).loadTransposed(A));
  const Z = qr.nullSpace(new DenseMatrix(n, freedom));
  const GZ = new DenseMatrix(n, freedom);
  for (let j = 0; j < freedom; j++) G.multiply(Z.column(j), GZ.column(j));
  const reduced = new DenseMatrix(freedom, freedom).symmetricProduct(Z, GZ, "AtB");
  // The shift lets a semidefinite matrix through, and refinement takes its effect out.
  const cholesky = new Cholesky(freedom);
  const semidefinite = cholesky.factor(reduced, 1e-12 * (G.values.normInf() || 1));
  const [work, reducedStep] = [new Vector(n), new Vector(freedom)];
  return {
    negativeCurvature: !semidefinite,
    solve(b, x) {
      const p = qr.solveTransposed(b.rows, x.variables);
      Z.transposeMultiply(G.multiplyAdd(-1, p, work.copy(b.variables)), reducedStep);
      Z.multiplyAdd(1, cholesky.solveInPlace(reducedStep), p);
      qr.solve(G.multiplyAdd(-1, p, work.copy(b.variables)), x.rows);
    },
  };
}
