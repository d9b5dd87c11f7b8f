// The Newton equation H·s = −g, solved roughly by planar CG so that s is a direction of descent.
import { Control, type Outcome } from "../../../linalg/krylov/control.js";
import { PLANAR_THRESHOLD, PlanarCg, type PlanarSetup } from "../../../linalg/krylov/planar-cg.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import { choice, flag, numeric, type Settings } from "../../../settings.js";
import type { Descent } from "./descent.js";

export const innerSettings = {
  /**
   * "model" is the test (5.2) on the decrease of the quadratic model, and "residual" is ‖r‖ ≤ min(½, √‖g‖)·‖g‖.
   * "adaptive" is the first, with an α that shrinks while the model predicts f well.
   */
  truncation: choice("adaptive", "model", "residual"),
  /** α of (5.2), or its largest value. */
  truncationRatio: numeric(0.5, { above: 0, below: 1 }),
  /** The most inner iterations for one direction. The default is 2n + 20. */
  maxInnerIterations: numeric(undefined, { min: 1, integer: true }),
  /** A step is planar when the cosine of the angle between p and H·p is less than this in size. */
  planarThreshold: numeric(PLANAR_THRESHOLD, { min: 0, max: 1 }),
  /** Whether a step of steepest descent is tried where the Newton direction gives none. The papers have no such step. */
  steepestDescent: flag(true),
};

type InnerSettings = Settings<typeof innerSettings>;

/** A residual this far below the gradient is rounding error. */
const LEAST_FORCING = 1e-12;
/** The model was right if it gave the change in f to within this fraction. */
const AGREEMENT = 0.05;
const LEAST_RATIO = 1e-8;

/** The equation is scaled to a unit right-hand side, which keeps its squares in range. `s` is in that scale. */
export class InnerSolve {
  readonly s: Vector;
  readonly r: Vector;
  readonly control: Control;
  readonly planar: PlanarCg;
  readonly limit: number;
  private size = 1;
  /** α of (5.2) */
  private ratio: number;
  /** The change in f that the model expects of the last direction. */
  private predicted = NaN;

  constructor(
    private readonly descent: Descent,
    private readonly settings: InnerSettings,
    private readonly tolerance: number,
    outputs: Pick<PlanarSetup, "direction" | "basis">,
  ) {
    const n = descent.at.x.length;
    this.s = new Vector(n);
    this.r = new Vector(n);
    this.control = new Control({ factors: outputs.basis !== undefined });
    this.planar = new PlanarCg(n, { threshold: settings.planarThreshold, descent: true, ...outputs });
    this.ratio = settings.truncationRatio;
    this.limit = settings.maxInnerIterations ?? 2 * n + 20;
  }

  /** Turns to the equation at the current point. */
  start(): void {
    const { at, step, change } = this.descent;
    const { truncation, truncationRatio } = this.settings;
    if (truncation === "adaptive") {
      // A model that was right was not what held the last step back, so a closer solve pays.
      const confirmed = step === 1 && Math.abs(change / this.predicted - 1) <= AGREEMENT;
      this.ratio = confirmed ? Math.max(LEAST_RATIO, this.ratio / 4) : Math.min(truncationRatio, this.ratio * 2);
    }
    this.size = at.gradient.norm2();
    this.planar.reset();
    this.begin(this.r, this.s, this.control);
  }

  /** Sets up an iteration from s = 0 on the given vectors. */
  begin(r: Vector, s: Vector, control: Control): void {
    const byResidual = this.settings.truncation === "residual";
    const sufficient = Math.min(1e-3, (0.1 * this.tolerance) / this.size);
    const target = Math.max(LEAST_FORCING, sufficient, byResidual ? Math.min(0.5, Math.sqrt(this.size)) : 0);
    r.affine(-1 / this.size, this.descent.at.gradient);
    s.fill(0);
    control.reset().set({ target, truncation: byResidual ? 0 : this.ratio });
  }

  /** Goes on with planar CG until `limit` steps in all. */
  advance(limit = this.limit): Outcome {
    const { planar, descent, s } = this;
    const outcome = planar.run(descent.hessian, this.r, s, this.control.set({ limit }));
    // The model falls for ever along a direction with no curvature. It gets the size of x, and the search does the
    // rest.
    if (outcome === "singular")
      s.axpy(Math.max(1, descent.at.x.normInf()) / (this.size * planar.p.normInf()), planar.p);
    return outcome;
  }

  /** Brings a solution of the scaled equation to the scale of x. */
  finish(s = this.s, control = this.control): Vector {
    this.predicted = control.get("model") * this.size ** 2;
    return s.scale(this.size);
  }
}
