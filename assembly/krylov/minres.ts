import { F64s } from "../arrays";
import { axpy } from "../vector/elementwise";
import { dot } from "../vector/reductions";
import { Control, NEGLIGIBLE, Outcome } from "./control";
import { LinearMap, applyForm } from "./map";
import { combineThree } from "./updates";

/** An iterate with ‖A·r‖ below this times ‖A‖·‖r‖ may be the least-squares answer of an inconsistent system. */
const NEARLY_LEAST_SQUARES: f64 = 1e-6;

/**
 * MINRES (Paige and Saunders) for a symmetric A and a positive definite M: adds to x the solution of A·d = r, and
 * overwrites r. A singular system with no solution leaves the iterate that came nearest to a least-squares one.
 * M may be a projection that also takes from its input a part that it maps to zero.
 */
export function minresSteps(A: LinearMap, M: LinearMap, r: F64s, x: F64s, control: Control): Outcome {
  const n = A.size;
  // The Lanczos vectors are u/β, and their images under M are z/β.
  let u = F64s.copyOf(r, n);
  let uBefore = F64s.zeros(n);
  let z = M.given ? F64s.make(n) : u;
  let image = F64s.make(n);
  let w = F64s.zeros(n);
  let wBefore = F64s.zeros(n);
  const saved = F64s.make(n);
  const first = M.given ? applyForm(M, u, z) : dot(n, u, u);
  if (!(first > 0)) return first <= 0 ? Outcome.Indefinite : Outcome.Breakdown;
  r.copy(u, n);

  let beta = sqrt(first);
  let betaBefore = Infinity;
  let phi = beta;
  let cosine: f64 = -1;
  let sine: f64 = 0;
  let deltaAhead: f64 = 0;
  let epsilon: f64 = 0;
  // Inner products of the last two columns of R⁻¹, where T = Q·R: their growth shows that T is singular.
  let last: f64 = 0;
  let older: f64 = 0;
  let mixed: f64 = 0;
  let savedSlope = Infinity;
  let savedPhi = Infinity;
  while (true) {
    const alpha = applyForm(A, z, image) / (beta * beta);
    const uNext = uBefore;
    let squares = combineThree(n, 1 / beta, image, -alpha / beta, u, -beta / betaBefore, uBefore, uNext);
    if (M.given) squares = applyForm(M, uNext, image);
    if (!isFinite(squares)) return Outcome.Breakdown;
    control.size = max(control.size, sqrt(alpha * alpha + abs(squares)));
    if (squares < -NEGLIGIBLE * control.size * control.size) return Outcome.Indefinite;
    const betaNext = sqrt(max(squares, 0));

    // The last rotation, applied to the new column of T.
    const delta = cosine * deltaAhead + sine * alpha;
    const diagonal = sine * deltaAhead - cosine * alpha;
    deltaAhead = -cosine * betaNext;
    const gamma = Math.hypot(diagonal, betaNext);

    const slope = Math.hypot(diagonal, deltaAhead); // ‖A·r‖ / ‖r‖
    if (slope <= NEARLY_LEAST_SQUARES * control.size && (slope < savedSlope || phi < 0.5 * savedPhi)) {
      saved.copy(x, n);
      savedSlope = slope;
      savedPhi = phi;
    }
    const growth = (1 + delta * (delta * last + 2 * epsilon * mixed) + epsilon * epsilon * older) / (gamma * gamma);
    if (!(sqrt(abs(growth)) * control.size * NEGLIGIBLE < 1)) {
      if (phi < 0.5 * savedPhi) return Outcome.Restart;
      x.copy(saved, n);
      return Outcome.Singular;
    }
    mixed = -(delta * last + epsilon * mixed) / gamma;
    older = last;
    last = growth;

    const wNext = wBefore;
    combineThree(n, 1 / (beta * gamma), z, -delta / gamma, w, -epsilon / gamma, wBefore, wNext);
    wBefore = w;
    w = wNext;
    epsilon = sine * betaNext;
    cosine = diagonal / gamma;
    sine = betaNext / gamma;
    axpy(n, cosine * phi, w, x);
    // φ is the residual's norm under M. Its plain norm takes one more update.
    const residual = M.given
      ? sqrt(combineThree(n, sine * sine, r, (-phi * cosine) / gamma, uNext, 0, r, r))
      : phi * sine;
    phi *= sine;
    const outcome = control.step(n, residual);
    if (outcome != Outcome.Running) return outcome;
    if (betaNext == 0) return Outcome.Restart;

    uBefore = u;
    u = uNext;
    if (M.given) {
      const spare = z;
      z = image;
      image = spare;
    } else z = u;
    betaBefore = beta;
    beta = betaNext;
  }
}
