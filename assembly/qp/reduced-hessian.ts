// The Cholesky factor UᵀU of a reduced Hessian ZᵀGZ, kept up to date as Z gains and loses columns.
import { F64s } from "../arrays";
import { denseRotate } from "../dense/matrix";
import { axpy } from "../vector/elementwise";
import { dot } from "../vector/reductions";

@unmanaged
export class ReducedHessian {
  size: i32;
  /** Upper triangular, by rows `stride` apart. */
  U: F64s;
  stride: i32;
  work: F64s;

  /** Row i from its diagonal entry on. */
  @inline row(i: i32): F64s {
    return this.U.from(i * this.stride + i);
  }

  /** v ← U⁻¹v */
  solve(v: F64s): void {
    for (let i = this.size - 1; i >= 0; i--) {
      const row = this.row(i);
      v[i] = (v[i] - dot(this.size - i - 1, row.from(1), v.from(i + 1))) / row[0];
    }
  }

  /** v ← U⁻ᵀv */
  solveTransposed(v: F64s): void {
    for (let i = 0; i < this.size; i++) {
      const row = this.row(i);
      v[i] /= row[0];
      axpy(this.size - i - 1, -v[i], row.from(1), v.from(i + 1));
    }
  }

  /** Writes the part above the diagonal of the next column. */
  propose(column: F64s): void {
    for (let i = 0; i < this.size; i++) this.U[i * this.stride + this.size] = column[i];
  }

  /** Takes in the proposed column, whose pivot is positive. */
  accept(pivot: f64): void {
    this.row(this.size++)[0] = sqrt(pivot);
  }

  /** Follows Z ← Z(I − 2vvᵀ/vᵀv), and then the loss of Z's last column. */
  reflectAndShrink(v: F64s): void {
    const size = this.size;
    const w = this.work;
    for (let i = 0; i < size; i++) w[i] = dot(size - i, this.row(i), v.from(i));
    for (let i = size - 2; i >= 0; i--) {
      this.row(i + 1)[-1] = 0;
      w[i] = this.rotateRows(i, w[i], w[i + 1]);
    }
    axpy(size, (-2 * w[0]) / dot(size, v, v), v, this.U);
    for (let i = 0; i < size - 1; i++) this.rotateRows(i, this.row(i)[0], this.row(i + 1)[-1]);
    this.size--;
  }

  /** Applies to rows i and i + 1 the rotation that takes (a, b) to (length, 0), and returns the length. */
  rotateRows(i: i32, a: f64, b: f64): f64 {
    const length = sqrt(a * a + b * b);
    if (length > 0) denseRotate(this.size - i, this.row(i), this.row(i + 1).from(-1), 1, a / length, b / length);
    return length;
  }
}
