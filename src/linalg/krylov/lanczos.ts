import { scoped } from "../../wasm/arena.js";
import { kernels } from "../../wasm/kernels.js";
import type { Operator } from "../sparse/csc.js";
import { fillSeeded, Vector } from "../vectors/vector.js";
import { withMap } from "./map.js";

interface LanczosOptions {
  /** Stop at ‖Av − λv‖ ≤ tolerance·‖A‖. The default is 1e-8. */
  tolerance?: number;
  /** The default is 1000. */
  maxIterations?: number;
  /** Stop as soon as a value less than this is found. */
  below?: number;
}

interface Eigenpair {
  /** vᵀAv for the unit vector v: never below the least eigenvalue. NaN if a product was not finite. */
  value: number;
  /** ‖Av − value·v‖₂ */
  residual: number;
  /** An estimate of ‖A‖₂, from below. */
  norm: number;
  iterations: number;
  converged: boolean;
}

/** Entries of the Lanczos basis that are stored. Vectors beyond them cost a second product. */
const STORED_ENTRIES = 2 ** 21;
/** Up to this order the basis is kept orthogonal, so that the process ends within n steps. */
const SMALL = 200;

/**
 * The least eigenvalue of a symmetric operator, by Lanczos. The iteration starts from `vector`, or from a seeded one
 * if that is zero, and leaves the unit eigenvector there.
 */
export function leastEigenpair(A: Operator, vector: Vector, options: LanczosOptions = {}): Eigenpair {
  const { tolerance = 1e-8, maxIterations = 1000, below = -Infinity } = options;
  const n = vector.length;
  if (n === 0) return { value: Infinity, residual: 0, norm: 0, iterations: 0, converged: true };
  if (vector.normInf() === 0) fillSeeded(vector);
  const kept = Math.max(2, n <= SMALL ? n : Math.min(n - 1, Math.floor(STORED_ENTRIES / n)));
  const limit = Math.max(1, Math.min(maxIterations, 2 ** 30));
  return scoped(() => {
    const work = new Vector(n);
    const iterations = withMap(A, n, (map) =>
      kernels.lanczosLeast(map, vector.pointer, tolerance / 2, below, limit, kept, work.pointer),
    );
    const norm = work.data[0];
    if (!Number.isFinite(norm)) return { value: NaN, residual: NaN, norm, iterations, converged: false };
    const value = A.multiply(vector, work).dot(vector);
    const residual = work.axpy(-value, vector).norm2();
    return { value, residual, norm, iterations, converged: residual <= tolerance * norm };
  });
}
