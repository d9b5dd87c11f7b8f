// Block preconditioners, and the iterations that use them. Pestana and Rees, Null-space preconditioners for saddle
// point systems, SIAM J. Matrix Anal. Appl. 37 (2016). Their section 2 and their (4.1) are one construction, on two
// splittings of the unknowns.
import { InputError } from "../../errors.js";
import { numeric, type Settings } from "../../settings.js";
import { choiceOrFunction, userOperator } from "../krylov/input.js";
import type { Recurrence } from "../krylov/iterate.js";
import { operatorOf } from "../krylov/map.js";
import { incompleteCholesky } from "../krylov/preconditioners.js";
import { cg, gmres } from "../krylov/recurrences.js";
import { Csc, type Operator, type SymmetricCsc } from "../sparse/csc.js";
import { Vector, type Indices } from "../vectors/vector.js";
import { innerProductRecurrence, type Precondition } from "./inner-product-cg.js";
import { invert, saddleOperator, type SaddleSystem } from "./system.js";

/**
 * The unknowns of K·z = r in two blocks, of which the first can be solved for exactly. That leaves a reduced system
 * for the second, whose matrix R is N or S.
 */
export interface Splitting {
  /** The places of the second block in z. */
  readonly second: Indices;
  /** The Schur complement of the first block in K is sign·R. */
  readonly sign: 1 | -1;
  readonly reduced: Operator;
  formReduced(): SymmetricCsc;
  /**
   * Gives z the second block v, by default zero, and solves the first block's equations. `left` gets the residual of
   * the reduced system at v.
   */
  complete(r: Vector, v: Vector | undefined, z: Vector, left?: Vector): void;
}

export const blockSettings = {
  approximation: choiceOrFunction("identity", "exact", "incomplete-cholesky"),
  dropTolerance: numeric(1e-2, { min: 0 }),
  restart: numeric(undefined, { min: 1, integer: true }),
};

type BlockSettings = Settings<typeof blockSettings> & { iteration: string; preconditioner?: string };

/** The paper's floor for the drop tolerance. */
const LEAST_DROP = 1e-8;

/** Refuses settings that do not go together. `own` is the one preconditioner that an iteration but GMRES takes. */
export function checkBlockSettings({ A }: SaddleSystem, settings: BlockSettings, own: string): void {
  const { iteration, preconditioner = own, approximation } = settings;
  if (iteration !== "gmres" && preconditioner !== own) {
    throw new InputError("options.preconditioner", `${iteration} works with "${own}" only`);
  }
  const formed = approximation === "exact" || approximation === "incomplete-cholesky";
  if (A instanceof Csc && (formed || iteration !== "gmres")) {
    throw new InputError("A", `must be symmetric for "${formed ? approximation : iteration}"`);
  }
}

/** The inverse of what stands for R, unless that is the identity. */
export function approximateInverse(splitting: Splitting, settings: BlockSettings): Operator | undefined {
  const { approximation, dropTolerance } = settings;
  if (approximation === "identity") return undefined;
  if (approximation === "exact") return invert(splitting.formReduced());
  if (approximation === "incomplete-cholesky") {
    return incompleteCholesky(splitting.formReduced(), dropTolerance, LEAST_DROP);
  }
  return userOperator("options.approximation", approximation, splitting.second.length);
}

/**
 * The inverse of K = L·D·Lᵀ (1.9), (2.1) with R approximated. A `kind` that starts with "lower" keeps L·D, "central" D
 * and "upper" D·Lᵀ, and "constraint" keeps all. `side` is left with the vector that `inverse` was applied to.
 */
export function blockPreconditioner(
  splitting: Splitting,
  kind: string,
  inverse?: Operator,
  side = new Vector(splitting.second.length),
): Operator {
  const [lower, upper] = ["lower", "upper"].map((factor) => kind.startsWith(factor) || kind === "constraint");
  const work = new Vector(side.length);
  return operatorOf((r, z) => {
    if (lower) splitting.complete(r, undefined, z, side);
    else side.gather(splitting.second, r).scale(upper ? splitting.sign : 1); // the central one has S₀, not −S₀
    if (!lower && !upper) splitting.complete(r, undefined, z);
    const v = inverse?.multiply(side, work) ?? side;
    if (upper) splitting.complete(r, v, z);
    else z.scatter(splitting.second, v);
  });
}

/** Algorithm 2, with the lower preconditioner. H·z is the vector that `inverse` was applied to. */
function nonstandardCg(system: SaddleSystem, splitting: Splitting, inverse?: Operator): Recurrence {
  const { second } = splitting;
  const side = new Vector(second.length).fill(1);
  const moving = new Vector(system.B.columns + system.B.rows).scatter(second, side);
  const P = blockPreconditioner(splitting, "lower", inverse, side);
  const precondition: Precondition = (r, z, Hz) => {
    P.multiply(r, z);
    Hz.fill(0).scatter(second, side);
  };
  return innerProductRecurrence(saddleOperator(system), precondition, moving);
}

/** Algorithm 3: CG on the reduced system (3.5). */
function reducedCg(splitting: Splitting, inverse?: Operator): Recurrence {
  const steps = cg(splitting.reduced, inverse);
  return (r, d, control) => {
    const [v, side] = [new Vector(splitting.second.length), new Vector(splitting.second.length)];
    splitting.complete(r, undefined, d, side);
    const outcome = side.norm2() <= control.get("target") ? "converged" : steps(side, v, control);
    splitting.complete(r, v, d); // (3.6)
    return outcome;
  };
}

/** The `iteration` of the settings. */
export function blockRecurrence(system: SaddleSystem, splitting: Splitting, settings: BlockSettings): Recurrence {
  const { iteration, preconditioner = "lower", restart } = settings;
  const inverse = approximateInverse(splitting, settings);
  if (iteration === "nonstandard-cg") return nonstandardCg(system, splitting, inverse);
  if (iteration === "reduced-cg") return reducedCg(splitting, inverse);
  return gmres(saddleOperator(system), blockPreconditioner(splitting, preconditioner, inverse), restart);
}
