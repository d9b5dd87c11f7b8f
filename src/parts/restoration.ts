// Regains feasibility within the bounds, by regularized Gauss–Newton steps on ½‖r‖², r the excess of the constraints.
// Birgin, Bueno, Martini, Moreno, Senne and Siqueira (2024), Algorithm 4.1, extended to inequalities.
import { readNumbers } from "../arguments.js";
import { DenseMatrix } from "../linalg/dense/matrix.js";
import { Pattern } from "../linalg/sparse/pattern.js";
import { Vector } from "../linalg/vectors/vector.js";
import type { Nlp } from "../model/nlp.js";
import { poll } from "../wasm/host.js";
import { FirstOrder } from "./first-order.js";
import { backtrack } from "./line-search.js";
import type { Monitor } from "./monitor.js";
import { probeNearby } from "./seeded-probe.js";
import { excess, rowsAtStake, StepQp } from "./step-ranges.js";

/** A user's way back to feasibility. It gets a copy of x, and returns a point near it that is more feasible. */
export type RestoreFunction = (x: Float64Array) => ArrayLike<number>;

const MOST_STEPS = 1000;
/** The share of its predicted decrease that a step must achieve. */
const SUFFICIENT = 0.1;
/** A predicted decrease below this share of ½‖r‖² is rounding. */
const NEGLIGIBLE = 1e-15;

export class Restoration {
  /** r at the point last measured. Where no step reduces ‖r‖, it is the certificate of infeasibility. */
  private readonly residual: Vector;
  private readonly trial: FirstOrder;
  private readonly projection: StepQp;
  private readonly boxQp: StepQp;
  private readonly normal: DenseMatrix;
  private readonly rows: DenseMatrix;
  private readonly rowWork: Vector;
  private readonly work: Vector;
  private sigma = 0;

  constructor(
    private readonly nlp: Nlp,
    private readonly monitor?: Monitor,
  ) {
    const { n, m } = nlp;
    this.residual = new Vector(m);
    this.trial = new FirstOrder(nlp);
    this.projection = new StepQp(nlp.jacobianPattern);
    this.boxQp = new StepQp(Pattern.empty(0, n));
    this.normal = new DenseMatrix(n, n);
    this.rows = new DenseMatrix(m, n);
    this.rowWork = new Vector(m);
    this.work = new Vector(n);
  }

  /**
   * Moves `at`, which has its values and derivatives before and after, until `enough` holds. Returns false if that
   * fails: `at` is then as feasible as steps could make it.
   */
  restore(at: FirstOrder, enough: (residual: Vector) => boolean): boolean {
    this.sigma = 0;
    for (let steps = 0; !enough(excess(at, this.residual)); steps++) {
      if (steps === MOST_STEPS || !(this.newtonStep(at) || this.regularizedStep(at) || this.probe(at))) return false;
      poll();
    }
    return true;
  }

  /**
   * Moves `at` to the user's proposal, or as far towards it as `longest` allows in the given norm, if that is more
   * feasible. `at` needs no derivatives before, and has them after a move.
   */
  adopt(at: FirstOrder, propose: RestoreFunction, longest: number, norm: "norm2" | "normInf"): boolean {
    const { work } = this;
    const { frame, n, lower, upper } = this.nlp;
    const given = frame ? work.product(at.x, frame.unit).axpy(1, frame.origin) : at.x;
    work.load(readNumbers("options.restore()", propose(given.toArray()), { length: n }));
    if (frame) work.axpy(-1, frame.origin).quotient(work, frame.unit);
    const step = work.project(work, lower, upper).combine(1, work, -1, at.x);
    excess(at, this.residual);
    return this.take(at, step.scale(Math.min(1, longest / step[norm]())), 0);
  }

  /**
   * For when `restore` has failed. True if too little violation is left to speak of a conflict. Otherwise ends the run,
   * and the check decides whether the point proves infeasibility.
   */
  settleFor(at: FirstOrder): boolean {
    if (excess(at, this.residual).normInf() <= 1e-6) return true;
    this.monitor?.stop("conflict", "the violation cannot be reduced", { x: at.x, y: this.residual });
    return false;
  }

  /** Takes the step if ‖r‖² falls by more than `decrease`. */
  private take(at: FirstOrder, step: Vector, decrease: number): boolean {
    const { trial, residual, rowWork } = this;
    if (!trial.evaluateAlong(at.x, 1, step)) return false;
    if (!(residual.dot(residual) - excess(trial, rowWork).dot(rowWork) > decrease)) return false;
    if (!trial.differentiate()) return false;
    at.copy(trial);
    return true;
  }

  /** The limit of (32) as σ → 0, without squaring J: the shortest step onto the linearized constraints. */
  private newtonStep(at: FirstOrder): boolean {
    const { projection, residual } = this;
    if (!projection.findNewtonStep(at)) return false;
    const decrease = SUFFICIENT * residual.dot(residual);
    const search = { smallest: 0.01, shrink: 0.25 };
    return backtrack(search, (alpha) => this.take(at, this.work.affine(alpha, projection.x), alpha * decrease)) > 0;
  }

  /**
   * (32) for growing σ, over the equalities and the violated rows. Departure: the decrease asked for in (35) and the
   * growth of σ follow the model's own prediction, so that neither depends on the scale of the problem.
   */
  private regularizedStep(at: FirstOrder): boolean {
    const { nlp, boxQp, normal, rows, residual, rowWork, work } = this;
    const box = boxQp.ranges;
    const squares = residual.dot(residual);
    rows.load(at.jacobian).scale(rowsAtStake(at, 0, rowWork));
    const size = normal.symmetricProduct(rows, rows, "AtB").values.normInf();
    at.jacobian.transposeMultiply(residual, box.q);
    box.lower.combine(1, nlp.lower, -1, at.x);
    box.upper.combine(1, nlp.upper, -1, at.x);
    const step = boxQp.x;
    let added = 0;
    this.sigma = Math.max(this.sigma / 10, 1e-14 * size);
    while (this.sigma > 0 && this.sigma < Infinity) {
      normal.addDiagonal(this.sigma - added);
      added = this.sigma;
      if (boxQp.setHessian(normal) && boxQp.solve(box, true) === "solved") {
        const predicted = -2 * box.q.dot(step) - normal.multiply(step, work).dot(step);
        if (!(predicted > NEGLIGIBLE * squares)) return false;
        if (this.take(at, step, SUFFICIENT * predicted)) return true;
        this.sigma = Math.max(this.sigma, predicted / step.dot(step) / 4);
      }
      this.sigma *= 4;
    }
    return false;
  }

  private probe(at: FirstOrder): boolean {
    const { residual } = this;
    return probeNearby(at.x, this.work, (step) => this.take(at, step, 1e-10 * residual.dot(residual)), this.monitor);
  }
}
