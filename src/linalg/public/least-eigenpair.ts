import { readNumbers } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { numeric, optional, readSettings } from "../../settings.js";
import { scoped } from "../../wasm/arena.js";
import { MOST_ROWS, readSymmetric, triangleSetting, type Triangle } from "../sparse/matrix-input.js";
import { SymmetricCsc } from "../sparse/csc.js";
import { startOf, userOperator, type LinearOperator } from "../krylov/input.js";
import { leastEigenpair as lanczos } from "../krylov/lanczos.js";

/** The options of `leastEigenpair`. */
export interface EigenpairOptions {
  /** The order of A. A function needs this or `start`. */
  order?: number;
  /** Must not be orthogonal to the eigenvector. The default is a fixed pseudorandom vector. */
  start?: ArrayLike<number>;
  /** Stop at ‖Av − λv‖₂ ≤ tolerance·‖A‖₂. The default is 1e-8. */
  tolerance?: number;
  /** The default is twice the order, and at least 1000. */
  maxIterations?: number;
  /** The half of the matrix that is given, if it is not given whole. */
  triangle?: Triangle;
}

/** The result of `leastEigenpair`. */
export interface EigenpairResult {
  /** `stagnated` means that rounding errors exceed the tolerance, and `breakdown` that a product was not finite. */
  status: "converged" | "iteration-limit" | "stagnated" | "breakdown";
  /** vᵀAv, which is never below the least eigenvalue. Infinity after a breakdown. */
  value: number;
  /** The unit vector v. */
  vector: Float64Array;
  /** ‖Av − value·v‖₂ */
  residual: number;
  iterations: number;
}

/** The least eigenvalue of a symmetric matrix and its eigenvector, by the Lanczos process in bounded memory. */
export function leastEigenpair(A: LinearOperator, options?: EigenpairOptions): EigenpairResult {
  const table = {
    order: numeric(undefined, { min: 1, max: MOST_ROWS, integer: true }),
    start: optional(readNumbers),
    tolerance: numeric(1e-8, { min: 0 }),
    maxIterations: numeric(undefined, { min: 1, integer: true }),
    triangle: triangleSetting(),
  };
  const settings = readSettings("options", table, options);
  return scoped(() => {
    const stored = typeof A === "function" ? undefined : SymmetricCsc.from(readSymmetric("A", A, settings));
    const n = stored?.rows ?? settings.order ?? settings.start?.length;
    if (n === undefined) throw new InputError("options.order", "is needed when A is a function");
    if (n === 0) throw new InputError("A", "an empty matrix has no eigenvalue");
    const vector = startOf(settings, n);
    const { tolerance, maxIterations = Math.max(1000, 2 * n) } = settings;
    const operator = typeof A === "function" ? userOperator("A", A, n) : stored!;
    const { value, residual, iterations, converged } = lanczos(operator, vector, { tolerance, maxIterations });
    if (Number.isNaN(value)) {
      return { status: "breakdown", value: Infinity, vector: vector.toArray(), residual: Infinity, iterations };
    }
    const status = converged ? "converged" : iterations >= maxIterations ? "iteration-limit" : "stagnated";
    return { status, value, vector: vector.toArray(), residual, iterations };
  });
}
