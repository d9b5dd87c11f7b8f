// The sparse LDLᵀ as karush/linalg offers it.
import { describe, readNumbers } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { numeric, optional, readSettings } from "../../settings.js";
import { Resident, scoped } from "../../wasm/arena.js";
import { Ldl, type Inertia } from "../factor/ldl.js";
import { shifted } from "../sparse/blocks.js";
import { SymmetricCsc } from "../sparse/csc.js";
import {
  readSymmetric,
  valuesIn,
  readDistinctIndices,
  type MatrixInput,
  type Triangle,
} from "../sparse/matrix-input.js";
import { Vector } from "../vectors/vector.js";

/** Options of `ldl` and `analyzeLdl`. */
export interface LdlOptions {
  /** The half of the matrix that is given. By default it must be given whole. */
  triangle?: Triangle;
  /** How small a pivot may be beside the rest of its column, from 0 to 0.5. Smaller is faster. Default 1e-4. */
  pivotThreshold?: number;
  /** A pivot counts as zero when cancellation has left at most this share of the terms that made it. Default 1e-12. */
  zeroTolerance?: number;
  /** The order in which to eliminate the rows, such as the `ordering` of an earlier analysis or factorization. */
  ordering?: ArrayLike<number>;
}

/** What `analyzeLdl` predicts. Pivots that are delayed for stability add to both counts. */
export interface LdlAnalysis {
  /** The rows in the order of their elimination. */
  ordering: Int32Array;
  /** Entries of L and D. */
  factorEntries: number;
  /** Floating-point operations of one factorization. */
  operations: number;
}

/** The factors of a sparse symmetric matrix A. They hold WebAssembly memory until `dispose` or garbage collection. */
export interface LdlFactors {
  /** How many eigenvalues of A are positive, negative and zero. */
  readonly inertia: Inertia;
  readonly rank: number;
  /** Entries of L and D. */
  readonly factorEntries: number;
  /** The analysed order, which the option of that name accepts. */
  readonly ordering: Int32Array;
  /** ‖b − A·x‖∞ / (‖A‖∞·‖x‖∞ + ‖b‖∞) of the last `solve`, or the largest of the last `solveMany`. */
  readonly backwardError: number;
  /** Solves A·x = b with iterative refinement. For a singular A it gives one solution, if there is any. */
  solve(b: ArrayLike<number>): Float64Array;
  /** Solves for each of several right-hand sides. */
  solveMany(rightHandSides: readonly ArrayLike<number>[]): Float64Array[];
  /** Factorizes another matrix with the same analysis. Off the diagonal it may have entries only where A had them. */
  refactor(matrix: MatrixInput): void;
  /** Frees the memory at once. Any later use throws. */
  dispose(): void;
}

/** An option that is checked once the order of the matrix is known. */
const unchecked = <T>() => optional((_, value) => value as T);

const optionTable = () => ({
  triangle: unchecked<Triangle>(),
  pivotThreshold: numeric(1e-4, { min: 0, max: 0.5 }),
  zeroTolerance: numeric(1e-12, { min: 0, below: 1 }),
  ordering: unchecked<unknown>(),
});

function readArguments(matrix: unknown, options: unknown) {
  const { triangle, ordering, ...settings } = readSettings("options", optionTable(), options);
  const lower = readSymmetric("matrix", matrix, { triangle });
  const n = lower.rows;
  const order = ordering === undefined ? undefined : readDistinctIndices("options.ordering", "row", ordering, n, n);
  return { lower, triangle, settings: { ...settings, ordering: order, revealRank: true } };
}

class Factors implements LdlFactors {
  backwardError = 0;
  private readonly resident = new Resident("ldl");
  private readonly held: { matrix: SymmetricCsc; ldl: Ldl; b: Vector; x: Vector };
  private readonly triangle: Triangle | undefined;

  constructor({ lower, triangle, settings }: ReturnType<typeof readArguments>) {
    this.triangle = triangle;
    this.held = this.resident.build(() => {
      // Every diagonal entry gets a place, so that the matrix can be shifted later.
      const matrix = shifted(SymmetricCsc.from(lower), 0);
      const ldl = new Ldl(matrix.pattern, settings);
      ldl.factor(matrix);
      return { matrix, ldl, b: new Vector(lower.rows), x: new Vector(lower.rows) };
    });
  }

  get inertia(): Inertia {
    return this.resident.run(() => this.held.ldl.inertia);
  }

  get rank(): number {
    const { positive, negative } = this.inertia;
    return positive + negative;
  }

  get factorEntries(): number {
    return this.resident.run(() => this.held.ldl.factorEntries);
  }

  get ordering(): Int32Array {
    return this.resident.run(() => this.held.ldl.ordering()!);
  }

  solve(b: ArrayLike<number>): Float64Array {
    return this.solveAll([readNumbers("b", b, { length: this.held.b.length })])[0];
  }

  solveMany(rightHandSides: readonly ArrayLike<number>[]): Float64Array[] {
    if (!Array.isArray(rightHandSides)) {
      throw new InputError("rightHandSides", `expected an array of vectors, got ${describe(rightHandSides)}`);
    }
    const { length } = this.held.b;
    return this.solveAll(Array.from(rightHandSides, (b, k) => readNumbers(`rightHandSides[${k}]`, b, { length })));
  }

  /** Overwrites each vector with its solution. */
  private solveAll(vectors: Float64Array[]): Float64Array[] {
    const { matrix, ldl, b, x } = this.held;
    return this.resident.run(() => {
      this.backwardError = 0;
      for (const vector of vectors) {
        this.backwardError = Math.max(this.backwardError, ldl.solveAccurately(matrix, b.load(vector), x));
        vector.set(x.data);
      }
      return vectors;
    });
  }

  refactor(input: MatrixInput): void {
    const { matrix, ldl } = this.held;
    const lower = readSymmetric("matrix", input, { order: matrix.rows, triangle: this.triangle });
    this.resident.renew(() => {
      matrix.values.load(valuesIn(matrix.pattern, lower, this.triangle === "upper"));
      ldl.factor(matrix);
    });
  }

  dispose(): void {
    this.resident.dispose();
  }
}

/**
 * Factorizes a sparse symmetric matrix, which may be indefinite or singular, as L·D·Lᵀ with 1×1 and 2×2 pivots.
 * Throws a `LimitError` if the factor cannot fit in WebAssembly memory.
 */
export function ldl(matrix: MatrixInput, options?: LdlOptions): LdlFactors {
  return new Factors(readArguments(matrix, options));
}

/** Finds the ordering that `ldl` would use, and predicts its cost, without factorizing. */
export function analyzeLdl(matrix: MatrixInput, options?: LdlOptions): LdlAnalysis {
  const { lower, settings } = readArguments(matrix, options);
  return scoped(() => {
    const stored = SymmetricCsc.from(lower);
    const factors = new Ldl(stored.pattern, settings);
    factors.analyze(stored);
    return { ordering: factors.ordering()!, factorEntries: factors.factorEntries, operations: factors.factorWork };
  });
}
