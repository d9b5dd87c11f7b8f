import { kernels } from "../../wasm/kernels.js";
import { Indices, Vector } from "../vectors/vector.js";
import { DenseMatrix } from "./matrix.js";
import { PivotedQr, type Qr } from "./qr.js";

/** A diagonal entry of R above this share of the largest column norm needs no comparison with later columns. */
const SAFE_PIVOT = 1e-3;

/**
 * A pivoted QR that follows changes to A, and after each one moves independent columns ahead of dependent ones.
 * Columns are numbered as in A. Q is held in full, so that each change costs O(rows²).
 */
export class ChangingQr extends PivotedQr {
  permutation: Indices;
  protected readonly work: Vector;
  private readonly q: DenseMatrix;
  /** R in the first columns, with zeros below the diagonal. */
  private storage: DenseMatrix;
  private readonly order: number[];
  private readonly column: Vector;
  private row: Vector;
  /** The largest column norm that A has ever had, with which the rounding errors in R go. */
  private size = 0;

  constructor(
    qr: Qr,
    private readonly tolerance: number,
  ) {
    super();
    const { rows, columns } = qr.r;
    this.q = qr.formQ(DenseMatrix.identity(rows));
    this.storage = new DenseMatrix(rows, columns).copy(qr.r).keepUpper();
    this.order = Array.from(qr.permutation.data.subarray(0, columns));
    this.permutation = new Indices(columns);
    this.row = new Vector(columns);
    this.work = new Vector(rows);
    this.column = new Vector(rows);
    this.revealRank();
  }

  get r(): DenseMatrix {
    return this.storage.block(0, 0, this.q.rows, this.order.length);
  }

  applyQ(x: Vector): Vector {
    return this.q.multiply(this.column.copy(x), x);
  }

  applyQTransposed(x: Vector): Vector {
    return this.q.transposeMultiply(this.column.copy(x), x);
  }

  formQ(out: DenseMatrix, first = 0): DenseMatrix {
    return out.copy(this.q.block(0, first, out.rows, out.columns));
  }

  /** Makes room for one more column, in the current arena. */
  reserveColumn(): void {
    const { rows, columns, values } = this.storage;
    if (this.order.length < columns) return;
    const room = 2 * (columns + 1);
    [this.storage, this.permutation, this.row] = [new DenseMatrix(rows, room), new Indices(room), new Vector(room)];
    this.storage.values.slice(0, values.length).copy(values);
  }

  /** Needs the room that `reserveColumn` makes. */
  insertColumn(x: Vector, index: number): void {
    this.order.forEach((j, k, order) => (order[k] = j < index ? j : j + 1));
    this.putIn(this.order.length, x, index);
    this.revealRank();
  }

  removeColumn(index: number): void {
    this.takeOut(this.order.indexOf(index));
    this.order.forEach((j, k, order) => (order[k] = j < index ? j : j - 1));
    this.revealRank();
  }

  /** A += x·yᵀ */
  addOuter(x: Vector, y: Vector): void {
    const { q, r, work } = this;
    const row = this.row.gather(this.permutation.slice(0, y.length), y);
    kernels.qrAddOuter(q.rows, r.columns, q.pointer, r.pointer, 1, x.pointer, row.pointer, work.pointer);
    this.revealRank();
  }

  /** Makes x, which is column `index` of A, column `place` of Q·R. */
  private putIn(place: number, x: Vector, index: number): void {
    kernels.qrInsertColumn(this.q.rows, this.order.length, this.q.pointer, this.storage.pointer, place, x.pointer);
    this.order.splice(place, 0, index);
  }

  /** Removes column `place` of Q·R, and returns its number in A. */
  private takeOut(place: number): number {
    kernels.qrRemoveColumn(this.q.rows, this.order.length, this.q.pointer, this.storage.pointer, place);
    return this.order.splice(place, 1)[0];
  }

  /** Keeps the order of the columns unless a diagonal entry of R is small beside what a later column has left. */
  private revealRank(): void {
    const { order, r } = this;
    const left = (j: number, k: number) => r.column(j).slice(k).norm2();
    for (let j = 0; j < r.columns; j++) this.size = Math.max(this.size, left(j, 0));
    const steps = Math.min(r.rows, r.columns);
    for (this.rank = 0; this.rank < steps; this.rank++) {
      const k = this.rank;
      if (Math.abs(r.get(k, k)) > Math.max(SAFE_PIVOT, this.tolerance) * this.size) continue;
      const lengths = order.map((_, j) => (j < k ? 0 : left(j, k)));
      const best = lengths.reduce((most, length, j) => (length > lengths[most] ? j : most), k);
      if (!(lengths[best] > this.tolerance * this.size)) break;
      if (best === k) continue;
      this.q.multiply(r.column(best), this.column);
      this.putIn(k, this.column, this.takeOut(best));
    }
    this.permutation.data.set(order);
  }
}
