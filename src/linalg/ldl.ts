import { LimitError } from "../errors.js";
import { currentArena } from "../wasm/arena.js";
import { kernels } from "../wasm/kernels.js";
import type { SymmetricCsc } from "./csc.js";
import type { Pattern } from "./pattern.js";
import { Indices, Vector } from "./vector.js";

/** How many eigenvalues of a symmetric matrix have each sign. */
export interface Inertia {
  positive: number;
  negative: number;
  zero: number;
}

export interface LdlSettings {
  /** No entry of L exceeds its inverse, in the scaled matrix. From 0 to 0.5; 1e-8 by default. */
  pivotThreshold?: number;
  /** A pivot is zero when it is at most this times the summed sizes of the terms that made it. */
  zeroTolerance?: number;
  /** ±1 per row of a quasi-definite matrix. Pivots are then taken in the analysed order, with no search or scaling. */
  signs?: ArrayLike<number>;
  /** With `signs`, a pivot whose signed value is at most `pivotFloor` (1e-13) becomes ±`pivotReplacement` (1e-7). */
  pivotFloor?: number;
  pivotReplacement?: number;
  /** The `ordering()` of an earlier factorization with this pattern, which saves the search for one. */
  ordering?: Int32Array;
}

// The leading fields of Factor in assembly/ldl/factor.ts.
const [THRESHOLD, ZERO_TOLERANCE, PIVOT_FLOOR, PIVOT_REPLACEMENT, MAX_NEGATIVE, ENTRIES, WORK, REALS] = [
  0, 1, 2, 3, 4, 5, 6, 7,
];
const [ELIMINATED, NEGATIVE, ZERO, REPLACED, DELAYED, COUNTS] = [0, 1, 2, 3, 4, 5];

const MAX_REFINEMENTS = 10;
const MEMORY_BYTES = 2 ** 32;

/**
 * Sparse LDLᵀ of symmetric indefinite matrices that share a pattern. The pattern is analysed at the first `factor`,
 * whose values tell which diagonals are zero. Memory comes from the arena that was current at construction.
 */
export class Ldl {
  pivotThreshold: number;
  zeroTolerance: number;
  pivotFloor: number;
  pivotReplacement: number;

  private readonly n: number;
  private readonly inArena = currentArena();
  private readonly state: number;
  private readonly reals: Vector;
  private readonly counts: Indices;
  private readonly pivots: boolean;
  private readonly givenOrder: Int32Array | undefined;
  private analysed = false;
  private readonly refinement: { b: Vector; residual: Vector; trial: Vector };

  constructor(lowerPattern: Pattern, settings: LdlSettings = {}) {
    const { columns: n, start, row } = lowerPattern;
    this.n = n;
    this.pivotThreshold = settings.pivotThreshold ?? 1e-8;
    this.zeroTolerance = settings.zeroTolerance ?? 1e-14;
    this.pivotFloor = settings.pivotFloor ?? 1e-13;
    this.pivotReplacement = settings.pivotReplacement ?? 1e-7;
    this.pivots = !settings.signs;
    this.givenOrder = settings.ordering;
    const signs = settings.signs ? Vector.from(settings.signs).pointer : 0;
    this.state = kernels.ldlCreate(n, start.pointer, row.pointer, signs) >>> 0;
    this.reals = new Vector(REALS, this.state);
    this.counts = new Indices(COUNTS, this.state + 8 * REALS);
    this.refinement = { b: new Vector(n), residual: new Vector(n), trial: new Vector(n) };
  }

  /** Entries of L and D in the last factorization, or as predicted by `analyze`. */
  get factorEntries(): number {
    return this.reals.data[ENTRIES];
  }

  /** Floating-point operations of the last factorization, or as predicted by `analyze`. */
  get factorWork(): number {
    return this.reals.data[WORK];
  }

  /** With `signs`, how many pivots the last factorization replaced. */
  get replacedPivots(): number {
    return this.counts.data[REPLACED];
  }

  /** How many times the last factorization passed a row on to a later front. */
  get delayedPivots(): number {
    return this.counts.data[DELAYED];
  }

  /** The analysed elimination order as plain data, or undefined before the analysis. */
  ordering(): Int32Array | undefined {
    return this.analysed ? new Indices(this.n, kernels.ldlOrder(this.state) >>> 0).data.slice() : undefined;
  }

  /** Analyses the pattern for values like these. `factor` does so when it must. */
  analyze(matrix: SymmetricCsc): void {
    if (this.pivots) kernels.ldlScale(this.state, matrix.values.pointer);
    this.analyzeScaled(this.givenOrder, 0);
  }

  private analyzeScaled(order: Int32Array | undefined, weakBelow: number): void {
    const storage = this.inArena(() =>
      kernels.ldlAnalyze(this.state, order ? Indices.from(order).pointer : 0, weakBelow),
    );
    if (8 * storage >= MEMORY_BYTES) {
      const size = ((8 * storage) / 2 ** 30).toFixed(1);
      throw new LimitError(`the factor needs ${size} GiB, more than the 4 GiB that WebAssembly can address`);
    }
    this.analysed = true;
  }

  /**
   * Factorizes a matrix with the pattern given at construction. Once more than `maxNegative` pivots are negative it may
   * stop: the counts then fall short of the order, and there is no factor to solve with. With pivoting, a matrix with an
   * entry that is not finite has no factor either, and counts as all zero.
   */
  factor(matrix: SymmetricCsc, maxNegative = Infinity): Inertia {
    if (this.pivots && !kernels.ldlScale(this.state, matrix.values.pointer)) {
      return { positive: 0, negative: 0, zero: this.n };
    }
    if (!this.analysed) this.analyzeScaled(this.givenOrder, 0);
    const reals = this.reals.data;
    reals[THRESHOLD] = Math.min(this.pivotThreshold, 0.5);
    reals[ZERO_TOLERANCE] = this.zeroTolerance;
    reals[PIVOT_FLOOR] = this.pivotFloor;
    reals[PIVOT_REPLACEMENT] = this.pivotReplacement;
    reals[MAX_NEGATIVE] = maxNegative;
    kernels.ldlFactor(this.state, matrix.values.pointer);
    const counts = this.counts.data;
    return {
      positive: counts[ELIMINATED] - counts[NEGATIVE] - counts[ZERO],
      negative: counts[NEGATIVE],
      zero: counts[ZERO],
    };
  }

  /** x ← A⁻¹·b with no refinement. x may be b. The unknown of a zero pivot is 0. */
  solve(b: Vector, x: Vector): void {
    if (this.counts.data[ELIMINATED] < this.n) x.fill(NaN);
    else kernels.ldlSolve(this.state, b.pointer, x.pointer);
  }

  /**
   * Solves matrix·x = b, refining while the backward error ‖b − A·x‖∞ / (‖A‖∞·‖x‖∞ + ‖b‖∞) is above `tolerance` and
   * still falls. Returns that error. x may be b, and `matrix` may differ a little from the one factorized.
   */
  solveRefined(matrix: SymmetricCsc, b: Vector, x: Vector, tolerance = 1e-15): number {
    const { residual, trial } = this.refinement;
    const { start, row } = matrix.pattern;
    if (x.pointer === b.pointer) b = this.refinement.b.copy(b);
    const normA = kernels.symmetricNormInf(this.n, start.pointer, row.pointer, matrix.values.pointer, trial.pointer);
    this.solve(b, x);
    // The size is that of the first solution, so that a step cannot look good merely by being huge.
    const size = normA * x.normInf() + b.normInf();
    let norm = matrix.multiplyAdd(-1, x, residual.copy(b)).normInf();
    let steps = 0;
    while (steps < MAX_REFINEMENTS && norm > tolerance * size) {
      this.solve(residual, trial);
      const before = norm;
      const after = matrix.multiplyAdd(-1, trial.axpy(1, x), residual.copy(b)).normInf();
      if (!(after < before)) break;
      x.copy(trial);
      norm = after;
      steps++;
      if (after > 0.5 * before) break;
    }
    return norm === 0 ? 0 : norm / (steps > 0 ? normA * x.normInf() + b.normInf() : size);
  }
}
