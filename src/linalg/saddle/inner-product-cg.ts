// Conjugate gradients in a nonstandard inner product. Pestana and Rees, Null-space preconditioners for saddle point
// systems, section 3.
import { InputError } from "../../errors.js";
import { callback, numeric } from "../../settings.js";
import { withCallOut } from "../../wasm/host.js";
import { kernels } from "../../wasm/kernels.js";
import type { Operator } from "../sparse/csc.js";
import { outcomeOf } from "../krylov/control.js";
import { userOperator, type LinearFunction } from "../krylov/input.js";
import type { Recurrence } from "../krylov/iterate.js";
import { operatorOf } from "../krylov/map.js";
import { Vector } from "../vectors/vector.js";
import { defineSaddleMethod, halves, saddleOperator } from "./system.js";

/** The options of `inner-product-cg`. The defaults make it the method of Bramble and Pasciak. */
export interface InnerProductCgOptions {
  /** Applies A₀⁻¹. With the defaults, A − A₀ must be positive definite. */
  leadingSolve: LinearFunction;
  /** Applies S₀⁻¹, where S₀ stands for the Schur complement −BA⁻¹Bᵀ. The default is S₀ = −I. */
  schurSolve?: LinearFunction;
  /** The weight of the preconditioner's lower factor. The default is 1. */
  c?: number;
  /** The weight of its upper factor. The default is 0. */
  d?: number;
  /** δ, the sign that makes H positive definite. The default is −1. */
  sign?: 1 | -1;
}

/** Sets z = P⁻¹r and H·z. */
export type Precondition = (r: Vector, z: Vector, Hz: Vector) => void;

/** Algorithm 1; or Algorithm 2, given the vector that is 1 where H is definite and 0 where it vanishes. */
export function innerProductRecurrence(K: Operator, precondition: Precondition, moving?: Vector): Recurrence {
  return (r, d, control) => {
    const n = r.length;
    const complete = (three: Vector) => precondition(three.slice(0, n), three.slice(n, 2 * n), three.slice(2 * n));
    const images = (p: number, out: number) => {
      K.multiply(new Vector(n, p), new Vector(n, out));
      complete(new Vector(3 * n, out));
      return 0;
    };
    const state = new Vector(3 * n);
    state.slice(0, n).copy(r);
    complete(state);
    return outcomeOf(
      withCallOut(images, (handle) =>
        kernels.innerProductCgSteps(n, handle, moving?.pointer ?? 0, state.pointer, d.pointer, control.pointer),
      ),
    );
  };
}

/** Algorithm 1 with Krzyżanowski's preconditioners (3.2) and inner products (3.3). */
export const innerProductCg = /* @__PURE__ */ defineSaddleMethod({
  settings: () => ({
    leadingSolve: callback<LinearFunction>(),
    schurSolve: callback<LinearFunction>(),
    c: numeric(1, { above: -Infinity, below: Infinity }),
    d: numeric(0, { above: -Infinity, below: Infinity }),
    sign: numeric(-1),
  }),

  prepare(system, { leadingSolve, schurSolve, c, d, sign }) {
    const { A, B } = system;
    const { rows: m, columns: n } = B;
    if (!leadingSolve) throw new InputError("options.leadingSolve", "is needed by inner-product-cg");
    if (Math.abs(sign) !== 1) throw new InputError("options.sign", `expected 1 or -1, got ${sign}`);
    const A0 = userOperator("options.leadingSolve", leadingSolve, n);
    const S0 = schurSolve
      ? userOperator("options.schurSolve", schurSolve, m)
      : operatorOf((t, out) => out.affine(-1, t));
    const Ax = new Vector(n);
    // H·z is formed from the vectors that A₀ and S₀ were solved against, so only their inverses are needed.
    const precondition: Precondition = (r, z, Hz) => {
      const [x, y] = halves(z, n);
      const [top, bottom] = halves(Hz.copy(r), n);
      S0.multiply(B.multiplyAdd(-c, A0.multiply(top, x), bottom), y);
      if (d !== 0) {
        A0.multiply(B.transposeMultiplyAdd(-d, y, top), x);
        B.multiplyAdd(-c, x, bottom.copy(r.slice(n)));
      }
      top.axpy(-c, A.multiply(x, Ax));
      Hz.scale(sign);
    };
    return { recurrence: innerProductRecurrence(saddleOperator(system), precondition) };
  },
});
