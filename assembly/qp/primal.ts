// The steps of the primal active-set method for min ½xᵀGx + qᵀx, for any symmetric G.
// Nocedal and Wright, Numerical Optimization, 2nd ed., Algorithm 16.3, with the inertia control of Section 16.8: the
// last columns of Q are the part of the null space on which G is known to be positive definite. The null-space columns
// before them are held still, as if by constraints, until their turn comes.
import { F64s, I32s } from "../arrays";
import { poll } from "../host";
import { allocateZeroed } from "../memory";
import { symmetricMultiplyAdd } from "../sparse/products";
import { affine, axpy, fill, projectBox } from "../vector/elementwise";
import { dot, norm2, normInf } from "../vector/reductions";
import { ReducedHessian } from "./reduced-hessian";
import { rotatePair, WorkingSet } from "./working-set";

const NONE = 0;
const NEWTON = 1;
const RAY = 2;
const CURVED_RAY = 3;

/** Shares of the gradient's terms, of G, and of a normal below which these count as zero. */
const FLAT: f64 = 1e-13;
const STRAIGHT: f64 = 1e-12;
const PARALLEL: f64 = 1e-11;
/** How far the ratio test may overstep a constraint in order to block on a steeper one. */
const OVERSTEP: f64 = 1e-12;

@unmanaged
class PrimalMethod {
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
    if (j != next) rotatePair(set.n, 0, 1, set.column(j), set.column(next));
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
        rotatePair(set.n, c, c * angle, set.column(next), set.column(i));
        if (!this.border() && this.curvature < 0) return true;
        break;
      }
    }
    return false;
  }

  /** Solves (16.53), with Qᵀg in d. */
  newton(): i32 {
    const set = this.set;
    for (let t = 0; t < this.reduced.size; t++) this.work[t] = set.d[set.n - 1 - t];
    this.reduced.solveTransposed(this.work);
    this.p.clear(set.n);
    this.subtractSolution();
    return NEWTON;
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

/** The method's state in the current arena. G is a lower triangle by columns; x and p have n entries. */
export function newPrimalMethod(set: WorkingSet, start: I32s, row: I32s, value: F64s, x: F64s, p: F64s): usize {
  const n = set.n;
  const method = changetype<PrimalMethod>(allocateZeroed(offsetof<PrimalMethod>()));
  const reduced = changetype<ReducedHessian>(allocateZeroed(offsetof<ReducedHessian>()));
  reduced.U = F64s.make(start[n] > 0 ? n * n : 0);
  reduced.stride = n;
  reduced.work = F64s.make(n);
  method.set = set;
  method.reduced = reduced;
  method.start = start;
  method.row = row;
  method.value = value;
  method.x = x;
  method.p = p;
  method.u = F64s.make(n);
  method.work = F64s.make(n);
  method.product = F64s.make(n);
  method.length = F64s.make(set.constraints);
  method.distance = F64s.make(set.constraints);
  method.rate = F64s.make(set.constraints);
  return changetype<usize>(method);
}

/** Empties the working set, and reads the sizes of G and A anew. */
export function primalMethodReset(state: usize): void {
  const method = changetype<PrimalMethod>(state);
  const set = method.set;
  const n = set.n;
  set.size = method.reduced.size = 0;
  set.side.fill(0, set.constraints);
  set.Q.clear(n * n);
  for (let j = 0; j < n; j++) set.column(j)[j] = 1;
  fill(n, 1, method.work);
  for (let k = 0; k < set.constraints; k++) method.length[k] = set.weightedNorm(k, method.work);
  method.largestCurvature = normInf(method.start[n], method.value);
}

/** Adds constraint k at its lower (+1) or upper (−1) bound. False if it depends on the working set. */
export function primalMethodAdd(state: usize, k: i32, side: i32): bool {
  return changetype<PrimalMethod>(state).add(k, side);
}

/** Extends the factor of the reduced Hessian as far as it stays positive definite. */
export function primalMethodFactor(state: usize): void {
  changetype<PrimalMethod>(state).release(false);
}

/** Moves x by the shortest step onto the working set. */
export function primalMethodRestore(state: usize): void {
  const method = changetype<PrimalMethod>(state);
  const set = method.set;
  set.projectShortfall(method.x);
  set.combine(0, set.size);
  axpy(set.n, 1, set.direction, method.x);
  projectBox(set.n, method.x, set.lower, set.upper, method.x);
}

/**
 * Estimates the multipliers (16.42) from the gradient g, into `multipliers` (n + m), and returns the first-order error
 * relative to g's terms, of which `terms` is the largest.
 */
export function primalMethodMeasure(state: usize, g: F64s, terms: f64, multipliers: F64s): f64 {
  const method = changetype<PrimalMethod>(state);
  const set = method.set;
  set.project(g, 0, set.n);
  method.u.copy(set.d, set.size);
  set.solve(method.u);
  set.spread(method.u, multipliers);
  let error = normInf(set.n - set.size, set.d.from(set.size));
  for (let j = 0; j < set.size; j++) {
    const force = method.u[j] * method.length[set.member[j]];
    terms = max(terms, abs(force));
    if (!set.isEquality(set.member[j])) error = max(error, -force);
  }
  method.noise = FLAT * terms;
  return error / max(terms, 1);
}

/**
 * Finds p after `primalMethodMeasure`. Returns 0 if x minimizes on the working set, 1 for the step to that minimizer
 * (16.39), 2 for a ray of descent without curvature, and 3 for a ray of negative curvature, which `nonconvex` seeks.
 * `stationary` says that a full step has just been taken.
 */
export function primalMethodDirection(state: usize, g: F64s, stationary: bool, nonconvex: bool): i32 {
  const method = changetype<PrimalMethod>(state);
  const set = method.set;
  const n = set.n;
  const first = method.firstFactored;
  if (!stationary && normInf(n - first, set.d.from(first)) > method.noise) return method.newton();
  if (first == set.size) return NONE;

  if (normInf(first - set.size, set.d.from(set.size)) > method.noise) {
    set.reflect(set.size, first, set.combine(set.size, first)); // steepest descent among the held columns
    method.promote(set.size);
    if (method.border()) {
      set.project(g, first - 1, first);
      return method.newton();
    }
  } else if (!nonconvex || !method.release(true)) {
    return NONE;
  }
  const slope = dot(n, g, method.p);
  if (slope > 0) affine(n, -1, method.p, 0, method.p);
  if (abs(slope) <= method.noise) {
    // Either sign descends, so take the one with more room.
    const forward = method.ratioTest(Infinity, false);
    affine(n, -1, method.p, 0, method.p);
    if (method.ratioTest(Infinity, false) <= forward) affine(n, -1, method.p, 0, method.p);
  }
  return method.curvature < 0 ? CURVED_RAY : RAY;
}

/** Moves along p by at most `cap`, adds the constraint that blocks it, and returns the step. ∞ leaves x as it is. */
export function primalMethodStep(state: usize, cap: f64, leastIndex: bool): f64 {
  const method = changetype<PrimalMethod>(state);
  const set = method.set;
  const alpha = method.ratioTest(cap, leastIndex);
  if (alpha == Infinity) return alpha;
  axpy(set.n, alpha, method.p, method.x);
  if (method.blocking != 0) {
    const k = abs(method.blocking) - 1;
    const side = method.blocking > 0 ? 1 : -1;
    if (k < set.n) method.x[k] = side > 0 ? set.lower[k] : set.upper[k];
    method.add(k, side);
    if (cap == Infinity && method.firstFactored > set.size) method.border();
  }
  return alpha;
}

/**
 * The inequality with the most negative multiplier, or with `leastIndex` the first negative one. Failing that, if
 * `tried` (n + m) is not null, one with a zero multiplier that is not marked there. −1 if there is none.
 */
export function primalMethodLeaving(state: usize, leastIndex: bool, tried: I32s): i32 {
  const method = changetype<PrimalMethod>(state);
  const set = method.set;
  let leaving = -1;
  let weak = -1;
  let least: f64 = 0;
  for (let j = 0; j < set.size; j++) {
    const k = set.member[j];
    const force = method.u[j] * method.length[k];
    if (set.isEquality(k) || force > method.noise) continue;
    if (force >= -method.noise) {
      if (tried.at(0) != 0 && tried[k] == 0) weak = k;
    } else if (leaving < 0 || (leastIndex ? k < leaving : method.u[j] < least)) {
      leaving = k;
      least = method.u[j];
    }
  }
  if (leaving >= 0 || weak < 0) return leaving;
  tried[weak] = 1;
  return weak;
}

/** Deletes constraint k from the working set, and borders the reduced Hessian with the column (16.52) that Z gains. */
export function primalMethodDrop(state: usize, k: i32): void {
  const method = changetype<PrimalMethod>(state);
  const set = method.set;
  let position = 0;
  while (set.member[position] != k) position++;
  set.remove(position);
  method.promote(set.size);
  method.border();
}
