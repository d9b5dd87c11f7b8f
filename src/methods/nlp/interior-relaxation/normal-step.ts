// The normal subproblem (3.4)–(3.5): lower ‖C + ∇Cᵀp‖ within ‖Rp‖ ≤ ξ‖R⁻¹∇C·C‖.
// Steps are held as Rp = (x, t, u), with u = τ·ds. With a = z/(z + y), the linearization of z is a·(t − u).
import { Vector } from "../../../linalg/vectors/vector.js";
import type { KktSystem } from "../../../parts/kkt-system.js";
import type { WeightedBounds } from "./weighted-bounds.js";
import type { RelaxedPoint } from "./relaxed-point.js";

/** A step Rp, and ∇Cᵀp in the three blocks of C. */
export class Step {
  readonly x: Vector;
  readonly t: Vector;
  readonly u: Vector;
  readonly image: [Vector, Vector, Vector];

  constructor(private readonly inequalities: WeightedBounds) {
    const { form } = inequalities;
    [this.x, this.t, this.u] = [new Vector(form.n), inequalities.blank(), inequalities.blank()];
    this.image = [new Vector(form.m), inequalities.blank(), inequalities.blank()];
  }

  dot(other: Step): number {
    return this.x.slice(0, this.inequalities.core).dot(other.x) + this.t.dot(other.t) + this.u.dot(other.u);
  }

  /** this ← a·this + b·other */
  blend(a: number, b: number, other: Step): this {
    for (const part of ["x", "t", "u"] as const) this[part].combine(a, this[part], b, other[part]);
    this.image.forEach((block, k) => block.combine(a, block, b, other.image[k]));
    return this;
  }

  /** Computes `image`. b = 1 − a. */
  linearize(at: RelaxedPoint, a: Vector, b: Vector): this {
    const { inequalities, x, t, u, image } = this;
    inequalities.linearize(at, x, image[0]);
    inequalities.slopes(x, image[1]).axpy(1, t);
    image[2].product(b, t).addProduct(1, a, u).scale(-1);
    return this;
  }

  /** ‖∇Cᵀp‖² */
  imageSquared(): number {
    return this.image.reduce((total, block) => total + block.dot(block), 0);
  }

  /** ‖C‖ − ‖C + ∇Cᵀp‖, without cancellation where the two are close. */
  gain(at: RelaxedPoint): number {
    const [h, slack, relaxation] = this.image;
    const cross = at.constraints.dot(h) + at.slackError.dot(slack) + at.relaxationError.dot(relaxation);
    const fall = -2 * cross - this.imageSquared();
    return fall === 0 ? 0 : fall / (at.infeasibility + Math.sqrt(Math.max(0, at.infeasibility ** 2 - fall)));
  }
}

export class NormalStep {
  readonly p: Step;
  /** z/(z + y) and y/(z + y). */
  readonly a: Vector;
  readonly b: Vector;
  private readonly cauchy: Step;
  private readonly kappa: Vector;
  private readonly weight: Vector;
  private readonly nu: Vector;
  private readonly rows: Vector;

  constructor(
    private readonly inequalities: WeightedBounds,
    private readonly kkt: KktSystem,
    private readonly xi: number,
  ) {
    const blank = () => inequalities.blank();
    [this.p, this.cauchy] = [new Step(inequalities), new Step(inequalities)];
    [this.a, this.b, this.kappa, this.weight, this.nu] = [blank(), blank(), blank(), blank(), blank()];
    this.rows = new Vector(inequalities.form.m);
  }

  /** Sets `p` on the dogleg from the Cauchy point to the least-squares step with damping λ. Returns its gain. */
  find(at: RelaxedPoint, lambda: number): number {
    const { p, cauchy, a, b } = this;
    b.combine(1, at.z, 1, at.y);
    a.quotient(at.z, b);
    b.quotient(at.y, b);
    const radius = this.xi * this.findCauchyPoint(at);
    const cauchyGain = cauchy.gain(at);
    if (radius > 0 && this.findLeastSquares(at, lambda)) {
      if (p.dot(p) > radius ** 2) {
        const room = radius ** 2 - cauchy.dot(cauchy);
        const along = p.blend(1, -1, cauchy).dot(cauchy);
        p.blend(room / (along + Math.sqrt(along ** 2 + p.dot(p) * room)), 1, cauchy);
      }
      // Half of the Cauchy point's gain satisfies (3.9).
      const gain = p.gain(at);
      if (gain >= 0.5 * cauchyGain) return gain;
    }
    [p.x, p.t, p.u, ...p.image].forEach((part) => part.fill(0));
    return p.blend(0, 1, cauchy).gain(at);
  }

  /** Lemma 3.1. Returns ‖R⁻¹∇C·C‖. */
  private findCauchyPoint(at: RelaxedPoint): number {
    const { cauchy, a, b } = this;
    this.inequalities.combineGradients(at, this.rows.copy(at.constraints), at.slackError, cauchy.x);
    cauchy.t.copy(at.slackError).addProduct(-1, b, at.relaxationError);
    cauchy.u.product(a, at.relaxationError).scale(-1);
    const squared = cauchy.linearize(at, a, b).dot(cauchy);
    if (squared > 0) cauchy.blend(-Math.min(1, squared / cauchy.imageSquared()), 0, cauchy);
    return Math.sqrt(squared);
  }

  /**
   * Minimizes ‖C + ∇Cᵀp‖² + λ‖Rp‖². Its residual is λν, and Rp = −R⁻¹∇C·ν. Each inequality's t, u and third entry of ν
   * are eliminated, which leaves its second entry as weight·(c + t + b(z − t)/κ + ∇cᵀx), with κ = a² + b² + λ.
   */
  private findLeastSquares(at: RelaxedPoint, lambda: number): boolean {
    const { inequalities, p, a, b, kappa, weight, nu, kkt, rows } = this;
    weight.product(a, a).affine(1, weight, lambda);
    kappa.copy(weight).addProduct(1, b, b);
    weight.reciprocal(1, weight.quotient(weight, kappa).affine(1, weight, lambda));
    nu.product(b, at.relaxationError).quotient(nu, kappa).axpy(1, at.slackError);

    kkt.primalDiagonal.fill(0).slice(0, inequalities.core).fill(1);
    inequalities.addCurvature(weight, kkt.primalDiagonal);
    inequalities.keepEqualities(kkt.dualDiagonal.fill(lambda));
    kkt.factor(at.jacobian);
    inequalities.addGradients(-1, p.t.product(weight, nu), p.x.fill(0));
    if (!Number.isFinite(kkt.solve(p.x, rows.affine(-1, at.constraints), p.x, rows))) return false;

    inequalities.linearize(at, p.x, rows);
    nu.axpy(1, inequalities.slopes(p.x, p.t)).product(nu, weight);
    p.t.combine(-1, p.t, -1, at.slackError).axpy(lambda, nu);
    p.u.copy(at.relaxationError).addProduct(1, b, nu).quotient(p.u, kappa).product(p.u, a);
    p.linearize(at, a, b);
    return true;
  }
}
