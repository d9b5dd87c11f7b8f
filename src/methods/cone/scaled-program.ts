import { Csc, SymmetricCsc, type Operator } from "../../linalg/sparse/csc.js";
import type { Cones } from "../../linalg/cones/cones.js";
import { operatorOf } from "../../linalg/krylov/map.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { ConeProgram } from "../../model/cone-program.js";
import type { Point, Reformulation } from "../../parts/monitor.js";

const ROUNDS = 3;
const WIDEST = 1e6;

/** Turns the largest entries of rows or columns into the factors that bring them halfway to 1. */
function halfway(maxima: Vector): Vector {
  const { data } = maxima;
  for (let i = 0; i < data.length; i++) data[i] = 1 / Math.sqrt(data[i] || 1);
  return maxima;
}

/** A program with the rows and columns of A balanced, each cone as a whole, and an objective of about unit size. */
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
  readonly rows: Vector;
  readonly columns: Vector;
  private readonly point: Point;

  /** Without `balance` all factors are 1. */
  constructor(program: ConeProgram, balance: boolean) {
    const { Q, cones } = program;
    const A = (this.A = new Csc(program.A.pattern, program.A.values.clone()));
    const rows = (this.rows = new Vector(A.rows).fill(1));
    const columns = (this.columns = new Vector(A.columns).fill(1));
    const { x, y } = (this.point = { x: columns.clone(), y: rows.clone() });
    for (let round = 0; balance && round < ROUNDS; round++) {
      halfway(A.raiseToRowMaxima(y.fill(0)));
      halfway(cones.level(A.raiseToColumnMaxima(x.fill(0)))).clamp(WIDEST ** (-1 / ROUNDS), WIDEST ** (1 / ROUNDS));
      A.scale(y, x);
      rows.product(rows, y);
      columns.product(columns, x);
    }
    this.cones = cones;
    this.b = rows.clone().product(rows, program.b);
    if (balance) {
      const size = Math.max(1, this.b.norm2() / Math.sqrt(A.rows || 1));
      columns.scale(size);
      rows.scale(1 / size);
      this.b.scale(1 / size);
    }
    this.c = columns.clone().product(columns, program.c);
    this.start = columns.clone().quotient(program.start, columns);
    if (Q instanceof SymmetricCsc) this.Q = new SymmetricCsc(Q.pattern, Q.values.clone()).scale(columns, columns);
    else if (Q) {
      const work = x.clone();
      this.Q = operatorOf((v, out) =>
        Q.multiply(work.product(columns, v), out).product(out, columns).scale(this.weight),
      );
    }
    if (balance) {
      const curvature = this.Q instanceof SymmetricCsc ? this.Q.values : this.Q?.multiply(cones.identity, x);
      this.weight = 1 / (Math.max(this.c.normInf(), curvature?.normInf() ?? 0) || 1);
      if (this.Q instanceof SymmetricCsc) this.Q.values.scale(this.weight);
      this.c.scale(this.weight);
    }
    this.constant = this.weight * program.constant;
    this.startMultipliers =
      program.startMultipliers && rows.clone().quotient(program.startMultipliers, rows).scale(this.weight);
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
