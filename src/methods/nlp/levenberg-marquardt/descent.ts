// Levenberg–Marquardt as a scaled trust region. docs/methods/levenberg-marquardt.md gives the reason for each part.
// It works in the user's units, as its scaling D makes every step independent of them.
import { Vector } from "../../../linalg/vectors/vector.js";
import type { Nlp } from "../../../model/nlp.js";
import { FirstOrder } from "../../../parts/first-order.js";
import type { SumOfSquares } from "../../../parts/fit/sum-of-squares.js";
import type { Monitor } from "../../../parts/monitor.js";
import { poll } from "../../../wasm/host.js";
import { LargeResiduals } from "./curvature.js";
import type { FitSettings } from "./index.js";
import { DampedStep } from "./step.js";

/** Shares of the predicted fall: a step is taken, the radius is kept, and the radius grows. */
const RATIO = { taken: 1e-4, fair: 0.25, good: 0.75 };
/** A correction may be this share of its step. */
const MOST_CORRECTION = 0.75;
/** A step is too long if it leaves a column less than this share of its length against the residuals', but not for ever. */
const FADING = { share: 1e-6, times: 12 };
/** D is out of date once it exceeds a column's length by this factor. */
const STALE = 1e3;
/** A fall below this share of the sum is judged by slopes, which rounding harms far less than values. */
const FAINT = 1e-11;
/** Finite differences may be rough while steps take this share off the sum, and the next promises that one. */
const ROUGH = { fall: 1e-3, promise: 1e-7 };
/** Faint steps in a row that may fail to lower the error by a tenth. */
const PATIENCE = 3;
/** Where all terms of the residuals vanish, this share of what variables and terms have been stands in for them. */
const VANISHED = 1e-3;
/** Below this error a run that makes no headway has met the limits of rounding. */
const NEAR = 1e-3;
const MOST_TRIALS = 60;
const MOST_RENEWALS = 5;

class Descent {
  readonly x: Vector;
  readonly y: Vector;
  sum = NaN;
  radius = NaN;
  readonly step: DampedStep;
  private readonly large: LargeResiduals | undefined;
  private readonly slope: Vector;
  private readonly norms: Vector;
  private readonly trial: Vector;
  private readonly corrected: Vector;
  private readonly reach: Vector;
  private readonly work: Vector;
  private readonly miss: Vector;
  private readonly lower: Vector;
  private readonly upper: Vector;
  /** The length of the noise in the residuals. */
  private noise = 0;
  /** The largest term of the residuals at the start. */
  private firstTerm = NaN;
  private rough = false;
  private fadings = 0;

  constructor(
    private readonly squares: SumOfSquares,
    nlp: Nlp,
    start: Vector,
    box: Pick<Nlp, "lower" | "upper">,
    private readonly settings: FitSettings,
  ) {
    const { frame } = nlp;
    const unscaled = (v: Vector) => {
      const own = frame ? frame.origin.clone().addProduct(1, v, frame.unit) : v.clone();
      return own.project(own, box.lower, box.upper);
    };
    [this.x, this.lower, this.upper] = [start, nlp.lower, nlp.upper].map(unscaled);
    const blank = () => new Vector(nlp.n);
    [this.slope, this.trial, this.corrected, this.reach, this.work] = [blank(), blank(), blank(), blank(), blank()];
    this.norms = blank();
    this.y = new Vector(nlp.m);
    this.miss = new Vector(squares.count);
    this.step = new DampedStep(squares.equations, this.lower, this.upper);
    this.large = settings.secondOrder ? new LargeResiduals(squares) : undefined;
    this.begin();
  }

  /** Begins anew if the noise of differences has been misjudged, or columns that were once far longer hold their variables back. */
  renew(): boolean {
    const { work, norms, step } = this;
    const stale = work.quotient(norms, step.scale).data.some((share) => share > 0 && share < 1 / STALE);
    const due = this.squares.refine(this.x) || stale;
    if (due) this.begin();
    return due;
  }

  /** Finds the step for the present radius. */
  plan(): boolean {
    const { squares, x } = this;
    squares.model(x);
    if (!this.step.find(x, this.slope, this.radius, squares.accuracy, this.large?.termAt(x))) return false;
    if (!this.rough || this.step.promised > ROUGH.promise * this.sum) return true;
    this.rough = false;
    if (squares.refine(x)) this.settle();
    return this.plan();
  }

  /** What the planned step would do to the residuals against their root mean square: its typical entry in standard errors. */
  error(tolerance: number): number {
    const { step, slope, sum, noise, squares } = this;
    const left = Math.max(Math.sqrt(Math.abs(step.promised) / slope.length), step.steepest(slope));
    return left && left / (Math.sqrt(sum / squares.count) + noise / tolerance);
  }

  /** Tries the planned step, and shorter ones, until one is taken. */
  advance(): boolean {
    const { step, x, trial, lower, upper } = this;
    for (let trials = 0; trials < MOST_TRIALS; trials++, poll()) {
      if (trial.combine(1, x, 1, step.p).project(trial, lower, upper).equals(x) && step.predicted >= 0) return false;
      const length = step.length();
      const ratio = step.predicted > 0 ? this.tryStep() : 0;
      if (!(ratio >= RATIO.fair)) this.radius = Math.min(length, this.radius) * (ratio >= 0 ? 0.5 : 0.25);
      else if (ratio >= RATIO.good) this.radius = Math.max(this.radius, 2 * length);
      if (trial.equals(x) && step.predicted > 0) return true;
      if (!this.plan()) return false;
    }
    return false;
  }

  /** Moves to `trial` or near it if that is lower, and gives the share of the predicted fall that came about. */
  private tryStep(): number {
    const { squares, step, x, trial, sum, work } = this;
    const { predicted } = step;
    // The check may have looked elsewhere.
    squares.differentiate(x);
    let fall = sum - squares.sample(trial).sum;
    const blur = Math.max(FAINT * sum, 4 * this.noise * Math.sqrt(sum));
    step.faint = predicted < blur && Math.abs(fall) < blur;
    if (!step.faint && fall < RATIO.good * predicted && this.correct()) {
      const better = sum - squares.sample(this.corrected).sum;
      if (better > fall) [fall] = [better, trial.copy(this.corrected)];
    }
    if (!step.faint && !(fall > RATIO.taken * predicted)) return fall / predicted;

    this.large?.leave(squares.sample(trial).r);
    const rough = fall > ROUGH.fall * sum && !!squares.functions.differences;
    if (!squares.differentiate(trial, rough) || this.fades()) return NaN;
    this.rough = rough;
    const taken = this.corrected.combine(1, trial, -1, x);
    if (step.faint) fall = -work.combine(1, this.slope, 1, squares.slope).dot(taken);
    x.copy(trial);
    this.settle();
    step.taken();
    this.large?.arrive(taken, fall / sum, step.scale);
    return fall / predicted;
  }

  /** Whether a parameter would all but lose its effect at `trial`. From such a plateau no slope leads back. */
  private fades(): boolean {
    const { squares, step, work } = this;
    if (step.meetsBound || this.fadings === FADING.times) return false;
    const least = FADING.share * Math.sqrt(Math.min(1, squares.base.sum / this.sum));
    const faded = work.affine(least, this.norms).axpy(-1, squares.model(this.trial).norms).max() > 0;
    if (faded) this.fadings++;
    return faded;
  }

  /**
   * In a curved valley a straight step climbs the wall. What the residuals at its end differ by from the model's is
   * taken back with the same factors, which bends the step along the valley.
   */
  private correct(): boolean {
    const { squares, step, trial, corrected, miss } = this;
    const { operator, equations, base } = squares;
    miss.combine(1, base.r, -1, squares.sample(trial).r);
    equations.solve(operator.transposeMultiply(operator.multiplyAdd(1, step.p, miss), corrected), corrected);
    if (!(step.length(corrected) <= MOST_CORRECTION * step.length())) return false;
    corrected.axpy(1, trial).project(corrected, this.lower, this.upper);
    return true;
  }

  private begin(): void {
    const { step } = this;
    step.scale.fill(0);
    this.settle();
    step.faint = false;
    this.radius = this.settings.initialRadius * (step.length(this.x) || Math.sqrt(this.sum) || 1);
  }

  /** Takes in the model at x. */
  private settle(): void {
    const { squares, x, reach, work } = this;
    const { scale } = this.step;
    squares.differentiate(x);
    const norms = this.norms.copy(squares.model(x).norms);
    this.sum = squares.base.sum;
    this.slope.copy(squares.slope);
    scale.larger(scale, norms).clamp(1e-150, Infinity);
    reach.larger(reach, work.absolute(x).scale(VANISHED));
    const largest = Math.max(Math.sqrt(this.sum), work.product(x, norms).normInf());
    this.firstTerm ||= largest;
    const floor = Math.min(work.product(reach, norms).normInf(), VANISHED * this.firstTerm);
    this.noise = squares.noise * Math.max(largest, floor);
  }
}

/** `box` holds the problem's own bounds, in the user's units. */
export function descend(
  squares: SumOfSquares,
  box: Pick<Nlp, "lower" | "upper">,
  nlp: Nlp,
  outer: Monitor,
  settings: FitSettings,
): void {
  const { frame } = nlp;
  const first = new FirstOrder(nlp);
  if (!first.begin()) return outer.stopAtBadStart();
  const at = new Descent(squares, nlp, first.x, box, settings);
  const { x, y, step } = at;
  const monitor = outer.through({
    recover: (point) =>
      frame ? { x: first.x.combine(1, x, -1, frame.origin).quotient(first.x, frame.unit), y } : point,
    recoverObjective: (sum) => (sum + squares.constant) / (frame?.objective ?? 1),
  });

  for (let [least, before, idle, renewals] = [Infinity, Infinity, 0, 0]; ;) {
    const planned = at.plan();
    const stationarity = planned ? at.error(monitor.tolerance) : Infinity;
    const { sum: objective, radius } = at;
    if (!monitor.continues({ x, y, objective, violation: 0, stationarity, radius, regularization: step.lambda }))
      return;
    const widening = step.lambda > 0 && radius > before;
    if (!widening) idle = step.faint && !(stationarity < 0.9 * least) ? idle + 1 : 0;
    before = radius;
    least = step.faint ? Math.min(least, stationarity) : stationarity;
    if (idle < PATIENCE && planned && at.advance()) continue;
    if (!(stationarity > NEAR && renewals++ < MOST_RENEWALS && at.renew()))
      return monitor.stop("no-headway", "no step lowers the sum of squares", at);
  }
}
