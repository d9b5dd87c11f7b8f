import { Indices, Vector } from "../vectors/vector.js";
import type { DenseMatrix } from "./matrix.js";
import { PivotedQr, type Qr } from "./qr.js";
import { UpdatableQr } from "./updatable-qr.js";

/** A diagonal entry of R above this share of the largest column norm needs no comparison with later columns. */
const SAFE_PIVOT = 1e-3;

/**
 * A pivoted QR that follows changes to A, and after each one moves independent columns ahead of dependent ones.
 * Columns are numbered as in A.
 */
export class ChangingQr extends PivotedQr {
  permutation: Indices;
  protected readonly work: Vector;
  private readonly factors: UpdatableQr;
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
    this.factors = new UpdatableQr(rows, columns).load(qr);
    this.order = Array.from(qr.permutation.data.subarray(0, columns));
    this.permutation = new Indices(columns);
    this.row = new Vector(columns);
    this.work = new Vector(rows);
    this.column = new Vector(rows);
    this.revealRank();
  }

  get r(): DenseMatrix {
    const { r, rows, columns } = this.factors;
    return r.block(0, 0, rows, columns);
  }

  applyQ(x: Vector): Vector {
    return this.factors.q.multiply(this.column.copy(x), x);
  }

  applyQTransposed(x: Vector): Vector {
    return this.factors.q.transposeMultiply(this.column.copy(x), x);
  }

  formQ(out: DenseMatrix, first = 0): DenseMatrix {
    return out.copy(this.factors.q.block(0, first, out.rows, out.columns));
  }

  /** Makes room for one more column, in the current arena. */
  reserveColumn(): void {
    const { factors } = this;
    factors.reserve(factors.columns + 1);
    if (this.row.length < factors.r.columns) {
      [this.permutation, this.row] = [new Indices(factors.r.columns), new Vector(factors.r.columns)];
    }
  }

  /** Needs the room that `reserveColumn` makes. */
  insertColumn(x: Vector, index: number): void {
    const { factors, order } = this;
    factors.insertColumn(x);
    order.forEach((j, k) => (order[k] = j < index ? j : j + 1));
    order.push(index);
    this.revealRank();
  }

  removeColumn(index: number): void {
    const { factors, order } = this;
    const place = order.indexOf(index);
    factors.removeColumn(place);
    order.splice(place, 1);
    order.forEach((j, k) => (order[k] = j < index ? j : j - 1));
    this.revealRank();
  }

  /** A += x·yᵀ */
  addOuter(x: Vector, y: Vector): void {
    this.factors.addOuter(1, x, this.row.gather(this.permutation.slice(0, y.length), y));
    this.revealRank();
  }

  /** Keeps the order of the columns unless a diagonal entry of R is small beside what a later column has left. */
  private revealRank(): void {
    const { factors, order, r } = this;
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
      factors.q.multiply(r.column(best), this.column);
      factors.removeColumn(best);
      factors.insertColumn(this.column, k);
      order.splice(k, 0, ...order.splice(best, 1));
    }
    this.permutation.data.set(order);
  }
}
