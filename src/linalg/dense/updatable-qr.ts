import { kernels } from "../../wasm/kernels.js";
import { Vector } from "../vectors/vector.js";
import { DenseMatrix } from "./matrix.js";
import type { Qr } from "./qr.js";

/** A = Q·R with Q held in full, so that each change to A costs O(rows²). It starts with no columns. */
export class UpdatableQr {
  /** While A has independent columns, those of Q from `columns` on are a basis of the null space of Aᵀ. */
  readonly q: DenseMatrix;
  /** R in the first `columns` columns, with zeros below the diagonal. */
  r: DenseMatrix;
  columns = 0;
  private readonly work: Vector;

  constructor(
    readonly rows: number,
    mostColumns: number,
  ) {
    this.q = DenseMatrix.identity(rows);
    this.r = new DenseMatrix(rows, mostColumns);
    this.work = new Vector(rows);
  }

  /** Makes A the first `columns` columns of the permuted matrix that `qr` has factored. */
  load(qr: Qr, columns = qr.r.columns): this {
    this.columns = columns;
    qr.formQ(this.q);
    this.r.block(0, 0, this.rows, columns).copy(qr.r).keepUpper();
    return this;
  }

  /** Makes room for this many columns. A larger `r` comes from the current arena. */
  reserve(columns: number): void {
    if (columns <= this.r.columns) return;
    const { values } = this.r;
    this.r = new DenseMatrix(this.rows, 2 * columns);
    this.r.values.slice(0, values.length).copy(values);
  }

  /** Puts x into A as column `place`, by default the last. Then the last |Rₖₖ| is 0 if the columns are dependent. */
  insertColumn(x: Vector, place = this.columns): void {
    kernels.qrInsertColumn(this.rows, this.columns++, this.q.pointer, this.r.pointer, place, x.pointer);
  }

  removeColumn(place: number): void {
    kernels.qrRemoveColumn(this.rows, this.columns--, this.q.pointer, this.r.pointer, place);
  }

  /** A += a·x·yᵀ */
  addOuter(a: number, x: Vector, y: Vector): void {
    const { rows, columns, q, r, work } = this;
    kernels.qrAddOuter(rows, columns, q.pointer, r.pointer, a, x.pointer, y.pointer, work.pointer);
  }
}
