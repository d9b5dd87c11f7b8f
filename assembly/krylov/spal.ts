// The augmented Lagrangian iteration for K = [A Bᵀ; −B 0], by solves with M = K + diag(0, ωQ).
// Huang, Dai, Orban and Saunders, An inexact augmented Lagrangian algorithm for unsymmetric saddle-point systems.
import { F64s, Lanes } from "../arrays";
import { callOut } from "../host";
import { axpy } from "../vector/elementwise";
import { dot, norm2 } from "../vector/reductions";
import { Control, Outcome } from "./control";
import { LinearMap, applyForm, applyMap } from "./map";

/** Past this growth of the inner residual, steps turn to the minimal-gradient length, which cannot raise it. */
const BLOW_UP: f64 = 1e6;
const DIVERGED: f64 = 1e12;
/** Outer iterations that may pass without a smaller residual, at the least. */
const PATIENCE: f64 = 100;
/** So many halvings take a residual down to rounding. */
const MOST_CALLS = 53;

/** The length of an inner step. Mirrored in src/linalg/saddle/spal.ts. */
const enum StepRule {
  /** (3.15): sᵀd / dᵀd and sᵀs / sᵀd, for the last step s and d = M·s. */
  Bb2,
  Bb1,
  MinimalGradient,
}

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

/** The norm of diag(I, β·inverse), or for a null `inverse` the plain one. */
function innerNorm(n: i32, inverse: LinearMap, beta: f64, r: F64s, work: F64s): f64 {
  if (!inverse.given) return norm2(n, r);
  const first = n - inverse.size;
  return sqrt(dot(first, r, r) + beta * applyForm(inverse, r.from(first), work));
}

/**
 * Adds to z the solution of K·d = r, and overwrites r. `shift` is ωQ. Outer iteration k solves M·ψ = r to the relative
 * residual δ·shrinkᵏ (3.2), in the plain norm or, if Q's `inverse` is given, that of diag(I, βQ⁻¹). That is done by
 * the function `inner`, which returns the steps that it took, or with inner = −1 by gradient steps whose lengths
 * `rule` gives (Algorithm 3.2). Inner steps are counted, and each records the latest outer residual.
 */
export function spalSteps(
  M: LinearMap,
  shift: LinearMap,
  inverse: LinearMap,
  beta: f64,
  inner: i32,
  rule: StepRule,
  delta: f64,
  shrink: f64,
  r: F64s,
  z: F64s,
  control: Control,
): Outcome {
  const n = M.size;
  const m = shift.size;
  const w = F64s.make(n);
  const psi = F64s.make(n);
  const initial = norm2(n, r);
  let residual = initial;
  let best = initial;
  let alpha: f64 = 0;
  let outcome = Outcome.Running;
  for (let round: f64 = 0, bestRound: f64 = 0; outcome == Outcome.Running; round += 1) {
    const entry = innerNorm(n, inverse, beta, r, w);
    const goal = max(delta * Math.pow(shrink, control.rounds), f64.EPSILON) * entry;
    psi.clear(n);
    if (inner >= 0) {
      // The function knows only the diagonal of the norm. It is called again while (3.2) does not hold.
      const part = F64s.make(n);
      for (let calls = 1, again = true; again && outcome == Outcome.Running; calls++) {
        part.clear(n);
        let steps = callOut(inner, r.at(0), part.at(0));
        axpy(n, 1, part, psi);
        applyMap(M, part, w);
        axpy(n, -1, w, r);
        again = inverse.given && steps > 0 && calls < MOST_CALLS && innerNorm(n, inverse, beta, r, w) > goal;
        if (!again) steps -= 1; // the outer iteration records the last
        while (steps-- > 0 && outcome == Outcome.Running) outcome = control.step(n, residual);
      }
      part.free();
    } else {
      let lagged = rule != StepRule.MinimalGradient;
      for (let squares = residual * residual; outcome == Outcome.Running;) {
        applyMap(M, r, w);
        // The first step has none before it, and takes the rule's length for its own residual.
        if (alpha == 0 && rule == StepRule.Bb1) alpha = squares / dot(n, r, w);
        else if (alpha == 0 || !lagged) alpha = dot(n, r, w) / dot(n, w, w);
        const next = gradientStep(n, alpha, w, r, psi);
        alpha = rule == StepRule.Bb1 ? squares / alignment : alignment / imageSquares; // s is a multiple of the old r
        squares = next;
        const size = inverse.given ? innerNorm(n, inverse, beta, r, w) : sqrt(squares);
        if (size <= goal) break;
        if (size > BLOW_UP * entry) lagged = false;
        if (alignment > 0) outcome = control.step(n, residual);
        else outcome = alignment <= 0 && imageSquares > 0 ? Outcome.Indefinite : Outcome.Breakdown;
      }
    }
    axpy(n, 1, psi, z);
    if (outcome != Outcome.Running) break;

    applyMap(shift, psi.from(n - m), w);
    axpy(m, 1, w, r.from(n - m)); // K·ψ = M·ψ − (0, ωQ·ψ)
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
