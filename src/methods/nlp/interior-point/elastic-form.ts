import { Csc, SymmetricCsc } from "../../../linalg/sparse/csc.js";
import { padded, withUnitColumns, type Pattern } from "../../../linalg/sparse/pattern.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import type { ExactHessian } from "../../../model/nlp.js";
import { EqualityForm, type SlackedNlp } from "../../../parts/slack-form.js";
import type { BarrierNlp } from "./barrier-problem.js";

export const RHO = 1000;

/**
 * The restoration problem (30) of Wächter and Biegler (2006), in the variables (x, p, n):
 * minimize ρ·Σ(p + n) + ½ζ·‖D(x − centre)‖² subject to c(x) − p + n = 0, the bounds on x, and p, n ≥ 0.
 */
export class ElasticForm extends EqualityForm implements BarrierNlp {
  readonly objectiveDegree = 2;
  readonly linearRows = this.original.linearRows;
  readonly jacobianPattern: Pattern;
  readonly hessian: ExactHessian | undefined;
  /** ζD², and 0 for p and n. */
  readonly hessianDiagonal = new Vector(this.n);
  private readonly centre = new Vector(this.original.n);
  private readonly work = new Vector(this.original.n);

  constructor(original: SlackedNlp) {
    const { n, m, slacks = 0, hessian } = original;
    super(original, n + 2 * m, m, slacks + 2 * m);
    this.x(this.lower).copy(original.lower);
    this.x(this.upper.fill(Infinity)).copy(original.upper);
    const rows = new Int32Array(2 * m).map((_, k) => k % m);
    this.jacobianPattern = withUnitColumns(original.jacobianPattern, rows);
    this.hessian = hessian && {
      pattern: () => padded(hessian.pattern(), this.n),
      evaluate: (v, _weight, y, out) =>
        hessian.evaluate(this.x(v), 0, y, new SymmetricCsc(hessian.pattern(), out.values)),
    };
  }

  x(v: Vector): Vector {
    return v.slice(0, this.original.n);
  }

  positive(v: Vector): Vector {
    return v.slice(this.original.n, this.original.n + this.m);
  }

  negative(v: Vector): Vector {
    return v.slice(this.original.n + this.m);
  }

  /** Sets the point to stay near, and the weight ζ of doing so. */
  anchor(centre: Vector, zeta: number): void {
    const size = this.work.absolute(this.centre.copy(centre)).clamp(1, Infinity);
    this.x(this.hessianDiagonal).reciprocal(zeta, size.product(size, size));
  }

  objective(v: Vector): number {
    const offset = this.work.combine(1, v, -1, this.centre);
    return RHO * v.slice(this.original.n).sum() + 0.5 * offset.product(offset, offset).dot(this.hessianDiagonal);
  }

  constraints(v: Vector, out: Vector): void {
    this.original.constraints(this.x(v), out);
    out.axpy(-1, this.positive(v)).axpy(1, this.negative(v));
  }

  gradient(v: Vector, out: Vector): void {
    this.x(out.fill(RHO)).product(this.hessianDiagonal, this.work.combine(1, v, -1, this.centre));
  }

  jacobian(v: Vector, out: Csc): void {
    const { jacobianPattern } = this.original;
    const { entries } = jacobianPattern;
    this.original.jacobian(this.x(v), new Csc(jacobianPattern, out.values.slice(0, entries)));
    out.values.slice(entries, entries + this.m).fill(-1);
    out.values.slice(entries + this.m).fill(1);
  }

  hessianProduct(v: Vector, weight: number, y: Vector, direction: Vector, out: Vector): void {
    this.original.hessianProduct(this.x(v), 0, y, this.x(direction), this.x(out.fill(0)));
    out.addProduct(weight, this.hessianDiagonal, direction);
  }
}
