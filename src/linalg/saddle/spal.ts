// Huang, Dai, Orban and Saunders, An inexact augmented Lagrangian algorithm for unsymmetric saddle-point systems.
// The paper negates the second block row, so that M = [A Bᵀ; −B ωQ] is positive definite when A is. Its G is our A,
// and its B is our Bᵀ.
import { readNumbers, isArrayLike } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { choice, numeric, optional, type Settings } from "../../settings.js";
import { withCallOut } from "../../wasm/host.js";
import { kernels } from "../../wasm/kernels.js";
import { outcomeOf, type Control } from "../krylov/control.js";
import { isStored } from "../krylov/input.js";
import { iterate, type Recurrence } from "../krylov/iterate.js";
import { StoredMap, operatorOf, withMap, withMaps } from "../krylov/map.js";
import { bicgstab, gmres } from "../krylov/recurrences.js";
import { diagonalMatrix, diagonalOf } from "../sparse/blocks.js";
import { SymmetricCsc, type Operator } from "../sparse/csc.js";
import { triangleSetting, readSymmetric } from "../sparse/matrix-input.js";
import { Vector } from "../vectors/vector.js";
import {
  balancingWeight,
  defineSaddleMethod,
  generalSaddle,
  invertSaddle,
  saddleOperator,
  storedBlock,
  invert,
  type SaddleSystem,
} from "./system.js";

/** The options of `spalbb`. */
export interface SpalbbOptions {
  /**
   * ω. Smaller values mean fewer outer iterations and harder inner systems.
   * The default is 1e-8·‖B‖²/‖A‖ with a factorization, and otherwise 0.1·‖B‖²/‖A‖.
   */
  omega?: number;
  /** The diagonal of Q, with an entry for each row of B. The default is the identity. */
  Q?: ArrayLike<number>;
  /** δ: an inner solve ends at this relative residual. The default is 0.5. */
  delta?: number;
  /** δ is multiplied by this after each outer iteration. The default is 1. */
  deltaFactor?: number;
  /** β: inner residuals are measured in the norm of diag(I, β·Q⁻¹). The default is the 2-norm. */
  beta?: number;
  /** For `spalbb` alone, an inner step's length: either of (3.15), or the least residual's. The default is "bb2". */
  step?: "bb2" | "bb1" | "minimal-gradient";
}

/** The options of `spal`. */
export interface SpalOptions extends SpalbbOptions {
  /** How the inner systems are solved. The default is exactly, by one factorization. */
  inner?: "factorization" | "gmres" | "bicgstab";
}

const spalSettings = () => ({
  omega: numeric(undefined, { above: 0, below: Infinity }),
  Q: optional((_field, value) => value),
  triangle: triangleSetting(),
  delta: numeric(0.5, { above: 0, below: 1 }),
  deltaFactor: numeric(1, { above: 0, max: 1 }),
  beta: numeric(undefined, { above: 0, below: Infinity }),
});

type SpalSettings = Settings<ReturnType<typeof spalSettings>>;

/** Sets ψ so that M·ψ ≈ r, and returns the steps that this took. */
type InnerSolver = (r: Vector, psi: Vector, control: Control) => number;

/** In the order of `StepRule` in assembly/krylov/spal.ts. */
const STEP_RULES = ["bb2", "bb1", "minimal-gradient"] as const;

/** The option Q, checked, and its inverse. */
function readWeight({ Q: given, triangle }: SpalSettings, m: number): { Q: SymmetricCsc; inverse: Operator } {
  const field = "options.Q";
  if (given === undefined || (isArrayLike(given) && !isArrayLike(given[0]))) {
    const diagonal = given ? Vector.from(readNumbers(field, given, { length: m })) : new Vector(m).fill(1);
    if (!(diagonal.min() > 0)) throw new InputError(field, "expected positive entries");
    return { Q: diagonalMatrix(diagonal), inverse: StoredMap.diagonal(new Vector(m).reciprocal(1, diagonal)) };
  }
  const Q = SymmetricCsc.from(readSymmetric(field, given, { order: m, triangle }));
  const inverse = invert(Q);
  if (!inverse.definite) throw new InputError(field, "expected a positive definite matrix");
  return { Q, inverse };
}

/** The inner systems, and the outer iteration around a solver for them. */
class Augmented {
  readonly M: Operator;
  /** ωQ */
  readonly shift: SymmetricCsc;
  /** Unless the inner norm is the 2-norm: Q⁻¹, and the square root of diag(I, β/diag Q). */
  private readonly norm: { inverse: Operator; rowScale: Vector } | undefined;

  constructor(
    system: SaddleSystem,
    private readonly settings: SpalSettings,
    relativeOmega = 0.1,
  ) {
    const { A, B } = system;
    const { rows: m, columns: n } = B;
    const { Q, inverse } = readWeight(settings, m);
    if (settings.beta !== undefined) {
      const squares = new Vector(n + m).fill(1);
      squares.slice(n).reciprocal(settings.beta, diagonalOf(Q));
      this.norm = { inverse, rowScale: squares.squareRoot(squares) };
    }
    Q.values.scale(settings.omega ?? relativeOmega / (balancingWeight(system) * Q.values.max()));
    this.shift = Q;
    this.M = isStored(A) ? StoredMap.byRows(generalSaddle(A, B, Q, -1)) : saddleOperator(system, Q, -1);
  }

  /** Algorithm 3.1, with a solver for the inner systems or the rule for gradient steps on them. */
  recurrence(inner: InnerSolver | (typeof STEP_RULES)[number]): Recurrence {
    const { delta, deltaFactor, beta = 0 } = this.settings;
    const m = this.shift.rows;
    return (r, d, control) => {
      const steps = (handle: number, rule = 0) =>
        withMap(this.M, r.length, (M) =>
          withMaps(this.shift, this.norm?.inverse, m, (N, W) =>
            kernels.spalSteps(M, N, W, beta, handle, rule, delta, deltaFactor, r.pointer, d.pointer, control.pointer),
          ),
        );
      r.slice(r.length - m).scale(-1);
      if (typeof inner === "string") return outcomeOf(steps(-1, STEP_RULES.indexOf(inner)));
      return outcomeOf(withCallOut((_, psi) => inner(r, new Vector(r.length, psi), control), steps));
    };
  }

  /** Solves to the relative residual δ by a Krylov method, on rows that are scaled to the inner norm's diagonal. */
  inexact(method: (M: Operator) => Recurrence): InnerSolver {
    const { M, settings } = this;
    const weight = this.norm?.rowScale;
    const scaled = weight ? operatorOf((z, out) => M.multiply(z, out).product(weight, out)) : M;
    const side = weight?.clone();
    return (r, psi, control) =>
      iterate(scaled, side && weight ? side.product(weight, r) : r, psi, method(scaled), {
        tolerance: settings.delta * settings.deltaFactor ** control.get("rounds"),
        maxIterations: control.get("limit") - control.get("iterations"),
      }).iterations;
  }
}

export const spal = /* @__PURE__ */ defineSaddleMethod({
  settings: () => ({ ...spalSettings(), inner: choice("factorization", "gmres", "bicgstab") }),

  prepare(system, settings) {
    const augmented = new Augmented(system, settings, settings.inner === "factorization" ? 1e-8 : undefined);
    if (settings.inner !== "factorization") {
      return { recurrence: augmented.recurrence(augmented.inexact(settings.inner === "gmres" ? gmres : bicgstab)) };
    }
    // Algorithm 2.1. With its second block row negated again, M is symmetric if A is.
    const { B } = system;
    const corner = new SymmetricCsc(augmented.shift.pattern, augmented.shift.values.clone().scale(-1));
    const inverse = invertSaddle(storedBlock(system, 'set options.inner to "gmres"'), B, corner);
    const side = new Vector(B.columns + B.rows);
    const exact: InnerSolver = (r, psi) => {
      side.copy(r).slice(B.columns).scale(-1);
      inverse.multiply(side, psi);
      return 1;
    };
    return { recurrence: augmented.recurrence(exact) };
  },
});

/** Algorithm 3.2. */
export const spalbb = /* @__PURE__ */ defineSaddleMethod({
  settings: () => ({ ...spalSettings(), step: choice(...STEP_RULES) }),
  prepare: (system, settings) => ({ recurrence: new Augmented(system, settings).recurrence(settings.step) }),
});
