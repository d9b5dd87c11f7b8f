// The symmetric system behind every Newton step on constraints.
import { SymmetricCsc, type Csc } from "../linalg/sparse/csc.js";
import { Ldl } from "../linalg/factor/ldl.js";
import { factoredSystem, Refinement } from "../linalg/factor/refinement.js";
import { Pattern } from "../linalg/sparse/pattern.js";
import { Vector, type Indices } from "../linalg/vectors/vector.js";
import type { Reusables } from "../model/reusables.js";
import { scoped } from "../wasm/arena.js";

export interface KktShape {
  readonly jacobianPattern: Pattern;
  /** How many of the last variables appear in one row alone, and not in H. They are eliminated beforehand. */
  readonly slacks?: number;
  readonly reusables?: Reusables;
}

/** H as a lower triangle. */
export interface KktHessian {
  readonly matrix: SymmetricCsc;
  /**
   * For H of low rank plus a diagonal: `matrix` has 2·pairs further rows after the variables that are not slacks, with
   * half of their pivots negative, and H is the Schur complement that eliminating those leaves.
   */
  readonly pairs?: number;
  /** Whether it is the problem's own, whose pattern lasts as long as the Jacobian's. */
  readonly exact?: boolean;
}

/** "indefinite": H is not positive definite on the null space of J. "singular": J may have dependent rows. */
type Factored = "convex" | "indefinite" | "singular";

const FIRST_THRESHOLD = 1e-8;
const LAST_THRESHOLD = 1e-2;
/** Stands for the diagonal of a slack that has none, which then takes up its whole row. */
const LEAST_SLACK_DIAGONAL = 1e-40;
/** Factors still serve if no diagonal entry has changed by more than this factor, nor J by this share of its size. */
const ALIKE = { diagonal: 4, jacobian: 0.05 };

/** The assembled matrix with its factors. Systems that differ only in their slacks can share one. */
class Assembly {
  readonly matrix: SymmetricCsc;
  readonly hessianSlots: Indices;
  readonly jacobianSlots: Indices;
  readonly diagonalSlots: Indices;
  readonly ldl: Ldl;
  readonly diagonal: Vector;
  readonly right: Vector;
  readonly solution: Vector;
  readonly refinement: Refinement;
  /** Whether the factors are those of a minimum, with H as it is. */
  unshifted = false;

  constructor(
    readonly hessian: Pattern,
    jacobian: Pattern,
    firstRow: number,
  ) {
    const order = firstRow + jacobian.rows;
    const { pattern, slots } = Pattern.assemble(order, order, [
      { pattern: Pattern.diagonal(order) },
      { pattern: hessian },
      { pattern: jacobian, down: firstRow },
    ]);
    [this.diagonalSlots, this.hessianSlots, this.jacobianSlots] = slots;
    this.matrix = new SymmetricCsc(pattern);
    this.ldl = new Ldl(pattern);
    this.diagonal = new Vector(order);
    this.right = new Vector(order);
    this.solution = new Vector(order);
    this.refinement = new Refinement(order);
  }
}

/**
 *     [ H + diag(primalDiagonal) + shift·I    Jᵀ                                 ] [ dx ]   [ rx ]
 *     [ J                                     −diag(dualDiagonal) − dualShift·I  ] [ dy ] = [ ry ]
 *
 * The pattern is analysed once. Set the diagonals, then `factor` (or use an `InertiaCorrection`), then `solve`.
 */
export class KktSystem {
  readonly primalDiagonal: Vector;
  readonly dualDiagonal: Vector;
  /** How many more positive pivots the last factors have than those of a minimum. It tells "singular" ones apart. */
  surplus = 0;
  private readonly assembly: Assembly;
  private readonly core: number;
  private readonly firstRow: number;
  private readonly slackRows: Indices;
  /** Each slack's entry in J, and that over its diagonal. */
  private readonly slackEntry: Vector;
  private readonly slackInverse: Vector;
  private readonly slackWork: Vector;

  /** Without `hessian`, H = 0. With `sibling`, the two share factors, which belong to the one last factored. */
  constructor(
    { jacobianPattern, slacks = 0, reusables }: KktShape,
    private readonly hessian?: KktHessian,
    sibling?: KktSystem,
  ) {
    const { rows: m, columns: n, start, row, entries } = jacobianPattern;
    const core = (this.core = n - slacks);
    this.firstRow = core + 2 * (hessian?.pairs ?? 0);
    this.primalDiagonal = new Vector(n);
    this.dualDiagonal = new Vector(m);
    this.slackRows = row.slice(entries - slacks);
    this.slackEntry = new Vector(slacks);
    this.slackInverse = new Vector(slacks);
    this.slackWork = new Vector(slacks);
    const pattern = hessian?.matrix.pattern ?? Pattern.empty(0, 0);
    const jacobian = new Pattern(m, core, start.slice(0, core + 1), row.slice(0, entries - slacks));
    const assemble = () => new Assembly(pattern, jacobian, this.firstRow);
    const keeper = hessian?.exact ? reusables : undefined;
    this.assembly =
      sibling?.assembly ?? keeper?.take("kkt", assemble, (kept) => kept.hessian === pattern) ?? assemble();
    if (!sibling) this.usePivotThreshold(FIRST_THRESHOLD);
  }

  /** Factors with the present values of H and the diagonals. */
  factor(jacobian: Csc, shift = 0, dualShift = 0): Factored {
    return this.factorWith(this.hessian?.matrix.values, jacobian, shift, dualShift);
  }

  /** In place of `factor`: takes over the factors that the last solve has left, if they are of much the same system. */
  resume(jacobian: Csc): boolean {
    const { matrix, jacobianSlots, diagonal, unshifted, right: before, solution: now } = this.assembly;
    if (!unshifted) return false;
    before.absolute(diagonal).affine(1, before, 1);
    now
      .absolute(this.loadDiagonal(jacobian, 0, 0, 0))
      .affine(1, now, 1)
      .quotient(now, before);
    if (!(now.max() < ALIKE.diagonal && now.min() > 1 / ALIKE.diagonal)) return false;
    return scoped(() => {
      const change = new Vector(jacobianSlots.length).gather(jacobianSlots, matrix.values);
      const size = change.normInf();
      return change.axpy(-1, jacobian.values).normInf() <= ALIKE.jacobian * size;
    });
  }

  /** Factors with the identity for H and no diagonals, for projections and least squares. Changes the diagonals. */
  factorProjection(jacobian: Csc, dualShift = 0): Factored {
    this.primalDiagonal.fill(0);
    this.dualDiagonal.fill(0);
    return this.factorWith(undefined, jacobian, 1, dualShift);
  }

  /** Sets the pivot threshold from which `pivotMoreCarefully` starts. */
  usePivotThreshold(threshold: number): void {
    this.assembly.ldl.pivotThreshold = threshold;
  }

  /** Makes later factorizations pivot more carefully. False when they already are as careful as they get. */
  pivotMoreCarefully(): boolean {
    const { ldl } = this.assembly;
    if (ldl.pivotThreshold >= LAST_THRESHOLD) return false;
    ldl.pivotThreshold = Math.min(LAST_THRESHOLD, 100 * ldl.pivotThreshold);
    return true;
  }

  /**
   * Solves with iterative refinement, and returns the residual relative to the sizes of solution and right-hand side.
   * The outputs may be the inputs.
   */
  solve(rx: Vector, ry: Vector, dx: Vector, dy: Vector): number {
    const { right, solution } = this.assembly;
    const { core, firstRow, slackRows, slackEntry, slackInverse, slackWork } = this;
    right.slice(0, core).copy(rx);
    right.slice(firstRow).copy(ry);
    if (slackWork.length > 0) {
      slackWork.product(slackInverse, rx.slice(core)).product(slackWork, slackEntry);
      right.slice(firstRow).scatterAdd(slackRows, -1, slackWork);
    }
    const error = this.refine();
    dy.copy(solution.slice(firstRow));
    if (slackWork.length > 0) {
      slackWork.gather(slackRows, dy).product(slackWork, slackEntry).combine(1, rx.slice(core), -1, slackWork);
      dx.slice(core).product(slackWork, slackInverse);
    }
    dx.slice(0, core).copy(solution);
    return error;
  }

  /**
   * y ← the multipliers that minimize ‖gradient + Jᵀy‖₂, lightly regularized if rows depend on each other.
   * Overwrites `gradient` with minus that residual, and replaces the factors. False if it fails.
   */
  leastSquaresMultipliers(jacobian: Csc, gradient: Vector, y: Vector): boolean {
    if (this.factorProjection(jacobian) !== "convex" && this.factorProjection(jacobian, 1e-8) !== "convex")
      return false;
    this.solve(gradient.scale(-1), y.fill(0), gradient, y);
    return y.isFinite();
  }

  /** The diagonal without H, once the slacks are eliminated. `border` is for the further rows of H. */
  private loadDiagonal(jacobian: Csc, shift: number, dualShift: number, border: number): Vector {
    const { diagonal, jacobianSlots } = this.assembly;
    const { core, firstRow, slackEntry, slackInverse, slackWork } = this;
    diagonal.slice(0, core).affine(1, this.primalDiagonal, shift);
    diagonal.slice(core, firstRow).fill(border);
    const rowDiagonal = diagonal.slice(firstRow).affine(-1, this.dualDiagonal, -dualShift);
    if (slackWork.length > 0) {
      slackEntry.copy(jacobian.values.slice(jacobianSlots.length));
      slackInverse.affine(1, this.primalDiagonal.slice(core), shift).clamp(LEAST_SLACK_DIAGONAL, Infinity);
      slackInverse.reciprocal(1, slackInverse);
      slackWork.product(slackEntry, slackEntry).product(slackWork, slackInverse);
      rowDiagonal.scatterAdd(this.slackRows, -1, slackWork);
    }
    return diagonal;
  }

  private factorWith(hessian: Vector | undefined, jacobian: Csc, shift: number, dualShift: number): Factored {
    const { assembly, core, firstRow } = this;
    const { matrix, hessianSlots, jacobianSlots, diagonalSlots, ldl } = assembly;
    const m = this.dualDiagonal.length;
    const diagonal = this.loadDiagonal(jacobian, shift, dualShift, hessian ? 0 : 1);
    assembly.unshifted = false;
    matrix.values.fill(0).scatter(jacobianSlots, jacobian.values);
    if (hessian) matrix.values.scatter(hessianSlots, hessian);
    matrix.values.scatterAdd(diagonalSlots, 1, diagonal);

    const expected = m + (hessian ? (firstRow - core) / 2 : 0);
    const { negative, zero } = ldl.factor(matrix, expected);
    this.surplus = expected - negative - zero;
    assembly.unshifted = negative === expected && zero === 0 && shift === 0;
    if (negative > expected) return "indefinite";
    return zero > 0 || negative < expected ? "singular" : "convex";
  }

  private refine(): number {
    const { matrix, ldl, right, solution, refinement } = this.assembly;
    const size = right.normInf();
    const error = (residual: Vector, x: Vector) =>
      size && residual.normInf() / (Math.min(x.normInf(), 1e6 * size) + size);
    return refinement.solve(factoredSystem(matrix, ldl), right, solution, { error, enough: 1e-10, mostSteps: 8 });
  }
}
