// §5: minimize ½xᵀQx + cᵀx subject to ‖x‖ ≤ Δ, as a program over one second-order cone (t, x) with the row t = Δ.
import { Cones } from "../../../linalg/cones/cones.js";
import type { Operator } from "../../../linalg/sparse/csc.js";
import { Control } from "../../../linalg/krylov/control.js";
import { leastEigenpair } from "../../../linalg/krylov/lanczos.js";
import { operatorOf } from "../../../linalg/krylov/map.js";
import { projectedCgSteps } from "../../../linalg/saddle/projected-cg.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import { scoped } from "../../../wasm/arena.js";
import { BarrierTrustRegion, TRUNCATION } from "./loop.js";

/** ϑ + √ϑ */
const CENTRAL_GAP = 2 + Math.SQRT2;
const ETA_GROWTH = 10;
/** An eigenvalue this small beside ‖Q‖ counts as zero. */
const ROUNDING = 1e-14;
/** The paper's η₀ = 1/Δ suits data of its own size. Here μ₀ is also kept within this factor of the first gap. */
const FIRST_MU = 1e3;

/** A ball problem with Q − shift·I for Q, and Δ = `size`. */
export class Ball extends BarrierTrustRegion {
  readonly x: Vector;
  /** The shifted objective and its gradient g at x, and the gap ⟨x, g⟩ + Δ‖g‖. */
  objective = 0;
  readonly gradient: Vector;
  gap = Infinity;
  /** Algorithm 5.2's s if that is negative, and a bound on its error. */
  shift = 0;
  shiftError = 0;
  private eigenvector: Vector | undefined;
  private readonly control = new Control();
  /** The unit vector along Ãᵀ, and the residual, step and direction of Algorithm 5.1. */
  private readonly vectors: Vector[];
  private watcher = () => true;
  private gapRule = true;

  constructor(
    private readonly Q: Operator,
    private readonly c: Vector,
    private readonly size: number,
  ) {
    const cones = new Cones([{ type: "second-order", size: c.length + 1 }]);
    super(
      cones,
      operatorOf((v, out) => this.multiply(v.slice(1), out.fill(0).slice(1))),
      0.5,
    );
    this.vectors = [0, 0, 0, 0].map(() => new Vector(cones.x.length));
    cones.moveTo(cones.x.affine(size / Math.SQRT2, cones.identity));
    this.x = cones.x.slice(1);
    this.gradient = c.clone();
  }

  /** Step 0 of Algorithm 5.2.  */
  convexify(tolerance: number): void {
    const v = (this.eigenvector = new Vector(this.c.length));
    const { value, residual, norm, converged } = leastEigenpair(this.Q, v, { tolerance, maxIterations: 20_000 });
    this.shift = value > -ROUNDING * norm ? 0 : value;
    this.shiftError = converged ? 0 : Math.max(0, residual - Math.max(0, value));
  }

  /** Algorithm 4.1, for as long as `continues` and it gets further. `gapRule` is §5's test for Step 1. */
  descend(continues: () => boolean, gapRule: boolean): void {
    [this.watcher, this.gapRule] = [continues, gapRule];
    this.moved();
    this.hessian.mu = this.mu = Math.min(Math.max(this.size, this.gap / FIRST_MU), FIRST_MU * this.gap || this.size);
    this.iterate();
  }

  protected isCentre(): boolean {
    const [row, r] = this.vectors;
    this.cones.scale(row.fill(0).load([1])).scale(1 / row.norm2());
    this.slope.fill(0).slice(1).copy(this.gradient);
    this.project(this.scaleSlope(), r);
    const length = Math.sqrt(this.project(this.slope, r));
    return this.gapRule ? this.gap <= CENTRAL_GAP * this.mu : length < 0.5 * this.mu;
  }

  protected continues(_: boolean, stepped: boolean): boolean {
    return (!stepped || this.watcher()) && this.gap > 0;
  }

  protected findStep(): Vector {
    const { hessian, control, radius } = this;
    const [, r, d, p] = this.vectors;
    control.reset().set({ target: 0, limit: 100 + 10 * d.length });
    const vectors = { r: r.scale(-1), x: d.fill(0), p };
    const outcome = scoped(() =>
      projectedCgSteps(hessian, this.project, vectors, control, { radius, relative: TRUNCATION }),
    );
    this.innerIterations += control.get("iterations") + Number(outcome === "boundary" || outcome === "indefinite");
    return d;
  }

  protected moved(): void {
    const { x, gradient, c } = this;
    const along = this.multiply(x, gradient).axpy(1, c).dot(x);
    this.objective = 0.5 * (along + c.dot(x));
    this.gap = along + this.size * gradient.norm2();
  }

  protected raiseEta(): void {
    this.hessian.mu = this.mu /= ETA_GROWTH;
  }

  /**
   * Step 2 of Algorithm 5.2, into `out`. An interior method never ends on the sphere, so with s < 0 it always moves
   * there, by the root that does not raise the objective.
   */
  finish(out: Vector): Vector {
    const { x, size: radius, eigenvector: v } = this;
    out.copy(x);
    if (v && this.shift < 0) {
      const along = x.dot(v);
      const length = x.norm2();
      const root = Math.sqrt(along ** 2 + Math.max(0, (radius - length) * (radius + length)));
      const slope = this.gradient.dot(v);
      // Where c is orthogonal to v, the shorter move disturbs x less.
      const forward = Math.abs(slope) > 1e-14 * this.c.norm2() ? slope < 0 : along >= 0;
      out.axpy((forward ? root : -root) - along, v);
    }
    return out.scale(Math.min(1, radius / out.norm2()));
  }

  private multiply(v: Vector, out: Vector): Vector {
    return this.Q.multiply(v, out).axpy(-this.shift, v);
  }

  /** (5.9). Returns the squared length. */
  private readonly project = (residual: Vector, out: Vector): number => {
    const [row] = this.vectors;
    return out.copy(residual.axpy(-row.dot(residual), row)).dot(out);
  };
}
