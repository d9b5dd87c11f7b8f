// The iterative solvers as users call them: plain arrays in and out, and one calling convention.
import { readNumbers } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { flag, numeric, readSettings, type Settings, type SettingTable } from "../../settings.js";
import { scoped } from "../../wasm/arena.js";
import { Csc, SymmetricCsc, type Operator } from "../sparse/csc.js";
import { Vector } from "../vectors/vector.js";
import { Control } from "../krylov/control.js";
import {
  choiceOrFunction,
  isStored,
  iterativeSettings,
  limitsOf,
  readOperator,
  startOf,
  userOperator,
  type IterativeOptions,
  type IterativeResult,
  type IterativeSettings,
  type LinearFunction,
  type LinearOperator,
} from "../krylov/input.js";
import { iterate, type Recurrence } from "../krylov/iterate.js";
import { KrylovPreconditioner } from "../krylov/krylov-preconditioner.js";
import { StoredMap } from "../krylov/map.js";
import { PLANAR_THRESHOLD, PlanarCg } from "../krylov/planar-cg.js";
import { diagonalPreconditioner, incompleteCholesky } from "../krylov/preconditioners.js";
import * as recurrences from "../krylov/recurrences.js";
import { BlockFactors, tridiagonalOf, type Tridiagonal } from "../krylov/tridiagonal.js";

/** The options of the solvers that take a preconditioner. */
export interface PreconditionedOptions extends IterativeOptions {
  /**
   * A function applies the inverse of the user's own. "diagonal" and "incomplete-cholesky" need a stored matrix.
   * "planar-cg" and "lanczos" are built from a few products with a symmetric one. The default is "none".
   */
  preconditioner?: "none" | "diagonal" | "incomplete-cholesky" | "planar-cg" | "lanczos" | LinearFunction;
  /** Incomplete Cholesky leaves out entries below this times √(aᵢᵢ·aⱼⱼ). The default is 0.01. */
  dropTolerance?: number;
  /** The products from which "planar-cg" and "lanczos" are built. The default is 7. */
  preconditionerSteps?: number;
}

/** The options of `planarCg`. */
export interface PlanarCgOptions extends IterativeOptions {
  /** A step is planar when the cosine of the angle between p and Ap is less than this in size. The default is 1e-4. */
  planarThreshold?: number;
  /** Whether to return the Lanczos matrix and its Ritz values. */
  tridiagonal?: boolean;
}

/** The result of `planarCg`. */
export interface PlanarCgResult extends IterativeResult {
  /** If any was met: a direction d with dᵀAd = `curvature` < 0 and bᵀd ≥ 0. It is not a unit vector. */
  negativeCurvature?: { direction: Float64Array; curvature: number };
  tridiagonal?: Tridiagonal;
}

const preconditionerSettings = () => ({
  preconditioner: choiceOrFunction("none", "diagonal", "incomplete-cholesky", "planar-cg", "lanczos"),
  dropTolerance: numeric(1e-2, { min: 0 }),
  preconditionerSteps: numeric(7, { min: 1, max: 200, integer: true }),
});

interface System {
  A: Operator;
  b: Vector;
  x: Vector;
}

function readPreconditioner(
  { A, b }: System,
  { preconditioner, dropTolerance, preconditionerSteps }: Settings<ReturnType<typeof preconditionerSettings>>,
): Operator | undefined {
  const field = "options.preconditioner";
  if (typeof preconditioner === "function") return userOperator(field, preconditioner, b.length);
  if (preconditioner === "diagonal" || preconditioner === "incomplete-cholesky") {
    if (!isStored(A)) throw new InputError(field, `"${preconditioner}" needs a stored matrix, not a function`);
    if (preconditioner === "diagonal") return diagonalPreconditioner(A, A instanceof SymmetricCsc);
    if (A instanceof SymmetricCsc) return incompleteCholesky(A, dropTolerance);
  }
  if (preconditioner === "none" || b.normInf() === 0) return undefined;

  const built = new KrylovPreconditioner(b.length, Math.min(preconditionerSteps, b.length));
  if (preconditioner === "lanczos") return built.fromLanczos(A, b);
  const factors = scoped(() => {
    const control = new Control({ factors: true }).set({ limit: built.steps, target: 1e-8 });
    const r = b.clone().scale(1 / b.norm2());
    new PlanarCg(b.length, { threshold: PLANAR_THRESHOLD, basis: built.basis }).run(
      A,
      r,
      new Vector(b.length),
      control,
    );
    return new BlockFactors(control.factors.toArray());
  });
  return built.fromPlanarCg(factors);
}

/** Checks the arguments, and runs `work` on them in WebAssembly memory. */
function withSystem<Table extends SettingTable, Result>(
  [A, b, options]: [A: LinearOperator, b: ArrayLike<number>, options: object | undefined],
  symmetric: boolean,
  table: Table,
  work: (system: System, settings: Settings<Table> & IterativeSettings) => Result,
): Result {
  const settings = readSettings("options", { ...iterativeSettings, ...table }, options) as Settings<Table> &
    IterativeSettings;
  const side = readNumbers("b", b);
  const n = side.length;
  const needsSymmetry = ["incomplete-cholesky", "planar-cg", "lanczos"].includes(settings.preconditioner as string);
  return scoped(() => {
    const operator = readOperator("A", A, n, symmetric || needsSymmetry, settings.triangle);
    return work({ A: operator, b: Vector.from(side), x: startOf(settings, n) }, settings);
  });
}

function run({ A, b, x }: System, recurrence: Recurrence, settings: IterativeSettings, factors = false) {
  const control = new Control({ history: true, factors });
  let firstPass: number | undefined;
  const recorded: Recurrence = (r, d) => {
    const outcome = recurrence(r, d, control);
    firstPass ??= control.factors.length;
    return outcome;
  };
  const result = { ...iterate(A, b, x, recorded, limitsOf(settings, b.length), control), x: x.toArray() };
  if (!factors) return result;
  return {
    ...result,
    tridiagonal: tridiagonalOf(new BlockFactors(control.factors.slice(0, firstPass ?? 0).toArray())),
  };
}

/** Runs a method for unsymmetric matrices. There a singular direction proves nothing unless Aᵀ·r vanishes too. */
function runUnsymmetric(
  system: System,
  method: (A: Operator) => Recurrence,
  settings: IterativeSettings,
): IterativeResult {
  const { A, b, x } = system;
  const quick = A instanceof Csc ? StoredMap.byRows(A) : A;
  const result = run({ A: quick, b, x }, method(quick), settings);
  if (result.status !== "inconsistent" || !(A instanceof Csc)) return result;
  const r = A.multiplyAdd(-1, x, b.clone());
  const certified = A.transposeMultiply(r, new Vector(r.length)).norm2() <= 1e-3 * A.values.normInf() * r.norm2();
  return certified ? result : { ...result, status: "breakdown" };
}

/** Solves A·x = b by conjugate gradients. A and the preconditioner must be symmetric and positive definite. */
export function cg(
  A: LinearOperator,
  b: ArrayLike<number>,
  options?: PreconditionedOptions & Pick<PlanarCgOptions, "tridiagonal">,
): IterativeResult & Pick<PlanarCgResult, "tridiagonal"> {
  return withSystem(
    [A, b, options],
    true,
    { ...preconditionerSettings(), tridiagonal: flag(false) },
    (system, settings) =>
      run(system, recurrences.cg(system.A, readPreconditioner(system, settings)), settings, settings.tridiagonal),
  );
}

/** Solves A·x = b by MINRES. A must be symmetric, and the preconditioner positive definite too. */
export function minres(A: LinearOperator, b: ArrayLike<number>, options?: PreconditionedOptions): IterativeResult {
  return withSystem([A, b, options], true, preconditionerSettings(), (system, settings) =>
    run(system, recurrences.minres(system.A, readPreconditioner(system, settings)), settings),
  );
}

/**
 * Solves A·x = b by GMRES, preconditioned on the right. It keeps one vector a step, or two with a preconditioner, and
 * starts anew after `restart` steps. The default is as many as fit in 256 MB, from 20 to 1000.
 */
export function gmres(
  A: LinearOperator,
  b: ArrayLike<number>,
  options?: PreconditionedOptions & { restart?: number },
): IterativeResult {
  const table = { ...preconditionerSettings(), restart: numeric(undefined, { min: 1, integer: true }) };
  return withSystem([A, b, options], false, table, (system, settings) => {
    const M = readPreconditioner(system, settings);
    return runUnsymmetric(system, (A) => recurrences.gmres(A, M, settings.restart), settings);
  });
}

/** Solves A·x = b by BiCGSTAB, preconditioned on the right. Storage is fixed, and a step has two products. */
export function bicgstab(A: LinearOperator, b: ArrayLike<number>, options?: PreconditionedOptions): IterativeResult {
  return withSystem([A, b, options], false, preconditionerSettings(), (system, settings) => {
    const M = readPreconditioner(system, settings);
    return runUnsymmetric(system, (A) => recurrences.bicgstab(A, M), settings);
  });
}

/**
 * Solves A·x = b for a symmetric, possibly indefinite A by the planar conjugate gradient method of Fasano and Roma, and
 * finds a direction of negative curvature in the same pass. A planar step counts as two iterations.
 */
export function planarCg(A: LinearOperator, b: ArrayLike<number>, options?: PlanarCgOptions): PlanarCgResult {
  const table = { planarThreshold: numeric(PLANAR_THRESHOLD, { min: 0, max: 1 }), tridiagonal: flag(false) };
  return withSystem([A, b, options], true, table, (system, settings) => {
    const direction = new Vector(system.b.length);
    const planar = new PlanarCg(direction.length, { threshold: settings.planarThreshold, direction });
    const result = run(
      system,
      (r, d, control) => planar.restart().run(system.A, r, d, control),
      settings,
      settings.tridiagonal,
    );
    if (!(planar.curvature < 0)) return result;
    if (direction.dot(system.b) < 0) direction.scale(-1);
    return { ...result, negativeCurvature: { direction: direction.toArray(), curvature: planar.curvature } };
  });
}
