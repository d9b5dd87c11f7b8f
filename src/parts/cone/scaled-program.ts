import { Csc, SymmetricCsc, type Operator } from "../../linalg/sparse/csc.js";
import type { Cones } from "../../linalg/cones/cones.js";
import { operatorOf } from "../../linalg/krylov/map.js";
import { equilibrate } from "../../linalg/sparse/equilibration.js";
import { Stacked } from "../../linalg/vectors/stacked.js";
import { fillSeeded, type Vector } from "../../linalg/vectors/vector.js";
import type { ConeProgram } from "../../model/cone-program.js";
import type { Point, Reformulation } from "../monitor.js";

const BALANCE = { passes: 3, largestFactor: { variables: 100, rows: Infinity } };

/** A program with the rows and columns balanced, each cone as a whole, and an objective of about unit size. */
export class ScaledProgram implements ConeProgram, Reformulation {
  readonly Q: Operator | undefined;
  readonly c: Vector;
  readonly constant: number;
  readonly A: Csc;
  readonly b: Vector;
  readonly cones: Cones;
  readonly start: Vector;
  readonly startMultipliers: Vector | undefined;
  /** What one unit of the original objective and of each original row has become, and what x is multiplied by. */
  readonly weight: number = 1;
  private readonly rows: Vector;
  readonly columns: Vector;
  private readonly point: Point;
  private readonly terms: Point;

  /** Without `balance` all factors are 1. */
  constructor(program: ConeProgram, balance: boolean) {
    const { Q, cones } = program;
    const A = (this.A = new Csc(program.A.pattern, program.A.values.clone()));
    const stored = Q instanceof SymmetricCsc ? new SymmetricCsc(Q.pattern, Q.values.clone()) : undefined;
    const scale = new Stacked(A.columns, A.rows);
    equilibrate(stored, A, scale, { ...BALANCE, passes: balance ? BALANCE.passes : 0, tie: (v) => cones.level(v) });
    const [rows, columns] = [(this.rows = scale.rows), (this.columns = scale.variables)];
    [this.point, this.terms] = [0, 0].map(() => ({ x: columns.clone(), y: rows.clone() }));
    this.cones = cones;
    this.b = rows.clone().product(rows, program.b);
    const size = balance ? Math.max(1, this.b.norm2() / Math.sqrt(A.rows || 1)) : 1;
    for (const v of [rows, this.b]) v.scale(1 / size);
    this.c = columns.clone().product(columns.scale(size), program.c);
    this.start = columns.clone().quotient(program.start, columns);
    const work = columns.clone();
    this.Q =
      stored ??
      (Q && operatorOf((v, out) => Q.multiply(work.product(columns, v), out).product(out, columns).scale(this.weight)));
    const curvature = stored?.values.scale(size ** 2) ?? this.Q?.multiply(fillSeeded(this.terms.x), this.point.x);
    if (balance) this.weight = 1 / (Math.max(this.c.normInf(), curvature?.normInf() ?? 0) || 1);
    for (const v of [this.c, stored?.values]) v?.scale(this.weight);
    this.constant = this.weight * program.constant;
    this.startMultipliers =
      program.startMultipliers && rows.clone().quotient(program.startMultipliers, rows).scale(this.weight);
  }

  objective(x: Vector): number {
    return this.c.dot(x) + (this.Q ? 0.5 * this.Q.multiply(x, this.terms.x).dot(x) : 0) + this.constant;
  }

  /** The largest residual of a row at x, beside its terms. */
  violation(x: Vector): number {
    const { A, b, point, terms } = this;
    const sizes = A.raiseToRowMaxima(terms.y.absolute(b).larger(terms.y, this.rows), x);
    return sizes.quotient(A.multiplyAdd(-1, x, point.y.copy(b)), sizes).normInf();
  }

  /** The larger of the dual residual beside its terms, and the gap beside the objective. */
  stationarity(residual: Vector, y: Vector, gap: number, objective: number): number {
    const { A, c, cones, weight, point, terms } = this;
    const sizes = terms.x.absolute(c).larger(terms.x, point.x.affine(weight, this.columns));
    sizes.quotient(residual, cones.level(A.raiseToColumnMaxima(sizes, y)));
    return Math.max(sizes.normInf(), gap / Math.max(weight, Math.abs(objective)));
  }

  recover({ x, y }: Point): Point {
    this.point.x.product(x, this.columns);
    this.point.y.product(y, this.rows).scale(1 / this.weight);
    return this.point;
  }

  recoverObjective(objective: number): number {
    return objective / this.weight;
  }
}
