import { SymmetricCsc } from "../../../linalg/sparse/csc.js";
import { Ldl } from "../../../linalg/factor/ldl.js";
import { factoredSystem, Refinement } from "../../../linalg/factor/refinement.js";
import { Pattern } from "../../../linalg/sparse/pattern.js";
import { Stacked } from "../../../linalg/vectors/stacked.js";
import { Vector, type Indices } from "../../../linalg/vectors/vector.js";
import { currentArena } from "../../../wasm/arena.js";
import type { ScaledQp } from "../scaled-qp.js";

/**
 * Stands on the diagonal of the Newton matrix for an unknown that must not move.
 * Fixed variables and free rows keep their places so, and the pattern does not depend on the bounds.
 */
export const PINNED = 1e40;
const STATIC_REGULARIZATION = 2e-10;
const PIVOTED_REGULARIZATION = 1e-17;
const PIVOT_THRESHOLD = 1e-6;
/** A residual this many times the one allowed calls for pivoting. */
const POOR = 10;

/** Solves with a regularized Newton matrix, in which each column starts with its diagonal entry. */
interface Factorization {
  factor(matrix: SymmetricCsc): unknown;
  solve(b: Vector, x: Vector): void;
}

/** One that works through the factors of another matrix. */
export interface Alternative extends Factorization {
  readonly ldl: Ldl;
}

/** The residuals that a solution may leave in the dual equations and in the rows. */
export interface Accuracy {
  dual: number;
  primal: number;
}

/**
 * The augmented system (16.61), [P + Σ, Aᵀ; A, −D] with Σ, D ≥ 0. It is regularized, factorized without pivoting, and
 * refined. Once that fails to give the accuracy asked for, it is factorized with pivoting and next to no
 * regularization.
 */
export class RegularizedKkt {
  /** Whether the solutions come from a factorization with pivoting. */
  pivoting = false;
  /** Σ and −D, as last factorized. */
  private readonly diagonal: Stacked;
  private factored = false;
  private readonly matrix: SymmetricCsc;
  private readonly slots: Indices[];
  private readonly signs: Stacked;
  private readonly hessianDiagonal: Vector;
  private readonly regularized: Stacked;
  private readonly exact: Vector;
  private readonly refinement: Refinement;
  private readonly ldl: Ldl;
  private readonly quick: Factorization;
  private stable: Ldl | undefined;
  private readonly inArena = currentArena();

  constructor(
    private readonly qp: ScaledQp,
    alternative?: Alternative,
  ) {
    const { n, m } = qp.original;
    const { pattern, slots } = Pattern.assemble(n + m, n + m, [
      { pattern: Pattern.diagonal(n + m) },
      { pattern: qp.P.pattern },
      { pattern: qp.A.pattern, down: n },
    ]);
    this.matrix = new SymmetricCsc(pattern);
    this.slots = slots;
    [this.diagonal, this.signs, this.regularized] = [0, 1, 2].map(() => new Stacked(n, m));
    this.signs.variables.fill(1);
    this.signs.rows.fill(-1);
    this.hessianDiagonal = new Vector(n + m);
    this.exact = new Vector(n + m);
    this.refinement = new Refinement(n + m);
    this.ldl = alternative?.ldl ?? new Ldl(pattern, { signs: this.signs.all.toArray() });
    this.quick = alternative ?? this.ldl;
  }

  /** How many solves cost as much as a factorization. */
  get solvesPerFactor(): number {
    return this.ldl.factorWork / (4 * this.ldl.factorEntries + 4 * this.matrix.pattern.entries + 1);
  }

  /** Goes back to the quick factorization. */
  stopPivoting(): void {
    this.factored &&= !this.pivoting;
    this.pivoting = false;
  }

  loadMatrices(): void {
    const { matrix, slots, qp } = this;
    this.factored = false;
    matrix.values.fill(0).scatter(slots[1], qp.P.values).scatter(slots[2], qp.A.values);
    this.hessianDiagonal.gather(slots[0], matrix.values);
  }

  isFactoredFor(diagonal: Stacked): boolean {
    return this.factored && diagonal.all.equals(this.diagonal.all);
  }

  factor(diagonal: Stacked): void {
    const { matrix, regularized, exact } = this;
    this.factored = false;
    exact.combine(1, this.hessianDiagonal, 1, this.diagonal.all.copy(diagonal.all));
    const size = this.pivoting ? PIVOTED_REGULARIZATION : STATIC_REGULARIZATION;
    matrix.values.scatter(this.slots[0], regularized.all.combine(1, exact, size, this.signs.all));
    if (this.pivoting) this.pivoted().factor(matrix);
    else this.quick.factor(matrix);
    matrix.values.scatter(this.slots[0], exact);
    this.factored = true;
  }

  /** Returns the residual as a multiple of the one allowed. With `mayPivot`, a poor result switches to pivoting. */
  solve(b: Stacked, x: Stacked, accuracy: Accuracy, mayPivot = false): number {
    const error = this.refine(b.all, x.all, accuracy);
    if (error <= POOR || this.pivoting || !mayPivot) return error;
    this.pivoting = true;
    this.factor(this.diagonal);
    return this.refine(b.all, x.all, accuracy);
  }

  /** Solves without refinement, unless the factors are known to be off. */
  solveRoughly(b: Stacked, x: Stacked, accuracy: Accuracy): void {
    if (!this.pivoting && this.ldl.replacedPivots > 0) return void this.solve(b, x, accuracy, true);
    (this.pivoting ? this.pivoted() : this.quick).solve(b.all, x.all);
  }

  private pivoted(): Ldl {
    return (this.stable ??= this.inArena(() => new Ldl(this.matrix.pattern, { pivotThreshold: PIVOT_THRESHOLD })));
  }

  private refine(b: Vector, x: Vector, { dual, primal }: Accuracy): number {
    const { n } = this.qp.original;
    const system = factoredSystem(this.matrix, this.pivoting ? this.pivoted() : this.quick);
    const error = (r: Vector) => Math.max(r.slice(0, n).normInf() / dual, r.slice(n).normInf() / primal);
    return this.refinement.solve(system, b, x, { error, enough: 1, mostSteps: 6 });
  }
}
