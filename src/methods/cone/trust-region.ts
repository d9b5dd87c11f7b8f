// The iterate of Algorithm 4.1, with its model and Steps 3 and 4. Lu and Yuan, An interior-point trust-region algorithm
// for general symmetric cone programming, SIAM J. Optim. 18 (2007). Here μ = 1/η.
import type { Cones } from "../../linalg/cones/cones.js";
import type { Operator } from "../../linalg/sparse/csc.js";
import { Vector } from "../../linalg/vectors/vector.js";

/** η′₁ and η′₂ */
const SUCCESSFUL = 0.05;
const VERY_SUCCESSFUL = 0.9;
/** Algorithm 5.1 stops at this share of its first projected residual. */
export const TRUNCATION = 10 ** -1.5;
const BISECTIONS = 10;

/** Steps and gradients are in the space scaled by S. As an operator this is Q̃ = Sᵀ·Q·S + μ·I of (4.8). */
export class TrustRegion implements Operator {
  /** α */
  radius = 0.5;
  mu = 1;
  /** Curvature that the model gives to free variables, which have no barrier. */
  damping = 0;
  private readonly work: Vector;
  private readonly product: Vector;
  private readonly before: Vector;
  private readonly eigenvalues: Vector;
  private readonly factors: Vector;

  /** Without Q the objective is linear. The iterate is `cones.x`. */
  constructor(
    readonly cones: Cones,
    readonly Q: Operator | undefined,
  ) {
    [this.work, this.product, this.before] = [0, 0, 0].map(() => new Vector(cones.x.length));
    this.eigenvalues = new Vector(cones.degree);
    this.factors = new Vector(cones.degree);
  }

  multiply(v: Vector, out: Vector): Vector {
    const { cones, Q, mu } = this;
    if (Q) cones.scale(Q.multiply(cones.scale(this.work.copy(v)), out), true).axpy(mu, v);
    else out.affine(mu, v);
    return out.addProduct(this.damping - mu, cones.free, v);
  }

  /** Turns the gradient g of the objective into c̃ = Sᵀ·(g + μ·F′) of (4.9). */
  scaleGradient(g: Vector): Vector {
    return this.cones.scale(g, true).axpy(-this.mu, this.cones.identity);
  }

  /** Moves by S·d, as in (4.16), if that leads to an interior point. */
  advance(d: Vector, t = 1): boolean {
    const { cones, work, before } = this;
    if (cones.moveTo(cones.scale(work.affine(t, d)).axpy(1, before.copy(cones.x)))) return true;
    cones.moveTo(before);
    return false;
  }

  /**
   * Takes or rejects the trial step d, cut to the radius, and updates the radius. Returns the share of d taken. With
   * `search`, which departs from the paper, the step first retreats to the least merit along it.
   */
  tryStep(gradient: Vector, d: Vector, search = false): number {
    const { mu, eigenvalues, factors } = this;
    const length = d.norm2();
    const slope = gradient.dot(d);
    const curvature = this.multiply(d, this.product).dot(d);
    const boundary = this.cones.stepToBoundary(d, eigenvalues);
    const squares = eigenvalues.dot(eigenvalues);
    let t = Math.min(1, this.radius / length);

    const overshoots = (at: number) =>
      at >= boundary ||
      slope +
        at *
          (curvature +
            mu * (factors.quotient(eigenvalues, factors.affine(at, eigenvalues, 1)).dot(eigenvalues) - squares)) >
        0;
    if (search && t * t * squares > 0.01 && overshoots(t)) {
      let width = Math.min(t, boundary);
      t = 0;
      for (let k = 0; k < BISECTIONS; k++) if (!overshoots(t + (width /= 2))) t += width;
      t ||= width;
    }

    // The merit differs from its model by the barrier's terms beyond the second, which the eigenvalues give exactly.
    const predicted = -t * (slope + 0.5 * t * curvature); // (4.17)
    const rest = t * (eigenvalues.sum() - 0.5 * t * squares) - factors.affine(t, eigenvalues, 1).sumOfLogs();
    const negligible = t * t * squares < 1e-8;
    const ratio = t < boundary && predicted > 0 ? 1 - (negligible ? 0 : (mu * rest) / predicted) : -Infinity; // (4.18)
    if (!(ratio >= SUCCESSFUL) || !this.advance(d, t)) {
      this.radius = 0.5 * (search ? Math.min(this.radius, t * length) : this.radius);
      return 0;
    }
    if (ratio >= VERY_SUCCESSFUL) this.radius = Math.max(this.radius, 2 * t * length);
    return t;
  }
}
