import { F64s } from "../arrays";
import { axpy } from "../vector/elementwise";
import { dot } from "../vector/reductions";
import { Control, NEGLIGIBLE, Outcome } from "./control";
import { LinearMap, applyMap } from "./map";
import { axpyDot, combineThree } from "./updates";

/**
 * BiCGSTAB (van der Vorst), preconditioned on the right: adds to x the solution of A·d = r, and overwrites r.
 * A step has two products.
 */
export function bicgstabSteps(A: LinearMap, M: LinearMap, r: F64s, x: F64s, control: Control): Outcome {
  const n = A.size;
  const shadow = F64s.copyOf(r, n);
  const p = F64s.copyOf(r, n);
  const v = F64s.make(n);
  const t = F64s.make(n);
  const pHat = M.given ? F64s.make(n) : p;
  const sHat = M.given ? F64s.make(n) : r;
  let rho = dot(n, r, r);
  const initial = sqrt(rho);
  while (true) {
    if (M.given) applyMap(M, p, pHat);
    applyMap(A, pHat, v);
    const alpha = rho / dot(n, shadow, v);
    const half = sqrt(axpyDot(n, -alpha, v, r, r));
    // Growth past this leaves no correct digit in x.
    if (!(half * NEGLIGIBLE < initial)) return Outcome.Breakdown;
    if (half <= control.target) {
      axpy(n, alpha, pHat, x);
      return control.step(n, half);
    }

    if (M.given) applyMap(M, r, sHat);
    applyMap(A, sHat, t);
    const omega = dot(n, t, r) / dot(n, t, t);
    if (!isFinite(omega)) return Outcome.Breakdown;
    combineThree(n, 1, x, alpha, pHat, omega, sHat, x);
    const outcome = control.step(n, sqrt(axpyDot(n, -omega, t, r, r)));
    if (outcome != Outcome.Running) return outcome;

    const next = dot(n, shadow, r);
    if (next == 0 || omega == 0) return Outcome.Breakdown;
    const beta = (next / rho) * (alpha / omega);
    rho = next;
    combineThree(n, 1, r, beta, p, -beta * omega, v, p);
  }
}
