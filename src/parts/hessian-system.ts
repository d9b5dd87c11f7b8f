import { Vector } from "../linalg/vectors/vector.js";
import type { FirstOrder } from "./first-order.js";
import type { HessianModel } from "./hessian-model.js";
import { InertiaCorrection } from "./inertia-correction.js";
import { KktSystem, type KktShape } from "./kkt-system.js";

/** A Hessian model in its KKT system, with the inertia correction. G stands for the whole upper left block. */
export class HessianSystem {
  readonly kkt: KktSystem;
  readonly correction: InertiaCorrection;
  private finite = true;
  private readonly product: Vector;

  constructor(
    shape: KktShape,
    readonly hessian: HessianModel,
  ) {
    this.kkt = new KktSystem(shape, hessian);
    this.correction = new InertiaCorrection(this.kkt);
    this.product = new Vector(shape.jacobianPattern.columns);
  }

  /** Whether the present factors rule out negative curvature on the null space of J. */
  get convex(): boolean {
    return this.hessian.exact && this.correction.shift === 0;
  }

  /** Moves the Hessian model to a new point. */
  update(at: FirstOrder, y: Vector, further?: Vector): void {
    this.finite = this.hessian.update(at, y, further);
  }

  /** Factors with the diagonals that `kkt` holds. The identity stands in for a Hessian that is not finite. */
  factor(at: FirstOrder, regularization: number, leastShift = 0): boolean {
    return this.correction.factor(at.jacobian, regularization, this.finite ? leastShift : Math.max(1, leastShift));
  }

  /** dᵀGd, with the shift of the present factors. */
  curvature(d: Vector): number {
    const { product } = this;
    this.hessian.multiply(d, product).addProduct(1, this.kkt.primalDiagonal, d).axpy(this.correction.shift, d);
    return product.dot(d);
  }
}
