import { ActiveBounds } from "../../../linalg/bounds/active-bounds.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import type { Nlp } from "../../../model/nlp.js";
import { FirstOrder } from "../../../parts/first-order.js";
import { longestStep } from "../../../parts/line-search.js";
import { wolfeSearch, type LinePoint } from "../../../parts/wolfe-search.js";
import { FaceProjection } from "./face-projection.js";

/** f + λᵀh + p‖h − shift‖², to be minimized over Ω. */
interface PenalizedLagrangian {
  readonly lambda: Vector;
  readonly penalty: number;
  readonly shift: Vector;
}

/** A projected gradient below this share of the gradient is rounding. */
const NEGLIGIBLE = 1e-15;

/** The active-set, projected, preconditioned nonlinear conjugate gradient method of Section 9. */
export class ConjugateGradients {
  private readonly bounds: ActiveBounds;
  private readonly projector: FaceProjection;
  private readonly trial: FirstOrder;
  private readonly perVariable: Record<"g" | "Hg" | "lastHg" | "residual" | "d", Vector>;
  private readonly perRow: [Vector, Vector];
  /** The last step that no bound cut short: the first guess at the next. */
  private lastStep = 1;

  /** `soft` marks the rows of h. */
  constructor(
    private readonly nlp: Nlp,
    private readonly soft: Vector,
    private readonly rules: { readonly conjugation: "fletcher-reeves" | "polak-ribiere"; readonly flatness: number },
  ) {
    const [g, Hg, lastHg, residual, d] = Array.from({ length: 5 }, () => new Vector(nlp.n));
    this.bounds = new ActiveBounds(nlp.lower, nlp.upper);
    this.projector = new FaceProjection(this.bounds, nlp.m);
    this.trial = new FirstOrder(nlp);
    this.perVariable = { g, Hg, lastHg, residual, d };
    this.perRow = [new Vector(nlp.m), new Vector(nlp.m)];
  }

  /**
   * Moves `at` by as many iterations as its face has dimensions, counted anew when the face changes. The rows of h
   * enter the projector with `softness`: 0 keeps their linearization, 1/p preconditions, and ∞ ignores them.
   * Returns whether it moved.
   */
  minimize(at: FirstOrder, model: PenalizedLagrangian, softness: number): boolean {
    const { nlp, bounds, projector } = this;
    const { g, Hg, lastHg, residual, d } = this.perVariable;
    const heldRows = softness === 0 ? nlp.m : nlp.m - this.soft.sum();
    bounds.holdAt(at.x);
    projector.build(at.jacobian, this.soft, softness);
    let moved = false;
    let onFace = 0;
    let lastProduct = NaN;
    for (let left = 10 + 5 * nlp.n; left > 0 && onFace < Math.max(1, bounds.free.sum() - heldRows); left--) {
      const value = this.evaluate(at, model);
      projector.apply(g, Hg, residual);
      const noise = NEGLIGIBLE * g.norm2();
      const length = Hg.norm2();
      const leaving = bounds.mostPulled(residual, Math.max(length, 100 * noise)); // Rosen's rule
      if (leaving >= 0) {
        projector.change(leaving, 0);
        onFace = 0;
        continue;
      }
      const product = g.dot(Hg);
      if (!(length > noise && product > 0)) break;
      const beta =
        onFace === 0 ? 0 : (product - (this.rules.conjugation === "polak-ribiere" ? g.dot(lastHg) : 0)) / lastProduct;
      if (!(beta > 0 && g.dot(d.combine(-1, Hg, beta, d)) < 0)) d.affine(-1, Hg); // (27)
      lastHg.copy(Hg);
      lastProduct = product;

      const blocking = bounds.blocking(at.x, d);
      const step = blocking?.step === 0 ? 0 : this.search(at, model, { value, slope: g.dot(d) }, blocking);
      moved ||= step > 0;
      onFace++;
      if (step === blocking?.step) {
        projector.change(blocking.variable, blocking.side);
        onFace = 0;
      } else if (step > 0) this.lastStep = step;
      else break;
    }
    return moved;
  }

  /** The value at a point, leaving the gradient in g. */
  private evaluate(at: FirstOrder, { lambda, penalty, shift }: PenalizedLagrangian): number {
    const [h, y] = this.perRow;
    h.combine(1, at.constraints, -1, shift).product(h, this.soft);
    at.lagrangianGradient(y.combine(1, lambda, 2 * penalty, h), this.perVariable.g);
    return at.objective + lambda.dot(at.constraints) + penalty * h.dot(h);
  }

  /** Moves `at` along d, at most to the blocking bound, and returns the step. */
  private search(
    at: FirstOrder,
    model: PenalizedLagrangian,
    start: LinePoint,
    blocking: ReturnType<ActiveBounds["blocking"]>,
  ): number {
    const { nlp, trial } = this;
    const { g, d } = this.perVariable;
    const { flatness } = this.rules;
    const longest = Math.min(blocking?.step ?? Infinity, longestStep(at.x, d));
    const step = wolfeSearch(start, { first: this.lastStep, longest, flatness }, (step) => {
      trial.x.combine(1, at.x, step, d).project(trial.x, nlp.lower, nlp.upper);
      if (step === blocking?.step) trial.x.data[blocking.variable] = blocking.bound;
      if (!trial.evaluate() || !trial.differentiate()) return { value: NaN, slope: NaN };
      return { value: this.evaluate(trial, model), slope: g.dot(d) };
    });
    if (step > 0) at.copy(trial);
    return step;
  }
}
