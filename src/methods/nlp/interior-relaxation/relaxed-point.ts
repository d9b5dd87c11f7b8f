// A point v = (x, t, s) of the relaxed barrier problem (2.8)–(2.11): min F = f − μ·Σ log z subject to
// C = (h, c + t, z − t) = 0, where z depends on t and s, and neither of those need be positive.
import { BoundSet } from "../../../linalg/bound-set.js";
import { Vector } from "../../../linalg/vector.js";
import { FirstOrder } from "../../../parts/first-order.js";
import type { SlackForm } from "../../../parts/slack-form.js";

/**
 * The inequalities c(x) ≤ 0 are the bounds of a slack form whose slacks always equal their rows. So those rows hold
 * exactly, what remains of the constraints is h, and the KKT systems need no layout of their own.
 */
export class Inequalities {
  readonly bounds: BoundSet;
  readonly core: number;
  private readonly offset: Vector;
  private readonly noSlacks: Vector;

  constructor(readonly form: SlackForm) {
    const bounds = (this.bounds = new BoundSet(form.lower, form.upper));
    this.core = form.n - form.slacks;
    this.offset = bounds.slopes(form.upper, new Vector(bounds.count));
    this.offset.slice(0, bounds.lowers).gather(bounds.index.slice(0, bounds.lowers), form.lower);
    this.noSlacks = new Vector(form.slacks);
  }

  /** A vector with an entry for each inequality. */
  blank(): Vector {
    return new Vector(this.bounds.count);
  }

  /** out ← c(x) */
  values(x: Vector, out: Vector): Vector {
    return out.combine(-1, this.bounds.slopes(x, out), 1, this.offset);
  }

  /** out ← ∇cᵀ·dx */
  slopes(dx: Vector, out: Vector): Vector {
    return this.bounds.slopes(dx, out).scale(-1);
  }

  /** Clears the entries of the rows that are not equalities. */
  keepEqualities(rows: Vector): Vector {
    return rows.scatter(this.form.slackRows, this.noSlacks);
  }

  /** Moves into the slacks of x what their rows have left over. */
  absorb(rows: Vector, x: Vector): void {
    this.form.slacksOf(x).gather(this.form.slackRows, rows);
    this.keepEqualities(rows);
  }

  /** Sets the slacks of dx to the slopes of their rows, and out ← ∇hᵀ·dx. */
  linearize(at: FirstOrder, dx: Vector, out: Vector): Vector {
    this.form.slacksOf(dx).fill(0);
    this.absorb(at.jacobian.multiply(dx, out), dx);
    return out;
  }

  /** out ← ∇h·λ + ∇c·s, for λ in the equalities' entries of `rows`. The others receive their multipliers from s. */
  combineGradients(at: FirstOrder, rows: Vector, s: Vector, out: Vector): Vector {
    this.bounds.spread(-1, s, out.fill(0));
    rows.scatter(this.form.slackRows, this.form.slacksOf(out));
    return at.jacobian.transposeMultiplyAdd(1, rows, out);
  }
}

export class RelaxedPoint extends FirstOrder {
  readonly c: Vector;
  readonly t: Vector;
  readonly s: Vector;
  /** These follow from the above by `relax`. */
  readonly z: Vector;
  readonly y: Vector;
  /** c + t and z − t. */
  readonly slackError: Vector;
  readonly relaxationError: Vector;
  /** F and ‖C‖₂. */
  barrier = NaN;
  infeasibility = NaN;

  constructor(private readonly inequalities: Inequalities) {
    super(inequalities.form);
    const blank = () => inequalities.blank();
    [this.c, this.t, this.s, this.z, this.y] = [blank(), blank(), blank(), blank(), blank()];
    [this.slackError, this.relaxationError] = [blank(), blank()];
  }

  override evaluate(): boolean {
    const { inequalities, x } = this;
    inequalities.form.slacksOf(x).fill(0);
    if (!super.evaluate()) return false;
    inequalities.absorb(this.constraints, x);
    inequalities.values(x, this.c);
    return true;
  }

  /** (2.1) and (2.2), free of cancellation: zy = τμ gives the smaller of the two, and y − z = τs − t the other. */
  relax(mu: number, tau: number): void {
    const { t, z, y, slackError: gap, relaxationError: smaller } = this;
    gap.combine(tau, this.s, -1, t);
    smaller
      .product(gap, gap)
      .affine(1, smaller, 4 * tau * mu)
      .squareRoot(smaller);
    smaller.reciprocal(2 * tau * mu, smaller.axpy(1, z.absolute(gap)));
    y.copy(gap).clamp(0, Infinity).axpy(1, smaller);
    z.affine(-1, gap).clamp(0, Infinity).axpy(1, smaller);
    this.slackError.combine(1, this.c, 1, t);
    this.relaxationError.combine(1, z, -1, t);
    this.barrier = this.objective - mu * z.sumOfLogs();
    this.infeasibility = Math.hypot(this.constraints.norm2(), this.slackError.norm2(), this.relaxationError.norm2());
  }

  /** Lowers s to at most product/t where t > 0 (3.19), and relaxes anew. */
  cap(mu: number, tau: number, product = mu): void {
    this.s.smaller(this.s, this.y.reciprocal(product, this.y.copy(this.t).clamp(0, Infinity)));
    this.relax(mu, tau);
  }
}
