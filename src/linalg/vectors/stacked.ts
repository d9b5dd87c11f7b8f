import { Vector } from "./vector.js";

/** One vector over all constraints: first the n variables, then the m rows. */
export class Stacked {
  readonly all: Vector;
  readonly variables: Vector;
  readonly rows: Vector;

  constructor(n: number, m: number) {
    this.all = new Vector(n + m);
    this.variables = this.all.slice(0, n);
    this.rows = this.all.slice(n);
  }

  set(variables: Vector, rows: Vector): this {
    this.variables.copy(variables);
    this.rows.copy(rows);
    return this;
  }
}
