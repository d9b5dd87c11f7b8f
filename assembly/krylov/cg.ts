import { F64s } from "../arrays";
import { axpy } from "../vector/elementwise";
import { dot } from "../vector/reductions";
import { Control, NEGLIGIBLE, Outcome } from "./control";
import { LinearMap, applyForm } from "./map";
import { axpyDot, stepAndTurn } from "./updates";

/**
 * Preconditioned conjugate gradients (Hestenes and Stiefel): adds to x the solution of A·d = r, and overwrites r.
 * With `descent`, it goes on through negative curvature and adds |α|·p in place of α·p, so that ½dᵀAd − rᵀd falls at
 * every step (Fasano and Roma, Preconditioning Newton-Krylov methods, section 5.2).
 */
export function cgSteps(A: LinearMap, M: LinearMap, r: F64s, x: F64s, descent: bool, control: Control): Outcome {
  const n = A.size;
  const z = M.given ? F64s.make(n) : r;
  const q = F64s.make(n);
  let rho = M.given ? applyForm(M, r, z) : dot(n, r, r);
  const p = F64s.copyOf(z, n);
  let length = rho; // pᵀM⁻¹p
  let beta: f64 = 0;
  while (rho > 0) {
    const sigma = applyForm(A, p, q);
    if (!isFinite(sigma)) return Outcome.Breakdown;
    control.size = max(control.size, abs(sigma) / length);
    if (abs(sigma) <= NEGLIGIBLE * control.size * length) {
      const isNull = M.given || dot(n, q, q) <= NEGLIGIBLE * control.size * control.size * length;
      return isNull ? Outcome.Singular : Outcome.Indefinite;
    }
    if (sigma < 0 && !descent) return Outcome.Indefinite;

    const alpha = rho / sigma;
    const squares = axpyDot(n, -alpha, q, r, r);
    control.note(1 / alpha, 0, -sqrt(beta), 0);
    const outcome = control.descend(n, sqrt(squares), (sigma > 0 ? 0.5 : 1.5) * abs(alpha) * rho);
    if (outcome != Outcome.Running) {
      if (outcome != Outcome.Breakdown) axpy(n, abs(alpha), p, x);
      return outcome;
    }
    const next = M.given ? applyForm(M, r, z) : squares;
    beta = next / rho;
    rho = next;
    length = rho + beta * beta * length;
    stepAndTurn(n, abs(alpha), beta, z, p, x);
  }
  return rho <= 0 ? Outcome.Indefinite : Outcome.Breakdown;
}
