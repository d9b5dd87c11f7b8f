// Generalized Golub–Kahan bidiagonalization for [A Bᵀ; B 0]·(u; p) = (0; b), with xᵀAx > 0.
// Dumitras, Kruse and Rüde, Generalized Golub-Kahan bidiagonalization for nonsymmetric saddle point systems.
import { F64s } from "../arrays";
import { affine, axpy, combine } from "../vector/elementwise";
import { dot, norm2 } from "../vector/reductions";
import { addCombination, addVector, orthogonalize, solvePacked } from "./basis";
import { Control, NEGLIGIBLE, Outcome } from "./control";
import { List } from "./list";
import { LinearMap, applyForm, applyMap } from "./map";
import { axpyDot } from "./updates";

/** ζ = L⁻ᵀχ, where an empty triangle stands for L = I. */
function coefficients(k: i32, triangle: List, chis: List, zeta: F64s): void {
  zeta.copy(chis.data, k);
  if (triangle.length) solvePacked(k, triangle, zeta);
}

/**
 * Algorithm 1 (nsCRAIG): sets the zero vector p, from which u = −A⁻¹Bᵀp. Overwrites b. Only vectors of the length of p
 * are kept, and for a `symmetric` A none (CRAIG). With delay > 0, it also stops when the relative energy error of the
 * iterate that many steps back is estimated at most `energy` (22).
 */
export function golubKahanSteps(
  A: LinearMap,
  inverse: LinearMap,
  B: LinearMap,
  transposed: LinearMap,
  b: F64s,
  p: F64s,
  symmetric: bool,
  delay: i32,
  energy: f64,
  control: Control,
): Outcome {
  const n = A.size;
  const m = B.size;
  const v = F64s.zeros(n);
  const w = F64s.make(n);
  const work = F64s.make(n);
  const basis = List.make();
  const triangle = List.make(); // Lᵀ
  const alphas = List.make();
  const betas = List.make();
  const chis = List.make();
  const zeta = List.make();
  const direction = F64s.zeros(m);
  let q = F64s.make(m);
  let beta = norm2(m, b);
  let chi: f64 = -1;
  let growth: f64 = 0; // the squared norm of the last column of the bidiagonal's inverse
  let k = 0;
  let outcome = beta <= control.target ? Outcome.Converged : Outcome.Running;
  while (outcome == Outcome.Running) {
    if (!symmetric) q = addVector(basis, m);
    affine(m, 1 / beta, b, 0, q);
    applyMap(transposed, q, work);
    applyMap(inverse, work, w);
    axpy(n, -beta, v, w);
    const squares = applyForm(A, w, work);
    control.size = max(control.size, abs(squares));
    growth = (1 + beta * beta * growth) / squares;
    if (!isFinite(squares)) outcome = Outcome.Breakdown;
    else if (!(abs(growth) * control.size * NEGLIGIBLE < 1)) outcome = Outcome.Singular;
    else if (squares < 0) outcome = Outcome.Indefinite;
    if (outcome != Outcome.Running) break;

    const alpha = sqrt(squares);
    affine(n, 1 / alpha, w, 0, v);
    chi *= -beta / alpha;
    alphas.push(alpha);
    betas.push(beta);
    chis.push(chi);
    zeta.extend(1);
    k++;

    applyMap(B, v, b);
    if (symmetric) {
      combine(m, 1 / alpha, q, -beta / alpha, direction, direction);
      axpy(m, -chi, direction, p);
      beta = sqrt(axpyDot(m, -alpha, q, b, b));
    } else {
      // The column of the Hessenberg matrix becomes that of Lᵀ, by a solve with the transposed bidiagonal.
      const h = triangle.extend(k);
      beta = orthogonalize(m, basis, k, b, h);
      for (let i = 0; i < k; i++) h[i] = (h[i] - (i ? betas.data[i] * h[i - 1] : 0)) / alphas.data[i];
    }
    outcome = control.step(n, beta * abs(chi)); // Lemma 2
    if (outcome != Outcome.Running) break;
    if (k == m && !symmetric) outcome = Outcome.Stagnant;
    if (delay > 0 && k > delay) {
      coefficients(k, triangle, chis, zeta.data);
      const recent = dot(delay, chis.data.from(k - delay), zeta.data.from(k - delay));
      if (abs(recent) <= energy * energy * dot(k, chis.data, zeta.data)) outcome = Outcome.Truncated;
    }
  }
  if (symmetric) return outcome;

  const y = zeta.data; // (9), (10)
  coefficients(k, triangle, chis, y);
  for (let i = k - 1; i >= 0; i--) y[i] = -(y[i] + (i + 1 < k ? betas.data[i + 1] * y[i + 1] : 0)) / alphas.data[i];
  addCombination(m, basis, k, y, p);
  return outcome;
}
