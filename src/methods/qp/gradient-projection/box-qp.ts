// Nocedal and Wright, Numerical Optimization, 2nd ed., Algorithm 16.5, for any symmetric G.
import { usableDiagonal } from "../../../linalg/krylov/preconditioners.js";
import { Box } from "../../../linalg/qp/box.js";
import type { Csc } from "../../../linalg/sparse/csc.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import { Headway } from "../../../parts/headway.js";
import { poll } from "../../../wasm/host.js";

/** Minimize ½xᵀGx + qᵀx subject to lower ≤ x ≤ upper. G has both triangles. */
interface BoxQp {
  readonly G: Csc;
  readonly q: Vector;
  readonly lower: Vector;
  readonly upper: Vector;
}

/** Whether conjugate gradients ignore the bounds and project back, or stop at the first. */
export type Subspace = "project" | "stop";

/** CG ends once its residual has fallen by this factor: a little while the active set changes, a lot once it rests. */
const REDUCTION = { changing: 0.1, resting: 1e-3 };
/** Curvature under this share of G's diagonal, and a slope under this share of the gradient's terms, count as zero. */
const FLAT = 1e-12;
const LEVEL = 1e-10;
/** What an iteration costs apart from its conjugate gradients, in products with G. */
const PRODUCTS_PER_ITERATION = 6;
const HALVINGS = 10;
/** Iterations in a row that lower neither the objective nor the error. */
const PATIENCE = 10;

export class GradientProjection {
  readonly x: Vector;
  readonly gradient: Vector;
  /** The last direction. After "unbounded", a ray from x. */
  readonly direction: Vector;
  objective = NaN;
  /** The largest entry of the projected gradient. */
  error = NaN;
  private readonly box: Box;
  /** The inverse of |diag G|, and the same with zeros for the variables on a bound. */
  private readonly preconditioner: Vector;
  private readonly free: Vector;
  private readonly residual: Vector;
  private readonly product: Vector;
  private readonly move: Vector;
  private readonly trial: Vector;

  constructor(
    private readonly qp: BoxQp,
    start: Vector,
    private readonly subspace: Subspace,
    /** How many products with G the method may take before it gives up. */
    private budget = Infinity,
  ) {
    const vectors = Array.from({ length: 9 }, () => new Vector(start.length));
    [this.x, this.gradient, this.direction, this.preconditioner, this.free] = vectors;
    [this.residual, this.product, this.move, this.trial] = vectors.slice(5);
    this.box = new Box(qp.lower, qp.upper);
    this.x.project(start, qp.lower, qp.upper);
    this.preconditioner.reciprocal(1, usableDiagonal(qp.G, true));
  }

  /** Iterates while `continues` allows. */
  iterate(continues: () => boolean): "stopped" | "unbounded" | "stalled" {
    const { qp, x, gradient, direction, box } = this;
    const headway = new Headway({ error: 1, patience: PATIENCE });
    for (this.measure(); continues(); this.measure()) {
      this.budget -= PRODUCTS_PER_ITERATION;
      if (headway.stalls(this.error, this.objective) || this.budget < 0) return "stalled";
      const endless = box.search(qp.G, gradient, direction.affine(-1, gradient), x) === Infinity; // (16.72)
      this.updateGradient();
      if ((endless && this.descendsForEver()) || !this.minimizeOnFace()) return "unbounded"; // (16.74)
    }
    return "stopped";
  }

  private updateGradient(): Vector {
    return this.qp.G.transposeMultiplyAdd(1, this.x, this.gradient.copy(this.qp.q));
  }

  private measure(): void {
    const { qp, x, trial, move } = this;
    const gradient = this.updateGradient();
    this.objective = 0.5 * (gradient.dot(x) + qp.q.dot(x));
    trial.smaller(gradient, move.combine(1, x, -1, qp.lower));
    this.error = trial.larger(trial, move.combine(1, x, -1, qp.upper)).normInf();
  }

  /** Conjugate gradients on the free variables, from the Cauchy point. False if they find a ray of endless descent. */
  private minimizeOnFace(): boolean {
    const { qp, x, box, free, residual, direction, product, move, trial } = this;
    const resting = box.maskToFree(x, this.preconditioner, trial).equals(free);
    free.copy(trial);
    residual.affine(-1, this.gradient);
    let squares = direction.product(free, residual).dot(residual);
    let length = squares; // of the direction, in the preconditioner's norm
    const enough = squares * (resting ? REDUCTION.resting : REDUCTION.changing) ** 2;
    move.fill(0);
    for (let left = 2 * x.length + 10; squares > enough && left > 0 && this.budget-- > 0; left--) {
      const curvature = qp.G.transposeMultiply(direction, product).dot(direction);
      if (!(curvature > FLAT * length)) return this.followFlatDirection();
      const alpha = squares / curvature;
      if (this.subspace === "stop" && box.longestStep(trial.combine(1, x, 1, move), direction) < alpha) {
        return this.followFlatDirection();
      }
      move.axpy(alpha, direction);
      const before = squares;
      squares = trial.product(free, residual.axpy(-alpha, product)).dot(residual);
      direction.combine(1, trial, squares / before, direction);
      length = squares + (squares / before) ** 2 * length;
      poll();
    }
    this.projectBack();
    return true;
  }

  /** Takes the move so far, and then goes along `direction` as far as it descends: to the first bound at least. */
  private followFlatDirection(): boolean {
    const { qp, x, box, direction } = this;
    if (box.longestStep(x, direction) === Infinity && this.descendsForEver()) return false;
    this.projectBack();
    const gradient = this.updateGradient();
    if (!this.descendsForEver() && this.subspace === "project") return true;
    const reach = this.subspace === "stop" ? box.longestStep(x, direction) : Infinity;
    if (reach === Infinity) return box.search(qp.G, gradient, direction, x) < Infinity || !this.descendsForEver();
    x.project(x.axpy(reach * (1 + 1e-14), direction), qp.lower, qp.upper);
    return true;
  }

  /** Whether q falls without limit along `direction`, bounds aside, by more than rounding can account for. */
  private descendsForEver(): boolean {
    const { qp, x, direction, product } = this;
    const flat = FLAT * product.quotient(direction, this.preconditioner).dot(direction);
    const curvature = qp.G.transposeMultiply(direction, product).dot(direction);
    const terms = Math.max(qp.q.normInf(), qp.G.values.normInf() * x.normInf());
    const slope = this.updateGradient().dot(direction);
    return curvature < -flat || (curvature <= flat && slope < -LEVEL * terms * direction.normInf());
  }

  /** Projects x + move on the box, and shortens the move until that lowers q. If it never does, x stays. */
  private projectBack(): void {
    const { qp, x, move, trial, residual: change, product } = this;
    for (let halvings = 0; halvings <= HALVINGS; halvings++) {
      trial.project(trial.combine(1, x, 0.5 ** halvings, move), qp.lower, qp.upper);
      const slope = change.combine(1, trial, -1, x).dot(this.gradient);
      if (slope + 0.5 * qp.G.transposeMultiply(change, product).dot(change) <= Math.min(0.01 * slope, 0)) {
        x.copy(trial);
        return;
      }
    }
  }
}
