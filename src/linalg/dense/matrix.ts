import { scoped } from "../../wasm/arena.js";
import { kernels } from "../../wasm/kernels.js";
import { Csc, SymmetricCsc, type CscData, type Operator } from "../sparse/csc.js";
import { Vector } from "../vectors/vector.js";

/** Which factors of a product are transposed. */
type ProductForm = "AB" | "AtB" | "ABt" | "AtBt";

/** Tells `denseFill` to leave a part of the matrix as it is. */
const KEEP = NaN;

/**
 * A matrix in WebAssembly memory, stored by columns: entry (i, j) is `values.data[i + j * stride]`.
 * Operations write into `this` or `out` and return it. Operands must not overlap what is written.
 */
export class DenseMatrix implements Operator {
  /**
   * Zeros, or a view of `values`. Unless it is a block of a taller matrix, `values` holds its entries and no others.
   */
  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly values = new Vector(rows * columns),
    readonly stride = rows,
  ) {}

  static from(matrix: Csc | SymmetricCsc): DenseMatrix {
    return new DenseMatrix(matrix.rows, matrix.columns).load(matrix);
  }

  /** A copy of a sparse matrix, leaving nothing else in the arena. */
  static fromData(data: CscData): DenseMatrix {
    const matrix = new DenseMatrix(data.rows, data.columns);
    return scoped(() => matrix.load(Csc.from(data)));
  }

  static identity(n: number): DenseMatrix {
    return new DenseMatrix(n, n).addDiagonal(1);
  }

  get pointer(): number {
    return this.values.pointer;
  }

  get(i: number, j: number): number {
    return this.values.data[i + j * this.stride];
  }

  set(i: number, j: number, value: number): void {
    this.values.data[i + j * this.stride] = value;
  }

  /** Column j, sharing memory with this matrix. */
  column(j: number): Vector {
    return this.values.slice(j * this.stride, j * this.stride + this.rows);
  }

  /** The rows × columns entries from (i, j) on, sharing memory with this matrix. */
  block(i: number, j: number, rows: number, columns: number): DenseMatrix {
    const first = i + j * this.stride;
    const span = rows > 0 && columns > 0 ? (columns - 1) * this.stride + rows : 0;
    return new DenseMatrix(rows, columns, this.values.slice(first, first + span), this.stride);
  }

  /** A copy outside WebAssembly memory, row by row. */
  toRows(): Float64Array[] {
    const { data } = this.values;
    return Array.from({ length: this.rows }, (_, i) => {
      const row = new Float64Array(this.columns);
      for (let j = 0; j < row.length; j++) row[j] = data[i + j * this.stride];
      return row;
    });
  }

  /** A copy outside WebAssembly memory, column by column. */
  toColumns(): Float64Array[] {
    return Array.from({ length: this.columns }, (_, j) => this.column(j).toArray());
  }

  private fillParts(above: number, diagonal: number, below: number): this {
    kernels.denseFill(this.rows, this.columns, this.pointer, this.stride, above, diagonal, below);
    return this;
  }

  /** this ← 0 */
  clear(): this {
    if (this.stride !== this.rows) return this.fillParts(0, 0, 0);
    kernels.fill(this.rows * this.columns, 0, this.pointer);
    return this;
  }

  /** this ← a·I */
  setIdentity(a = 1): this {
    return this.clear().addDiagonal(a);
  }

  /** Clears the entries above the diagonal. */
  keepLower(): this {
    return this.fillParts(0, KEEP, KEEP);
  }

  /** Clears the entries below the diagonal. */
  keepUpper(): this {
    return this.fillParts(KEEP, KEEP, 0);
  }

  /** Copies the lower triangle into the upper one. */
  mirrorLower(): this {
    kernels.denseMirror(this.rows, this.pointer, this.stride);
    return this;
  }

  copy(A: DenseMatrix): this {
    kernels.denseCopy(this.rows, this.columns, this.pointer, this.stride, A.pointer, 1, A.stride);
    return this;
  }

  private scatter({ pattern, values }: Csc | SymmetricCsc, down: number, across: number): this {
    const { columns, start, row } = pattern;
    kernels.denseScatter(columns, start.pointer, row.pointer, values.pointer, this.pointer, down, across);
    return this;
  }

  /** this ← A. A symmetric matrix fills both triangles. */
  load(A: Csc | SymmetricCsc): this {
    this.clear().scatter(A, 1, this.stride);
    return A instanceof SymmetricCsc ? this.scatter(A, this.stride, 1) : this;
  }

  /** this ← Aᵀ */
  loadTransposed(A: Csc): this {
    return this.clear().scatter(A, this.stride, 1);
  }

  /** this += a·diag(d), or a·I */
  addDiagonal(a: number, d?: Vector): this {
    kernels.denseAddDiagonal(Math.min(this.rows, this.columns), this.pointer, this.stride, a, d?.pointer ?? 0);
    return this;
  }

  /** this ← diag(left)·this·diag(right). An absent factor is the identity. */
  scale(left: Vector | undefined, right?: Vector): this {
    kernels.denseScale(this.rows, this.columns, this.pointer, this.stride, left?.pointer ?? 0, right?.pointer ?? 0);
    return this;
  }

  /** this += a·x·yᵀ */
  addOuter(a: number, x: Vector, y: Vector): this {
    kernels.denseAddOuter(this.rows, this.columns, this.pointer, this.stride, a, x.pointer, y.pointer);
    return this;
  }

  /** out += a·this·x */
  multiplyAdd(a: number, x: Vector, out: Vector): Vector {
    kernels.denseMultiplyAdd(this.rows, this.columns, this.pointer, this.stride, a, x.pointer, 1, out.pointer);
    return out;
  }

  multiply(x: Vector, out: Vector): Vector {
    return this.multiplyAdd(1, x, out.fill(0));
  }

  /** out += a·thisᵀ·x */
  transposeMultiplyAdd(a: number, x: Vector, out: Vector): Vector {
    kernels.denseTransposeMultiplyAdd(this.rows, this.columns, this.pointer, this.stride, a, x.pointer, out.pointer);
    return out;
  }

  transposeMultiply(x: Vector, out: Vector): Vector {
    return this.transposeMultiplyAdd(1, x, out.fill(0));
  }

  /** this += a·A·B, with the transposes of `form`. With `lowerOnly`, entries above the diagonal are left alone. */
  addProduct(a: number, A: DenseMatrix, B: DenseMatrix, form: ProductForm = "AB", lowerOnly = false): this {
    const transposeA = form === "AtB" || form === "AtBt";
    const transposeB = form === "ABt" || form === "AtBt";
    kernels.denseProduct(
      this.rows,
      this.columns,
      transposeA ? A.rows : A.columns,
      a,
      A.pointer,
      transposeA ? A.stride : 1,
      transposeA ? 1 : A.stride,
      B.pointer,
      transposeB ? B.stride : 1,
      transposeB ? 1 : B.stride,
      this.pointer,
      this.stride,
      lowerOnly,
    );
    return this;
  }

  /** this ← A·B, with the transposes of `form` */
  product(A: DenseMatrix, B: DenseMatrix, form: ProductForm = "AB"): this {
    return this.clear().addProduct(1, A, B, form);
  }

  /** Like `product` in half the time, where the result is known to be symmetric, as A·Aᵀ and Zᵀ·(H·Z) are. */
  symmetricProduct(A: DenseMatrix, B: DenseMatrix, form: ProductForm = "AB"): this {
    return this.clear().addProduct(1, A, B, form, true).mirrorLower();
  }

  private solveTriangular<T extends Vector | DenseMatrix>(lower: boolean, transposed: boolean, x: T): T {
    const many = x instanceof DenseMatrix;
    kernels.denseSolveTriangularMany(
      many ? x.rows : x.length,
      this.pointer,
      this.stride,
      lower,
      transposed,
      many ? x.columns : 1,
      x.pointer,
      many ? x.stride : 0,
    );
    return x;
  }

  /** x ← L⁻¹x, for L the leading lower triangle with as many rows as x. The other solves take their order alike. */
  solveLower<T extends Vector | DenseMatrix>(x: T): T {
    return this.solveTriangular(true, false, x);
  }

  /** x ← L⁻ᵀx */
  solveLowerTransposed<T extends Vector | DenseMatrix>(x: T): T {
    return this.solveTriangular(true, true, x);
  }

  /** x ← U⁻¹x, for U the upper triangle */
  solveUpper<T extends Vector | DenseMatrix>(x: T): T {
    return this.solveTriangular(false, false, x);
  }

  /** x ← U⁻ᵀx */
  solveUpperTransposed<T extends Vector | DenseMatrix>(x: T): T {
    return this.solveTriangular(false, true, x);
  }
}
