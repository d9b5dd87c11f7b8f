// Algorithm FLR: conjugate gradients that step over a plane where the curvature along p is too small to divide by.
// Fasano and Roma, Iterative computation of negative curvature directions in large scale optimization, Table 2.1.
//
// With R the normalized residuals and W the directions scaled to match, R = W·Lᵀ and RᵀAR = L·B·Lᵀ, where L is unit
// lower triangular and B = WᵀAW has a block for each step (3.13). The columns of W are p/‖r‖ and, in a planar step,
// ±q/η, with η the norm of the part of A·p that is orthogonal to r.
import { F64s } from "../arrays";
import { affine, combine } from "../vector/elementwise";
import { dot } from "../vector/reductions";
import { Control, NEGLIGIBLE, Outcome } from "./control";
import { LinearMap, applyForm } from "./map";
import { axpyDot, combineThree, stepAndTurn } from "./updates";

/** All that a run needs to go on later. TypeScript reads and writes the f64 fields by position. */
@unmanaged
export class PlanarState {
  /** A step is planar when the cosine of the angle between p and A·p is less than this in size. */
  threshold: f64;
  /** 1 to take each block of B by its absolute value, so that s lowers ½sᵀAs − bᵀs at every step. */
  descent: f64;
  /** ‖r‖², or 0 to start anew. */
  squares: f64;
  /** The least eigenvalue of B so far, if negative: dᵀAd. */
  curvature: f64;
  /** The next row of L, left of its diagonal. */
  near: f64;
  far: f64;
  /** Space for p, A·p, q and A·q. */
  work: F64s;
  /** The direction of negative curvature, or null. */
  d: F64s;
  /** The first `columns` columns of R. */
  basis: F64s;
  columns: i32;
}

/** Step A, an ordinary one. */
function lineStep(n: i32, state: PlanarState, sigma: f64, r: F64s, s: F64s, control: Control): Outcome {
  const p = state.work;
  const squares = state.squares;
  const a = squares / sigma;
  control.note(1 / a, 0, state.near, state.far);
  if (1 / a < state.curvature) {
    state.curvature = 1 / a;
    if (state.d.at(0)) affine(n, 1 / sqrt(squares), p, 0, state.d); // (3.12)
  }
  state.squares = axpyDot(n, -a, p.from(n), r, r);
  const beta = state.squares / squares;
  stepAndTurn(n, state.descent ? abs(a) : a, beta, r, p, s);
  state.near = -sqrt(beta);
  state.far = 0;
  return control.descend(n, sqrt(state.squares), (a > 0 ? 0.5 : 1.5) * abs(a) * squares);
}

/** Step B. Returns Singular, with nothing changed, if the plane is degenerate. */
function planeStep(A: LinearMap, state: PlanarState, sigma: f64, r: F64s, s: F64s, control: Control): Outcome {
  const n = A.size;
  const p = state.work;
  const Ap = p.from(n);
  const q = Ap.from(n);
  const Aq = q.from(n);
  const rho = sqrt(state.squares);
  const b00 = sigma / state.squares;
  const sign: f64 = sigma < 0 ? -1 : 1;
  // The dummy residual (2.7) is a multiple of A·p − b00·r.
  const eta = sqrt(combineThree(n, 1, Ap, -b00, r, 0, r, Aq));
  if (!(eta > sqrt(NEGLIGIBLE) * abs(b00) * rho)) return Outcome.Singular;
  const k = <i32>control.iterations;
  if (k + 1 < state.columns) affine(n, sign / eta, Aq, 0, state.basis.from((k + 1) * n));
  // Both of the paper's formulas for q come to this one, which needs no vector of the step before.
  combine(n, sign / eta, Aq, (sign * b00) / eta, p, q);
  const b11 = applyForm(A, q, Aq);
  const b01 = dot(n, p, Aq) / rho;
  const determinant = b00 * b11 - b01 * b01;
  if (!isFinite(determinant)) return Outcome.Breakdown;
  if (abs(determinant) <= 1e3 * NEGLIGIBLE * (abs(b00 * b11) + b01 * b01)) return Outcome.Singular;

  // The block's eigenvalues are low and high, with eigenvectors (u, v) and (−v, u).
  const half = 0.5 * (b00 - b11);
  const spread = Math.hypot(half, b01);
  const mean = 0.5 * (b00 + b11);
  const dominant = mean + copysign(spread, mean);
  const low = min(dominant, determinant / dominant);
  const high = max(dominant, determinant / dominant);
  const length = Math.hypot(b01, spread + abs(half));
  const u = (half > 0 ? -b01 : spread - half) / length;
  const v = (half > 0 ? spread + half : -b01) / length;
  if (low < state.curvature) {
    state.curvature = low;
    if (state.d.at(0)) combine(n, u / rho, p, v, q, state.d); // (3.18), (3.19)
  }
  control.note(b00, 0, state.near, state.far);
  control.note(b11, b01, (-abs(b00) * rho) / eta, 0);

  const c0 = dot(n, p, r) / rho;
  const c1 = dot(n, q, r);
  let lowStep = (u * c0 + v * c1) / low;
  let highStep = (u * c1 - v * c0) / high;
  const decrease =
    (low > 0 ? 0.5 : -1.5) * low * lowStep * lowStep + (high > 0 ? 0.5 : -1.5) * high * highStep * highStep;
  state.squares = combineThree(n, 1, r, (v * highStep - u * lowStep) / rho, Ap, -v * lowStep - u * highStep, Aq, r);
  if (state.descent && low < 0) lowStep = -lowStep;
  if (state.descent && high < 0) highStep = -highStep;
  combineThree(n, 1, s, (u * lowStep - v * highStep) / rho, p, v * lowStep + u * highStep, q, s);

  const link = dot(n, Aq, r) / determinant;
  combineThree(n, 1, r, (link * b01) / rho, p, -link * b00, q, p);
  state.near = (link * b00) / sqrt(state.squares);
  state.far = (-link * b01) / sqrt(state.squares);
  const cancelled = control.step(n, rho) == Outcome.Cancelled;
  const outcome = control.descend(n, sqrt(state.squares), decrease);
  return cancelled && outcome != Outcome.Converged ? Outcome.Cancelled : outcome;
}

/**
 * Adds to s the solution of A·d = r for a symmetric A, and updates r. A planar step counts as two, and may pass the
 * limit by one. After Limit, a further call goes on where this one stopped.
 */
export function planarCgSteps(A: LinearMap, state: PlanarState, r: F64s, s: F64s, control: Control): Outcome {
  const n = A.size;
  const p = state.work;
  const Ap = p.from(n);
  if (state.squares == 0) {
    p.copy(r, n);
    state.squares = dot(n, r, r);
    state.near = state.far = 0;
  }
  let outcome = Outcome.Running;
  while (outcome == Outcome.Running) {
    const sigma = applyForm(A, p, Ap);
    const length = dot(n, p, p);
    const gain = sqrt(dot(n, Ap, Ap) / length);
    if (!isFinite(gain)) return Outcome.Breakdown;
    control.size = max(control.size, gain);
    const floor = NEGLIGIBLE * (state.descent ? NEGLIGIBLE : 1) * control.size;
    if (gain <= floor) return Outcome.Singular;
    const k = <i32>control.iterations;
    if (k < state.columns) affine(n, 1 / sqrt(state.squares), r, 0, state.basis.from(k * n));

    const planar = abs(sigma) < state.threshold * gain * length;
    outcome = planar ? planeStep(A, state, sigma, r, s, control) : Outcome.Singular;
    if (outcome == Outcome.Singular && abs(sigma) > floor * length) outcome = lineStep(n, state, sigma, r, s, control);
  }
  return outcome;
}
