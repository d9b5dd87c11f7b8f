import { Vector } from "../linalg/vectors/vector.js";
import type { FirstOrder } from "./first-order.js";
import type { BfgsPolicy } from "./bfgs.js";
import { hessianModel, type HessianKind, type HessianModel } from "./hessian-model.js";
import { InertiaCorrection } from "./inertia-correction.js";
import { KktSystem } from "./kkt-system.js";
import type { SlackedNlp } from "./slack-form.js";

/** A Hessian model in its KKT system, with the inertia correction. G stands for the whole upper left block. */
export class HessianSystem {
  readonly hessian: HessianModel;
  readonly kkt: KktSystem;
  readonly correction: InertiaCorrection;
  private finite = true;
  private readonly perVariable: Vector;
  private readonly perRow: Vector;

  /** With `sibling`, which must have the same variables apart from slacks, the two share one factorization. */
  constructor(nlp: SlackedNlp, kind?: HessianKind, policy?: BfgsPolicy, sibling?: HessianSystem) {
    this.hessian = hessianModel(nlp, kind, policy);
    this.kkt = new KktSystem(nlp, this.hessian, sibling?.kkt);
    this.correction = new InertiaCorrection(this.kkt);
    this.perVariable = new Vector(nlp.n);
    this.perRow = new Vector(nlp.m);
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

  /** The step that takes `gradient` + Jᵀy and `violation` to 0, to first order. False if there is none. */
  solve({ jacobian }: FirstOrder, gradient: Vector, y: Vector, violation: Vector, dx: Vector, dy: Vector): boolean {
    jacobian.transposeMultiplyAdd(-1, y, this.perVariable.affine(-1, gradient));
    return this.correction.solve(this.perVariable, this.perRow.affine(-1, violation), dx, dy);
  }

  /** dᵀGd, with the shift of the present factors. */
  curvature(d: Vector): number {
    const product = this.perVariable;
    this.hessian.multiply(d, product).addProduct(1, this.kkt.primalDiagonal, d).axpy(this.correction.shift, d);
    return product.dot(d);
  }
}
