// The Schur-complement preconditioners (4.1) of Pestana and Rees, Null-space preconditioners for saddle point systems,
// SIAM J. Matrix Anal. Appl. 37 (2016).
import { InputError } from "../../errors.js";
import { callback, choice, optional } from "../../settings.js";
import { isStored, type LinearFunction } from "../krylov/input.js";
import { operatorOf } from "../krylov/map.js";
import { isDiagonal } from "../sparse/blocks.js";
import type { Operator } from "../sparse/csc.js";
import { gram, formSymmetric } from "../sparse/formed.js";
import { Vector, Indices } from "../vectors/vector.js";
import type { NullSpaceOptions } from "./null-space.js";
import { blockSettings, checkBlockSettings, blockRecurrence, type Splitting } from "./splitting.js";
import { halves, defineSaddleMethod, invertLeading, type SaddleSystem } from "./system.js";

/** The options of `schur-complement`. */
export interface SchurComplementOptions extends Pick<NullSpaceOptions, "dropTolerance" | "restart"> {
  /** The default, "gmres", takes any of the four preconditioners. The others need a symmetric A, and take the first. */
  iteration?: "gmres" | "nonstandard-cg" | "reduced-cg";
  /** The default is "lower-schur". */
  preconditioner?: "lower-schur" | "central-schur" | "upper-schur" | "constraint";
  /** S₀, which stands for S = BA⁻¹Bᵀ; or a function that applies S₀⁻¹. The default is "identity". */
  approximation?: NullSpaceOptions["approximation"];
  /** Applies A⁻¹ in place of a factorization. */
  leadingSolve?: LinearFunction;
}

/** The first block is x and the second y. `inverse` applies A⁻¹. */
export function schurSplitting({ A, B }: SaddleSystem, inverse: Operator): Splitting {
  const { rows: m, columns: n } = B;
  const [t, u] = [new Vector(n), new Vector(n)];
  const reduced = operatorOf((y, out) => B.multiply(inverse.multiply(B.transposeMultiply(y, t), u), out));
  return {
    second: Indices.counting(n + m).slice(n),
    sign: -1,
    reduced,
    formReduced: () =>
      isStored(A) && isDiagonal(A)
        ? gram(B, inverse.multiply(t.fill(1), u), "the Schur complement")
        : formSymmetric(reduced, m, "the Schur complement"),
    complete(r, v, z, left) {
      const [[f, g], [x, y]] = [halves(r, n), halves(z, n)];
      inverse.multiply(v ? B.transposeMultiplyAdd(-1, v, t.copy(f)) : f, x);
      if (v) y.copy(v);
      else y.fill(0);
      if (left) B.multiplyAdd(1, x, left.affine(-1, g));
    },
  };
}

export const schurComplement = /* @__PURE__ */ defineSaddleMethod({
  settings: () => ({
    iteration: choice("gmres", "nonstandard-cg", "reduced-cg"),
    preconditioner: optional(choice("lower-schur", "central-schur", "upper-schur", "constraint").read),
    leadingSolve: callback<LinearFunction>(),
    ...blockSettings,
  }),

  prepare(system, settings) {
    checkBlockSettings(system, settings, "lower-schur");
    const inverse = invertLeading(system, settings.leadingSolve);
    if (inverse.singular) throw new InputError("A", "is singular, so it has no Schur complement; try null-space");
    return { recurrence: blockRecurrence(system, schurSplitting(system, inverse), settings) };
  },
});
