import { F64s } from "../arrays";
import { callOut } from "../host";
import { addProduct, axpy, product } from "../vector/elementwise";
import { dot, norm2 } from "../vector/reductions";
import { Control, Outcome } from "./control";
import { stepAndTurn } from "./updates";

/**
 * Conjugate gradients on P⁻¹K in the inner product H: Algorithm 1 of Pestana and Rees, Null-space preconditioners for
 * saddle point systems. `state` holds r, z = P⁻¹r and H·z, n entries each, and `images` maps p to the same three for
 * K·p. Adds the solution to x.
 *
 * Algorithm 2 is the case of a semidefinite H. `moving` is then 1 in the second block and 0 in the first, where p stays
 * zero and the answer is x + z (Lemma 3.2). H·z is the residual of that answer.
 */
export function innerProductCgSteps(
  n: i32,
  images: i32,
  moving: F64s,
  state: F64s,
  x: F64s,
  control: Control,
): Outcome {
  const semidefinite = moving.at(0) != 0;
  const z = state.from(n);
  const Hz = z.from(n);
  const image = F64s.make(3 * n);
  const p = F64s.copyOf(z, n);
  if (semidefinite) product(n, moving, p, p);
  let rho = dot(n, z, Hz);
  let outcome = semidefinite && norm2(n, Hz) <= control.target ? Outcome.Converged : Outcome.Running;
  while (outcome == Outcome.Running) {
    callOut(images, p.at(0), image.at(0));
    const sigma = dot(n, p, image.from(2 * n));
    if (!(rho > 0 && sigma > 0)) {
      outcome = isFinite(rho + sigma) ? Outcome.Indefinite : Outcome.Breakdown;
      break;
    }
    const alpha = rho / sigma;
    axpy(3 * n, -alpha, image, state);
    const next = dot(n, z, Hz);
    stepAndTurn(n, alpha, next / rho, z, p, x);
    if (semidefinite) product(n, moving, p, p);
    rho = next;
    outcome = control.step(n, norm2(n, semidefinite ? Hz : state));
  }
  if (semidefinite) {
    addProduct(n, -1, moving, z, z);
    axpy(n, 1, z, x);
  }
  return outcome;
}
