// The Lanczos matrix T = RᵀAR = L·B·Lᵀ that a run of CG or planar CG records as it goes.
import { scoped } from "../../wasm/arena.js";
import { kernels } from "../../wasm/kernels.js";
import { Vector } from "../vectors/vector.js";

/** The matrix of the Lanczos process that a run amounts to. */
export interface Tridiagonal {
  readonly diagonal: Float64Array;
  readonly offDiagonal: Float64Array;
  /** Its eigenvalues, ascending: estimates of those of the preconditioned matrix. */
  readonly ritzValues: Float64Array;
}

/** The banded factors, over the rows that `Control.factors` holds. */
export class BlockFactors {
  readonly order: number;

  constructor(private readonly rows: Float64Array) {
    this.order = rows.length / 4;
  }

  L(i: number, j: number): number {
    if (j < 0 || j > i || j < i - 2) return 0;
    return j === i ? 1 : this.rows[4 * i + 1 + i - j];
  }

  B(i: number, j: number): number {
    const apart = Math.abs(i - j);
    return apart > 1 || Math.min(i, j) < 0 || Math.max(i, j) >= this.order ? 0 : this.rows[4 * Math.max(i, j) + apart];
  }

  T(i: number, j: number): number {
    let total = 0;
    for (let a = i - 2; a <= i; a++)
      for (let b = j - 2; b <= j; b++) total += this.L(i, a) * this.B(a, b) * this.L(j, b);
    return total;
  }
}

export function tridiagonalOf(factors: BlockFactors): Tridiagonal {
  const k = factors.order;
  const diagonal = Float64Array.from({ length: k }, (_, i) => factors.T(i, i));
  const offDiagonal = Float64Array.from({ length: k - 1 }, (_, i) => factors.T(i + 1, i));
  return scoped(() => {
    const [on, off] = [Vector.from(diagonal), Vector.from(offDiagonal)];
    const ritzValues = diagonal.map((_, rank) => kernels.tridiagonalEigenvalue(k, on.pointer, off.pointer, rank));
    return { diagonal, offDiagonal, ritzValues };
  });
}
