// The steps of the primal active-set method: Nocedal and Wright, Numerical Optimization, 2nd ed., Algorithm 16.3.
import { F64s, I32s } from "../arrays";
import { create } from "../memory";
import { affine, axpy, fill, projectBox } from "../vector/elementwise";
import { dot, normInf } from "../vector/reductions";
import { PrimalMethod } from "./primal-state";
import { ReducedHessian } from "./reduced-hessian";
import { WorkingSet } from "./working-set";

const NONE = 0;
const NEWTON = 1;
const RAY = 2;
const CURVED_RAY = 3;

/** The share of the gradient's terms below which a part of it counts as zero. */
const FLAT: f64 = 1e-13;

/** The method's state in the current arena. G is a lower triangle by columns; x and p have n entries. */
export function newPrimalMethod(set: WorkingSet, start: I32s, row: I32s, value: F64s, x: F64s, p: F64s): usize {
  const n = set.n;
  const method = create<PrimalMethod>();
  const reduced = create<ReducedHessian>();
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
  if (!stationary && normInf(n - first, set.d.from(first)) > method.noise) {
    method.newton();
    return NEWTON;
  }
  if (first == set.size) return NONE;

  if (normInf(first - set.size, set.d.from(set.size)) > method.noise) {
    set.reflect(set.size, first, set.combine(set.size, first)); // steepest descent among the held columns
    method.promote(set.size);
    if (method.border()) {
      set.project(g, first - 1, first);
      method.newton();
      return NEWTON;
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
