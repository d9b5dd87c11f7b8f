import { Vector } from "../../../linalg/vectors/vector.js";
import type { ForwardDifferences, Nlp, Shortcuts } from "../../../model/nlp.js";
import type { FirstOrder } from "../../../parts/first-order.js";
import { rowsAtStake } from "../../../parts/step-ranges.js";
import type { SqpSettings } from "./settings.js";

/** How derivatives are saved on: by forward differences (49), and by the working set (6). */
export class DerivativePlan implements Shortcuts {
  forward: ForwardDifferences | undefined = undefined;
  readonly rows: Vector | undefined;

  constructor(
    nlp: Nlp,
    private readonly settings: SqpSettings,
  ) {
    const { noise, differences, differenceStep, differenceFloor, gradients } = settings;
    this.rows = gradients === "working-set" && nlp.m > 0 ? new Vector(nlp.m).fill(1) : undefined;
    if (nlp.differenced && differences !== "central") {
      this.forward = { step: differenceStep ?? Math.sqrt(Math.max(noise, Number.EPSILON)), floor: differenceFloor };
    }
  }

  /**
   * Departure: changes to central differences once forward ones are too coarse. False if there is nothing to change.
   */
  sharpen(): boolean {
    if (!this.forward || this.settings.differences !== "adaptive") return false;
    this.forward = undefined;
    return true;
  }

  /** Differentiates f, and the constraints that are within `margin` of a bound or have a multiplier in v. */
  differentiate(at: FirstOrder, v: Vector, margin: number): boolean {
    if (this.rows) rowsAtStake(at, margin, this.rows).addProduct(1, v, v);
    return at.differentiate(this);
  }

  /** Differentiates every constraint. */
  refresh(at: FirstOrder): boolean {
    this.rows?.fill(1);
    return at.differentiate(this);
  }
}
