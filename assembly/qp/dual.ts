// min ½xᵀHx + qᵀx under two-sided constraints, for H = LLᵀ positive definite.
// Goldfarb and Idnani, A numerically stable dual method for solving strictly convex quadratic programs, Mathematical
// Programming 27 (1983). Their J = L⁻ᵀQ is the working set's Q. Departures: a reflector adds a constraint, the start is
// any independent set of constraints, and the solution is refined once.
import { F64s, I32s } from "../arrays";
import { poll } from "../host";
import { create } from "../memory";
import { addProduct, axpy, projectBox, squareRoot } from "../vector/elementwise";
import { dot, normInf } from "../vector/reductions";
import { WorkingSet } from "./working-set";

const SOLVED = 0;
const INFEASIBLE = 1;
const STALLED = 2;
const UNFINISHED = 3;

/** A normal with no more than this share outside the span of the working set depends on it. */
const DEPENDENT: f64 = 1e-12;
/** A violation of this share of a constraint's terms is rounding. */
const ROUNDING: f64 = 1e-14;
/** Dependent constraints conflict when they differ by more than this share of their terms. */
const CONFLICT: f64 = 1e-10;

@unmanaged
class DualMethod {
  set: WorkingSet;
  L: F64s;
  q: F64s;
  x: F64s;
  /** n + m, as `WorkingSet.spread` writes them. */
  multipliers: F64s;
  /** The multipliers of the working set, and their rate of decrease. */
  u: F64s;
  r: F64s;
  /** √diag(H⁻¹), and each normal's length when weighted by it. */
  reach: F64s;
  length: F64s;
  /** For a constraint that the working set implies, the value of `deletions` when that was found. */
  impliedAt: I32s;
  /** The last working set, as side·(k + 1). */
  previous: I32s;
  deletions: i32;
  iterations: i32;
  refined: bool;

  /** Q ← L⁻ᵀ, for an empty working set. */
  invertFactor(): void {
    const set = this.set;
    const n = set.n;
    this.reach.clear(n);
    for (let j = 0; j < n; j++) {
      const column = set.column(j);
      column.clear(n);
      column[j] = 1 / this.L[j * n + j];
      for (let i = j - 1; i >= 0; i--) {
        const diagonal = this.L.from(i * n + i);
        column[i] = -dot(j - i, diagonal.from(1), column.from(i + 1)) / diagonal[0];
      }
      addProduct(j + 1, 1, column, column, this.reach);
      if ((j & 63) == 63) poll();
    }
    squareRoot(n, this.reach, this.reach);
    for (let k = 0; k < set.constraints; k++) this.length[k] = set.weightedNorm(k, this.reach);
  }

  /** Puts a constraint in the working set, unless it depends on it. Leaves x and u behind. */
  include(k: i32, side: i32): void {
    const set = this.set;
    if (set.side[k] != 0) return;
    set.projectNormal(k, side);
    const squares = set.combine(set.size, set.n);
    if (!(sqrt(squares) > 1e3 * DEPENDENT * this.length[k])) return;
    set.reflect(set.size, set.n, squares);
    set.append(k, side);
    if ((set.size & 63) == 0) poll();
  }

  drop(position: i32): void {
    this.set.remove(position);
    this.u.from(position).copy(this.u.from(position + 1), this.set.size - position);
    this.deletions++;
    this.iterations++;
  }

  /** A Newton step from (x, u) to the minimizer on the working set. */
  correct(fromOrigin: bool): void {
    const set = this.set;
    const n = set.n;
    const size = set.size;
    const x = this.x;
    const gradient = set.direction;
    gradient.copy(this.q, n);
    if (fromOrigin) {
      x.clear(n);
      this.u.clear(size);
    } else {
      for (let j = 0; j < n; j++) {
        const column = this.L.from(j * n + j);
        axpy(n - j, dot(n - j, column, x.from(j)), column, gradient.from(j));
      }
      for (let j = 0; j < size; j++)
        set.addNormal(set.member[j], -(<f64>set.side[set.member[j]]) * this.u[j], gradient);
    }
    set.project(gradient, 0, n);
    this.r.copy(set.d, size);
    set.projectShortfall(x);
    axpy(size, 1, set.d, this.r);
    set.solve(this.r);
    axpy(size, 1, this.r, this.u);
    for (let j = size; j < n; j++) set.d[j] = -set.d[j];
    set.combine(0, n);
    axpy(n, 1, set.direction, x);
  }

  /** Minimizes on the working set, and deletes from it until no inequality has a negative multiplier. */
  becomeDualFeasible(): void {
    const set = this.set;
    while (true) {
      this.correct(true);
      const size = set.size;
      for (let j = size - 1; j >= 0; j--) if (this.u[j] < 0 && !set.isEquality(set.member[j])) this.drop(j);
      if (set.size == size) return;
    }
  }

  /** Step 1: the most violated constraint as side·(k + 1), or 0. */
  mostViolated(): i32 {
    const set = this.set;
    let worst: f64 = 0;
    let chosen = 0;
    for (let k = 0; k < set.constraints; k++) {
      if (set.side[k] != 0 || this.impliedAt[k] == this.deletions) continue;
      const value = set.product(k, this.x);
      const below = set.lower[k] - value;
      const violation = max(below, value - set.upper[k]);
      if (!(violation > worst * this.length[k]) || violation <= ROUNDING * set.weightedNorm(k, this.x)) continue;
      chosen = below > 0 ? k + 1 : -k - 1;
      if (this.length[k] == 0) break;
      worst = violation / this.length[k];
    }
    return chosen;
  }

  /** Whether a constraint whose normal is N·r holds wherever the working set does. x and its rounding play no part. */
  isImplied(k: i32, side: i32, tolerance: f64): bool {
    const set = this.set;
    let shortfall = set.level(k, side);
    let terms = abs(shortfall) + 0.01;
    for (let j = 0; j < set.size; j++) {
      const term = this.r[j] * set.level(set.member[j], set.side[set.member[j]]);
      shortfall -= term;
      terms += abs(term);
    }
    return shortfall <= tolerance * terms;
  }

  /** Step 2: moves until constraint k holds, deleting those whose multipliers reach zero. False if it never can. */
  satisfy(k: i32, side: i32): bool {
    const set = this.set;
    const n = set.n;
    const r = this.r;
    const noise = DEPENDENT * this.length[k];
    let multiplier: f64 = 0;
    set.projectNormal(k, side);
    while (true) {
      const size = set.size;
      const squares = set.combine(size, n); // 2(a)
      const dependent = !(sqrt(squares) > noise);
      r.copy(set.d, size);
      set.solve(r);

      let partial = Infinity; // 2(b)
      let leaving = -1;
      for (let j = 0; j < size; j++) {
        const member = set.member[j];
        if (r[j] * this.length[member] <= noise || this.u[j] >= partial * r[j] || set.isEquality(member)) continue;
        partial = max(this.u[j], 0) / r[j];
        leaving = j;
      }
      if (dependent && multiplier == 0 && this.isImplied(k, side, leaving < 0 ? CONFLICT : ROUNDING)) {
        this.impliedAt[k] = this.deletions;
        return true;
      }
      if (dependent && leaving < 0) return false;
      const full = dependent ? Infinity : max(set.level(k, side) - <f64>side * set.product(k, this.x), 0) / squares;

      const t = min(partial, full); // 2(c)
      if (!dependent) axpy(n, t, set.direction, this.x);
      axpy(size, -t, r, this.u);
      multiplier += t;
      this.refined = false;
      if (leaving >= 0 && !(full <= partial)) {
        this.drop(leaving);
        continue;
      }
      set.reflect(size, n, squares);
      set.append(k, side);
      this.u[size] = multiplier;
      this.iterations++;
      return true;
    }
  }

  run(limit: i32): i32 {
    const set = this.set;
    let pass = 0;
    while (true) {
      const chosen = this.mostViolated();
      if (chosen == 0) {
        if (this.refined) return isFinite(normInf(set.n, this.x)) ? SOLVED : STALLED;
        this.correct(false);
        this.refined = true;
        continue;
      }
      if (this.iterations >= limit) return UNFINISHED;
      const k = abs(chosen) - 1;
      const side = chosen > 0 ? 1 : -1;
      if (!this.satisfy(k, side)) {
        set.spread(this.r, this.multipliers);
        for (let i = 0; i < set.constraints; i++) this.multipliers[i] = -this.multipliers[i];
        this.multipliers[k] = -side;
        return INFEASIBLE;
      }
      if ((++pass & 31) == 0) poll();
    }
  }
}

/** The method's state in the current arena. L is n × n by columns, x has n entries and `multipliers` n + m. */
export function newDualMethod(set: WorkingSet, L: F64s, x: F64s, multipliers: F64s): usize {
  const method = create<DualMethod>();
  method.set = set;
  method.L = L;
  method.x = x;
  method.multipliers = multipliers;
  method.u = F64s.make(set.n);
  method.r = F64s.make(set.n);
  method.reach = F64s.make(set.n);
  method.length = F64s.make(set.constraints);
  method.impliedAt = I32s.make(set.constraints);
  method.previous = I32s.make(set.n);
  return changetype<usize>(method);
}

/**
 * Step 0: finds a dual feasible start from the equalities and, if `warm`, the last working set.
 * Unless `refactor`, that set and its factors are kept, so L and A must be as they were.
 */
export function dualMethodStart(state: usize, q: F64s, warm: bool, refactor: bool): void {
  const method = changetype<DualMethod>(state);
  const set = method.set;
  method.q = q;
  if (refactor) {
    const size = warm ? set.size : 0;
    for (let j = 0; j < size; j++) method.previous[j] = set.side[set.member[j]] * (set.member[j] + 1);
    set.size = 0;
    set.side.fill(0, set.constraints);
    method.invertFactor();
    for (let k = 0; k < set.constraints; k++) if (set.isEquality(k)) method.include(k, 1);
    for (let j = 0; j < size; j++) method.include(abs(method.previous[j]) - 1, method.previous[j] > 0 ? 1 : -1);
  }
  for (let j = set.size - 1; j >= 0; j--) {
    if (!isFinite(set.level(set.member[j], set.side[set.member[j]]))) set.remove(j);
  }
  method.impliedAt.fill(-1, set.constraints);
  method.deletions = method.iterations = 0;
  method.refined = false;
  method.becomeDualFeasible();
}

/** Replaces the last working set by the first n constraints whose `multipliers` are not zero. Refactor afterwards. */
export function dualMethodGuess(state: usize): void {
  const method = changetype<DualMethod>(state);
  const set = method.set;
  set.size = 0;
  for (let k = 0; k < set.constraints && set.size < set.n; k++) {
    if (method.multipliers[k] == 0) continue;
    set.member[set.size++] = k;
    set.side[k] = method.multipliers[k] < 0 ? 1 : -1;
  }
}

/**
 * Iterates until there have been `limit` additions and deletions since the start, and may be called again.
 * Returns 0 if solved, 1 if infeasible (`multipliers` then proves it), 2 if x is not finite, 3 at the limit.
 */
export function dualMethodRun(state: usize, limit: i32): i32 {
  const method = changetype<DualMethod>(state);
  const set = method.set;
  const outcome = method.run(limit);
  if (outcome == INFEASIBLE) return outcome;
  for (let j = 0; j < set.size; j++) {
    const k = set.member[j];
    if (!set.isEquality(k)) method.u[j] = max(method.u[j], 0);
    if (k < set.n) method.x[k] = set.side[k] > 0 ? set.lower[k] : set.upper[k];
  }
  set.spread(method.u, method.multipliers);
  if (outcome == SOLVED) projectBox(set.n, method.x, set.lower, set.upper, method.x);
  return outcome;
}

export function dualMethodIterations(state: usize): i32 {
  return changetype<DualMethod>(state).iterations;
}
