// f = ‖r‖² + constant, with its Gauss–Newton model. A loss is folded into r, so nothing above this knows of one.
import { DenseMatrix } from "../../linalg/dense/matrix.js";
import { applyLoss, type Loss } from "../../linalg/fit/loss.js";
import { normalEquations, type NormalEquations } from "../../linalg/fit/normal-equations.js";
import { Csc } from "../../linalg/sparse/csc.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { Evaluations } from "../../model/evaluations.js";
import type { ResidualFunctions } from "../../model/fit/residuals.js";

/** The relative error of exact derivatives, and of what QR makes of them. */
const EXACT = 1e-15;
/** How many times its error a column must stand out from the others. */
const DISTINCT = 30;

/** The residuals at a point, before and after the loss. */
class Sample {
  readonly x: Vector;
  readonly raw: Vector;
  readonly r: Vector;
  /** dr/draw, if there is a loss. */
  readonly slopes: Vector | undefined;
  sum = NaN;
  known = false;

  constructor(n: number, m: number, robust: boolean) {
    this.x = new Vector(n);
    this.raw = new Vector(m);
    this.r = robust ? new Vector(m) : this.raw;
    this.slopes = robust ? new Vector(m) : undefined;
  }

  isAt(x: Vector): boolean {
    return this.known && this.x.equals(x);
  }
}

export class SumOfSquares {
  readonly count: number;
  /** The Jacobian, and Jᵀr, which is half the gradient, at the point of `base`. */
  readonly J: Csc;
  readonly slope: Vector;
  readonly equations: NormalEquations;
  /** The residuals where the Jacobian was last taken, and where they were last asked for apart from that. */
  base: Sample;
  private other: Sample;
  /** J, in the form that is quickest to multiply by. */
  readonly operator: Csc | DenseMatrix;
  private readonly ones: Vector;
  private differentiated = false;
  /** The point whose Jacobian `equations` holds. */
  private readonly modelAt: Vector;
  private modelled = false;

  constructor(
    readonly functions: ResidualFunctions,
    readonly evaluations: Evaluations,
    readonly loss?: Loss,
    readonly constant = 0,
  ) {
    const { pattern } = functions;
    const { rows: m, columns: n } = pattern;
    this.count = m;
    this.J = new Csc(pattern);
    this.operator = pattern.entries === m * n ? new DenseMatrix(m, n, this.J.values) : this.J;
    this.slope = new Vector(n);
    this.ones = new Vector(n).fill(1);
    this.modelAt = new Vector(n);
    this.equations = normalEquations(pattern);
    [this.base, this.other] = [new Sample(n, m, !!loss), new Sample(n, m, !!loss)];
  }

  /** The relative error of the residuals' terms. */
  get noise(): number {
    return this.functions.differences?.noise ?? Number.EPSILON;
  }

  /** A column that has no more than this share of its length outside the span of others depends on them. */
  get accuracy(): number {
    return DISTINCT * (this.functions.differences?.accuracy ?? EXACT);
  }

  /** Good until the next call. It leaves the Jacobian as it is. */
  sample(x: Vector): Sample {
    const { base, other, loss } = this;
    if (base.isAt(x)) return base;
    if (other.isAt(x)) return other;
    other.known = false;
    this.functions.values(other.x.copy(x), other.raw);
    if (loss && other.slopes) applyLoss(loss, other.raw, other.r, other.slopes);
    other.sum = other.r.dot(other.r);
    other.known = true;
    return other;
  }

  /** Takes the Jacobian at x, and tells whether all is finite. One that is `rough` stays so until `refine`. */
  differentiate(x: Vector, rough = false): boolean {
    if (!(this.differentiated && this.base.isAt(x))) {
      if (this.sample(x) !== this.base) [this.base, this.other] = [this.other, this.base];
      this.differentiated = false;
      this.evaluations.gradient++;
      if (Number.isFinite(this.base.sum)) this.functions.jacobian(x, this.base.raw, this.J, rough);
      else this.J.values.fill(NaN);
      this.finish();
    }
    return this.slope.isFinite();
  }

  /** Makes finite differences at x as good as they get, and tells whether that has changed them. */
  refine(x: Vector): boolean {
    const { differences } = this.functions;
    if (!differences || !this.differentiate(x)) return false;
    const { raw, slopes } = this.base;
    this.differentiated = false;
    if (slopes) this.J.scale(this.other.raw.reciprocal(1, slopes), this.ones);
    this.other.known &&= !slopes;
    const changed = differences.refine(x.toArray(), raw, this.J);
    this.modelled &&= !changed;
    this.finish();
    return changed;
  }

  /** The Gauss–Newton model at x, which outlasts Jacobians taken elsewhere. */
  model(x: Vector): NormalEquations {
    if (this.modelled && this.modelAt.equals(x)) return this.equations;
    this.modelled = false;
    this.differentiate(x);
    this.equations.load(this.J);
    this.modelAt.copy(x);
    this.modelled = true;
    return this.equations;
  }

  /** The model at x with these weights on the rows of the Jacobian. */
  reweighted(x: Vector, weights: Vector): NormalEquations {
    this.differentiate(x);
    this.differentiated = this.modelled = false;
    this.equations.load(this.J.scale(weights, this.ones));
    return this.equations;
  }

  private finish(): void {
    const { r, slopes } = this.base;
    if (slopes) this.J.scale(slopes, this.ones);
    this.operator.transposeMultiply(r, this.slope);
    this.differentiated = true;
  }
}
