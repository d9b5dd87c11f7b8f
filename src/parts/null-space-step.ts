// Dense steps for equality constraints, from the pivoted QR factorization Jᵀ·Π = [Y Z]·R.
import type { Csc } from "../linalg/sparse/csc.js";
import { Cholesky } from "../linalg/dense/cholesky.js";
import { DenseMatrix } from "../linalg/dense/matrix.js";
import { Qr } from "../linalg/dense/qr.js";
import { Vector } from "../linalg/vectors/vector.js";

/** A constraint whose gradient has no more than this share of the largest outside the span of the others is dropped. */
const DEPENDENT = 1e-13;

/** The factors of a Jacobian. Dependent constraints take no part in a step, and get the multiplier 0. */
export class ConstraintBasis {
  readonly qr: Qr;
  private readonly normals: DenseMatrix;

  constructor(n: number, m: number) {
    this.qr = new Qr(n, m);
    this.normals = new DenseMatrix(n, m);
  }

  factor(J: Csc): void {
    this.qr.factor(this.normals.loadTransposed(J), DEPENDENT);
  }

  /** out ← the y that minimizes ‖g + Jᵀy‖ */
  multipliers(g: Vector, out: Vector): Vector {
    return this.qr.solve(g, out).scale(-1);
  }
}

/** The steps d that minimize gᵀd + ½dᵀ(B + shift·I)d subject to Jd = −share·c, for one B, g, J and c. */
export class NullSpaceStep {
  /** The shortest d with Jd = −c. */
  readonly normal: Vector;
  /** ‖Zᵀg‖ */
  reducedGradientNorm = 0;
  private readonly cholesky: Cholesky;
  private readonly room: { Z: DenseMatrix; BZ: DenseMatrix; reduced: DenseMatrix; vectors: DenseMatrix };
  private space: ReturnType<NullSpaceStep["views"]>;

  constructor(private readonly n: number) {
    const square = () => new DenseMatrix(n, n);
    this.normal = new Vector(n);
    this.cholesky = new Cholesky(n);
    this.room = { Z: square(), BZ: square(), reduced: square(), vectors: new DenseMatrix(n, 4) };
    this.space = this.views(n);
  }

  private views(size: number) {
    const { n, room } = this;
    const vector = (k: number) => room.vectors.column(k).slice(0, size);
    return {
      Z: room.Z.block(0, 0, n, size),
      BZ: room.BZ.block(0, 0, n, size),
      reduced: room.reduced.block(0, 0, size, size),
      gradient: vector(0),
      /** ZᵀB·normal */
      coupling: vector(1),
      /** Zᵀd */
      tangent: vector(2),
      work: vector(3),
    };
  }

  prepare({ qr }: ConstraintBasis, B: DenseMatrix, g: Vector, c: Vector): void {
    if (this.space.Z.columns !== this.n - qr.rank) this.space = this.views(this.n - qr.rank);
    const { Z, BZ, reduced, gradient, coupling } = this.space;
    qr.solveTransposed(c, this.normal).scale(-1);
    qr.formQ(Z, qr.rank);
    reduced.symmetricProduct(Z, BZ.product(B, Z), "AtB");
    BZ.transposeMultiply(this.normal, coupling);
    this.reducedGradientNorm = Z.transposeMultiply(g, gradient).norm2();
  }

  /** Writes d. Returns false if ZᵀBZ + shift·I is not positive definite. */
  solve(share: number, shift: number, d: Vector): boolean {
    const { Z, reduced, gradient, coupling, tangent } = this.space;
    if (!this.cholesky.factor(reduced, shift)) return false;
    this.cholesky.solveInPlace(tangent.combine(-1, gradient, -share, coupling));
    return Z.multiplyAdd(1, tangent, d.affine(share, this.normal)).isFinite();
  }

  /** The derivative of ½‖d‖² by the shift, for the last step, where the share changes at `shareRate`. */
  lengthRate(share: number, shareRate: number): number {
    const { coupling, tangent, work } = this.space;
    this.cholesky.solveInPlace(work.combine(1, tangent, shareRate, coupling));
    return share * shareRate * this.normal.dot(this.normal) - tangent.dot(work);
  }
}
