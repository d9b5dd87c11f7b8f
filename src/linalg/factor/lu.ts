import { scoped } from "../../wasm/arena.js";
import { kernels } from "../../wasm/kernels.js";
import type { Csc } from "../sparse/csc.js";
import { Pattern } from "../sparse/pattern.js";
import { Indices, Vector, indicesWhere } from "../vectors/vector.js";
import type { FactoredSystem } from "./refinement.js";

/** Options of `lu`. */
export interface LuOptions {
  /**
   * How small a pivot may be beside the rest of its column, or of its row in a wide matrix; up to 1. Smaller is
   * sparser. Default 0.01 for a square matrix, and 0.99 for a rectangular one, whose basis the pivots choose.
   */
  pivotThreshold?: number;
  /**
   * A small pivot counts as zero if it gives the scaled basis a singular value of about this or less. Default 1e-14.
   */
  rankTolerance?: number;
}

const SQUARE_THRESHOLD = 0.01;
/** Just under 1, so that entries which differ only by rounding tie and the sparser row wins. */
const RECTANGULAR_THRESHOLD = 0.99;
const RANK_TOLERANCE = 1e-14;

const ESTIMATION_STEPS = 5;

/**
 * Sparse LU with threshold pivoting, of a matrix of any shape and rank. The pivots pick out a nonsingular submatrix,
 * the basis, and solves are with that. A wide matrix is factorized through its transpose.
 */
export class Lu {
  rank = 0;
  private readonly threshold: number;
  private readonly tolerance: number;
  /** What the kernels factorize. For a wide matrix, `slots` gives the place of each of its entries in this. */
  private readonly tall: Pattern;
  private readonly transposition: { slots: Indices; values: Vector } | undefined;
  private readonly pivotOfRow: Indices;
  private readonly columnOfPivot: Indices;
  private readonly state: number;

  /** Analyses the matrix, calls `analysed`, and factorizes. The matrix is kept, and read again by `refactor`. */
  constructor(
    readonly matrix: Csc,
    settings: LuOptions = {},
    analysed?: () => void,
  ) {
    const { rows, columns, pattern } = matrix;
    this.threshold = settings.pivotThreshold ?? (rows === columns ? SQUARE_THRESHOLD : RECTANGULAR_THRESHOLD);
    this.tolerance = settings.rankTolerance ?? RANK_TOLERANCE;
    const transpose = () => Pattern.assemble(columns, rows, [{ pattern, transposed: true }]);
    const flipped = rows < columns ? transpose() : undefined;
    const tall = (this.tall = flipped?.pattern ?? pattern);
    this.transposition = flipped && { slots: flipped.slots[0], values: new Vector(pattern.entries) };
    this.pivotOfRow = new Indices(tall.rows);
    this.columnOfPivot = new Indices(tall.columns);
    this.state = kernels.luCreate(
      tall.rows,
      tall.columns,
      tall.start.pointer,
      tall.row.pointer,
      this.pivotOfRow.pointer,
      this.columnOfPivot.pointer,
    );
    scoped(() => {
      const { start, row } = flipped ? pattern : transpose().pattern;
      kernels.luAnalyze(this.state, this.tallValues().pointer, start.pointer, row.pointer, this.threshold);
    });
    analysed?.();
    this.refactor();
  }

  private tallValues(): Vector {
    return this.transposition?.values.scatter(this.transposition.slots, this.matrix.values) ?? this.matrix.values;
  }

  /** Factorizes the matrix's present values with new pivots and no new analysis. Returns the rank. */
  refactor(): number {
    return (this.rank = kernels.luFactor(this.state, this.tallValues().pointer, this.threshold, this.tolerance));
  }

  /** The stored entries of L and U. */
  get factorEntries(): number {
    return kernels.luEntries(this.state);
  }

  private pivotRows(): Int32Array {
    const pivots = this.pivotOfRow.data;
    return indicesWhere(pivots.length, (i) => pivots[i] >= 0).slice();
  }

  private pivotColumns(): Int32Array {
    return this.columnOfPivot.data.slice(0, this.rank).sort();
  }

  /** The rows of the basis, ascending, in a new array. */
  get basisRows(): Int32Array {
    return this.transposition ? this.pivotColumns() : this.pivotRows();
  }

  /** The columns of the basis, ascending, in a new array. */
  get basisColumns(): Int32Array {
    return this.transposition ? this.pivotRows() : this.pivotColumns();
  }

  /** Solves the basis rows of A·x = b, with x = 0 outside the basis columns. x may be b. */
  solve(b: Vector, x: Vector): Vector {
    if (this.transposition) kernels.luSolveTransposed(this.state, b.pointer, x.pointer);
    else kernels.luSolve(this.state, b.pointer, x.pointer);
    return x;
  }

  /** Solves the basis columns of Aᵀ·y = c, with y = 0 outside the basis rows. y may be c. */
  solveTransposed(c: Vector, y: Vector): Vector {
    if (this.transposition) kernels.luSolve(this.state, c.pointer, y.pointer);
    else kernels.luSolveTransposed(this.state, c.pointer, y.pointer);
    return y;
  }

  /** The matrix with its present values and these factors, or their transposes, for `Refinement`. */
  system(transposed = false): FactoredSystem & { norm: number } {
    const A = this.matrix;
    if (!transposed) return { norm: A.normInf(), multiplyAdd: A.multiplyAdd.bind(A), solve: this.solve.bind(this) };
    const norm = scoped(() => A.transpose().normInf());
    return { norm, multiplyAdd: A.transposeMultiplyAdd.bind(A), solve: this.solveTransposed.bind(this) };
  }

  /**
   * A lower bound, usually within a factor of 3, on the condition number of the basis in the 1-norm.
   * Hager, SIAM J. Sci. Stat. Comput. 5 (1984).
   */
  conditionEstimate(): number {
    if (this.rank === 0) return 1;
    return scoped(() => {
      const rows = this.basisRows;
      const basis = this.matrix.select(rows, this.basisColumns);
      basis.values.absolute(basis.values);
      const norm = basis.transposeMultiply(new Vector(this.rank).fill(1), new Vector(this.rank)).max();
      const x = new Vector(this.matrix.columns);
      const b = new Vector(this.matrix.rows);
      // Uneven weights keep the start from being orthogonal to the worst direction of a regular matrix.
      const { data } = b;
      rows.forEach((i, k) => (data[i] = 1 + k / rows.length));
      b.scale(1 / b.sum());
      let inverseNorm = 0;
      for (let step = 0; step < ESTIMATION_STEPS; step++) {
        const size = this.solve(b, x).norm1();
        if (!Number.isFinite(size)) return Infinity;
        if (size <= inverseNorm) break;
        inverseNorm = size;
        const signs = x.scale(Number.MAX_VALUE).clamp(-1, 1);
        const slopes = b.absolute(this.solveTransposed(signs, b));
        const steepest = slopes.data.indexOf(slopes.max());
        if (steepest < 0) return Infinity;
        b.fill(0).data[steepest] = 1;
      }
      return norm * inverseNorm;
    });
  }
}
