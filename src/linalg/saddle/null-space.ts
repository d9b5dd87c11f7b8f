// Pestana and Rees, Null-space preconditioners for saddle point systems, SIAM J. Matrix Anal. Appl. 37 (2016).
import { readNumbers } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { choice, optional } from "../../settings.js";
import type { LinearFunction } from "../krylov/input.js";
import type { Recurrence } from "../krylov/iterate.js";
import { operatorOf } from "../krylov/map.js";
import { minres } from "../krylov/recurrences.js";
import type { Csc, Operator } from "../sparse/csc.js";
import { readDistinctIndices } from "../sparse/matrix-input.js";
import { Vector } from "../vectors/vector.js";
import { FundamentalBasis } from "./fundamental-basis.js";
import { projectedCgSteps } from "./projected-cg.js";
import { blockSettings, checkBlockSettings, approximateInverse, blockRecurrence, type Splitting } from "./splitting.js";
import { defineSaddleMethod, halves } from "./system.js";

/** The block preconditioners of the `null-space` method. */
export type NullSpaceKind = "lower-null" | "central-null" | "upper-null" | "constraint";

/** The options of `null-space`. */
export interface NullSpaceOptions {
  /**
   * The default, "gmres", takes any of the four preconditioners. The others need a symmetric A and bring their own:
   * "nonstandard-cg" the lower-null one, the projected ones the constraint one, and "reduced-cg" only Ñ.
   */
  iteration?: "gmres" | "nonstandard-cg" | "reduced-cg" | "projected-cg" | "projected-minres";
  /** The default is "lower-null". */
  preconditioner?: NullSpaceKind;
  /** Ñ, which stands for N = ZᵀAZ; or a function that applies Ñ⁻¹ to the free entries. The default is "identity". */
  approximation?: "identity" | "exact" | "incomplete-cholesky" | LinearFunction;
  /** The first drop tolerance of incomplete Cholesky. The default is 0.01. */
  dropTolerance?: number;
  /** The m columns of B that form B₁. By default they come from a spanning tree or from sparse LU. */
  basis?: ArrayLike<number>;
  /** The steps after which GMRES starts anew. The default is as many as fit in 256 MB, from 20 to 1000. */
  restart?: number;
}

function givenBasis(B: Csc, columns: Float64Array): FundamentalBasis {
  const field = "options.basis";
  const basis = new FundamentalBasis(B, readDistinctIndices(field, "column", columns, B.rows, B.columns));
  if (basis.rank < B.rows) throw new InputError(field, "these columns of B are linearly dependent");
  return basis;
}

/** (1.4): the first block is (x₁, y), and the second x₂. */
export function nullSpaceSplitting(A: Operator, basis: FundamentalBasis): Splitting {
  const n = basis.B.columns;
  const t = new Vector(n);
  return {
    second: basis.free,
    sign: 1,
    reduced: basis.reduced(A),
    formReduced: () => basis.formReduced(A),
    complete(r, x2, z, left) {
      const [[f, g], [x, y]] = [halves(r, n), halves(z, n)];
      A.multiply(basis.extend(x2, g, x), t).combine(1, f, -1, t);
      if (left) basis.reduce(t, left, y);
      else basis.multipliers(t, y);
    },
  };
}

/** Section 3.4: CG or MINRES within B·x = g, with the residual update of Gould, Hribar and Nocedal. */
function projected(A: Operator, basis: FundamentalBasis, minimal: boolean, inverse?: Operator): Recurrence {
  const { B } = basis;
  const [side, x2] = [new Vector(basis.free.length), new Vector(basis.free.length)];
  // The constraint preconditioner, for a residual with no second block.
  const project = (r: Vector, g: Vector) => {
    basis.reduce(g.copy(r), side);
    basis.extend(inverse?.multiply(side, x2) ?? side, undefined, g);
    return r.fill(0).scatter(basis.free, side).dot(g); // r − BᵀB₁⁻ᵀr₁
  };
  return (r, d, control) => {
    const [[f, g], [x, y]] = [halves(r, B.columns), halves(d, B.columns)];
    const [t, work] = [new Vector(B.columns), new Vector(B.columns)];
    const remainder = () => A.multiply(x, t).combine(1, f, -1, t);
    basis.extend(undefined, g, x);
    project(remainder(), work);
    let outcome: ReturnType<Recurrence> = "converged";
    if (t.norm2() > control.get("target")) {
      outcome = minimal
        ? minres(A, operatorOf(project))(t, x, control)
        : projectedCgSteps(A, project, { r: t, x, p: work }, control, { measure: "residual" });
    }
    basis.multipliers(remainder(), y);
    return outcome;
  };
}

export const nullSpace = /* @__PURE__ */ defineSaddleMethod({
  settings: () => ({
    iteration: choice("gmres", "nonstandard-cg", "reduced-cg", "projected-cg", "projected-minres"),
    preconditioner: optional(choice("lower-null", "central-null", "upper-null", "constraint").read),
    basis: optional(readNumbers),
    ...blockSettings,
  }),

  prepare(system, settings) {
    const { A, B } = system;
    const projects = settings.iteration.startsWith("projected");
    checkBlockSettings(system, settings, projects ? "constraint" : "lower-null");
    const basis = settings.basis ? givenBasis(B, settings.basis) : new FundamentalBasis(B);
    const splitting = nullSpaceSplitting(A, basis);
    const recurrence = projects
      ? projected(A, basis, settings.iteration === "projected-minres", approximateInverse(splitting, settings))
      : blockRecurrence(system, splitting, settings);
    return { recurrence, basisCondition: basis.lu.conditionEstimate() };
  },
});
