import { Csc, SymmetricCsc } from "../../../linalg/sparse/csc.js";
import { padded, withUnitColumns, type Pattern } from "../../../linalg/sparse/pattern.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import type { Evaluations } from "../../../model/evaluations.js";
import type { ExactHessian } from "../../../model/nlp.js";
import type { SlackedNlp } from "../../../parts/slack-form.js";
import type { BarrierNlp } from "./barrier-problem.js";

export const RHO = 1000;

/**
 * The restoration problem (30) of Wächter and Biegler (2006), in the variables (x, p, n):
 * minimize ρ·Σ(p + n) + ½ζ·‖D(x − centre)‖² subject to c(x) − p + n = 0, the bounds on x, and p, n ≥ 0.
 */
export class ElasticForm implements BarrierNlp {
  readonly n: number;
  readonly m: number;
  readonly slacks: number;
  readonly start: Vector;
  readonly lower: Vector;
  readonly upper: Vector;
  readonly constraintLower: Vector;
  readonly constraintUpper: Vector;
  readonly objectiveDegree = 2;
  readonly linearRows: Uint8Array;
  readonly jacobianPattern: Pattern;
  readonly hessian: ExactHessian | undefined;
  readonly differenced: boolean;
  readonly evaluations: Evaluations;
  /** ζD², and 0 for p and n. */
  readonly hessianDiagonal: Vector;
  private readonly centre: Vector;
  private readonly work: Vector;

  constructor(private readonly inner: SlackedNlp) {
    const { m, hessian } = inner;
    const n = (this.n = inner.n + 2 * m);
    this.m = m;
    this.slacks = (inner.slacks ?? 0) + 2 * m;
    this.start = new Vector(n);
    this.lower = new Vector(n);
    this.upper = new Vector(n).fill(Infinity);
    this.x(this.lower).copy(inner.lower);
    this.x(this.upper).copy(inner.upper);
    this.constraintLower = this.constraintUpper = inner.constraintLower;
    this.linearRows = inner.linearRows;
    this.differenced = inner.differenced;
    this.evaluations = inner.evaluations;
    this.jacobianPattern = withUnitColumns(
      inner.jacobianPattern,
      new Int32Array(2 * m).map((_, k) => k % m),
    );
    this.hessianDiagonal = new Vector(n);
    this.centre = new Vector(inner.n);
    this.work = new Vector(inner.n);
    this.hessian = hessian && {
      pattern: () => padded(hessian.pattern(), n),
      evaluate: (v, _weight, y, out) =>
        hessian.evaluate(this.x(v), 0, y, new SymmetricCsc(hessian.pattern(), out.values)),
    };
  }

  x(v: Vector): Vector {
    return v.slice(0, this.inner.n);
  }

  positive(v: Vector): Vector {
    return v.slice(this.inner.n, this.inner.n + this.m);
  }

  negative(v: Vector): Vector {
    return v.slice(this.inner.n + this.m);
  }

  /** Sets the point to stay near, and the weight ζ of doing so. */
  anchor(centre: Vector, zeta: number): void {
    const size = this.work.absolute(this.centre.copy(centre)).clamp(1, Infinity);
    this.x(this.hessianDiagonal).reciprocal(zeta, size.product(size, size));
  }

  objective(v: Vector): number {
    const offset = this.work.combine(1, v, -1, this.centre);
    return RHO * v.slice(this.inner.n).sum() + 0.5 * offset.product(offset, offset).dot(this.hessianDiagonal);
  }

  constraints(v: Vector, out: Vector): void {
    this.inner.constraints(this.x(v), out);
    out.axpy(-1, this.positive(v)).axpy(1, this.negative(v));
  }

  gradient(v: Vector, out: Vector): void {
    this.x(out.fill(RHO)).product(this.hessianDiagonal, this.work.combine(1, v, -1, this.centre));
  }

  jacobian(v: Vector, out: Csc): void {
    const { jacobianPattern } = this.inner;
    const { entries } = jacobianPattern;
    this.inner.jacobian(this.x(v), new Csc(jacobianPattern, out.values.slice(0, entries)));
    out.values.slice(entries, entries + this.m).fill(-1);
    out.values.slice(entries + this.m).fill(1);
  }

  hessianProduct(v: Vector, weight: number, y: Vector, direction: Vector, out: Vector): void {
    this.inner.hessianProduct(this.x(v), 0, y, this.x(direction), this.x(out.fill(0)));
    out.addProduct(weight, this.hessianDiagonal, direction);
  }
}
