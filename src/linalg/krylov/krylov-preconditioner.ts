// M⁻¹ = I − R·Rᵀ + R·|T|⁻¹·Rᵀ, from the first h Krylov vectors R of a symmetric matrix and T = RᵀAR. It is positive
// definite even if A is not. Fasano and Roma, Preconditioning Newton-Krylov methods in nonconvex large scale
// optimization.
import { scoped } from "../../wasm/arena.js";
import { kernels } from "../../wasm/kernels.js";
import type { Operator } from "../sparse/csc.js";
import { SymmetricEigen } from "../dense/eigen.js";
import { DenseMatrix } from "../dense/matrix.js";
import { Vector } from "../vectors/vector.js";
import { StoredMap, withMap } from "./map.js";
import type { BlockFactors } from "./tridiagonal.js";

/** A weight and a vector u, standing for weight·u·uᵀ. */
type Term = [weight: number, u: Float64Array];

/** An eigenvalue of T below this fraction of the largest is raised to it. */
const LEAST_EIGENVALUE = 1e-14;

/** The terms of |B|⁻¹, block by block. */
function inverseBlocks(factors: BlockFactors): Term[] {
  const terms: Term[] = [];
  const add = (eigenvalue: number, at: number, entries: number[]) => {
    const u = new Float64Array(factors.order);
    u.set(entries, at);
    terms.push([1 / Math.abs(eigenvalue), u]);
  };
  for (let k = 0; k < factors.order; k++) {
    const a = factors.B(k, k);
    if (factors.B(k + 1, k) === 0) {
      add(a, k, [1]);
      continue;
    }
    // The paper divides q by the norm of the dummy residual (3.1), which makes its column this much longer than ours.
    const stretch = 1 + Math.abs(a);
    const b = stretch * factors.B(k + 1, k);
    const c = stretch ** 2 * factors.B(k + 1, k + 1);
    const angle = Math.atan2(2 * b, a - c) / 2;
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    const spread = Math.hypot((a - c) / 2, b);
    add((a + c) / 2 + spread, k, [cosine, stretch * sine]);
    add((a + c) / 2 - spread, k, [-sine, stretch * cosine]);
    k++;
  }
  return terms;
}

/** Space for the preconditioner of systems of order n, from `steps` Krylov steps. */
export class KrylovPreconditioner {
  /** The columns of R, with one spare for a planar pair that the last step opens. */
  readonly basis: Vector;
  private readonly core: Vector;

  constructor(
    private readonly n: number,
    readonly steps: number,
  ) {
    this.basis = new Vector(n * (steps + 1));
    this.core = new Vector((steps + 1) * (steps + 2));
  }

  /** From a run of planar CG that filled `basis`: |T| is L·|B|·Lᵀ (3.14). */
  fromPlanarCg(factors: BlockFactors): Operator {
    const terms = inverseBlocks(factors);
    for (const [, u] of terms) {
      for (let i = u.length - 1; i > 0; i--)
        for (let j = Math.max(0, i - 2); j < i; j++) u[j] -= factors.L(i, j) * u[i];
    }
    return this.assemble(terms);
  }

  /** From Lanczos steps that start at the nonzero b: |T| takes T's own eigenvalues in absolute value (3.17). */
  fromLanczos(A: Operator, b: Vector): Operator {
    const { n, steps, basis } = this;
    basis.slice(0, n).affine(1 / b.norm2(), b);
    const terms = scoped(() => {
      const [diagonal, beside] = [new Vector(steps), new Vector(steps)];
      const h = withMap(A, n, (map) =>
        kernels.lanczosBasis(map, steps, basis.pointer, diagonal.pointer, beside.pointer),
      );
      const T = new DenseMatrix(h, h);
      for (let i = 0; i < h; i++) {
        T.set(i, i, diagonal.data[i]);
        if (i > 0) T.set(i, i - 1, beside.data[i - 1]);
      }
      const eigen = new SymmetricEigen(h);
      eigen.factor(T);
      const floor = LEAST_EIGENVALUE * eigen.values.normInf() || 1;
      return Array.from(eigen.values.toArray(), (value, j): Term => [
        1 / Math.max(Math.abs(value), floor),
        eigen.vectors.column(j).toArray(),
      ]);
    });
    return this.assemble(terms);
  }

  /** I + R·(Σ terms − I)·Rᵀ */
  private assemble(terms: Term[]): Operator {
    const h = terms.length;
    const core = this.core.fill(0).data;
    for (let j = 0; j < h; j++) {
      for (const [weight, u] of terms) for (let i = 0; i < h; i++) core[j * h + i] += weight * u[i] * u[j];
      core[j * h + j] -= 1;
    }
    return new StoredMap("low-rank", this.n, { count: h, values: this.basis, extra: this.core });
  }
}
