// A point v = (x, t, s) of the relaxed barrier problem (2.8)–(2.11): min F = f − μ·Σ log z subject to
// C = (h, c + t, z − t) = 0, where z depends on t and s, and neither of those need be positive.
import type { Vector } from "../../../linalg/vectors/vector.js";
import { FirstOrder } from "../../../parts/first-order.js";
import type { WeightedBounds } from "./weighted-bounds.js";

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

  constructor(private readonly inequalities: WeightedBounds) {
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
