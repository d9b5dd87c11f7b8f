import { Csc, SymmetricCsc } from "../../linalg/sparse/csc.js";
import { equilibrate } from "../../linalg/sparse/equilibration.js";
import { Stacked } from "../../linalg/vectors/stacked.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { Qp } from "../../model/qp.js";
import type { Point, Reformulation } from "../monitor.js";

const RUIZ = { passes: 8, even: 5, largestFactor: { variables: 1e3, rows: 1e3 } };

/**
 * An equilibrated copy of a QP: x = scale.variables∘x̃, each row is multiplied by scale.rows, and the objective by
 * `cost`.
 */
export class ScaledQp implements Reformulation {
  readonly P: SymmetricCsc;
  readonly A: Csc;
  readonly q: Vector;
  readonly lower: Stacked;
  readonly upper: Stacked;
  readonly scale: Stacked;
  /** Turns the value of a variable or row here into its value in the original. */
  readonly unit: Stacked;
  cost = 1;
  private readonly recovered: Point;

  constructor(
    readonly original: Qp,
    private readonly equilibrate: boolean,
  ) {
    const { n, m, P, A } = original;
    this.P = new SymmetricCsc(P.pattern);
    this.A = new Csc(A.pattern);
    this.q = new Vector(n);
    this.lower = new Stacked(n, m);
    this.upper = new Stacked(n, m);
    this.scale = new Stacked(n, m);
    this.unit = new Stacked(n, m);
    this.recovered = { x: new Vector(n), y: new Vector(m) };
  }

  /** Reads the original's matrices, and chooses the scales. */
  loadMatrices(): void {
    const { P, A, q, scale, unit, original } = this;
    P.values.copy(original.P.values);
    A.values.copy(original.A.values);
    scale.all.fill(1);
    this.cost = 1;
    if (this.equilibrate) {
      equilibrate(P, A, scale, RUIZ);
      const curvature = P.raiseToColumnMaxima(q.fill(0)).sum() / Math.max(1, q.length);
      const size = Math.max(curvature, q.product(original.q, scale.variables).normInf());
      if (size > 0) this.cost = 1 / Math.min(Math.max(size, 1e-8), 1e8);
      P.values.scale(this.cost);
    }
    unit.variables.copy(scale.variables);
    unit.rows.reciprocal(1, scale.rows);
  }

  loadVectors(): void {
    const { original, lower, upper, unit } = this;
    this.q.product(original.q, this.scale.variables).scale(this.cost);
    lower.set(original.lower, original.constraintLower).all.quotient(lower.all, unit.all);
    upper.set(original.upper, original.constraintUpper).all.quotient(upper.all, unit.all);
  }

  /** Writes the original's start, and the multipliers of its warm start, in the scaled problem's terms. */
  loadWarmStart(x: Vector, multipliers: Stacked): void {
    const { start, warmStart } = this.original;
    x.quotient(start, this.unit.variables);
    if (warmStart) multipliers.set(warmStart.z, warmStart.y).variables.scale(-1);
    multipliers.all.product(multipliers.all, this.unit.all).scale(this.cost);
  }

  /** The scaled problem as a QP of its own, once it has been loaded. Its objective has no constant. */
  toQp(): Qp {
    const { P, q, A, lower, upper } = this;
    const { n, m, warmStart } = this.original;
    const [start, multipliers] = [new Vector(n), new Stacked(n, m)];
    this.loadWarmStart(start, multipliers);
    return {
      ...{ n, m, P, q, constant: 0, A, start },
      ...{ lower: lower.variables, upper: upper.variables, constraintLower: lower.rows, constraintUpper: upper.rows },
      warmStart: warmStart && { y: multipliers.rows, z: multipliers.variables.scale(-1) },
    };
  }

  recover({ x, y }: Point): Point {
    this.recovered.x.product(x, this.scale.variables);
    this.recovered.y.product(y, this.scale.rows).scale(1 / this.cost);
    return this.recovered;
  }

  recoverObjective(objective: number): number {
    return objective / this.cost + this.original.constant;
  }
}
