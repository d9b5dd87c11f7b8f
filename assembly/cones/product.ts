// A product of cones, with the barrier's scaling S = F″(x)^(−½) at a point x. S maps the identity e to x, and is the
// identity on free variables. Equation numbers are those of Lu and Yuan, SIAM J. Optim. 18 (2007).
import { F64s } from "../arrays";
import { clamp, fill, product, quotient, reciprocal, squareRoot } from "../vector/elementwise";
import { maximum, minimum } from "../vector/reductions";
import {
  secondOrderDivide,
  secondOrderGradient,
  secondOrderHessian,
  secondOrderLeast,
  secondOrderPair,
  secondOrderProduct,
  secondOrderProject,
  secondOrderRoots,
  secondOrderScale,
} from "./second-order";
import {
  semidefiniteAlign,
  semidefiniteDivide,
  semidefiniteFactor,
  semidefiniteGradient,
  semidefiniteLeast,
  semidefinitePair,
  semidefiniteProduct,
  semidefiniteProject,
  semidefiniteScale,
  semidefiniteSpectrum,
} from "./semidefinite";

const enum Kind {
  Free,
  Nonnegative,
  SecondOrder,
  Semidefinite,
  End,
}

/** A row of the table that src/linalg/cones/cones.ts lays out. */
@unmanaged
class Cone {
  kind: Kind;
  /** The number of entries, or the order of a matrix. */
  n: i32;
  /** The index of its first entry, and of its first eigenvalue. */
  at: i32;
  rank: i32;
  /** Its part of the point, its roots or its factor L, and shared workspace. */
  x: F64s;
  factor: F64s;
  work: F64s;
}

function next(cone: Cone): Cone {
  return changetype<Cone>(changetype<usize>(cone) + offsetof<Cone>());
}

/** Prepares the scaling, and writes ϑ numbers whose product is exp(−F(x)). Returns false unless x is interior. */
export function coneFactor(cone: Cone, pivots: F64s): bool {
  for (; cone.kind != Kind.End; cone = next(cone)) {
    const n = cone.n;
    const out = pivots.from(cone.rank);
    if (cone.kind == Kind.Nonnegative) {
      if (!(minimum(n, cone.x) > 0)) return false;
      out.copy(cone.x, n);
    } else if (cone.kind == Kind.SecondOrder) {
      secondOrderRoots(n, cone.x, 1, cone.factor);
      out.setPair(0, cone.factor.pair(0));
      if (!(out[1] > 0)) return false;
    } else if (cone.kind == Kind.Semidefinite && !semidefiniteFactor(n, cone.x, cone.factor, out)) return false;
  }
  return true;
}

/** out = F′(x) */
export function coneGradient(cone: Cone, out: F64s): void {
  for (; cone.kind != Kind.End; cone = next(cone)) {
    const part = out.from(cone.at);
    if (cone.kind == Kind.Free) part.clear(cone.n);
    else if (cone.kind == Kind.Nonnegative) reciprocal(cone.n, -1, cone.x, part);
    else if (cone.kind == Kind.SecondOrder) secondOrderGradient(cone.n, cone.x, cone.factor, part);
    else semidefiniteGradient(cone.n, cone.factor, part, cone.work);
  }
}

/** u ← S·u or S⁻¹·u outside the semidefinite cones. S is symmetric there. */
export function coneScaleVectors(cone: Cone, inverse: bool, u: F64s): void {
  for (; cone.kind != Kind.End; cone = next(cone)) {
    const part = u.from(cone.at);
    if (cone.kind == Kind.SecondOrder) secondOrderScale(cone.n, cone.x, cone.factor, inverse, part, part);
    else if (cone.kind != Kind.Nonnegative) continue;
    else if (inverse) quotient(cone.n, part, cone.x, part);
    else product(cone.n, part, cone.x, part);
  }
}

/** u ← S·u or Sᵀ·u in the semidefinite cones. */
export function coneScaleMatrices(cone: Cone, transposed: bool, u: F64s): void {
  for (; cone.kind != Kind.End; cone = next(cone)) {
    const part = u.from(cone.at);
    if (cone.kind == Kind.Semidefinite) semidefiniteScale(cone.n, cone.factor, transposed, part, part, cone.work);
  }
}

/** Writes the ϑ eigenvalues of u. Those of e are 1, and their squares add up to ‖u‖² over the cones. */
export function coneSpectrum(cone: Cone, u: F64s, out: F64s): void {
  for (; cone.kind != Kind.End; cone = next(cone)) {
    const part = u.from(cone.at);
    const values = out.from(cone.rank);
    if (cone.kind == Kind.Nonnegative) values.copy(part, cone.n);
    else if (cone.kind == Kind.SecondOrder) secondOrderRoots(cone.n, part, Math.SQRT1_2, values);
    else if (cone.kind == Kind.Semidefinite) semidefiniteSpectrum(cone.n, part, values, cone.work);
  }
}

/** u ← u∘v, the Jordan product, which is 0 on free variables. */
export function coneProduct(cone: Cone, u: F64s, v: F64s): void {
  for (; cone.kind != Kind.End; cone = next(cone)) {
    const part = u.from(cone.at);
    const other = v.from(cone.at);
    if (cone.kind == Kind.Free) part.clear(cone.n);
    else if (cone.kind == Kind.Nonnegative) product(cone.n, part, other, part);
    else if (cone.kind == Kind.SecondOrder) secondOrderProduct(cone.n, part, other, part);
    else semidefiniteProduct(cone.n, part, other, part, cone.work);
  }
}

/** u ← the nearest point of the cone, or of its dual, which has zeros for free variables. */
export function coneProject(cone: Cone, dual: bool, u: F64s): void {
  for (; cone.kind != Kind.End; cone = next(cone)) {
    const part = u.from(cone.at);
    if (cone.kind == Kind.Nonnegative) clamp(cone.n, part, 0, Infinity, part);
    else if (cone.kind == Kind.SecondOrder) secondOrderProject(cone.n, part, part);
    else if (cone.kind == Kind.Semidefinite) semidefiniteProject(cone.n, part, part, cone.work);
    else if (dual) part.clear(cone.n);
  }
}

/**
 * Writes μ·F″(x) outside the semidefinite cones, as a diagonal plus p·pᵀ − q·qᵀ for each second-order cone. Entries
 * with no such term are left alone.
 */
export function coneHessian(cone: Cone, mu: f64, diagonal: F64s, p: F64s, q: F64s): void {
  for (; cone.kind != Kind.End; cone = next(cone)) {
    const n = cone.n;
    const part = diagonal.from(cone.at);
    if (cone.kind == Kind.Nonnegative) {
      reciprocal(n, mu, cone.x, part);
      quotient(n, part, cone.x, part);
    } else if (cone.kind == Kind.SecondOrder) {
      fill(n, secondOrderHessian(n, cone.x, cone.factor, mu, p.from(cone.at), q.from(cone.at)), part);
    }
  }
}

/** For one semidefinite cone, makes Sᵀ·S diagonal, and writes that to its part of `out`. */
export function coneAlign(cone: Cone, out: F64s): void {
  semidefiniteAlign(cone.n, cone.factor, out.from(cone.at), cone.work);
}

/** Raises the entries of each second-order and semidefinite cone to their largest. */
export function coneLevel(cone: Cone, u: F64s): void {
  for (; cone.kind != Kind.End; cone = next(cone)) {
    if (cone.kind < Kind.SecondOrder) continue;
    const size = cone.kind == Kind.SecondOrder ? cone.n : (cone.n * (cone.n + 1)) >> 1;
    fill(size, maximum(size, u.from(cone.at)), u.from(cone.at));
  }
}

/**
 * Prepares the scaling at Nesterov and Todd's point, for which S⁻¹·x = Sᵀ·z. That vector is the λ of the kernels below.
 * Returns false unless x and z are interior.
 */
export function conePair(cone: Cone, x: F64s, z: F64s): bool {
  for (; cone.kind != Kind.End; cone = next(cone)) {
    const n = cone.n;
    const primal = x.from(cone.at);
    const dual = z.from(cone.at);
    if (cone.kind == Kind.Nonnegative) {
      if (!(minimum(n, primal) > 0 && minimum(n, dual) > 0)) return false;
      quotient(n, primal, dual, cone.x);
      squareRoot(n, cone.x, cone.x);
    } else if (cone.kind == Kind.SecondOrder) {
      if (!secondOrderPair(n, primal, dual, cone.x, cone.factor)) return false;
    } else if (cone.kind == Kind.Semidefinite && !semidefinitePair(n, primal, dual, cone.x, cone.factor, cone.work))
      return false;
  }
  return true;
}

/** u ← the v with λ∘v = u. Free variables are left alone. */
export function coneDivide(cone: Cone, lambda: F64s, u: F64s): void {
  for (; cone.kind != Kind.End; cone = next(cone)) {
    const part = u.from(cone.at);
    if (cone.kind == Kind.Nonnegative) quotient(cone.n, part, lambda.from(cone.at), part);
    else if (cone.kind == Kind.SecondOrder) secondOrderDivide(cone.n, lambda.from(cone.at), part);
    else if (cone.kind == Kind.Semidefinite) semidefiniteDivide(cone.n, cone.factor, part, cone.work);
  }
}

/** The largest t ≤ 0 with u − t·λ in the cones, or NaN. Overwrites u. */
export function coneLeast(cone: Cone, lambda: F64s, u: F64s): f64 {
  let least: f64 = 0;
  for (; cone.kind != Kind.End; cone = next(cone)) {
    const part = u.from(cone.at);
    if (cone.kind == Kind.Nonnegative) {
      quotient(cone.n, part, lambda.from(cone.at), part);
      least = min(least, minimum(cone.n, part));
    } else if (cone.kind == Kind.SecondOrder) least = min(least, secondOrderLeast(cone.n, lambda.from(cone.at), part));
    else if (cone.kind == Kind.Semidefinite)
      least = min(least, semidefiniteLeast(cone.n, cone.factor, part, cone.work));
  }
  return least;
}
