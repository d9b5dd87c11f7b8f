// Step 5 as a move along the central path, which the paper does not have. In the scaled space let x be e + d and the
// dual slack μ·(e + u). The path is (e + d)∘(e + u) = (1 − t)·e, with both residuals shrinking as 1 − t too. Its
// series in t costs one solve for each term.
import { Vector } from "../../linalg/vectors/vector.js";
import type { ConeProgram } from "../../model/cone-program.js";
import { newStep, type Step } from "./projector.js";
import type { Subproblem } from "./subproblem.js";
import type { TrustRegion } from "./trust-region.js";

/** The eigenvalues of the product may stray from 1 − t by these factors. */
const LOW = 0.5;
const HIGH = 2;
const ORDER = 3;
/** The trials of t are spaced by this factor in t/(1 − t). */
const SPACING = 1.4;
const LONGEST = 1e3;
const SHORTEST = 1e-6;

export class Extrapolation {
  /** The coefficients of t, t², … in d and y, and in u. */
  private readonly terms: Step[];
  private readonly slacks: Vector[];
  private readonly right: Step;
  private readonly point: Vector;
  private readonly slack: Vector;
  /** The last t/(1 − t). */
  private odds = 1;

  constructor(
    private readonly program: ConeProgram,
    private readonly region: TrustRegion,
    private readonly subproblem: Subproblem,
  ) {
    this.terms = Array.from({ length: ORDER }, () => newStep(program));
    this.slacks = this.terms.map(({ d }) => d.clone());
    this.right = newStep(program);
    this.point = new Vector(program.A.columns);
    this.slack = new Vector(program.A.columns);
  }

  /** The path's derivative, for the gradient's excess and the rows' shortfall that are left. */
  tangent(excess: Vector, shortfall: Vector): Step {
    const { right, terms } = this;
    this.region.scaleGradient(right.d.copy(excess));
    right.y.copy(shortfall);
    this.subproblem.solve(right, terms[0]);
    return terms[0];
  }

  /** After `tangent`: moves x and y from the centre, which is `centring` away, and returns t ≤ most, or 0. */
  follow(centring: Step, y: Vector, most: number): number {
    const { terms, slacks, point, slack, region } = this;
    const { cones } = this.program;
    // The tangent belongs to x. The first correction makes it the centre's.
    slacks[0].combine(-1, cones.identity, -1, terms[0].d);
    this.cancel(cones.multiply(point.combine(1, slacks[0], -1, terms[0].d).axpy(-1, centring.d), centring.d), 1);
    terms[0].d.axpy(1, terms[1].d);
    terms[0].y.axpy(1, terms[1].y);
    slacks[0].axpy(1, slacks[1]);
    for (let k = 1; k < ORDER; k++) {
      point.fill(0);
      for (let i = 0; i < k; i++) point.axpy(1, cones.multiply(slack.copy(slacks[k - 1 - i]), terms[i].d));
      this.cancel(point, k);
    }

    if (this.subproblem.projector.improvable) return 0;
    const limit = Math.min(LONGEST, most / (1 - most));
    let odds = Math.min(limit, this.odds);
    if (this.staysCentral(centring, odds)) {
      while (odds < limit && this.staysCentral(centring, Math.min(limit, SPACING * odds))) odds *= SPACING;
      odds = Math.min(odds, limit);
    } else while (odds > SHORTEST && !this.staysCentral(centring, (odds /= SPACING)));
    for (; odds > SHORTEST; odds /= 2) {
      const t = odds / (1 + odds);
      if (!region.advance(this.sum(centring, t))) continue;
      region.radius = Math.max(region.radius, 2 * point.norm2());
      terms.forEach((term, k) => y.axpy(t ** (k + 1), term.y));
      this.odds = odds;
      return t;
    }
    return 0;
  }

  /** Makes term k the one that takes `product` out of d∘u. */
  private cancel(product: Vector, k: number): void {
    const { right, terms } = this;
    right.d.affine(-this.region.mu, product);
    right.y.fill(0);
    this.subproblem.solve(right, terms[k]);
    this.slacks[k].combine(-1, product, -1, terms[k].d);
  }

  private sum(centring: Step, t: number): Vector {
    return this.terms.reduce((d, term, k) => d.axpy(t ** (k + 1), term.d), this.point.copy(centring.d));
  }

  private staysCentral(centring: Step, odds: number): boolean {
    const { cones } = this.program;
    const t = odds / (1 + odds);
    const slack = this.slack.combine(1, cones.identity, -1, centring.d);
    this.slacks.forEach((term, k) => slack.axpy(t ** (k + 1), term));
    const values = cones.spectrum(cones.multiply(slack, this.sum(centring, t).axpy(1, cones.identity)));
    return values.min() >= LOW * (1 - t) && values.max() <= HIGH * (1 - t);
  }
}
