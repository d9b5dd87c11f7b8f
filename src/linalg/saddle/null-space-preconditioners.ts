import type { Operator } from "../sparse/csc.js";
import { operatorOf } from "../krylov/map.js";
import { Vector } from "../vectors/vector.js";
import type { FundamentalBasis } from "./fundamental-basis.js";
import { halves } from "./system.js";

/** The block preconditioners of the `null-space` method. */
export type NullSpaceKind = "lower-null" | "central-null" | "upper-null" | "constraint";

/**
 * The four preconditioners of Pestana and Rees, section 2. Each sets (x, y) from the blocks (f, g) of a residual, where
 * an absent g is zero. `inverse` applies Ñ⁻¹, for an approximation Ñ of ZᵀAZ; without it, Ñ = I.
 */
export class NullSpacePreconditioners {
  /** The vector that Ñ was last solved against. */
  readonly reduced: Vector;
  private readonly x2: Vector;
  private readonly t: Vector;

  constructor(
    private readonly A: Operator,
    private readonly basis: FundamentalBasis,
    private readonly inverse?: Operator,
  ) {
    this.reduced = new Vector(basis.free.length);
    this.x2 = new Vector(basis.free.length);
    this.t = new Vector(basis.B.columns);
  }

  apply(kind: NullSpaceKind, f: Vector, g: Vector | undefined, x: Vector, y: Vector): void {
    const { basis, reduced, t } = this;
    if (kind !== "upper-null") {
      x.fill(0);
      if (g) this.remainder(f, basis.extend(undefined, g, x));
      else t.copy(f);
      if (kind === "central-null") basis.multipliers(t, y);
      else basis.reduce(t, reduced, y); // (2.5)
    }
    if (kind === "upper-null" || kind === "central-null") reduced.gather(basis.free, f);
    const x2 = this.inverse?.multiply(reduced, this.x2) ?? reduced;
    if (kind === "lower-null" || kind === "central-null") x.scatter(basis.free, x2);
    else basis.multipliers(this.remainder(f, basis.extend(x2, g, x)), y);
  }

  /** One of them as an operator on (f; g). */
  operator(kind: NullSpaceKind): Operator {
    const n = this.t.length;
    return operatorOf((r, z) => this.apply(kind, ...halves(r, n), ...halves(z, n)));
  }

  /** f − A·x, valid until the next call. */
  remainder(f: Vector, x: Vector): Vector {
    return this.A.multiply(x, this.t).combine(1, f, -1, this.t);
  }
}
