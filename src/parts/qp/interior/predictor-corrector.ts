// Nocedal and Wright, Numerical Optimization, 2nd ed., Algorithm 16.4, with equalities, ranges and bounds.
import { Vector } from "../../../linalg/vectors/vector.js";
import type { Monitor } from "../../monitor.js";
import type { FailureSigns, Suspicion } from "./failure-signs.js";
import { Newton } from "./newton.js";
import type { RegularizedKkt } from "./regularized-kkt.js";
import type { InteriorSettings } from "./settings.js";
import { restartFurtherInside, startByAffineStep, startByLeastSquares, startFromOnes, startWarm } from "./start.js";
import type { PrimalDual, State } from "./state.js";
import { unequalSteps } from "./unequal-steps.js";

/** By default τ is 1 less the relative gap, within these limits. Nearer the boundary, early steps can cycle. */
const TAU = { least: 0.99, most: 0.99999 };
/** So many steps in a row that are this short cause a restart. */
const SHORT_STEP = 0.25;
const JAMMED = 3;
const LARGEST_RESTART = 1e9;

export class PredictorCorrector {
  private readonly newton: Newton;
  private step: PrimalDual;
  private trial: PrimalDual;
  private readonly products: Vector;
  private readonly work: Vector;
  private shortSteps = 0;
  private restartSize = 1;

  constructor(
    private readonly state: State,
    private readonly system: RegularizedKkt,
    private readonly settings: InteriorSettings,
  ) {
    this.newton = new Newton(state, system);
    this.step = state.newStep();
    this.trial = state.newStep();
    this.products = new Vector(state.s.length);
    this.work = new Vector(state.s.length);
  }

  start(warm: boolean): void {
    const { state, newton, step, settings } = this;
    state.xy.all.fill(0);
    if (warm) startWarm(state, step.xy);
    else if (settings.start === "ones") startFromOnes(state);
    else if (settings.start === "affine") startByAffineStep(state, newton, step);
    else startByLeastSquares(state, newton, step);
  }

  /** Iterates until the monitor ends the run, or else says why going on looks hopeless. */
  iterate(monitor: Monitor, signs: FailureSigns): Suspicion | undefined {
    const { state, newton, settings } = this;
    while (!signs.exploded) {
      if (!monitor.continues(state)) return undefined;
      const suspicion = signs.inspect(this.step);
      if (suspicion && (suspicion !== "infeasible" || !monitor.stopIfInfeasible(state))) return suspicion;
      if (suspicion) return undefined;
      if (this.isJammed()) {
        this.restartSize = restartFurtherInside(state, this.restartSize);
        signs.headway.forget();
        monitor.helpedBy("a restart");
      }
      newton.factor();
      if (state.s.length === 0) newton.solve(this.step);
      else if (settings.centering === undefined) this.predictAndCorrect();
      else this.aimAt(settings.centering * state.barrier); // (16.58)
      if (this.system.pivoting && settings.linearSolver !== "augmented") monitor.helpedBy("the augmented system");
      this.advance();
    }
    return "diverging";
  }

  /** Whether steps keep being short while the residuals outweigh μ: the mark of a start smaller than the solution. */
  private isJammed(): boolean {
    const { step = 1, barrier, primalError, dualError, x, lambda } = this.state;
    this.shortSteps = step < SHORT_STEP ? this.shortSteps + 1 : 0;
    if (this.shortSteps < JAMMED || Math.max(this.restartSize, lambda.normInf()) > LARGEST_RESTART) return false;
    if (Math.max(primalError * lambda.normInf(), dualError * x.normInf()) < barrier) return false;
    this.shortSteps = 0;
    return true;
  }

  private aimAt(product: number, affine?: PrimalDual): void {
    const { state, newton } = this;
    newton.complementarity.fill(product).addProduct(-1, state.s, state.lambda);
    if (affine) newton.complementarity.addProduct(-1, affine.s, affine.lambda);
    newton.solve(this.step);
  }

  private predictAndCorrect(): void {
    const { state, newton, trial: affine } = this;
    const mu = state.barrier;
    newton.complementarity.fill(0).addProduct(-1, state.s, state.lambda);
    newton.solve(affine, true); // (16.58) with σ = 0
    const muAffine = this.productsAfter(affine, this.longestStep(affine)).sum() / state.s.length;
    const sigma = Math.min(muAffine / mu, 1) ** 3;
    this.aimAt(sigma * mu, affine); // (16.67), on the same factors
    this.recentre(sigma * mu);
  }

  /**
   * Lengthens the step by pulling outlying products towards `target`, as often as a factorization's cost repays.
   * Gondzio, Multiple centrality corrections in a primal-dual method for linear programming, Comput. Optim. Appl. 6
   * (1996).
   */
  private recentre(target: number): void {
    const { newton, work } = this;
    const worthwhile = Math.min(4, Math.floor(Math.log2(1 + this.system.solvesPerFactor / 12)));
    let alpha = this.longestStep(this.step);
    for (let left = this.settings.correctors ?? worthwhile; left > 0 && alpha < 0.9; left--) {
      const products = this.productsAfter(this.step, Math.min(1, alpha + 0.3));
      work
        .copy(products)
        .clamp(0.1 * target, 10 * target)
        .axpy(-1, products)
        .clamp(-10 * target, Infinity);
      newton.complementarity.axpy(1, work);
      newton.solve(this.trial);
      const longer = this.longestStep(this.trial);
      if (!(longer > alpha)) return;
      [this.step, this.trial] = [this.trial, this.step];
      if (longer < alpha + 0.03) return;
      alpha = longer;
    }
  }

  private longestStep(step: PrimalDual): number {
    return Math.min(this.state.s.stepToBoundary(step.s, 1), this.state.lambda.stepToBoundary(step.lambda, 1));
  }

  private productsAfter(step: PrimalDual, alpha: number): Vector {
    const { state, products, work } = this;
    return products
      .combine(1, state.s, alpha, step.s)
      .product(products, work.combine(1, state.lambda, alpha, step.lambda));
  }

  private advance(): void {
    const { state, step, settings } = this;
    const tau = settings.tau ?? Math.min(Math.max(1 - state.gap, TAU.least), TAU.most);
    const primal = state.s.stepToBoundary(step.s, tau); // (16.66)
    const dual = state.lambda.stepToBoundary(step.lambda, tau);
    const alpha = Math.min(primal, dual);
    if (settings.steps === "equal" || primal === dual) state.advance(step, alpha, alpha);
    else state.advance(step, ...unequalSteps(state, step, primal, dual));
    state.measure();
  }
}
