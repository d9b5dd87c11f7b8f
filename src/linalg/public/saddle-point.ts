// The saddle-point solvers as users call them.
import { checkKeys, readNumbers } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { choice, flag, readSettings } from "../../settings.js";
import { scoped } from "../../wasm/arena.js";
import {
  iterativeSettings,
  limitsOf,
  readOperator,
  startOf,
  type IterativeOptions,
  type LinearOperator,
} from "../krylov/input.js";
import type { GolubKahanOptions } from "../saddle/golub-kahan.js";
import type { InnerProductCgOptions } from "../saddle/inner-product-cg.js";
import type { NullSpaceOptions } from "../saddle/null-space.js";
import type { SchurComplementOptions } from "../saddle/schur-complement.js";
import { SADDLE_METHODS, solveSaddle, type SaddleMethodName, type SaddleOutcome } from "../saddle/solve.js";
import type { SpalbbOptions, SpalOptions } from "../saddle/spal.js";
import type { SaddleMethod } from "../saddle/system.js";
import { dropUpper, findAsymmetry } from "../sparse/csc-data.js";
import { Csc, SymmetricCsc, type Operator } from "../sparse/csc.js";
import { readMatrix, type MatrixInput, type Triangle } from "../sparse/matrix-input.js";
import { Vector } from "../vectors/vector.js";

/** The equations A·x + Bᵀy = f and B·x − C·y = g. */
export interface SaddlePointSystem {
  /** Of order n. */
  A: LinearOperator;
  /** m × n */
  B: MatrixInput;
  f: ArrayLike<number>;
  /** The default is zero. */
  g?: ArrayLike<number>;
  /** The diagonal of C, with no negative entry. The default is zero. */
  C?: ArrayLike<number>;
}

/** The options of `solveSaddlePoint`. `start` holds x and then y. */
export type SaddlePointOptions = IterativeOptions & {
  /** Says that the function A is symmetric, which saves `golub-kahan` its basis. A matrix is examined. */
  symmetric?: boolean;
} & (
    | ({ method?: "null-space" } & NullSpaceOptions)
    | ({ method: "schur-complement" } & SchurComplementOptions)
    | ({ method: "golub-kahan" } & GolubKahanOptions)
    | ({ method: "spal" } & SpalOptions)
    | ({ method: "spalbb" } & SpalbbOptions)
    | ({
        method: "spal" | "spalbb";
        /** A general Q, symmetric and positive definite. */
        Q: MatrixInput;
      } & Omit<SpalOptions, "Q">)
    | ({ method: "inner-product-cg" } & InnerProductCgOptions)
  );

/** The result of `solveSaddlePoint`. Residuals are those of the whole system. */
export interface SaddlePointResult extends SaddleOutcome {
  x: Float64Array;
  y: Float64Array;
}

function readLeading(input: LinearOperator, n: number, symmetric: boolean, triangle?: Triangle): Operator {
  if (typeof input === "function" || symmetric || triangle) return readOperator("A", input, n, symmetric, triangle);
  const matrix = readMatrix("A", input, { rows: n, columns: n });
  return findAsymmetry(matrix) ? Csc.from(matrix) : SymmetricCsc.from(dropUpper(matrix));
}

/** Solves [A Bᵀ; B −C]·(x; y) = (f; g) by an iterative method. The default is `null-space`. */
export function solveSaddlePoint(system: SaddlePointSystem, options?: SaddlePointOptions): SaddlePointResult {
  checkKeys("system", system, ["A", "B", "f", "g", "C"]);
  const names = choice(...(Object.keys(SADDLE_METHODS) as [SaddleMethodName]));
  const name = options?.method === undefined ? names.fallback : names.read("options.method", options.method);
  const method: SaddleMethod = SADDLE_METHODS[name];
  const common = { ...iterativeSettings, method: names, symmetric: flag(false) };
  const settings = readSettings("options", { ...method.settings(), ...common }, options);

  const f = readNumbers("f", system.f);
  const n = f.length;
  const B = readMatrix("B", system.B, { columns: n });
  const m = B.rows;
  const [g, C] = (["g", "C"] as const).map((field) =>
    system[field] === undefined ? undefined : readNumbers(field, system[field], { length: m }),
  );
  const negative = C?.findIndex((entry) => entry < 0) ?? -1;
  if (negative >= 0) throw new InputError(`C[${negative}]`, `expected a number ≥ 0, got ${C?.[negative]}`);
  // A nonzero C is turned into further unknowns, which these would have to know of.
  const own = Object.entries(options ?? {}).find(
    ([key, value]) => key !== "onIteration" && (typeof value === "function" || (key === "basis" && value)),
  );
  if (own && C?.some((entry) => entry > 0)) throw new InputError(`options.${own[0]}`, "needs C = 0");

  return scoped(() => {
    const A = readLeading(system.A, n, settings.symmetric || name === "inner-product-cg", settings.triangle);
    const symmetric = settings.symmetric || A instanceof SymmetricCsc;
    const side = new Vector(n + m).load(f);
    if (g) side.slice(n).load(g);
    const z = startOf(settings, n + m);
    const limits = limitsOf(settings, n + m);
    // Its steps are cheap and many. The limit is the paper's.
    if (name === "spalbb") limits.maxIterations = settings.maxIterations ?? Math.max(1e5, limits.maxIterations);
    const blocks = { A, symmetric, B: Csc.from(B), C: C && Vector.from(C) };
    const outcome = solveSaddle(blocks, side, z, method, settings, limits);
    return { ...outcome, x: z.slice(0, n).toArray(), y: z.slice(n).toArray() };
  });
}
