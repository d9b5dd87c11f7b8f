import { BoundSet } from "../../../linalg/bounds/bound-set.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import type { FirstOrder } from "../../../parts/first-order.js";
import type { SlackForm } from "../../../parts/slack-form.js";

const EMPHASIS = 10;
const LARGEST_WEIGHT = 1e6;

/**
 * The inequalities c(x) ≤ 0 are the bounds of a slack form whose slacks always equal their rows. So those rows hold
 * exactly, what remains of the constraints is h, and the KKT systems need no layout of their own.
 */
export class WeightedBounds {
  readonly bounds: BoundSet;
  readonly core: number;
  /** Each inequality is this multiple of how far its bound is exceeded. */
  readonly weight: Vector;
  /** 1 for a bound on a variable, and 0 for one on a row. */
  private readonly onVariable: Vector;
  private readonly work: Vector;
  private readonly offset: Vector;
  private readonly noSlacks: Vector;

  constructor(readonly form: SlackForm) {
    const bounds = (this.bounds = new BoundSet(form.lower, form.upper));
    this.core = form.n - form.slacks;
    this.offset = bounds.slopes(form.upper, new Vector(bounds.count));
    this.offset.slice(0, bounds.lowers).gather(bounds.index.slice(0, bounds.lowers), form.lower);
    this.noSlacks = new Vector(form.slacks);
    this.weight = this.blank().fill(1);
    this.work = this.blank();
    const isVariable = new Vector(form.n);
    isVariable.slice(0, this.core).fill(1);
    this.onVariable = this.blank().gather(bounds.index, isVariable);
  }

  /** A vector with an entry for each inequality. */
  blank(): Vector {
    return new Vector(this.bounds.count);
  }

  /** out ← c(x) */
  values(x: Vector, out: Vector): Vector {
    return out.combine(-1, this.bounds.slopes(x, out), 1, this.offset).product(out, this.weight);
  }

  /** out ← ∇cᵀ·dx */
  slopes(dx: Vector, out: Vector): Vector {
    return this.bounds.slopes(dx, out).product(out, this.weight).scale(-1);
  }

  /** out += a·Σ vⱼ∇cⱼ, with the rows' inequalities acting on their slacks. */
  addGradients(a: number, v: Vector, out: Vector): Vector {
    return this.bounds.spread(-a, this.work.product(v, this.weight), out);
  }

  /** out += the diagonal of Σ vⱼ∇cⱼ∇cⱼᵀ, likewise. */
  addCurvature(v: Vector, out: Vector): Vector {
    return out.scatterAdd(this.bounds.index, 1, this.work.product(v, this.weight).product(this.work, this.weight));
  }

  /** Raises the weights of the variables' bounds if the values c exceed one, and gives the factors in `out`. */
  emphasizeBounds(c: Vector, out: Vector): Vector | undefined {
    if (!(out.product(c, this.onVariable).max() > 0) || this.weight.max() >= LARGEST_WEIGHT) return undefined;
    this.weight.product(this.weight, out.affine(EMPHASIS - 1, this.onVariable, 1));
    return out;
  }

  /** Clears the entries of the rows that are not equalities. */
  keepEqualities(rows: Vector): Vector {
    return rows.scatter(this.form.slackRows, this.noSlacks);
  }

  /** Moves into the slacks of x what their rows have left over. */
  absorb(rows: Vector, x: Vector): void {
    this.form.slacksOf(x).gather(this.form.slackRows, rows);
    this.keepEqualities(rows);
  }

  /** Sets the slacks of dx to the slopes of their rows, and out ← ∇hᵀ·dx. */
  linearize(at: FirstOrder, dx: Vector, out: Vector): Vector {
    this.form.slacksOf(dx).fill(0);
    this.absorb(at.jacobian.multiply(dx, out), dx);
    return out;
  }

  /** out ← ∇h·λ + ∇c·s, for λ in the equalities' entries of `rows`. The others receive their multipliers from s. */
  combineGradients(at: FirstOrder, rows: Vector, s: Vector, out: Vector): Vector {
    this.addGradients(1, s, out.fill(0));
    rows.scatter(this.form.slackRows, this.form.slacksOf(out));
    return at.jacobian.transposeMultiplyAdd(1, rows, out);
  }
}
