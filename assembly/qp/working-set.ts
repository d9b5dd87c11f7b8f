// The working set of an active-set method, with the factorization QᵀN = [R; 0] of its normals N.
// Nocedal and Wright, Numerical Optimization, 2nd ed., (16.50)–(16.52). Q changes by orthogonal updates only, so it may
// start as the identity (the primal method) or as an inverse Cholesky factor (the dual method).
import { F64s, I32s } from "../arrays";
import { denseRotate } from "../dense/matrix";
import { allocateZeroed, create } from "../memory";
import { axpy } from "../vector/elementwise";
import { dot } from "../vector/reductions";

/** Constraint k < n bounds variable k, and constraint n + i bounds row i of A. */
@unmanaged
export class WorkingSet {
  n: i32;
  /** n + m */
  constraints: i32;
  /** A by rows. */
  rowStart: I32s;
  rowColumn: I32s;
  rowValue: F64s;
  lower: F64s;
  upper: F64s;

  size: i32;
  /** The constraint at each position of the set. */
  member: I32s;
  /**
   * For each constraint +1 if it is held at its lower bound, with normal a; −1 at its upper, with normal −a; else 0.
   */
  side: I32s;
  /** Both n × n by columns. */
  Q: F64s;
  R: F64s;
  /** Qᵀ times the vector last projected. */
  d: F64s;
  /** The combination of columns last formed. */
  direction: F64s;

  @inline column(j: i32): F64s {
    return this.Q.from(j * this.n);
  }

  @inline isEquality(k: i32): bool {
    return this.lower[k] == this.upper[k];
  }

  /** b in normalᵀx ≥ b. */
  level(k: i32, side: i32): f64 {
    return side > 0 ? this.lower[k] : -this.upper[k];
  }

  /** aₖᵀx */
  product(k: i32, x: F64s): f64 {
    const n = this.n;
    if (k < n) return x[k];
    const from = this.rowStart[k - n];
    const to = this.rowStart[k - n + 1];
    const value = this.rowValue;
    if (to - from == n) return dot(n, value.from(from), x);
    const column = this.rowColumn;
    let total: f64 = 0;
    for (let e = from; e < to; e++) total += value[e] * x[column[e]];
    return total;
  }

  /** out += a·aₖ */
  addNormal(k: i32, a: f64, out: F64s): void {
    const n = this.n;
    if (k < n) {
      out[k] += a;
      return;
    }
    for (let e = this.rowStart[k - n], to = this.rowStart[k - n + 1]; e < to; e++) {
      out[this.rowColumn[e]] += a * this.rowValue[e];
    }
  }

  /** ‖aₖ∘weight‖₂ */
  weightedNorm(k: i32, weight: F64s): f64 {
    const n = this.n;
    if (k < n) return abs(weight[k]);
    let total: f64 = 0;
    for (let e = this.rowStart[k - n], to = this.rowStart[k - n + 1]; e < to; e++) {
      const term = this.rowValue[e] * weight[this.rowColumn[e]];
      total += term * term;
    }
    return sqrt(total);
  }

  /** d ← Qᵀ·side·aₖ */
  projectNormal(k: i32, side: i32): void {
    for (let j = 0; j < this.n; j++) this.d[j] = <f64>side * this.product(k, this.column(j));
  }

  /** d[j] ← Qⱼᵀv for from ≤ j < to */
  project(v: F64s, from: i32, to: i32): void {
    for (let j = from; j < to; j++) this.d[j] = dot(this.n, this.column(j), v);
  }

  /** direction ← Σ d[j]·Qⱼ over from ≤ j < to. Returns Σ d[j]². */
  combine(from: i32, to: i32): f64 {
    const d = this.d;
    this.direction.clear(this.n);
    for (let j = from; j < to; j++) if (d[j] != 0) axpy(this.n, d[j], this.column(j), this.direction);
    return dot(to - from, d.from(from), d.from(from));
  }

  /**
   * Reflects columns from ≤ j < to so that d's part in them moves to d[from]. Requires `combine(from, to)` just before,
   * with `squares` > 0 its result. The reflector's vector is the old d, less the new d[from] in its first entry.
   */
  reflect(from: i32, to: i32, squares: f64): void {
    const d = this.d;
    const gamma = -copysign(sqrt(squares), d[from]);
    const beta = 1 / (squares - gamma * d[from]);
    axpy(this.n, -gamma, this.column(from), this.direction);
    d[from] -= gamma;
    for (let j = from; j < to; j++) if (d[j] != 0) axpy(this.n, -beta * d[j], this.direction, this.column(j));
    d[from] = gamma;
  }

  /** Adds the constraint whose projected normal d has been reflected into its first size + 1 entries. */
  append(k: i32, side: i32): void {
    const size = this.size++;
    this.R.from(size * this.n).copy(this.d, size + 1);
    this.member[size] = k;
    this.side[k] = side;
  }

  /**
   * Deletes the constraint at a position by plane rotations, which d follows. Column `size` then joins the null space.
   */
  remove(position: i32): void {
    const n = this.n;
    const R = this.R;
    const size = --this.size;
    this.side[this.member[position]] = 0;
    for (let j = position; j < size; j++) {
      this.member[j] = this.member[j + 1];
      R.from(j * n).copy(R.from((j + 1) * n), j + 2);
    }
    for (let j = position; j < size; j++) {
      const top = R[j * n + j];
      const below = R[j * n + j + 1];
      const length = sqrt(top * top + below * below);
      const c = top / length;
      const s = below / length;
      for (let at = j * n + j, end = size * n; at < end; at += n) {
        const a = R[at];
        R[at] = c * a + s * R[at + 1];
        R[at + 1] = c * R[at + 1] - s * a;
      }
      denseRotate(n, this.column(j), this.column(j + 1), 1, c, s);
      denseRotate(1, this.d.from(j), this.d.from(j + 1), 1, c, s);
    }
  }

  /** v ← R⁻¹v */
  solve(v: F64s): void {
    for (let j = this.size - 1; j >= 0; j--) {
      const column = this.R.from(j * this.n);
      v[j] /= column[j];
      axpy(j, -v[j], column, v);
    }
  }

  /** v ← R⁻ᵀv */
  solveTransposed(v: F64s): void {
    for (let j = 0; j < this.size; j++) {
      const column = this.R.from(j * this.n);
      v[j] = (v[j] - dot(j, column, v)) / column[j];
    }
  }

  /** d[j] ← the j-th entry of R⁻ᵀ(b − Nᵀx), so that Σ d[j]·Qⱼ leads from x onto the working set. */
  projectShortfall(x: F64s): void {
    for (let j = 0; j < this.size; j++) {
      const k = this.member[j];
      const side = this.side[k];
      this.d[j] = this.level(k, side) - <f64>side * this.product(k, x);
    }
    this.solveTransposed(this.d);
  }

  /** Writes to `out` (n + m) the multipliers u of the normals as multipliers of the constraints: ∇f + Σ outₖ·aₖ = 0. */
  spread(u: F64s, out: F64s): void {
    out.clear(this.constraints);
    for (let j = 0; j < this.size; j++) out[this.member[j]] = -(<f64>this.side[this.member[j]]) * u[j];
  }
}

/** An empty set in the current arena, which reads the given arrays from then on. `side` has n + m zeros. */
export function newWorkingSet(
  n: i32,
  m: i32,
  rowStart: I32s,
  rowColumn: I32s,
  rowValue: F64s,
  lower: F64s,
  upper: F64s,
  side: I32s,
): WorkingSet {
  const set = create<WorkingSet>();
  set.n = n;
  set.constraints = n + m;
  set.rowStart = rowStart;
  set.rowColumn = rowColumn;
  set.rowValue = rowValue;
  set.lower = lower;
  set.upper = upper;
  set.side = side;
  set.Q = changetype<F64s>(allocateZeroed(8 * <f64>n * <f64>n));
  set.R = F64s.make(n * n);
  set.member = I32s.make(n);
  set.d = F64s.zeros(n);
  set.direction = F64s.make(n);
  return set;
}
