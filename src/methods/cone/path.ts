// Algorithm 4.1. The paper is given a strictly feasible start. Here the start is made the centre of a nearby problem,
// with rows A·x = b − θ·shortfall and gradient Q·x + c + θ·excess, and θ shrinks along with μ.
import { Vector } from "../../linalg/vectors/vector.js";
import type { ConeProgram } from "../../model/cone-program.js";
import type { Iterate, Monitor } from "../../parts/monitor.js";
import { Divergence } from "./divergence.js";
import { Extrapolation } from "./extrapolation.js";
import { newStep, type Step } from "./projector.js";
import type { ScaledProgram } from "./scaled-program.js";
import type { ConeSettings } from "./settings.js";
import { Subproblem } from "./subproblem.js";
import { TrustRegion } from "./trust-region.js";

/** How far inside the cones a start is put, in units of its residuals, and the least such unit with a start given. */
const DEPTH = 5;
const WARM = 1e-3;
/** The path is widened after shares below `CRAWL`, far from the end, if the shifts outweigh the gap by `CRAMPED`. */
const CRAWL = 0.25;
const ROUGH = 1e-4;
const CRAMPED = 10;
const SMALLEST_RADIUS = 1e-12;
const MOST_CENTRING = 200;

/** How a run ended, if the monitor did not end it. */
export type PathEnding = "feasible" | "ray" | undefined;

export class Path {
  readonly divergence: Divergence;
  private readonly spare: Vector;
  readonly y: Vector;
  private readonly region: TrustRegion;
  private readonly subproblem: Subproblem;
  private readonly extrapolation: Extrapolation | undefined;
  /** Both include θ. */
  private readonly excess: Vector;
  private readonly shortfall: Vector;
  /** −c̃ and the rows' residual. */
  private readonly right: Step;
  private readonly step: Step;
  private readonly other: Step;
  private readonly proposal: Vector;
  private readonly eigenvalues: Vector;
  private stationarity = 1;
  private moved = true;
  /** The latest run of short extrapolations. */
  private readonly shares: number[] = [];

  private readonly program: ConeProgram;

  /** With `seekFeasible`, the objective is only reported, and the run ends at the first feasible point. */
  constructor(
    private readonly scaled: ScaledProgram,
    private readonly settings: ConeSettings,
    convex: boolean,
    private readonly seekFeasible = false,
  ) {
    const program = (this.program = seekFeasible
      ? { ...scaled, Q: undefined, c: new Vector(scaled.c.length) }
      : scaled);
    this.region = new TrustRegion(program.cones, program.Q);
    this.region.radius = settings.radius;
    this.subproblem = new Subproblem(program, this.region, settings.precondition, convex);
    this.divergence = new Divergence(program, this.subproblem, convex);
    if (settings.extrapolate) this.extrapolation = new Extrapolation(program, this.region, this.subproblem);
    [this.right, this.step, this.other] = [0, 0, 0].map(() => newStep(program));
    ({ d: this.excess, y: this.shortfall } = newStep(program));
    ({ d: this.proposal, y: this.y } = newStep(program));
    this.spare = this.proposal.clone();
    this.eigenvalues = new Vector(program.cones.degree);
    if (settings.extrapolate) this.centreStart();
    else this.region.mu = 1 / settings.eta;
  }

  /** Steps of Algorithm 5.1 so far. */
  get innerSteps(): number {
    return this.subproblem.steps;
  }

  run(monitor: Monitor): PathEnding {
    const { region, subproblem, settings, step, other, divergence } = this;
    const { cones } = region;
    for (let centring = 0; ; centring++) {
      if (!subproblem.update(this.y) || !(region.radius > SMALLEST_RADIUS) || centring > MOST_CENTRING) break;
      const interior = this.computeStep(); // Step 2
      if (subproblem.projector.improvable) continue;
      if (!step.d.isFinite() || !step.y.isFinite()) break;
      this.y.axpy(1, step.y);
      const small = this.isCentre(interior); // Step 1
      const curved = small && subproblem.findNegativeCurvature(settings.curvature * region.mu, other);
      const iterate = this.describe(small && !curved, interior && settings.precondition && !curved);
      const error = Math.max(iterate.violation, iterate.stationarity);
      if (subproblem.projector.failed) centring += MOST_CENTRING / 20;
      if (this.seekFeasible && iterate.violation <= 0.01 * monitor.tolerance && cones.moveTo(iterate.x))
        return "feasible";
      if ((this.moved || error <= monitor.tolerance) && !monitor.continues(iterate)) return undefined;
      this.moved = true;

      if (curved) this.leaveSaddle();
      else if (!small) {
        if (divergence.revealsConflict(step.y, monitor)) return undefined;
        if (divergence.revealsRay(step.d)) return "ray";
        while (!region.tryStep(this.gradient(), step.d, settings.precondition) && subproblem.direct) {
          if (!(region.radius > SMALLEST_RADIUS)) break; // Steps 3 and 4
        }
      } else if (this.extrapolation) {
        const tangent = this.extrapolation.tangent(this.excess, this.shortfall); // Step 5
        if (divergence.revealsConflict(tangent.y, monitor)) return undefined;
        if (divergence.revealsRay(tangent.d)) return "ray";
        const needed = this.seekFeasible ? 0 : (0.3 * monitor.tolerance) / error;
        const t = this.extrapolation.follow(step, this.y, 1 - Math.min(0.3, needed));
        if (subproblem.projector.improvable) continue;
        if (!(t > 0 && region.mu > 1e-30)) break;
        region.mu *= 1 - t;
        this.excess.scale(1 - t);
        this.shortfall.scale(1 - t);
        if (t > 0.01) centring = 0;
        if (error > ROUGH) this.widenIfCrawling(t);
      } else if ((region.mu /= settings.etaGrowth) > 1e-30) [this.moved, centring] = [false, 0];
      else break;
    }
    if (divergence.suspectsRay) return "ray";
    monitor.stop("no-headway", "rounding errors prevent further progress");
    return undefined;
  }

  /** Step 0. The worse the start, the deeper it is put into the cones, and the larger μ begins. */
  private centreStart(): void {
    const { region, excess, shortfall, proposal, y } = this;
    const { A, b, cones, start, startMultipliers } = this.program;
    const given = start.normInf() > 0;
    const x = cones.project(proposal.copy(start));
    if (startMultipliers) y.copy(startMultipliers);
    const primal = Math.max(given ? WARM : 1, A.multiplyAdd(-1, x, shortfall.copy(b)).normInf());
    const s = this.lagrangianGradient(x, excess);
    const dual = Math.max(
      startMultipliers ? WARM + s.normInf() / DEPTH : 1,
      cones.project(this.spare.copy(s), true).axpy(-1, s).normInf(),
    );
    let depth = DEPTH * primal;
    while (!cones.moveTo(x.axpy(depth, cones.identity)) && depth < Infinity) depth *= 10;
    region.mu = depth * DEPTH * dual;
    A.multiplyAdd(-1, x, shortfall.copy(b));
    this.lagrangianGradient(x, excess).combine(-1, excess, -region.mu, cones.gradient(this.spare));
  }

  private lagrangianGradient(x: Vector, out: Vector): Vector {
    const { Q, c, A } = this.program;
    return A.transposeMultiplyAdd(1, this.y, Q ? Q.multiply(x, out).axpy(1, c) : out.copy(c));
  }

  /** c̃, less its part in the range of Ãᵀ as far as y knows that. It is kept in `right`. */
  private gradient(): Vector {
    const { region, right } = this;
    return region.scaleGradient(this.lagrangianGradient(region.cones.x, right.d).axpy(1, this.excess));
  }

  /** Returns whether the step is the model's minimizer. */
  private computeStep(): boolean {
    const { right, step, region } = this;
    const { A, b, cones } = this.program;
    this.gradient().scale(-1);
    A.multiplyAdd(-1, cones.x, right.y.combine(1, b, -1, this.shortfall));
    return this.subproblem.solve(right, step, region.radius);
  }

  /**
   * The first test of Step 1, η‖p‖ < ε₁. With a preconditioner it is on the eigenvalues of the Newton step d instead.
   * The dual slack at x + S·d is μ·(e − d), so Lemma 4.1 holds there with ϑ·(1 + ε₁) for ϑ + √ϑ.
   */
  private isCentre(interior: boolean): boolean {
    const { settings, other, right } = this;
    const { cones } = this.program;
    if (settings.precondition)
      return interior && this.eigenvalues.copy(cones.spectrum(this.step.d)).normInf() < settings.centrality;
    if (!settings.gapRule || this.y.length > 0)
      return this.subproblem.project(right.d, other.d).norm2() < settings.centrality;
    const g = this.lagrangianGradient(cones.x, other.d);
    return cones.spectrum(g).min() >= 0 && g.dot(cones.x) <= (cones.degree + Math.sqrt(cones.degree)) * this.region.mu;
  }

  /**
   * The point to report. The dual slack μ·(e − d) is in the cone only if the Newton step d has no eigenvalue above 1.
   * Other points have no dual error to speak of, and are given a worse one than the last.
   */
  private describe(centre: boolean, newton: boolean): Iterate {
    const { region, proposal: x, y, step, other } = this;
    const { Q, c, constant, A, b, cones, rows, columns, weight } = this.scaled;
    x.copy(cones.x);
    if (centre && newton) x.axpy(1, cones.scale(other.d.copy(step.d)));
    const work = this.right.d;
    const objective = c.dot(x) + (Q ? 0.5 * Q.multiply(x, work).dot(x) : 0) + constant;
    const sizes = A.raiseToRowMaxima(other.y.absolute(b).larger(other.y, rows), x);
    const residual = A.multiplyAdd(-1, x, this.right.y.copy(b));
    const violation = residual.quotient(residual, sizes).normInf();
    let stationarity = 2 * this.stationarity;
    if (centre || (newton && this.eigenvalues.max() < 1)) {
      const terms = cones.level(
        A.raiseToColumnMaxima(work.absolute(c).larger(work, this.spare.affine(weight, columns)), y),
      );
      const gap = region.mu * ((cones.degree || 1) + (centre ? 0 : this.eigenvalues.norm1()));
      stationarity = Math.max(
        terms.quotient(this.excess, terms).normInf(),
        gap / Math.max(weight, Math.abs(objective)),
      );
      this.stationarity = stationarity;
    }
    const own = { x, y, objective, violation, radius: region.radius, barrier: region.mu / weight };
    return this.seekFeasible ? { ...own, stationarity: 1, phase: "phase one" } : { ...own, stationarity };
  }

  /**
   * A start that was small beside the solution leaves a narrow, winding path, and a larger μ makes up for it. Shares t
   * that keep shrinking are left alone: they lead to a certificate.
   */
  private widenIfCrawling(t: number): void {
    const { region, y, shares } = this;
    if (t > CRAWL) shares.length = 0;
    else shares.push(t);
    if (shares.length < 5 || t < 0.5 * shares[shares.length - 5]) return;
    const { x, degree } = region.cones;
    const ratio = (Math.abs(y.dot(this.shortfall)) + Math.abs(x.dot(this.excess))) / (degree * region.mu);
    if (!(ratio > CRAMPED && ratio < 100 * CRAMPED)) return;
    region.mu *= 3 * ratio;
    shares.length = 0;
  }

  /** The step of (4.15), downhill along the direction found. */
  private leaveSaddle(): void {
    const { region, other } = this;
    const gradient = this.gradient();
    other.d.scale(gradient.dot(other.d) > 0 ? -region.radius : region.radius);
    region.tryStep(gradient, other.d, this.settings.precondition);
  }
}
