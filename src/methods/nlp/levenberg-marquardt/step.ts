// The step of the model ‖r + J·p‖² + pᵀSp within ‖D·p‖ ≤ Δ and the bounds.
import { freeVariables } from "../../../linalg/fit/free.js";
import type { NormalEquations } from "../../../linalg/fit/normal-equations.js";
import type { SymmetricCsc } from "../../../linalg/sparse/csc.js";
import { Vector } from "../../../linalg/vectors/vector.js";

/** A damped step's length may differ from the radius by this factor. */
const SLACK = 1.3;
const MOST_FACTORIZATIONS = 12;
/** How often variables that reach a bound are stopped there, and the others found again. */
const MOST_STOPS = 3;
/** The share of the way to a bound that a variable goes, unless it met that bound in the step before as well. */
const APPROACH = 0.9;

export class DampedStep {
  readonly p: Vector;
  /** D, which the caller sets. */
  readonly scale: Vector;
  /** 1 for the variables that the last factorization moves. */
  readonly free: Vector;
  lambda = 0;
  /** Whether the fall is lost in rounding, which the step must then not follow along directions that change nothing. */
  faint = false;
  /** The fall of ‖r‖² that the model predicts, and the one that it would with no bound in the way. */
  predicted = 0;
  promised = 0;
  private readonly damping: Vector;
  private readonly work: Vector;
  private readonly stopped: Vector;
  /** The side on which each variable has met a bound, in this step and in the last that was taken. */
  private met: Int8Array;
  private metBefore: Int8Array;
  private S: SymmetricCsc | undefined;
  private accuracy = 0;

  constructor(
    private readonly model: NormalEquations,
    private readonly lower: Vector,
    private readonly upper: Vector,
  ) {
    const blank = () => new Vector(lower.length);
    [this.p, this.scale, this.free] = [blank(), blank(), blank()];
    [this.damping, this.work, this.stopped] = [blank(), blank(), blank()];
    [this.met, this.metBefore] = [new Int8Array(lower.length), new Int8Array(lower.length)];
  }

  get meetsBound(): boolean {
    return this.met.some(Boolean);
  }

  /** ‖D·v‖ */
  length(v = this.p): number {
    return this.work.product(v, this.scale).norm2();
  }

  /** The largest slope of a free variable, in the units of D. */
  steepest(slope: Vector): number {
    return this.work.quotient(slope, this.scale).product(this.work, this.free).normInf();
  }

  /** `slope` is Jᵀr. Where S leaves the model without a minimum, it is left out. False if nothing can be factorized. */
  find(x: Vector, slope: Vector, radius: number, accuracy: number, S: SymmetricCsc | undefined): boolean {
    this.accuracy = accuracy;
    this.S = S;
    freeVariables(x, slope, this.lower, this.upper, this.free);
    if (!this.fitRadius(slope, radius)) return S !== undefined && this.find(x, slope, radius, accuracy, undefined);
    this.promised = -slope.dot(this.p);
    this.keepWithinBounds(x, slope);
    this.predicted = -2 * slope.dot(this.p) - this.curved(this.p, this.work).dot(this.p);
    return true;
  }

  /** Says that the last step has been taken. */
  taken(): void {
    [this.met, this.metBefore] = [this.metBefore, this.met];
  }

  /** Moré's safeguarded Newton iteration on 1/Δ − 1/‖D·p(λ)‖, from the last λ. */
  private fitRadius(slope: Vector, radius: number): boolean {
    const { p, work, scale, model, damping } = this;
    let [low, high] = [-1, work.quotient(slope, scale).product(work, this.free).norm2() / radius];
    this.lambda = Math.min(this.lambda, high);
    for (let trial = 1; ; trial++) {
      const { lambda } = this;
      if (!this.factor()) return false;
      model.solve(slope, p).scale(-1);
      const ratio = this.length() / radius;
      if (ratio <= SLACK && (lambda === 0 || ratio >= 1 / SLACK)) return true;
      if (trial === MOST_FACTORIZATIONS) return p.scale(1 / Math.max(1, ratio)).isFinite();
      if (ratio > 1) low = lambda;
      else high = lambda;
      damping
        .product(p, scale)
        .product(damping, scale)
        .scale(1 / (ratio * radius));
      const next = lambda + (ratio - 1) / model.solve(damping, work).dot(damping);
      if (next <= 0 && low < 0) this.lambda = 0;
      else if (next > Math.max(0, low) && (next < high || this.S)) this.lambda = next;
      else this.lambda = Math.max(1e-3 * high, Math.sqrt(Math.max(0, low) * high));
    }
  }

  private factor(): boolean {
    const { damping, scale, model } = this;
    damping.product(scale, scale).scale(this.lambda);
    if (this.faint) damping.addProduct(model.steadying, model.norms, model.norms);
    return model.factor(this.free, damping, this.accuracy, this.S);
  }

  /**
   * A curve often degenerates on a bound, as at a width or an amplitude of 0, so one long step does not put a variable
   * there.
   */
  private keepWithinBounds(x: Vector, slope: Vector): void {
    const { p, stopped, work, met, metBefore } = this;
    met.fill(0);
    stopped.fill(0);
    for (let round = 0; ; round++) {
      const [at, step, lower, upper, free] = [x.data, p.data, this.lower.data, this.upper.data, this.free.data];
      let stops = 0;
      for (let j = 0; j < at.length; j++) {
        const side = at[j] + step[j] < lower[j] ? -1 : at[j] + step[j] > upper[j] ? 1 : 0;
        if (side === 0 || met[j] !== 0) continue;
        // A step that is a little too long ends on the bound itself, whatever the rounding.
        const share = metBefore[j] === side ? 1 + 4 * Number.EPSILON : APPROACH;
        stopped.data[j] = step[j] = share * ((side < 0 ? lower[j] : upper[j]) - at[j]);
        met[j] = side;
        free[j] = 0;
        stops++;
      }
      if (stops === 0 || round === MOST_STOPS || !this.factor()) return;
      this.model.solve(this.curved(stopped, work).axpy(1, slope), p).combine(1, stopped, -1, p);
    }
  }

  /** out ← (JᵀJ + S)·v */
  private curved(v: Vector, out: Vector): Vector {
    this.model.multiply(v, out);
    return this.S?.multiplyAdd(1, v, out) ?? out;
  }
}
