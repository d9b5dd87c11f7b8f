// Huang, Dai, Orban and Saunders, An inexact augmented Lagrangian algorithm for unsymmetric saddle-point systems.
// The paper negates the second block row, so that M = [A Bᵀ; −B ωQ] is positive definite when A is. Its G is our A,
// and its B is our Bᵀ.
import { readNumbers } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { choice, numeric, optional, type Settings } from "../../settings.js";
import { withCallOut } from "../../wasm/host.js";
import { kernels } from "../../wasm/kernels.js";
import type { Operator } from "../sparse/csc.js";
import { outcomeOf, type Control } from "../krylov/control.js";
import { isStored } from "../krylov/input.js";
import { iterate, type Recurrence } from "../krylov/iterate.js";
import { StoredMap, operatorOf, withMap } from "../krylov/map.js";
import { bicgstab, gmres } from "../krylov/recurrences.js";
import { Vector } from "../vectors/vector.js";
import {
  balancingWeight,
  defineSaddleMethod,
  generalSaddle,
  invertSaddle,
  saddleOperator,
  storedBlock,
  type SaddleSystem,
} from "./system.js";

/** The options of `spalbb`. */
export interface SpalbbOptions {
  /**
   * ω. Smaller values mean fewer outer iterations and harder inner systems.
   * The default is 1e-8·‖B‖²/‖A‖ with a factorization, and otherwise 0.1·‖B‖²/‖A‖.
   */
  omega?: number;
  /** The positive diagonal of Q, one entry per row of B. The default is the identity. */
  Q?: ArrayLike<number>;
  /** δ: an inner solve ends at this relative residual. The default is 0.5. */
  delta?: number;
  /** δ is multiplied by this after each outer iteration. The default is 1. */
  deltaFactor?: number;
  /** β: inner residuals are measured in the norm of diag(I, β·Q⁻¹). The default is the 2-norm. */
  beta?: number;
}

/** The options of `spal`. */
export interface SpalOptions extends SpalbbOptions {
  /** How the inner systems are solved. The default is exactly, by one factorization. */
  inner?: "factorization" | "gmres" | "bicgstab";
}

const spalSettings = () => ({
  omega: numeric(undefined, { above: 0, below: Infinity }),
  Q: optional(readNumbers),
  delta: numeric(0.5, { above: 0, below: 1 }),
  deltaFactor: numeric(1, { above: 0, max: 1 }),
  beta: numeric(undefined, { above: 0, below: Infinity }),
});

type SpalSettings = Settings<ReturnType<typeof spalSettings>>;

/** Sets ψ so that M·ψ ≈ r, and returns the steps that this took. */
type InnerSolver = (r: Vector, psi: Vector, control: Control) => number;

/** The inner systems, and the outer iteration around a solver for them. */
class Augmented {
  readonly M: Operator;
  /** The diagonal of ωQ. */
  readonly shift: Vector;
  /** The square root of the diagonal of the inner norm, unless that is the 2-norm. */
  readonly weight: Vector | undefined;
  private readonly n: number;

  constructor(
    system: SaddleSystem,
    private readonly settings: SpalSettings,
    relativeOmega = 0.1,
  ) {
    const { A, B } = system;
    const { rows: m, columns: n } = B;
    const { Q: given, beta } = settings;
    const Q = given ? Vector.from(readNumbers("options.Q", given, { length: m })) : new Vector(m).fill(1);
    if (!(Q.min() > 0)) throw new InputError("options.Q", "expected positive entries");
    this.n = n;
    if (beta !== undefined) {
      this.weight = new Vector(n + m).fill(1);
      this.weight.slice(n).reciprocal(beta, Q);
      this.weight.squareRoot(this.weight);
    }
    this.shift = Q.scale(settings.omega ?? relativeOmega / (balancingWeight(system) * Q.max()));
    this.M = isStored(A)
      ? StoredMap.byRows(generalSaddle(A, B, this.shift, -1))
      : saddleOperator(system, this.shift, -1);
  }

  /** Algorithm 3.1, with Barzilai–Borwein steps if no solver is given. */
  recurrence(inner?: InnerSolver): Recurrence {
    const { M, shift, weight, settings } = this;
    return (r, d, control) => {
      const steps = (handle: number) =>
        withMap(M, r.length, (map) =>
          kernels.spalSteps(
            map,
            shift.length,
            shift.pointer,
            handle,
            weight?.pointer ?? 0,
            settings.delta,
            settings.deltaFactor,
            r.pointer,
            d.pointer,
            control.pointer,
          ),
        );
      r.slice(this.n).scale(-1);
      return outcomeOf(
        inner ? withCallOut((_, psi) => inner(r, new Vector(r.length, psi), control), steps) : steps(-1),
      );
    };
  }

  /** Solves to the relative residual δ of (3.2) by a Krylov method, on rows that are scaled to the inner norm. */
  inexact(method: (M: Operator) => Recurrence): InnerSolver {
    const { M, weight, settings } = this;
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
    const inverse = invertSaddle(
      storedBlock(system, 'set options.inner to "gmres"'),
      B,
      augmented.shift.clone().scale(-1),
    );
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
  settings: spalSettings,
  prepare: (system, settings) => ({ recurrence: new Augmented(system, settings).recurrence() }),
});
