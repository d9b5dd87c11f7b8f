// The state of the primal active-set method for min ½xᵀGx + qᵀx, for any symmetric G.
// Nocedal and Wright, Numerical Optimization, 2nd ed., Algorithm 16.3, with the inertia control of Section 16.8: the
// last columns of Q are the part of the null space on which G is known to be positive definite. The null-space columns
// before them are held still, as if by constraints, until their turn comes.
import { F64s, I32s } from "../arrays";
import { denseRotate } from "../dense/matrix";
import { poll } from "../host";
import { symmetricMultiplyAdd } from "../sparse/products";
import { axpy } from "../vector/elementwise";
import { dot, norm2 } from "../vector/reductions";
import { ReducedHessian } from "./reduced-hessian";
import { WorkingSet } from "./working-set";

/** Shares of G and of a normal below which these count as zero. */
const STRAIGHT: f64 = 1e-12;
const PARALLEL: f64 = 1e-11;
/** How far the ratio test may overstep a constraint in order to block on a steeper one. */
const OVERSTEP: f64 = 1e-12;

@unmanaged
export class PrimalMethod {
  set: WorkingSet;
  /** Its column t belongs to column n − 1 − t of Q. */
  reduced: ReducedHessian;
  start: I32s;
  row: I32s;
  value: F64s;
  largestCurvature: f64;
  x: F64s;
  p: F64s;
  /** The multipliers of the working set (16.42). */
  u: F64s;
  work: F64s;
  product: F64s;
  /** For each constraint: its normal's length, and its distance and rate of approach along p. */
  length: F64s;
  distance: F64s;
  rate: F64s;
  /** The size below which a part of the gradient is rounding. */
  noise: f64;
  /** The pivot of the column last bordered, or 0 if that is rounding. */
  curvature: f64;
  /** As side·(k + 1). */
  blocking: i32;

  @inline get firstFactored(): i32 {
    return this.set.n - this.reduced.size;
  }

  /** product ← G·v */
  multiply(v: F64s): void {
    this.product.clear(this.set.n);
    symmetricMultiplyAdd(this.set.n, this.start, this.row, this.value, 1, v, this.product);
  }

  /** p −= Z·U⁻¹·work, over the factored columns */
  subtractSolution(): void {
    const set = this.set;
    this.reduced.solve(this.work);
    for (let t = 0; t < this.reduced.size; t++) axpy(set.n, -this.work[t], set.column(set.n - 1 - t), this.p);
  }

  /** Factors the next held column if the result is positive definite. Leaves in p its conjugate direction. */
  border(): bool {
    const set = this.set;
    const n = set.n;
    const size = this.reduced.size;
    const z = set.column(this.firstFactored - 1);
    this.multiply(z);
    for (let t = 0; t < size; t++) this.work[t] = dot(n, set.column(n - 1 - t), this.product);
    this.reduced.solveTransposed(this.work);
    this.reduced.propose(this.work);
    const pivot = dot(n, z, this.product) - dot(size, this.work, this.work);
    this.p.copy(z, n);
    this.subtractSolution();
    this.curvature = abs(pivot) > STRAIGHT * this.largestCurvature * dot(n, this.p, this.p) ? pivot : 0;
    if (this.curvature > 0) this.reduced.accept(pivot);
    return this.curvature > 0;
  }

  /** Makes held column j the next. */
  promote(j: i32): void {
    const set = this.set;
    const next = this.firstFactored - 1;
    if (j != next) denseRotate(set.n, set.column(j), set.column(next), 1, 0, 1);
  }

  /** Factors every held column that allows it. With `seekCurvature`, stops with true at negative curvature along p. */
  release(seekCurvature: bool): bool {
    const set = this.set;
    if (this.largestCurvature == 0) return false;
    for (let j = this.firstFactored - 1; j >= set.size; j--) {
      if ((j & 31) == 31) poll();
      this.promote(j);
      if (this.border() || !seekCurvature) continue;
      if (this.curvature < 0) return true;
      // A zero pivot that is coupled to another held column hides negative curvature in their plane.
      const next = this.firstFactored - 1;
      this.multiply(this.p);
      for (let i = set.size; i < next; i++) {
        const coupling = dot(set.n, set.column(i), this.product);
        if (abs(coupling) <= 1e-5 * this.largestCurvature) continue;
        const angle = -coupling / (this.largestCurvature * <f64>set.n);
        const c = 1 / sqrt(1 + angle * angle);
        denseRotate(set.n, set.column(next), set.column(i), 1, c, c * angle);
        if (!this.border() && this.curvature < 0) return true;
        break;
      }
    }
    return false;
  }

  /** Solves (16.53), with Qᵀg in d. */
  newton(): void {
    const set = this.set;
    for (let t = 0; t < this.reduced.size; t++) this.work[t] = set.d[set.n - 1 - t];
    this.reduced.solveTransposed(this.work);
    this.p.clear(set.n);
    this.subtractSolution();
  }

  /** The step to the first constraint that p meets (16.41), at most `cap`. */
  ratioTest(cap: f64, leastIndex: bool): f64 {
    const set = this.set;
    const least = PARALLEL * norm2(set.n, this.p);
    let reach = cap;
    for (let k = 0; k < set.constraints; k++) {
      this.rate[k] = 0;
      if (set.side[k] != 0) continue;
      const rate = set.product(k, this.p);
      const bound = rate < 0 ? set.lower[k] : set.upper[k];
      if (abs(rate) <= least * this.length[k] || !isFinite(bound)) continue;
      const gap = bound - set.product(k, this.x);
      this.rate[k] = rate;
      this.distance[k] = max(gap / rate, 0);
      reach = min(reach, max(gap / rate + (OVERSTEP * (1 + abs(bound))) / abs(rate), 0));
    }
    let alpha = cap;
    let steepest: f64 = 0;
    this.blocking = 0;
    for (let k = 0; k < set.constraints; k++) {
      const rate = this.rate[k];
      if (abs(rate) <= steepest * this.length[k] || this.distance[k] > reach || this.distance[k] >= cap) continue;
      steepest = abs(rate) / this.length[k];
      alpha = this.distance[k];
      this.blocking = rate < 0 ? k + 1 : -k - 1;
      if (leastIndex) break;
    }
    return alpha;
  }

  /** Adds a constraint, unless it depends on the working set. */
  add(k: i32, side: i32): bool {
    const set = this.set;
    const n = set.n;
    const d = set.d;
    set.projectNormal(k, side);
    if (norm2(n - set.size, d.from(set.size)) <= 0.1 * PARALLEL * this.length[k]) return false;
    let end = this.firstFactored;
    const squares = set.combine(end, n);
    if (squares > 0) {
      const first = d[end];
      set.reflect(end, n, squares);
      for (let j = end; j < n; j++) this.work[n - 1 - j] = d[j];
      this.work[n - 1 - end] = first - d[end];
      this.reduced.reflectAndShrink(this.work);
      end++;
    }
    if (end > set.size + 1) set.reflect(set.size, end, set.combine(set.size, end));
    set.append(k, side);
    return true;
  }
}
