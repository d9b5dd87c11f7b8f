// The augmented Lagrangian iteration for K = [A Bᵀ; −B 0], by solves with M = K + diag(0, ωQ).
// Huang, Dai, Orban and Saunders, An inexact augmented Lagrangian algorithm for unsymmetric saddle-point systems.
import { F64s, Lanes } from "../arrays";
import { callOut } from "../host";
import { addProduct, axpy, product } from "../vector/elementwise";
import { dot, norm2 } from "../vector/reductions";
import { Control, Outcome } from "./control";
import { LinearMap, applyMap } from "./map";

/** Past this growth of the inner residual, steps turn to the minimal-gradient length, which cannot raise it. */
const BLOW_UP: f64 = 1e6;
const DIVERGED: f64 = 1e12;
/** Outer iterations that may pass without a smaller residual, at the least. */
const PATIENCE: f64 = 100;

/** rᵀw and wᵀw before the last Barzilai–Borwein step. */
let alignment: f64 = 0;
let imageSquares: f64 = 0;

/** z += α·r and r −= α·w in one pass. Returns the new ‖r‖². */
function gradientStep(n: i32, alpha: f64, w: F64s, r: F64s, z: F64s): f64 {
  const va = f64x2.splat(alpha);
  let rw = f64x2.splat(0);
  let ww = rw;
  let rr = rw;
  let i = 0;
  for (; i + 2 <= n; i += 2) {
    const old = r.pair(i);
    const image = w.pair(i);
    const next = f64x2.sub(old, f64x2.mul(va, image));
    z.setPair(i, f64x2.add(z.pair(i), f64x2.mul(va, old)));
    r.setPair(i, next);
    rw = f64x2.add(rw, f64x2.mul(old, image));
    ww = f64x2.add(ww, f64x2.mul(image, image));
    rr = f64x2.add(rr, f64x2.mul(next, next));
  }
  alignment = Lanes.sum(rw);
  imageSquares = Lanes.sum(ww);
  if (i == n) return Lanes.sum(rr);
  alignment += r[i] * w[i];
  imageSquares += w[i] * w[i];
  z[i] += alpha * r[i];
  r[i] -= alpha * w[i];
  return Lanes.sum(rr) + r[i] * r[i];
}

function weightedNorm(n: i32, weight: F64s, r: F64s, work: F64s): f64 {
  product(n, weight, r, work);
  return norm2(n, work);
}

/**
 * Adds to z the solution of K·d = r, and overwrites r. `shift` holds the m entries of ωQ. Outer iteration k solves
 * M·ψ = r to the relative residual δ·shrinkᵏ (3.2), in the norm ‖weight∘r‖ or, for a null weight, the plain one.
 * That is done by the function `inner`, which returns the steps that it took, or with inner = −1 by the second
 * Barzilai–Borwein step (Algorithm 3.2). Inner steps are counted, and each records the latest outer residual.
 */
export function spalSteps(
  M: LinearMap,
  m: i32,
  shift: F64s,
  inner: i32,
  weight: F64s,
  delta: f64,
  shrink: f64,
  r: F64s,
  z: F64s,
  control: Control,
): Outcome {
  const n = M.size;
  const weighted = weight.at(0) != 0;
  const w = F64s.make(n);
  const psi = F64s.make(n);
  const initial = norm2(n, r);
  let residual = initial;
  let best = initial;
  let alpha: f64 = 0;
  let outcome = Outcome.Running;
  for (let round: f64 = 0, bestRound: f64 = 0; outcome == Outcome.Running; round += 1) {
    psi.clear(n);
    if (inner >= 0) {
      let steps = callOut(inner, r.at(0), psi.at(0));
      applyMap(M, psi, w);
      axpy(n, -1, w, r);
      while (--steps > 0 && outcome == Outcome.Running) outcome = control.step(n, residual);
    } else {
      const entry = weighted ? weightedNorm(n, weight, r, w) : residual;
      const goal = max(delta * Math.pow(shrink, control.rounds), f64.EPSILON) * entry;
      for (let lagged = true; outcome == Outcome.Running;) {
        applyMap(M, r, w);
        if (alpha == 0 || !lagged) alpha = dot(n, r, w) / dot(n, w, w);
        let size = sqrt(gradientStep(n, alpha, w, r, psi));
        alpha = alignment / imageSquares; // sᵀd / dᵀd, as s is a multiple of the old r
        if (weighted) size = weightedNorm(n, weight, r, w);
        if (size <= goal) break;
        if (size > BLOW_UP * entry) lagged = false;
        if (alpha > 0) outcome = control.step(n, residual);
        else outcome = alpha <= 0 ? Outcome.Indefinite : Outcome.Breakdown;
      }
    }
    axpy(n, 1, psi, z);
    if (outcome != Outcome.Running) break;

    addProduct(m, 1, shift, psi.from(n - m), r.from(n - m)); // K·ψ = M·ψ − (0, ωQ·ψ)
    residual = norm2(n, r);
    control.rounds += 1;
    outcome = control.step(n, residual);
    if (residual < 0.999 * best) {
      best = residual;
      bestRound = round;
    }
    if (outcome == Outcome.Running && residual > DIVERGED * initial) outcome = Outcome.Breakdown;
    if (outcome == Outcome.Running && round > 2 * bestRound + PATIENCE) outcome = Outcome.Stagnant;
  }
  return outcome;
}
