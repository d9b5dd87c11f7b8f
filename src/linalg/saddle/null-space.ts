// Pestana and Rees, Null-space preconditioners for saddle point systems, SIAM J. Matrix Anal. Appl. 37 (2016).
import { readNumbers } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { choice, numeric, optional } from "../../settings.js";
import { Csc, type Operator } from "../sparse/csc.js";
import { choiceOrFunction, userOperator, type LinearFunction } from "../krylov/input.js";
import type { Recurrence } from "../krylov/iterate.js";
import { operatorOf } from "../krylov/map.js";
import { incompleteCholesky } from "../krylov/preconditioners.js";
import { cg, gmres, minres } from "../krylov/recurrences.js";
import { Vector } from "../vectors/vector.js";
import { FundamentalBasis } from "./fundamental-basis.js";
import { innerProductRecurrence, type Precondition } from "./inner-product-cg.js";
import { NullSpacePreconditioners, type NullSpaceKind } from "./null-space-preconditioners.js";
import { projectedCgSteps } from "./projected-cg.js";
import { defineSaddleMethod, halves, invert, saddleOperator, type SaddleSystem } from "./system.js";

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

/** The paper's floor for the drop tolerance. */
const LEAST_DROP = 1e-8;

function givenBasis(B: Csc, columns: Float64Array): FundamentalBasis {
  const field = "options.basis";
  if (columns.length !== B.rows) throw new InputError(field, `expected ${B.rows} columns, got ${columns.length}`);
  const seen = new Set<number>();
  columns.forEach((j, k) => {
    if (!Number.isInteger(j) || j < 0 || j >= B.columns || seen.has(j)) {
      throw new InputError(
        `${field}[${k}]`,
        `expected a whole number in [0, ${B.columns}) that does not repeat, got ${j}`,
      );
    }
    seen.add(j);
  });
  const basis = new FundamentalBasis(B, columns);
  if (basis.rank < B.rows) throw new InputError(field, "these columns of B are linearly dependent");
  return basis;
}

/** Algorithm 2. The first block is (x₁, y), the second x₂, and H·z is the vector that Ñ was solved against. */
function nonstandardCg(system: SaddleSystem, basis: FundamentalBasis, P: NullSpacePreconditioners): Recurrence {
  const { rows: m, columns: n } = system.B;
  const moving = new Vector(n + m).scatter(basis.free, new Vector(basis.free.length).fill(1));
  const precondition: Precondition = (r, z, Hz) => {
    P.apply("lower-null", ...halves(r, n), ...halves(z, n));
    Hz.fill(0).scatter(basis.free, P.reduced);
  };
  return innerProductRecurrence(saddleOperator(system), precondition, moving);
}

/** Algorithm 3: CG on N·x₂ = Zᵀ(f − A·x̂), where B·x̂ = g. */
function reducedCg(A: Operator, basis: FundamentalBasis, P: NullSpacePreconditioners, inverse?: Operator): Recurrence {
  const n = basis.B.columns;
  const steps = cg(basis.reduced(A), inverse);
  return (r, d, control) => {
    const [[f, g], [x, y]] = [halves(r, n), halves(d, n)];
    const x2 = new Vector(basis.free.length);
    const side = basis.reduce(P.remainder(f, basis.extend(undefined, g, x)), x2.clone());
    const outcome = side.norm2() <= control.get("target") ? "converged" : steps(side, x2, control);
    basis.multipliers(P.remainder(f, basis.extend(x2, g, x)), y); // (3.6)
    return outcome;
  };
}

/** Section 3.4: CG or MINRES within B·x = g, with the residual update of Gould, Hribar and Nocedal. */
function projected(A: Operator, basis: FundamentalBasis, P: NullSpacePreconditioners, minimal: boolean): Recurrence {
  const { B } = basis;
  const v = new Vector(B.rows);
  const project = (r: Vector, g: Vector) => {
    P.apply("constraint", r, undefined, g, v);
    return r.fill(0).scatter(basis.free, P.reduced).dot(g); // r − BᵀB₁⁻ᵀr₁
  };
  return (r, d, control) => {
    const [[f, g], [x, y]] = [halves(r, B.columns), halves(d, B.columns)];
    const t = P.remainder(f, basis.extend(undefined, g, x)).clone();
    const work = new Vector(B.columns);
    project(t, work);
    let outcome: ReturnType<Recurrence> = "converged";
    if (t.norm2() > control.get("target")) {
      outcome = minimal
        ? minres(A, operatorOf(project))(t, x, control)
        : projectedCgSteps(A, project, { r: t, x, p: work }, control, { measure: "residual" });
    }
    basis.multipliers(P.remainder(f, x), y);
    return outcome;
  };
}

export const nullSpace = /* @__PURE__ */ defineSaddleMethod({
  settings: () => ({
    iteration: choice("gmres", "nonstandard-cg", "reduced-cg", "projected-cg", "projected-minres"),
    preconditioner: optional(choice("lower-null", "central-null", "upper-null", "constraint").read),
    approximation: choiceOrFunction("identity", "exact", "incomplete-cholesky"),
    dropTolerance: numeric(1e-2, { min: 0 }),
    basis: optional(readNumbers),
    restart: numeric(undefined, { min: 1, integer: true }),
  }),

  prepare(system, { iteration, preconditioner, approximation, dropTolerance, basis: given, restart }) {
    const { A, B } = system;
    const own = iteration.startsWith("projected") ? "constraint" : "lower-null";
    if (iteration !== "gmres" && (preconditioner ?? own) !== own) {
      throw new InputError("options.preconditioner", `${iteration} works with "${own}" only`);
    }
    const formed = approximation === "exact" || approximation === "incomplete-cholesky";
    if (A instanceof Csc && (formed || iteration !== "gmres")) {
      throw new InputError("A", `must be symmetric for "${formed ? approximation : iteration}"`);
    }
    const basis = given ? givenBasis(B, given) : new FundamentalBasis(B);

    let inverse: Operator | undefined;
    if (approximation === "exact") inverse = invert(basis.formReduced(A));
    else if (formed) inverse = incompleteCholesky(basis.formReduced(A), dropTolerance, LEAST_DROP);
    else if (typeof approximation === "function") {
      inverse = userOperator("options.approximation", approximation, basis.free.length);
    }
    const P = new NullSpacePreconditioners(A, basis, inverse);
    const recurrences = {
      gmres: () => gmres(saddleOperator(system), P.operator(preconditioner ?? "lower-null"), restart),
      "nonstandard-cg": () => nonstandardCg(system, basis, P),
      "reduced-cg": () => reducedCg(A, basis, P, inverse),
      "projected-cg": () => projected(A, basis, P, false),
      "projected-minres": () => projected(A, basis, P, true),
    };
    return { recurrence: recurrences[iteration](), basisCondition: basis.condition() };
  },
});
