// The classical recurrences, for `iterate`. M applies the inverse of a preconditioner.
import { kernels } from "../../wasm/kernels.js";
import type { Operator } from "../sparse/csc.js";
import { outcomeOf } from "./control.js";
import type { Recurrence } from "./iterate.js";
import { withMaps } from "./map.js";

type Steps = (A: number, M: number, r: number, d: number, control: number) => number;

function recurrence(A: Operator, M: Operator | undefined, steps: Steps): Recurrence {
  return (r, d, control) =>
    outcomeOf(withMaps(A, M, r.length, (A, M) => steps(A, M, r.pointer, d.pointer, control.pointer)));
}

/** Conjugate gradients, for positive definite A and M. */
export function cg(A: Operator, M?: Operator): Recurrence {
  return recurrence(A, M, (A, M, r, d, control) => kernels.cgSteps(A, M, r, d, false, control));
}

/** Conjugate gradients with steps |α|·p: a direction of descent for ½dᵀAd − rᵀd, whatever the curvature of A. */
export function descentCg(A: Operator, M?: Operator): Recurrence {
  return recurrence(A, M, (A, M, r, d, control) => kernels.cgSteps(A, M, r, d, true, control));
}

/** MINRES, for symmetric A and positive definite M. */
export function minres(A: Operator, M?: Operator): Recurrence {
  return recurrence(A, M, kernels.minresSteps);
}

/** Entries of the vectors that GMRES keeps by default: 256 MB. */
const GMRES_ENTRIES = 2 ** 25;

/** GMRES, restarted after `restart` steps. The default is as many as fit, from 20 to 1000. */
export function gmres(A: Operator, M?: Operator, restart?: number): Recurrence {
  return (r, d, control) => {
    const fitting = Math.floor(GMRES_ENTRIES / r.length / (M ? 2 : 1));
    const cycle = Math.min(restart ?? Math.max(20, Math.min(fitting, 1000)), r.length);
    return recurrence(A, M, (A, M, r, d, control) => kernels.gmresSteps(A, M, r, d, cycle, control))(r, d, control);
  };
}

export function bicgstab(A: Operator, M?: Operator): Recurrence {
  return recurrence(A, M, kernels.bicgstabSteps);
}
