import { Stacked } from "../../../linalg/vectors/stacked.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import type { Iterate } from "../../monitor.js";
import type { ScaledQp } from "../scaled-qp.js";
import type { SignedBounds } from "../signed-bounds.js";

/** A point, or a step from one: x and y, and the slacks and multipliers of the inequalities (the book's y and λ). */
export class PrimalDual {
  readonly xy: Stacked;
  readonly s: Vector;
  readonly lambda: Vector;

  constructor(n: number, m: number, inequalities: number) {
    this.xy = new Stacked(n, m);
    this.s = new Vector(inequalities);
    this.lambda = new Vector(inequalities);
  }
}

/** The iterate of the interior-point method, with its residuals (16.59) as of the last `measure`. */
export class State extends PrimalDual implements Iterate {
  readonly x = this.xy.variables;
  readonly y = this.xy.rows;
  readonly inequalities: SignedBounds;
  /** The gradient of the Lagrangian, and the residuals of the equality rows. */
  readonly residual: Stacked;
  /** sign·v − level − s */
  readonly slackResidual: Vector;
  /** (x, Ax) */
  readonly values: Stacked;
  /** The constraints' part of the Lagrangian's gradient. */
  readonly force: Vector;
  objective = NaN;
  violation = NaN;
  stationarity = NaN;
  step: number | undefined;
  /** μ of (16.56) */
  barrier = 0;
  /** The largest residuals, and what they are small against, in the scaled problem. */
  primalError = NaN;
  dualError = NaN;
  primalSize = NaN;
  dualSize = NaN;
  /** The duality gap, relative to the objective. */
  gap = NaN;
  /** n entries for anyone to overwrite. */
  readonly scratch: Vector;
  private readonly work: Stacked;
  private readonly slackUnit: Vector;
  private readonly perSlack: Vector;

  constructor(
    readonly qp: ScaledQp,
    inequalities: SignedBounds,
  ) {
    const { n, m } = qp.original;
    const { count, index } = inequalities;
    super(n, m, count);
    this.inequalities = inequalities;
    this.residual = new Stacked(n, m);
    this.values = new Stacked(n, m);
    this.work = new Stacked(n, m);
    this.force = new Vector(n);
    this.scratch = new Vector(n);
    this.slackResidual = new Vector(count);
    this.perSlack = new Vector(count);
    this.slackUnit = new Vector(count).gather(index, qp.unit.all);
  }

  newStep(): PrimalDual {
    return new PrimalDual(this.x.length, this.y.length, this.s.length);
  }

  /** (16.64). Only the equality rows' entries of y move; `measure` derives the others from λ. */
  advance(step: PrimalDual, primal: number, dual: number): void {
    this.x.axpy(primal, step.xy.variables);
    this.s.axpy(primal, step.s);
    this.y.axpy(dual, step.xy.rows);
    this.lambda.axpy(dual, step.lambda);
    this.step = Math.min(primal, dual);
  }

  /** Puts the fixed variables in place, and computes `values`. */
  evaluateRows(): Stacked {
    const { x, values, inequalities } = this;
    x.product(x, inequalities.movable).axpy(1, inequalities.target.variables);
    values.variables.copy(x);
    this.qp.A.multiply(x, values.rows);
    return values;
  }

  measure(): this {
    const { qp, x, y, s, lambda, inequalities, residual, slackResidual, force, work } = this;
    const { equality, target, movable, level } = inequalities;
    const values = this.evaluateRows();
    residual.rows.product(values.rows, equality.rows).axpy(-1, target.rows);
    inequalities.pick(values, slackResidual).axpy(-1, level).axpy(-1, s);

    inequalities.spread(lambda, work);
    y.product(y, equality.rows).axpy(1, work.rows);
    qp.A.transposeMultiplyAdd(1, y, force.copy(work.variables));
    const gradient = qp.P.multiplyAdd(1, x, work.variables.copy(qp.q));
    this.objective = 0.5 * (gradient.dot(x) + qp.q.dot(x));
    residual.variables.combine(1, gradient, 1, force).product(residual.variables, movable);

    const complementarity = s.dot(lambda);
    this.barrier = complementarity / Math.max(1, s.length);
    this.primalError = Math.max(residual.rows.normInf(), slackResidual.normInf());
    this.dualError = residual.variables.normInf();
    this.primalSize = values.all.normInf();
    this.dualSize = Math.max(gradient.normInf(), qp.q.normInf(), y.normInf());

    const infeasibility = Math.abs(lambda.dot(slackResidual) - y.dot(residual.rows));
    const size = Math.max(
      qp.cost * Math.max(1, Math.abs(qp.recoverObjective(this.objective))),
      1e-4 * Math.abs(this.objective),
    );
    this.gap = Math.max(complementarity, infeasibility, Math.abs(x.dot(residual.variables))) / size;
    this.measureUnscaled();
    return this;
  }

  /** The errors in the original's units, each relative to the largest of its kind. */
  private measureUnscaled(): void {
    const { qp, residual, work } = this;
    const { unit } = qp;
    const rowError = work.rows.product(residual.rows, unit.rows).normInf();
    const slackError = this.perSlack.product(this.slackResidual, this.slackUnit).normInf();
    const primalSize = Math.max(1, work.all.product(this.values.all, unit.all).normInf());
    this.violation = Math.max(rowError, slackError) / primalSize;
    const dualError = work.variables.quotient(residual.variables, unit.variables).normInf();
    this.stationarity = Math.max(
      dualError / Math.max(qp.cost, (this.dualSize * dualError) / (this.dualError || 1)),
      this.gap,
    );
  }
}
