import { kernels } from "../../wasm/kernels.js";
import { Stacked } from "../vectors/stacked.js";

/** A guess at the active set. assembly/qp/guess.ts gives the rule. */
export class ActiveGuess {
  readonly held: Stacked;
  readonly target: Stacked;

  constructor(
    private readonly lower: Stacked,
    private readonly upper: Stacked,
  ) {
    this.held = new Stacked(lower.variables.length, lower.rows.length);
    this.target = new Stacked(lower.variables.length, lower.rows.length);
  }

  /** Returns how many constraints changed. */
  revise(values: Stacked, multipliers: Stacked, margin: number): number {
    return kernels.guessActiveSet(
      values.all.length,
      values.all.pointer,
      multipliers.all.pointer,
      this.lower.all.pointer,
      this.upper.all.pointer,
      margin,
      this.held.all.pointer,
      this.target.all.pointer,
    );
  }

  /** Lets go of the constraint whose multiplier first changes sign on the way from `before`. Returns how many went. */
  release(before: Stacked, multipliers: Stacked): number {
    return kernels.releaseFirstBlocking(
      before.all.length,
      before.all.pointer,
      multipliers.all.pointer,
      this.lower.all.pointer,
      this.upper.all.pointer,
      this.held.all.pointer,
      this.target.all.pointer,
    );
  }
}
