// The dense QR factorization as karush/linalg offers it.
import { readNumbers } from "../../arguments.js";
import { numeric, readSettings } from "../../settings.js";
import { Resident, scoped } from "../../wasm/arena.js";
import type { CscData } from "../sparse/csc.js";
import { readMatrix, type MatrixInput } from "../sparse/matrix-input.js";
import { Vector } from "../vectors/vector.js";
import { ChangingQr } from "../dense/changing-qr.js";
import { DenseMatrix } from "../dense/matrix.js";
import { Qr, roundingLevel } from "../dense/qr.js";

/** Options of `qr`. */
export interface QrOptions {
  /**
   * A column is dependent when at most this share of the largest column norm is left of it. The default is
   * 4·max(m, n)·ε, and at least 1e-11 once the matrix has been changed.
   */
  rankTolerance?: number;
}

/**
 * A·Π = Q·R for a matrix of m × n. The factors hold WebAssembly memory until `dispose` or garbage collection.
 * The first change to A forms all of Q, which has m × m entries.
 */
export interface QrFactors {
  readonly rank: number;
  /** Column k of A·Π is column `permutation[k]` of A. The first `rank` of them are independent. */
  readonly permutation: Int32Array;
  /** The rows of the first min(m, n) columns of Q. */
  q(): Float64Array[];
  /** The first min(m, n) rows of R. */
  r(): Float64Array[];
  /** An x that minimizes ‖A·x − b‖₂, with 0 for each dependent column. */
  solve(b: ArrayLike<number>): Float64Array;
  /** The shortest y with Aᵀ·y = c. The equations of dependent columns are left out. */
  solveTransposed(c: ArrayLike<number>): Float64Array;
  /** m − rank orthonormal vectors z with Aᵀ·z = 0. */
  leftNullSpace(): Float64Array[];
  /** Makes `column` the column of A with this index, by default the last. */
  insertColumn(column: ArrayLike<number>, index?: number): void;
  /** Takes a column out of A. */
  removeColumn(index: number): void;
  /** A ← A + u·vᵀ */
  update(u: ArrayLike<number>, v: ArrayLike<number>): void;
  /** Frees the memory at once. Any later use throws. */
  dispose(): void;
}

/** Rounding errors gather over a series of changes. */
const TOLERANCE_AFTER_CHANGES = 1e-11;

const readIndex = (index: unknown, end: number) =>
  numeric(0, { min: 0, below: end, integer: true }).read("index", index);

class Factors implements QrFactors {
  private readonly resident = new Resident("qr");
  private factors: Qr | ChangingQr;

  constructor(
    matrix: CscData,
    private readonly tolerance: number | undefined,
  ) {
    this.factors = this.resident.build(() => {
      const factors = new Qr(matrix.rows, matrix.columns);
      scoped(() => factors.factor(DenseMatrix.fromData(matrix), tolerance));
      return factors;
    });
  }

  /** Runs `work` on the number of rows and columns, and frees what it allocates. */
  private read<T>(work: (m: number, n: number) => T): T {
    return this.resident.run(() => scoped(() => work(this.factors.r.rows, this.factors.r.columns)));
  }

  private change(work: (factors: ChangingQr) => void): void {
    this.resident.run(() => {
      if (this.factors instanceof Qr) {
        const tolerance = this.tolerance ?? Math.max(TOLERANCE_AFTER_CHANGES, roundingLevel(this.factors.r));
        this.factors = new ChangingQr(this.factors, tolerance);
      }
      work(this.factors);
    });
  }

  get rank(): number {
    return this.read(() => this.factors.rank);
  }

  get permutation(): Int32Array {
    return this.read((_, n) => this.factors.permutation.data.slice(0, n));
  }

  q(): Float64Array[] {
    return this.read((m, n) => this.factors.formQ(new DenseMatrix(m, Math.min(m, n))).toRows());
  }

  r(): Float64Array[] {
    return this.read((m, n) => new DenseMatrix(Math.min(m, n), n).copy(this.factors.r).keepUpper().toRows());
  }

  solve(b: ArrayLike<number>): Float64Array {
    return this.read((m, n) =>
      this.factors.solve(Vector.from(readNumbers("b", b, { length: m })), new Vector(n)).toArray(),
    );
  }

  solveTransposed(c: ArrayLike<number>): Float64Array {
    return this.read((m, n) =>
      this.factors.solveTransposed(Vector.from(readNumbers("c", c, { length: n })), new Vector(m)).toArray(),
    );
  }

  leftNullSpace(): Float64Array[] {
    return this.read((m) => this.factors.nullSpace(new DenseMatrix(m, m - this.factors.rank)).toColumns());
  }

  insertColumn(column: ArrayLike<number>, index?: number): void {
    const entries = this.read((m) => readNumbers("column", column, { length: m }));
    const place = this.read((_, n) => readIndex(index === undefined ? n : index, n + 1));
    this.change((factors) => {
      factors.reserveColumn();
      scoped(() => factors.insertColumn(Vector.from(entries), place));
    });
  }

  removeColumn(index: number): void {
    const place = this.read((_, n) => readIndex(index, n));
    this.change((factors) => factors.removeColumn(place));
  }

  update(u: ArrayLike<number>, v: ArrayLike<number>): void {
    const [x, y] = this.read((m, n) => [readNumbers("u", u, { length: m }), readNumbers("v", v, { length: n })]);
    this.change((factors) => scoped(() => factors.addOuter(Vector.from(x), Vector.from(y))));
  }

  dispose(): void {
    this.resident.dispose();
  }
}

/** Factorizes a matrix of any shape and rank by Householder reflections with column pivoting. It is held densely. */
export function qr(matrix: MatrixInput, options?: QrOptions): QrFactors {
  const table = { rankTolerance: numeric(undefined, { min: 0, below: 1 }) };
  const { rankTolerance } = readSettings("options", table, options);
  return new Factors(readMatrix("matrix", matrix), rankTolerance);
}
