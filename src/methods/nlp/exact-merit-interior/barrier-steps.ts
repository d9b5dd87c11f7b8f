// The iteration of Algorithm 1, on the merit function φ = B + ŷᵀc + ½σ‖c‖² (15) with ŷ = argmin ‖∇B + Jᵀy‖₂ (16).
import { Vector } from "../../../linalg/vectors/vector.js";
import { FletcherMerit, type FletcherPoint } from "../../../parts/fletcher-merit.js";
import { KktSystem } from "../../../parts/kkt-system.js";
import type { Monitor } from "../../../parts/monitor.js";
import type { InteriorPoint, PrimalDualState } from "../../../parts/primal-dual-state.js";
import type { ExactMeritSettings } from "./settings.js";

const RHO = 1e-3;
const GAMMA = 0.995;
const M_0 = 1e4;
/** (28) alone lets m fall with every μ, until a multiplier is lost in rounding. */
const LEAST_M = 1e-8;
const SMALLEST_STEP = 1e-14;
/** A violation below this share of the size of x is rounding. */
const ROUNDING = 1e-13;

export class BarrierSteps {
  readonly merit: FletcherMerit;
  /** ŷ at the present point, and at the trial. */
  estimate: Vector;
  private trialEstimate: Vector;
  /** ½mμ and 2Mμ: the range of each product of distance and multiplier. */
  private box: [number, number] = [0, Infinity];
  private readonly projection: KktSystem;
  private readonly work: Vector;

  /** `state.at` has its derivatives. */
  constructor(
    private readonly state: PrimalDualState,
    private readonly options: ExactMeritSettings,
  ) {
    this.merit = new FletcherMerit(options.initialPenalty, RHO);
    this.projection = new KktSystem(state.nlp);
    [this.estimate, this.trialEstimate, this.work] = [state.y.clone(), state.y.clone(), state.dx.clone()];
    state.system.update(state.at, state.y);
    this.setBarrier(state.mu);
  }

  setBarrier(mu: number): void {
    const { state } = this;
    state.mu = mu;
    const products = state.low.product(state.at.distance, state.z);
    const least = (1 - GAMMA) * (1 - GAMMA / M_0 ** mu) * products.min();
    this.box = [0.5 * Math.min(mu, Math.max(least, LEAST_M * mu)), 2 * Math.max(mu, products.max())]; // (28), (29)
    this.meritPoint(state.at, this.estimate);
  }

  /** One iteration. False if no step lowers φ. Departure: a failed search is repeated with a fresh H. */
  advance(monitor?: Monitor): boolean {
    const { state } = this;
    let alpha = this.search();
    if (alpha === 0) {
      state.system.hessian.reset();
      state.system.update(state.at, state.y);
      alpha = this.search();
      if (alpha > 0) monitor?.helpedBy("a restart");
    }
    if (alpha === 0) return false;
    state.takeTrial(alpha);
    [this.estimate, this.trialEstimate] = [this.trialEstimate, this.estimate];
    this.stepMultipliers();
    state.system.update(state.at, state.y, this.options.secant === "barrier" ? this.barrierChange() : undefined);
    return true;
  }

  /** (11), (12) and (20) to (23). */
  private search(): number {
    const { state } = this;
    const { at, trial, dx, mu } = state;
    if (!state.findDirection()) return 0;
    const direction = {
      slope: state.barrierGradient.dot(dx),
      curvature: state.system.curvature(dx),
      first: state.completeDirection(GAMMA),
      smallest: SMALLEST_STEP,
      negligible: ROUNDING * Math.max(1, at.x.norm2()),
    };
    if (!(direction.first >= SMALLEST_STEP)) return 0;
    const from = { objective: at.barrier(mu), constraints: at.constraints, multipliers: this.estimate };
    return this.merit.search(from, direction, (alpha) =>
      trial.evaluateAlong(at.x, alpha, dx) && trial.differentiate()
        ? this.meritPoint(trial, this.trialEstimate)
        : undefined,
    );
  }

  private meritPoint(point: InteriorPoint, multipliers: Vector): FletcherPoint | undefined {
    const { mu } = this.state;
    const found =
      multipliers.length === 0 ||
      this.projection.leastSquaresMultipliers(point.jacobian, point.barrierGradient(mu, this.work), multipliers);
    return found ? { objective: point.barrier(mu), constraints: point.constraints, multipliers } : undefined;
  }

  /** (25) to (30). */
  private stepMultipliers(): void {
    const { state, box } = this;
    const { at, y, z, low, high } = state;
    low.reciprocal(box[0], at.distance).smaller(low, z);
    high.reciprocal(box[1], at.distance).larger(high, z);
    const alpha = state.longestDualStep();
    z.axpy(alpha, state.dz).project(z, low, high);
    y.axpy(this.options.multiplierStep === "whole" ? 1 : alpha, state.dy);
  }

  /** The change in the barrier terms' gradient over the step just taken. */
  private barrierChange(): Vector {
    const { bounds, at, trial, mu } = this.state;
    return bounds.addBarrierGradient(
      -mu,
      trial.distance,
      bounds.addBarrierGradient(mu, at.distance, this.work.fill(0)),
    );
  }
}
