// S = Σ rᵢ∇²rᵢ, the part of half the Hessian of ‖r‖² that the Gauss–Newton model JᵀJ leaves out.
import { freeVariables } from "../../linalg/fit/free.js";
import { SymmetricCsc, type Operator } from "../../linalg/sparse/csc.js";
import type { Pattern } from "../../linalg/sparse/pattern.js";
import { fillSeeded, Vector } from "../../linalg/vectors/vector.js";
import type { Bounds } from "../../model/bounds.js";
import { scoped } from "../../wasm/arena.js";
import type { SumOfSquares } from "./sum-of-squares.js";

/**
 * S from changes in the Jacobian. On a full pattern this is the sized update that is known from NL2SOL. On a sparse
 * one, each row gets the least change that its entries allow, and the matrix is made symmetric again.
 */
export class SecantTerm implements Operator {
  readonly matrix: SymmetricCsc;
  private readonly outer: SymmetricCsc;
  private readonly u: Vector;
  private readonly v: Vector;

  constructor(pattern: Pattern) {
    this.matrix = new SymmetricCsc(pattern);
    this.outer = new SymmetricCsc(pattern);
    this.u = new Vector(pattern.rows);
    this.v = new Vector(pattern.rows);
  }

  multiply(p: Vector, out: Vector): Vector {
    return this.matrix.multiply(p, out);
  }

  /** Makes S·s nearer to `wanted`. The whole slope has changed by `change`, and `scale`∘s is free of units. */
  update(s: Vector, wanted: Vector, change: Vector, scale: Vector): void {
    const { matrix, outer, u, v } = this;
    const { rows: n, entries } = matrix.pattern;
    // S shrinks with the residuals, and an update alone would not follow that.
    const sizing = Math.min(1, Math.abs(s.dot(wanted) / s.dot(matrix.multiply(s, u))) || 1);
    u.combine(1, wanted, -sizing, u);
    v.product(s, scale).product(v, scale);
    if (entries === (n * (n + 1)) / 2) {
      if (s.dot(change) > 0) v.copy(change);
      v.scale(1 / s.dot(v));
      u.axpy(-u.dot(s) / 2, v);
    } else {
      outer.values.fill(2);
      scoped(() => u.quotient(u, outer.multiply(s.clone().product(s, v), new Vector(n)).clamp(1e-300, Infinity)));
    }
    if (!u.isFinite() || !v.isFinite()) return;
    matrix.values.scale(sizing);
    for (const [left, right] of [
      [u, v],
      [v, u],
    ]) {
      outer.values.fill(1);
      matrix.values.axpy(1, outer.scale(left, right).values);
    }
  }
}

/** A probe is this share of the residuals' root mean square, or this many times their noise. */
const PROBE = { share: 1e-2, noises: 1e6 };
/** Rounds of the power method, and what they must leave to settle the matter. */
const POWER = { rounds: 6, enough: 1e-3 };

/**
 * Whether S is so small beside JᵀJ at x that their sum is positive definite. The power method on (JᵀJ)⁻¹S begins with
 * about 1 of every eigenvector, and would keep one whose eigenvalue is −1 or less.
 */
export function isOutweighed(squares: SumOfSquares, x: Vector, { lower, upper }: Bounds): boolean {
  if (!squares.differentiate(x)) return false;
  const { count, base, noise } = squares;
  const model = squares.model(x);
  const [slope, v, w] = [squares.slope.clone(), x.clone(), x.clone()];
  const rounding = noise * v.product(x, model.norms).normInf();
  const length = Math.sqrt(base.sum);
  // Nothing is lower than a sum of 0.
  if (length <= 100 * rounding) return true;
  const free = freeVariables(x, slope, lower, upper, x.clone());
  if (!model.factor(free, v.product(model.norms, model.norms).scale(model.steadying), squares.accuracy)) return false;
  if (model.deficient) return false;

  const probe = Math.max((PROBE.share * length) / Math.sqrt(count), PROBE.noises * rounding);
  const [there, inside] = [x.clone(), x.clone()];
  squares.operator.transposeMultiply(fillSeeded(new Vector(count)), w);
  for (let round = 0, last = Infinity; ; round++) {
    const size = Math.sqrt(model.solve(w, v).dot(w));
    if (size < POWER.enough && (round > 0 || free.normInf() === 0)) return true;
    if (!(size * (size / last) ** (POWER.rounds - round) < POWER.enough)) return false;
    last = size;
    const fits = (h: number) => inside.project(there.combine(1, x, h, v), lower, upper).equals(there);
    // A direction that only the damping holds is long for its size, and far out on it the functions bend.
    const share = probe / Math.max(size, 100 * Math.sqrt(model.steadying) * w.product(v, model.norms).norm2());
    const h = [share, -share].find(fits);
    if (!h || !squares.differentiate(there, true)) return false;
    model
      .multiply(v, w)
      .scale(-1)
      .axpy(1 / h, squares.slope)
      .axpy(-1 / h, slope);
  }
}
