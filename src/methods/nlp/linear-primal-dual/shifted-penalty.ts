// The steps of section 1.7. One scalar measures infeasibility, Ax − b = ξr₀, and the merit function is
// φ = f + ½ρ(ξ + 1)² − μ·Σ log distance (1.19).
import { SymmetricCsc } from "../../../linalg/sparse/csc.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import { atMost, backtrack } from "../../../parts/line-search.js";
import type { PrimalDualState } from "../../../parts/primal-dual-state.js";
import { scoped } from "../../../wasm/arena.js";
import type { LinearSettings } from "./settings.js";

// (1.65) and (1.66). θ^DF and θ^PF are 1.
const ETA = 1e-4;
const SIGMA = 0.01;
const NU_1 = 0.01;
const NU_2 = 100;
const OMEGA = 0.01;
const THETA_C = 99;
const DELTA = 10;

const SMALLEST_STEP = 1e-20;
const SHORT_STEP = 0.01;
/** The violation, relative to μ, below which it need not fall for now. */
const WAITING = 1e-5;
/** A dual residual below this share of its terms is rounding. */
const ROUNDING = 1e-13;

export class ShiftedPenalty {
  xi: number;
  rho: number;
  dXi = 0;
  /** Whether the direction is the Newton step (1.17), and not the primal-dual one (1.9). */
  newton = false;
  private readonly r0: Vector;
  private raisesLeft: number;
  /** How far φ at each of the last few points lies above its present value. */
  private excesses: number[] = [];
  private barriers: number[] = [];
  private readonly zero: Vector;
  private readonly u: Vector;
  private readonly w: Vector;

  constructor(
    private readonly state: PrimalDualState,
    private readonly options: LinearSettings,
    private readonly tolerance: number,
  ) {
    const { descent: lambda } = options;
    this.r0 = state.at.constraints.clone();
    this.xi = this.r0.normInf() > 0 ? 1 : 0;
    this.rho = options.initialPenalty ?? lambda + (2 * this.r0.dot(this.r0)) / lambda; // (1.42)
    this.raisesLeft = options.penaltyRaises;
    [this.zero, this.u, this.w] = [state.dx.clone(), state.dx.clone(), state.dy.clone()];
    if (options.modification === "norm") state.system.correction.firstShift = () => this.normOfG();
    if (options.dualStep === "primal") state.z.reciprocal(state.mu, state.at.distance);
  }

  /** ∇φᵀΔv */
  get slope(): number {
    return this.state.barrierGradient.dot(this.state.dx) + this.rho * (this.xi + 1) * this.dXi;
  }

  /** Steps 1 and 2. Leaves the new multipliers in y, as they do not depend on the step length. */
  chooseDirection(): boolean {
    const { state, r0, u, w, xi } = this;
    const { dx, y } = state;
    state.system.update(state.at, y);
    const { waits } = this;
    if (!state.findDirection(w.combine(1, state.at.constraints, waits ? -xi : 0, r0))) return false;
    y.axpy(1, state.dy);
    this.dXi = waits ? 0 : -xi;
    this.newton = false;
    if (waits || this.descends()) return true;
    if (this.raisesLeft > 0) {
      this.raisesLeft--;
      this.raisePenalty(r0.dot(y)); // (1.45)
      if (this.descends()) return true;
    }

    // (1.17) borders (1.9), so it takes one more solve. A ρ within twice r₀ᵀw is too small for Lemma 2 to hold.
    if (!state.system.correction.solve(this.zero, r0, u, w)) return false;
    if (this.rho < 2 * r0.dot(w)) this.raisePenalty(2 * r0.dot(w));
    const t = (r0.dot(y) - this.rho) / (this.rho - r0.dot(w));
    dx.axpy(t, u);
    y.axpy(t, w);
    this.dXi = t - xi;
    this.newton = true;
    return true;
  }

  /** Step 3. False if no step lowers φ. */
  search(): boolean {
    const { state, options, xi, dXi, rho, r0, w } = this;
    const { at, trial, dx, y, mu } = state;
    const toBounds = state.completeDirection(1 - (options.shrinkingMargin ? Math.min(OMEGA, mu) : OMEGA)); // (1.51)
    const toFeasible = dXi < 0 ? -xi / dXi : Infinity; // (1.53)
    // Departure: yᵀ(Ax − b − ξr₀) is 0 but for rounding. Its change is added to φ, so that removing it costs nothing.
    const drift = options.meritDrift ? y.dot(at.jacobian.multiplyAdd(1, dx, w.affine(-dXi, r0))) : 0;
    const slope = Math.min(0, this.slope + drift);
    const allowance = Math.max(0, ...this.excesses);
    let change = NaN;
    const alpha = backtrack({ first: Math.min(toBounds, toFeasible), smallest: SMALLEST_STEP }, (alpha) => {
      if (!trial.evaluateAlong(at.x, alpha, dx)) return false;
      change = trial.barrier(mu) - at.barrier(mu) + alpha * (rho * dXi * (xi + 1 + 0.5 * alpha * dXi) + drift);
      const size = Math.abs(at.barrier(mu)) + at.x.norm2() * at.gradient.norm2();
      return atMost(change, allowance + ETA * alpha * slope, size) && trial.differentiate(); // (1.56)
    });
    if (alpha === 0) return false;
    this.excesses = [0, ...this.excesses].slice(0, options.memory).map((excess) => excess - change);
    this.xi = alpha === toFeasible ? 0 : xi + alpha * dXi;
    state.takeTrial(alpha);
    return true;
  }

  /** Step 4. */
  updateMultipliers(): void {
    const { state } = this;
    const { z, dz, mu, at, low, high } = state;
    const { dualStep } = this.options;
    high.reciprocal(mu, at.distance);
    low.smaller(high, z).clamp(0, 1).scale(NU_1); // (1.59)
    high
      .scale(NU_2)
      .larger(high, z)
      .clamp(NU_2 * Math.max(1, 1 / mu), Infinity);
    const longest = state.longestDualStep();
    if (dualStep === "primal" || (dualStep === "nearest" && longest < 1)) z.reciprocal(mu, at.distance);
    else z.axpy(dualStep === "backtrack" ? 2 ** Math.floor(Math.log2(longest)) : longest, dz).project(z, low, high);
  }

  /** Step 5. With `loose`, μ moves whatever the tests say. */
  updateParameters(loose: boolean): void {
    const { state, options, xi } = this;
    const { mu, complementarity, alpha = 0 } = state;
    this.barriers = [mu, ...this.barriers].slice(0, options.memory + 1);
    const rounding = ROUNDING * Math.max(state.at.gradient.normInf(), state.z.normInf(), state.y.normInf());
    const centred =
      state.dualResidual().normInf() <= Math.max(mu, rounding) && // (1.60)
      complementarity <= THETA_C * Math.max(...this.barriers); // (1.61), (3.1)
    if (loose || (centred && (this.dXi === 0 || this.nearlyFeasible()))) {
      const next = options.barrierFactor ? options.barrierFactor * mu : SIGMA * (complementarity || mu); // (1.63)
      state.mu = Math.max(next, 1e-8 * this.tolerance);
      this.raisesLeft = options.penaltyRaises;
      this.excesses = [];
    } else if (centred && this.newton && alpha >= (xi - alpha * this.dXi) / (1 + xi - alpha * this.dXi)) {
      this.raisePenalty(DELTA * this.rho); // (1.64)
    }
  }

  /** With no strictly feasible point, distances vanish with ξ. So ξ waits for μ once it is too small to matter. */
  private get waits(): boolean {
    const { mu, alpha = 1 } = this.state;
    const violation = this.xi * this.r0.normInf();
    const negligible = violation <= Math.min(0.1 * this.tolerance, mu);
    if (negligible && (alpha < SHORT_STEP || this.dXi === 0)) return true;
    return (negligible || violation <= WAITING * Math.min(1, mu)) && this.nearlyFeasible();
  }

  /** (1.62), and that the infeasibility is worth no more to the objective than the barrier terms are. */
  private nearlyFeasible(): boolean {
    const { mu, y, bounds } = this.state;
    return this.xi <= mu && this.xi * this.r0.dot(y) <= Math.max(1, bounds.count) * mu;
  }

  /** (1.44) */
  private descends(): boolean {
    const { dx } = this.state;
    return this.slope <= -0.5 * this.options.descent * (dx.dot(dx) + this.dXi ** 2);
  }

  private raisePenalty(rho: number): void {
    this.rho = Math.max(this.rho, rho);
    this.excesses = [];
  }

  /** A bound on the largest row sum of |G|. */
  private normOfG(): number {
    const { hessian, kkt } = this.state.system;
    const { pattern, values } = hessian.matrix;
    return scoped(() => {
      const magnitudes = new SymmetricCsc(pattern, values.clone().absolute(values));
      const sums = magnitudes.multiply(new Vector(pattern.rows).fill(1), new Vector(pattern.rows));
      return sums.normInf() + kkt.primalDiagonal.normInf();
    });
  }
}
