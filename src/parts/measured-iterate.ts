import { Ranges } from "../linalg/bounds/ranges.js";
import { Vector } from "../linalg/vectors/vector.js";
import type { Nlp } from "../model/nlp.js";
import type { FirstOrder } from "./first-order.js";
import type { Iterate, Monitor } from "./monitor.js";

/** The iterate of a method whose points may lie on their bounds, with errors relative to the size of their terms. */
export class MeasuredIterate implements Iterate {
  x: Vector;
  y: Vector;
  objective = NaN;
  violation = NaN;
  stationarity = NaN;
  step: number | undefined = undefined;
  radius: number | undefined = undefined;
  regularization: number | undefined = undefined;
  penalty: number | undefined = undefined;
  phase: string | undefined = undefined;
  private readonly variables: Ranges;
  private readonly rows: Ranges;
  private readonly perVariable: [Vector, Vector];
  private readonly perRow: [Vector, Vector];

  constructor({ n, m, start, lower, upper, constraintLower, constraintUpper }: Nlp) {
    this.variables = new Ranges(lower, upper);
    this.rows = new Ranges(constraintLower, constraintUpper);
    this.perVariable = [new Vector(n), new Vector(n)];
    this.perRow = [new Vector(m), new Vector(m)];
    this.x = start;
    this.y = this.perRow[0];
  }

  get error(): number {
    return Math.max(this.violation, this.stationarity);
  }

  /** Whether the violation is acceptable. */
  isFeasible({ tolerance }: Monitor): boolean {
    return this.violation <= Math.max(tolerance, 1e-6);
  }

  /** Refers to the vectors of `at` and to y, and does not copy them. */
  measure(at: FirstOrder, y: Vector): this {
    const [push, terms] = this.perVariable;
    const [room, size] = this.perRow;
    this.x = at.x;
    this.y = y;
    this.objective = at.objective;
    this.violation = this.rows.violation(at.constraints, size.absolute(at.constraints).clamp(1, Infinity));

    at.jacobian.raiseToColumnMaxima(terms.absolute(at.gradient).clamp(1, Infinity), y);
    const slackness = this.rows.room(y, at.constraints, room).quotient(room, size).clamp(0, 1);
    size.absolute(y).scale(1 / terms.max());
    const rowError = slackness.product(slackness, size.clamp(0, 1)).normInf();

    at.lagrangianGradient(y, push).quotient(push, terms).scale(-1);
    const error = this.variables.room(push, at.x, terms).clamp(0, 1).product(terms, push).normInf();
    this.stationarity = Math.max(error, rowError);
    return this;
  }
}
