// Two direct solvers of Nocedal and Wright, Numerical Optimization, 2nd ed., Section 16.2. Both allow dependent rows.
import { Cholesky } from "../../../linalg/dense/cholesky.js";
import { DenseMatrix } from "../../../linalg/dense/matrix.js";
import { Qr } from "../../../linalg/dense/qr.js";
import { Ldl } from "../../../linalg/factor/ldl.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import type { EqualityQp, KktSolver } from "../../../parts/qp/equality-qp.js";
import { Refusal } from "../../method.js";

/** (16.13) and (16.14), with AG⁻¹Aᵀ dense. */
export function denseSchurComplement({ G, A }: EqualityQp): KktSolver {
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
export function denseNullSpace({ G, A }: EqualityQp): KktSolver {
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
