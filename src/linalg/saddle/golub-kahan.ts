// Dumitras, Kruse and Rüde, Generalized Golub-Kahan bidiagonalization for nonsymmetric saddle point systems.
// The paper's M is our A, and its A is our Bᵀ.
import { callback, numeric } from "../../settings.js";
import { kernels } from "../../wasm/kernels.js";
import { outcomeOf } from "../krylov/control.js";
import type { LinearFunction } from "../krylov/input.js";
import { StoredMap, operatorOf, withMaps } from "../krylov/map.js";
import { identityMatrix } from "../sparse/blocks.js";
import type { Csc, Operator, SymmetricCsc } from "../sparse/csc.js";
import { Vector } from "../vectors/vector.js";
import {
  balancingWeight,
  defineSaddleMethod,
  halves,
  invertSaddle,
  storedBlock,
  invertLeading,
  type SaddleSystem,
} from "./system.js";

/** The options of `golub-kahan`. */
export interface GolubKahanOptions {
  /** Applies A⁻¹, or (A + γ·BᵀB)⁻¹, in place of a factorization. */
  leadingSolve?: LinearFunction;
  /** γ: the leading block becomes A + γ·BᵀB. The default is 0, or ‖A‖/‖B‖² if A is singular. */
  augmentation?: number;
  /** Also stop when the relative error of x in the norm of A is estimated at most this. */
  energyTolerance?: number;
  /** The steps over which that error is estimated. The default is 5. */
  delay?: number;
}

function augmented({ A, B }: SaddleSystem, gamma: number): Operator {
  const Bx = new Vector(B.rows);
  return gamma === 0 ? A : operatorOf((x, out) => B.transposeMultiplyAdd(gamma, B.multiply(x, Bx), A.multiply(x, out)));
}

/** (A + γ·BᵀB)⁻¹ is the leading block of the inverse of [A Bᵀ; B −I/γ], which stays sparse when B has dense rows. */
function invertAugmented(A: Csc | SymmetricCsc, B: Csc, gamma: number): Operator {
  const { rows: m, columns: n } = B;
  const whole = invertSaddle(A, B, identityMatrix(m, -1 / gamma));
  const [side, solution] = [new Vector(n + m), new Vector(n + m)];
  return operatorOf((b, x) => {
    side.slice(0, n).copy(b);
    x.copy(whole.multiply(side, solution).slice(0, n));
  });
}

/** γ, and the inverse of A + γ·BᵀB. */
function leadingBlock(system: SaddleSystem, gamma: number | undefined, solve: LinearFunction | undefined) {
  if (solve || !gamma) {
    const inverse = invertLeading(system, solve);
    if (!inverse.singular || gamma === 0) return { gamma: gamma ?? 0, inverse };
    gamma = balancingWeight(system);
  }
  return { gamma, inverse: invertAugmented(storedBlock(system, "options.leadingSolve"), system.B, gamma) };
}

export const golubKahan = /* @__PURE__ */ defineSaddleMethod({
  settings: () => ({
    leadingSolve: callback<LinearFunction>(),
    augmentation: numeric(undefined, { min: 0, below: Infinity }),
    energyTolerance: numeric(undefined, { above: 0 }),
    delay: numeric(5, { min: 1, max: 1e6, integer: true }),
  }),

  prepare(system, { leadingSolve, augmentation, energyTolerance, delay }) {
    const { B, symmetric } = system;
    const n = B.columns;
    const { gamma, inverse } = leadingBlock(system, augmentation, leadingSolve);
    const M = augmented(system, gamma);
    const [byRows, transposed] = [StoredMap.byRows(B), StoredMap.transposeOf(B)];
    // The recurrence sees only the second block's residual e. With γ > 0 the first block's is γ·Bᵀe.
    const spill = Math.hypot(1, 2 * gamma * B.values.normInf());
    return {
      recurrence(r, d, control) {
        const [f, g] = halves(r, n);
        const [x, y] = halves(d, n);
        B.transposeMultiplyAdd(gamma, g, f);
        B.multiplyAdd(-1, inverse.multiply(f, x), g); // the reduction of (2) to (1)
        control.set({ target: control.get("target") / spill, scale: control.get("scale") * spill });
        const code = withMaps(M, inverse, n, (M, inverse) =>
          kernels.golubKahanSteps(
            M,
            inverse,
            byRows.pointer,
            transposed.pointer,
            g.pointer,
            y.pointer,
            symmetric,
            energyTolerance ? delay : 0,
            energyTolerance ?? 0,
            control.pointer,
          ),
        );
        inverse.multiply(B.transposeMultiplyAdd(-1, y, f), x);
        return outcomeOf(code);
      },
    };
  },
});
