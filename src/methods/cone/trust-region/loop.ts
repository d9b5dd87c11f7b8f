// Algorithm 4.1 of Lu and Yuan, An interior-point trust-region algorithm for general symmetric cone programming, SIAM
// J. Optim. 18 (2007). Here μ = 1/η, and steps and gradients are in the space that S = F″(x)^(−½) scales.
import type { Cones } from "../../../linalg/cones/cones.js";
import type { Operator } from "../../../linalg/sparse/csc.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import { ScaledHessian } from "../../../parts/cone/step-solver.js";

/** η′₁ and η′₂ */
const SUCCESSFUL = 0.05;
const VERY_SUCCESSFUL = 0.9;
/** Algorithm 5.1 stops at this share of its first projected residual. */
export const TRUNCATION = 10 ** -1.5;
const SMALLEST_RADIUS = 1e-12;

/** The iterate is `cones.x`. A kind of problem supplies its projection, and so Steps 1 and 2. */
export abstract class BarrierTrustRegion {
  iterations = 0;
  /** Steps of Algorithm 5.1. */
  innerIterations = 0;
  protected mu = 1;
  /** Q̃ of (4.7), and c̃ of (4.8). */
  protected readonly hessian: ScaledHessian;
  protected readonly slope: Vector;
  private readonly work: Vector;
  private readonly before: Vector;
  private readonly eigenvalues: Vector;

  /** `radius` is α. */
  constructor(
    protected readonly cones: Cones,
    Q: Operator | undefined,
    protected radius: number,
  ) {
    this.hessian = new ScaledHessian({ cones, Q });
    [this.slope, this.work, this.before] = [0, 0, 0].map(() => new Vector(cones.x.length));
    this.eigenvalues = new Vector(cones.degree);
  }

  /** Step 1: whether x is near enough to the minimizer of the merit (4.1). */
  protected abstract isCentre(): boolean;
  /** `stepped` is false if only η has changed since the last call. */
  protected abstract continues(centre: boolean, stepped: boolean): boolean;
  /** Step 2: a d for (4.11)–(4.13). */
  protected abstract findStep(): Vector;
  /** Called when x has moved by S·d. */
  protected abstract moved(step: Vector): void;
  /** Amends an accepted step, which leaves `room` to the boundary. */
  protected correct?(d: Vector, room: number): void;
  /** Step 5 */
  protected abstract raiseEta(): void;

  protected iterate(): void {
    for (let stepped = true; ;) {
      const centre = this.isCentre();
      if (!this.continues(centre, stepped) || !(this.radius > SMALLEST_RADIUS && this.mu > 0)) return;
      if (centre) this.raiseEta();
      else this.tryStep(this.findStep());
      stepped = !centre;
    }
  }

  /** Makes c̃ = Sᵀ·(g + μ·F′) of the objective's gradient g, which `slope` holds. */
  protected scaleSlope(): Vector {
    return this.cones.scale(this.slope, true).axpy(-this.mu, this.cones.identity);
  }

  /** Steps 3 and 4: takes or rejects the trial step, and updates the radius. */
  private tryStep(d: Vector): void {
    const { cones, eigenvalues, work, before } = this;
    this.iterations++;
    const predicted = -this.slope.dot(d) - 0.5 * this.hessian.multiply(d, work).dot(d); // (4.17)
    const boundary = cones.stepToBoundary(d, eigenvalues);
    // The merit differs from its model only in the barrier, which the eigenvalues of d give with no cancellation.
    const squares = eigenvalues.dot(eigenvalues);
    const modelled = 0.5 * this.hessian.mu * squares - this.mu * eigenvalues.sum();
    const error = squares < 1e-8 ? 0 : -this.mu * eigenvalues.affine(1, eigenvalues, 1).sumOfLogs() - modelled;
    const ratio = boundary > 1 && predicted > 0 ? 1 - error / predicted : -Infinity; // (4.18)
    if (ratio >= SUCCESSFUL) {
      this.correct?.(d, 1 - 1 / boundary);
      const step = cones.scale(work.copy(d)); // (4.16)
      const interior = cones.moveTo(this.slope.combine(1, before.copy(cones.x), 1, step));
      if (!interior) cones.moveTo(before);
      this.moved(step);
      if (interior && ratio >= VERY_SUCCESSFUL) this.radius = Math.max(this.radius, 2 * d.norm2());
      if (interior) return;
    }
    this.radius /= 2;
  }
}
