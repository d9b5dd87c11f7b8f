import { LimitError } from "../../errors.js";
import { currentArena } from "../../wasm/arena.js";
import { kernels } from "../../wasm/kernels.js";
import type { SymmetricCsc } from "../sparse/csc.js";
import type { Pattern } from "../sparse/pattern.js";
import { factoredSystem, Refinement } from "./refinement.js";
import { Indices, Vector } from "../vectors/vector.js";

/** How many eigenvalues of a symmetric matrix have each sign. */
export interface Inertia {
  positive: number;
  negative: number;
  zero: number;
}

export interface LdlSettings {
  /** No entry of L exceeds its inverse, in the scaled matrix. From 0 to 0.5; 1e-8 by default. */
  pivotThreshold?: number;
  /** A pivot is zero when it is at most this times the summed sizes of the terms that made it; 1e-13. */
  zeroTolerance?: number;
  /**
   * Also finds zero pivots that come from cancellation off the diagonal. In a matrix whose diagonal spans more than 20
   * decades it takes some true pivots for zero.
   */
  revealRank?: boolean;
  /** ±1 per row of a quasi-definite matrix. Pivots are then taken in the analysed order, with no search or scaling. */
  signs?: ArrayLike<number>;
  /** With `signs`, a pivot whose signed value is at most `pivotFloor` (1e-13) becomes ±`pivotReplacement` (1e-7). */
  pivotFloor?: number;
  pivotReplacement?: number;
  /** The `ordering()` of an earlier factorization with this pattern, which saves the search for one. */
  ordering?: Int32Array;
}

/** What `ldlFigure` in assembly/ldl/driver.ts reports. */
const enum Figure {
  Eliminated,
  Negative,
  Zero,
  Replaced,
  Delayed,
  Entries,
  Work,
}

const PAIR_DOUBT = 0.01;
const ACCURATE = 1e-13;
const CAREFUL_THRESHOLD = 0.1;
const MOST_ENTRIES = 2 ** 29;
/** An analysis takes about as long as this many operations of a factorization, per entry of the matrix. */
const ANALYSIS_WORK = 3000;
/** Once factorizations have cost this many analyses, all orderings are tried, and one that saves enough is taken. */
const THOROUGH_AFTER = 30;
const WORTHWHILE_SHARE = 0.9;
const REPLAYS_PER_RECORDING = 4;
/** Each failed replay makes the search for pivots this much stricter, up to a threshold that leaves room enough. */
const MARGIN_STEP = 300;
const ROOMY_THRESHOLD = 1e-3;
/** Delays may multiply the work by this much, and add that of an analysis, before a factorization is abandoned. */
const TOLERATED_GROWTH = 8;
/** Below a row of this many entries, delayed rows can pile up into a large front. */
const LONG_ROW = 64;

/**
 * Sparse LDLᵀ of symmetric indefinite matrices that share a pattern. The pattern is analysed at the first `factor`,
 * whose values tell which diagonals cannot be pivots. Memory comes from the arena that was current at construction.
 */
export class Ldl {
  pivotThreshold: number;
  pivotFloor: number;

  private readonly n: number;
  private readonly inArena = currentArena();
  private readonly state: number;
  private readonly pivots: boolean;
  private refinement: Refinement | undefined;

  /** The operations that a factorization should take; NaN before the analysis. */
  private expectedWork = NaN;
  /** Operations lost to delays since the last analysis, and how many would have paid for another. */
  private wastedWork = 0;
  private analysisWork: number;
  private workUntilThorough: number;

  /** How often the recorded pivot sequence has served, or −1 without one. */
  private replays = -1;
  /** Factorizations by fronts since the last recording, and by how much failed sequences have slowed their count. */
  private runsByFronts = 0;
  private patience = 1;
  /** The factor by which new pivots should beat the threshold, or 0 once that has cost too much; and their budget. */
  private margin = 1;
  private marginBudget = 0;
  private maxNegative = 0;
  private lastThreshold = 0;

  constructor(
    lowerPattern: Pattern,
    private readonly settings: LdlSettings = {},
  ) {
    const { columns: n, start, row, entries } = lowerPattern;
    this.n = n;
    this.pivotThreshold = settings.pivotThreshold ?? 1e-8;
    this.pivotFloor = settings.pivotFloor ?? 1e-13;
    this.pivots = !settings.signs;
    this.analysisWork = ANALYSIS_WORK * (entries + n);
    this.workUntilThorough = THOROUGH_AFTER * this.analysisWork;
    const signs = settings.signs ? Vector.from(settings.signs).pointer : 0;
    this.state = kernels.ldlCreate(n, start.pointer, row.pointer, signs, settings.revealRank ? PAIR_DOUBT : 0) >>> 0;
  }

  /** The signs of the pivots that the last factorization took. */
  get inertia(): Inertia {
    const negative = kernels.ldlFigure(this.state, Figure.Negative);
    const zero = kernels.ldlFigure(this.state, Figure.Zero);
    return { positive: kernels.ldlFigure(this.state, Figure.Eliminated) - negative - zero, negative, zero };
  }

  /** Entries of L and D in the last factorization, or as predicted by `analyze`. */
  get factorEntries(): number {
    return kernels.ldlFigure(this.state, Figure.Entries);
  }

  /** Floating-point operations of the last factorization, or as predicted by `analyze`. */
  get factorWork(): number {
    return kernels.ldlFigure(this.state, Figure.Work);
  }

  /** With `signs`, how many pivots the last factorization replaced. */
  get replacedPivots(): number {
    return kernels.ldlFigure(this.state, Figure.Replaced);
  }

  /** How many times the last factorization passed a row on to a later front. */
  get delayedPivots(): number {
    return kernels.ldlFigure(this.state, Figure.Delayed);
  }

  private get analysed(): boolean {
    return !Number.isNaN(this.expectedWork);
  }

  /** The analysed elimination order as plain data, or undefined before the analysis. */
  ordering(): Int32Array | undefined {
    return this.analysed ? new Indices(this.n, kernels.ldlOrder(this.state) >>> 0).data.slice() : undefined;
  }

  /** Analyses the pattern for values like these. `factor` does so when it must. */
  analyze(matrix: SymmetricCsc): void {
    this.scale(matrix);
    this.analyzeFirst();
  }

  /**
   * Factorizes a matrix with the pattern given at construction. Once more than `maxNegative` pivots are negative it may
   * stop: the counts then fall short of the order, and there is no factor to solve with. With pivoting, a matrix with
   * an entry that is not finite has no factor either, and counts as all zero.
   */
  factor(matrix: SymmetricCsc, maxNegative = this.n): Inertia {
    this.maxNegative = Math.min(maxNegative, this.n);
    this.configure(this.pivotThreshold);
    if (this.analysisDue || !this.replay(matrix)) {
      this.replays = -1;
      if (!this.scale(matrix)) return { positive: 0, negative: 0, zero: this.n };
      this.keepAnalysisFit();
      this.factorByFronts(matrix);
    }
    const work = this.factorWork;
    this.wastedWork += Math.max(0, work - 1.5 * this.expectedWork);
    // The order hardly matters where overheads, not operations, take the time.
    if (this.expectedWork > this.analysisWork / 10) this.workUntilThorough -= work;
    return this.inertia;
  }

  private configure(threshold: number): void {
    const { zeroTolerance = 1e-13, pivotReplacement = 1e-7 } = this.settings;
    const { state, pivotFloor, maxNegative } = this;
    kernels.ldlConfigure(state, Math.min(threshold, 0.5), zeroTolerance, pivotFloor, pivotReplacement, maxNegative);
  }

  private scale(matrix: SymmetricCsc, longRow = 0): boolean {
    return !this.pivots || kernels.ldlScale(this.state, matrix.values.pointer, longRow) !== 0;
  }

  private tryAnalysis(order: Int32Array | undefined, workLimit: number, thorough = false): boolean {
    this.replays = -1;
    this.wastedWork = this.marginBudget = 0;
    this.margin = 1;
    const accepted = this.inArena(() =>
      kernels.ldlAnalyze(
        this.state,
        order ? Indices.from(order).pointer : 0,
        this.pivotThreshold,
        thorough,
        workLimit,
        MOST_ENTRIES,
      ),
    );
    if (accepted) this.expectedWork = this.factorWork;
    return accepted !== 0;
  }

  private analyzeFirst(): void {
    if (this.tryAnalysis(this.settings.ordering, Infinity)) return;
    throw new LimitError("the factor needs more than the 4 GiB that WebAssembly can address");
  }

  /** Looks for an order that suits the present values. */
  private analyzeAgain(workToBeat: number): boolean {
    this.analysisWork *= 2;
    return this.tryAnalysis(undefined, workToBeat);
  }

  private get analysisDue(): boolean {
    return this.wastedWork > this.analysisWork || this.workUntilThorough < 0;
  }

  /** Analyses when the work spent on factorizations says that it will pay. */
  private keepAnalysisFit(): void {
    if (!this.analysed) this.analyzeFirst();
    else if (this.wastedWork > this.analysisWork) this.analyzeAgain(this.factorWork);
    else if (this.workUntilThorough < 0) {
      this.workUntilThorough = Infinity;
      this.tryAnalysis(undefined, WORTHWHILE_SHARE * this.expectedWork, true);
    }
  }

  /** Tries the last pivot sequence. One that fails before it has repaid its recording makes the next wait longer. */
  private replay(matrix: SymmetricCsc): boolean {
    if (this.pivotThreshold > this.lastThreshold) return false;
    if (this.replays < 0) {
      if (!kernels.ldlRecord(this.state, Math.floor(this.runsByFronts / this.patience))) return false;
      this.runsByFronts = 0;
    }
    this.replays++;
    if (kernels.ldlReplay(this.state, matrix.values.pointer)) return true;
    this.margin *= MARGIN_STEP;
    this.marginBudget ||= 1.5 * this.factorWork;
    this.patience = this.replays < REPLAYS_PER_RECORDING ? 2 * this.patience : 1;
    return false;
  }

  private get budget(): number {
    return TOLERATED_GROWTH * this.expectedWork + this.analysisWork;
  }

  private attempt(matrix: SymmetricCsc, budget = this.budget): boolean {
    return kernels.ldlFactor(this.state, matrix.values.pointer, budget) !== 0;
  }

  /** A pivot that barely passes will soon fail in a replay. So after a failure, better ones are sought if they are cheap. */
  private attemptWithMargin(matrix: SymmetricCsc): boolean {
    const stricter = Math.min(this.margin * this.pivotThreshold, ROOMY_THRESHOLD);
    if (!(stricter > this.pivotThreshold)) return false;
    this.configure(stricter);
    if (this.attempt(matrix, this.marginBudget)) return true;
    this.margin = 0;
    this.configure(this.pivotThreshold);
    return false;
  }

  /** Lets long rows give way in the scaling. That is less stable, so it serves for this one factorization only. */
  private attemptLeniently(matrix: SymmetricCsc): boolean {
    this.runsByFronts = 0;
    if (this.scale(matrix, LONG_ROW) && this.attempt(matrix)) return true;
    this.scale(matrix);
    return false;
  }

  private factorByFronts(matrix: SymmetricCsc): void {
    this.runsByFronts++;
    this.lastThreshold = this.pivotThreshold;
    const done =
      this.attemptWithMargin(matrix) ||
      this.attempt(matrix) ||
      this.attemptLeniently(matrix) ||
      (this.analyzeAgain(this.budget) && this.attempt(matrix));
    if (!done) {
      this.attempt(matrix, Infinity);
      this.expectedWork = Math.max(this.expectedWork, this.factorWork / 1.5);
    }
  }

  /** x ← A⁻¹·b with no refinement. x may be b. The unknown of a zero pivot is 0. Without a factor x is NaN. */
  solve(b: Vector, x: Vector): void {
    kernels.ldlSolve(this.state, b.pointer, x.pointer);
  }

  /**
   * Solves matrix·x = b for another vector x, with iterative refinement, and returns the normwise backward error.
   * `matrix` may differ a little from the one factorized.
   */
  solveRefined(matrix: SymmetricCsc, b: Vector, x: Vector): number {
    const { start, row } = matrix.pattern;
    const norm = kernels.ldlNormInf(this.state, start.pointer, row.pointer, matrix.values.pointer);
    this.refinement ??= this.inArena(() => new Refinement(this.n));
    return this.refinement.solveFully({ norm, ...factoredSystem(matrix, this) }, b, x);
  }

  /**
   * Like `solveRefined`, for the matrix that was factorized. If the error stays large, it raises
   * the threshold for good and factorizes again, which may change the inertia of a nearly singular matrix.
   */
  solveAccurately(matrix: SymmetricCsc, b: Vector, x: Vector): number {
    const error = this.solveRefined(matrix, b, x);
    if (error <= ACCURATE || !this.pivots || this.pivotThreshold >= CAREFUL_THRESHOLD) return error;
    this.pivotThreshold = Math.min(CAREFUL_THRESHOLD, Math.max(1e-8, 1000 * this.pivotThreshold));
    this.factor(matrix);
    return this.solveAccurately(matrix, b, x);
  }
}
