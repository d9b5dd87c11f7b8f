import { Vector } from "../../../linalg/vectors/vector.js";
import type { Nlp } from "../../../model/nlp.js";
import type { FirstOrder } from "../../../parts/first-order.js";

const FIRST_PENALTY = 2;

/**
 * The augmented Lagrangian (11) in x and the multiplier estimate v, with a penalty r for each constraint.
 * It is written as f + vᵀw + ½Σrⱼwⱼ², where w = c − P(c + v/r) and P projects on the constraints' ranges: that gives
 * both branches of (11), and covers rows with two bounds.
 */
export class AugmentedLagrangian {
  readonly v: Vector;
  readonly r: Vector;
  /** For each row, the penalty that counts as 1. */
  private readonly unit: Vector;
  /** u − v: the step in v. */
  private readonly dv: Vector;
  private readonly w: Vector;
  private readonly work: Vector;

  constructor(private readonly nlp: Nlp) {
    const { m } = nlp;
    this.v = nlp.warmStart?.y.clone() ?? new Vector(m);
    this.r = new Vector(m);
    this.unit = new Vector(m);
    this.dv = new Vector(m);
    this.w = new Vector(m);
    this.work = new Vector(m);
  }

  /**
   * `factor` multiplies r₀ and the level to which (16) lets r fall.
   * Departure: both apply to each row divided by the size of its gradient here, where that exceeds 1.
   */
  resetPenalties({ jacobian }: FirstOrder, factor = 1): void {
    const { r, unit } = this;
    jacobian.raiseToRowMaxima(unit.fill(1)).clamp(1, 1e50);
    r.affine(FIRST_PENALTY, unit.reciprocal(factor, unit.product(unit, unit)));
  }

  /** Aims v at the QP's multipliers u, and sets r by (14) and (16) in iteration k ≥ 1. `curvature` is (1 − δ)·dᵀBd. */
  aim(u: Vector, curvature: number, k: number): void {
    const { r, dv, work } = this;
    dv.combine(1, u, -1, this.v);
    r.smaller(r, work.squareRoot(work.product(r, this.unit)).scale(k));
    r.larger(r, work.product(dv, dv).scale((2 * r.length) / curvature));
  }

  /** φ(α) of (12), for `at` = x + αd. */
  value({ objective, constraints }: FirstOrder, alpha: number): number {
    const { nlp, r, w, work } = this;
    if (nlp.m === 0) return objective;
    const v = work.combine(1, this.v, alpha, this.dv);
    w.quotient(v, r).axpy(1, constraints).project(w, nlp.constraintLower, nlp.constraintUpper);
    w.combine(1, constraints, -1, w);
    return objective + v.addProduct(0.5, r, w).dot(w);
  }

  /** φ′(0). Call it straight after `value(at, 0)`. */
  slope(at: FirstOrder, d: Vector): number {
    const { v, r, dv, w, work } = this;
    const slope = at.gradient.dot(d);
    if (w.length === 0) return slope;
    const Jd = at.jacobian.multiply(d, work);
    return slope + w.dot(dv) + Jd.dot(v) + Jd.product(Jd, r).dot(w);
  }

  advance(alpha: number): void {
    this.v.axpy(alpha, this.dv);
  }
}
