import { Csc } from "../linalg/sparse/csc.js";
import { Vector } from "../linalg/vectors/vector.js";
import type { Nlp, Shortcuts } from "../model/nlp.js";

/** A point with the functions and first derivatives there. Set `x`, then `evaluate`, then `differentiate`. */
export class FirstOrder {
  readonly x: Vector;
  objective = NaN;
  readonly constraints: Vector;
  readonly gradient: Vector;
  readonly jacobian: Csc;

  /** `x` begins as the problem's start. */
  constructor(readonly nlp: Nlp) {
    this.x = nlp.start.clone();
    this.constraints = new Vector(nlp.m);
    this.gradient = new Vector(nlp.n);
    this.jacobian = new Csc(nlp.jacobianPattern);
  }

  /** Computes f and c, and tells whether they are finite. */
  evaluate(): boolean {
    this.objective = this.nlp.objective(this.x);
    if (this.nlp.m > 0) this.nlp.constraints(this.x, this.constraints);
    return Number.isFinite(this.objective) && this.constraints.isFinite();
  }

  /** Computes ∇f and J, and tells whether they are finite. */
  differentiate(shortcuts?: Shortcuts): boolean {
    this.nlp.gradient(this.x, this.gradient, shortcuts);
    if (this.nlp.m > 0) this.nlp.jacobian(this.x, this.jacobian, shortcuts);
    return this.gradient.isFinite() && this.jacobian.values.isFinite();
  }

  /**
   * Evaluates and differentiates at the point within the bounds that is nearest to x, or if that fails, as at log 0,
   * a little inside them.
   */
  begin(shortcuts?: Shortcuts): boolean {
    const { lower, upper } = this.nlp;
    this.x.project(this.x, lower, upper);
    if (this.evaluate() && this.differentiate(shortcuts)) return true;
    this.x.pushInside(lower, upper, 1e-2);
    return this.evaluate() && this.differentiate(shortcuts);
  }

  /** Evaluates at x + α·step, kept within the bounds against rounding. */
  evaluateAlong(x: Vector, alpha: number, step: Vector): boolean {
    this.x.combine(1, x, alpha, step).project(this.x, this.nlp.lower, this.nlp.upper);
    return this.evaluate();
  }

  /** out ← weight·∇f + Jᵀy */
  lagrangianGradient(y: Vector, out: Vector, weight = 1): Vector {
    return this.jacobian.transposeMultiplyAdd(1, y, out.affine(weight, this.gradient));
  }

  copy(other: FirstOrder): this {
    this.x.copy(other.x);
    this.objective = other.objective;
    this.constraints.copy(other.constraints);
    this.gradient.copy(other.gradient);
    this.jacobian.values.copy(other.jacobian.values);
    return this;
  }
}
