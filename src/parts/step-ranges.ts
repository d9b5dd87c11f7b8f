import { Ranges } from "../linalg/bounds/ranges.js";
import { Vector } from "../linalg/vectors/vector.js";
import type { FirstOrder } from "./first-order.js";

/** The vectors of a QP in the step d from a point: its linear term, and the ranges of d and of J·d. */
export class StepRanges {
  readonly lower: Vector;
  readonly upper: Vector;
  readonly constraintLower: Vector;
  readonly constraintUpper: Vector;

  constructor(
    n: number,
    m: number,
    public q = new Vector(n),
  ) {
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

  /** Also keeps ‖d‖∞ within `radius`. */
  confine(radius: number): this {
    this.lower.clamp(-radius, radius);
    this.upper.clamp(-radius, radius);
    return this;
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
