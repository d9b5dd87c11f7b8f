import { Ranges } from "../linalg/bounds/ranges.js";
import type { DenseMatrix } from "../linalg/dense/matrix.js";
import { DualActiveSet } from "../linalg/qp/dual-active-set.js";
import type { Csc } from "../linalg/sparse/csc.js";
import type { Pattern } from "../linalg/sparse/pattern.js";
import { Vector } from "../linalg/vectors/vector.js";
import type { FirstOrder } from "./first-order.js";

/** The vectors of a QP in the step d from a point: its linear term, and the ranges of d and of J·d. */
export class StepRanges {
  readonly q: Vector;
  readonly lower: Vector;
  readonly upper: Vector;
  readonly constraintLower: Vector;
  readonly constraintUpper: Vector;

  constructor(n: number, m: number) {
    this.q = new Vector(n);
    this.lower = new Vector(n);
    this.upper = new Vector(n);
    this.constraintLower = new Vector(m);
    this.constraintUpper = new Vector(m);
  }

  /** The ranges in which x + d meets the bounds, and c + J·d the constraints. */
  linearize({ nlp, x, constraints }: FirstOrder): this {
    this.lower.combine(1, nlp.lower, -1, x);
    this.upper.combine(1, nlp.upper, -1, x);
    this.constraintLower.combine(1, nlp.constraintLower, -1, constraints);
    this.constraintUpper.combine(1, nlp.constraintUpper, -1, constraints);
    return this;
  }
}

/** A strictly convex QP in the step from a point, solved from its last working set. Its Hessian begins as I. */
export class StepQp extends DualActiveSet {
  readonly ranges: StepRanges;

  constructor(pattern: Pattern) {
    super(pattern);
    this.ranges = new StepRanges(pattern.columns, pattern.rows);
    this.setIdentity();
  }

  /** Solves for `ranges` as they are and the rows J, and if L is given, for the Hessian LLᵀ. False if that fails. */
  findStep(J: Csc, L?: DenseMatrix, warm = true): boolean {
    if (L) this.setFactor(L);
    this.setRows(J);
    return this.solve(this.ranges, warm) === "solved";
  }

  /** The shortest step within the bounds onto the linearized constraints. False if there is none. */
  findNewtonStep(at: FirstOrder): boolean {
    this.ranges.linearize(at).q.fill(0);
    return this.findStep(at.jacobian);
  }
}

/** out ← the amount by which each constraint exceeds its upper bound, or minus that by which it misses its lower. */
export function excess({ nlp, constraints }: FirstOrder, out: Vector): Vector {
  return out.combine(1, constraints, -1, out.project(constraints, nlp.constraintLower, nlp.constraintUpper));
}

/** out ← 1 for each constraint that is not more than `margin` inside its bounds, and 0 for the others. */
export function rowsAtStake({ nlp, constraints }: FirstOrder, margin: number, out: Vector): Vector {
  return new Ranges(nlp.constraintLower, nlp.constraintUpper).markNear(constraints, margin, out);
}
