// The check. It evaluates a point on the user's own problem, and measures it in a way that no units can change.
import type { Errors } from "../../linalg/measures/error-sheet.js";
import { Ranges } from "../../linalg/bounds/ranges.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { OriginalNlp } from "../../model/nlp.js";
import { FirstOrder } from "../../parts/first-order.js";
import type { Opinion, Point } from "../../parts/monitor.js";
import type { Presolved } from "../prepare/presolved.js";
import type { Sizes } from "../prepare/sizes.js";
import type { Residuals } from "../result.js";
import { gradeOf, isFeasible } from "./grade.js";
import { ROUNDING, Yardsticks } from "./yardsticks.js";

/** However small their product, a multiplier and its distance to the bound may not both exceed this. */
const AMBIGUITY = 5e-5;
/** The duality gap sums over all bounds, so it may exceed the tolerance by this factor, and is allowed at least this. */
const GAP = { allowance: 1e3, least: 1e-5 };
/** How much more of those an acceptable point is allowed. It may have any ambiguity whose product is negligible. */
const LEEWAY = 10;
const NEGLIGIBLE = 1e-7;
/** Finite differences tell too little once their error is this share of the slopes that they are to find. */
const BLIND = 1e-3;
/** After a fall of `long` times its size, f is on a ray if it falls `onwards` as steadily, or is lost in its terms. */
const RAY = { long: 1e3, onwards: 0.1, terms: 1e9 };
/** A run that has strayed up a wall has seen values that say nothing. They count up to this multiple of f's size. */
const MOST_RISE = 100;
/**
 * Shares of the objective's fall that the slopes may still promise: in an acceptable point; times the squared
 * tolerance, in one whose residuals say that they vanish within a few nudges; and in any other.
 */
const DRIFT = { acceptable: 1e-3, flat: 100, spent: 1e-22 };
const WITHIN_NUDGE = 3e-2;
/** Slopes that promise a share of f within these, and that are not balanced to this, are worth more iterations. */
const ROUGH = { least: 1e-6, most: 1e4, stationarity: 1e-5 };

/** Judges points. After a call, its members describe the point that was judged. */
export class Check {
  readonly at: FirstOrder;
  /** The multipliers as given, with those of presolved rows, and less those that push against no bound. */
  readonly y: Vector;
  readonly z: Vector;
  readonly rows: Ranges;
  readonly yardsticks: Yardsticks;
  residuals: Residuals = { violation: NaN, stationarity: NaN, complementarity: NaN };
  errors: Errors | undefined;
  protected readonly perVariable: Vector;
  protected readonly perRow: Vector;
  private highest = -Infinity;

  constructor(
    readonly nlp: OriginalNlp,
    readonly sizes: Sizes,
    private readonly presolved: Presolved,
    readonly tolerance: number,
    private readonly acceptable?: number,
  ) {
    this.at = new FirstOrder(nlp);
    this.y = new Vector(nlp.m);
    this.z = new Vector(nlp.n);
    this.rows = new Ranges(nlp.constraintLower, nlp.constraintUpper);
    this.yardsticks = new Yardsticks(nlp, sizes, tolerance);
    this.perVariable = new Vector(nlp.n);
    this.perRow = new Vector(nlp.m);
  }

  get feasible(): boolean {
    return isFeasible(this.residuals.violation, this.tolerance);
  }

  /** How far the objective has fallen since the start. */
  get fall(): number {
    const { value } = this.sizes.start;
    return (Number.isFinite(value) ? value : 0) - this.at.objective;
  }

  /** How far it has been seen to range. */
  private get swing(): number {
    const fall = Math.abs(this.fall);
    const rise = Math.min(this.highest - this.at.objective, MOST_RISE * Math.max(fall, this.sizes.start.objective));
    return Math.max(fall, rise) || 0;
  }

  /** Tells of a value that the objective has taken. */
  note(objective: number): void {
    if (objective > this.highest) this.highest = objective;
  }

  /** Grades the point of the bounds' box that is nearest to `point`. Yardsticks that cost gradients come last. */
  judge(point: Point): Opinion {
    const { nlp, at, yardsticks } = this;
    const byTerms = this.inspect(point, 1);
    const linear = nlp.objectiveDegree <= 1 && !nlp.linearRows.includes(0);
    if (byTerms.grade === "optimal" || linear || !at.gradient.isFinite()) return byTerms;
    const [terms, balanced] = [yardsticks.objective, this.residuals.stationarity < ROUGH.stationarity];
    let opinion = byTerms;
    const enough = () => (opinion = this.measure()).grade === "optimal";
    if (!yardsticks.addNudge(at, this.y, this.swing, enough)) return this.inspect(point, 1);
    const { grade, error } = opinion;
    if (!this.errors) return opinion;

    const { drift, gap, violation, stationarity, complementarity } = this.errors;
    // In a narrow valley the nudge does so much across it that the slope along it is lost.
    const valley = grade === "acceptable" && drift > DRIFT.acceptable * Math.max(terms, Math.abs(this.fall));
    // Towards a flat minimum the curvature fades with the slope, until rounding stops both.
    const left =
      Math.max(stationarity, complementarity) < WITHIN_NUDGE ? DRIFT.flat * this.tolerance ** 2 : DRIFT.spent;
    const spent = !grade && drift + gap < left * this.swing && violation <= this.tolerance;
    const promise = drift / Math.abs(at.objective);
    const rough = !balanced && promise > ROUGH.least && promise < ROUGH.most;
    return { grade: valley ? byTerms.grade : spent ? "acceptable" : grade, error, rough };
  }

  /** Measures a point by its terms alone. The objective's `weight` is 0 if the multipliers are to prove a conflict. */
  inspect(point: Point, weight: 0 | 1): Opinion {
    const { nlp, at, y, rows } = this;
    this.evaluate(point, weight);
    if (nlp.differenced) nlp.opaque?.fitDifferences(at.x);
    at.differentiate();
    // Where the objective has no slope, as when there is none, multipliers of 0 are the right ones.
    if (weight && at.gradient.normInf() === 0) y.fill(0);
    this.presolved.restore(at, y, weight);
    rows.dropDistant(y, rows.room(y, at.constraints, this.perRow));
    this.yardsticks.fromTerms(at, y, this.swing);
    return this.measure();
  }

  /** Finds the objective and the violation alone, for when there is no time left for derivatives. */
  measureValues(point: Point): void {
    const { at, yardsticks } = this;
    this.evaluate(point);
    yardsticks.fromValues(at);
    const violation = this.rows.violation(at.constraints, yardsticks.rows);
    this.residuals = { violation, stationarity: NaN, complementarity: NaN };
    this.z.fill(0);
  }

  protected measure(): Opinion {
    const { at, y, z, rows, yardsticks, tolerance } = this;
    const effects = at.jacobian.raiseToRowMaxima(
      this.perRow.fill(0),
      this.perVariable.reciprocal(1, yardsticks.slopes),
    );
    at.lagrangianGradient(y, z);
    this.errors = yardsticks.errors(at.x, z, rows, at.constraints, y, yardsticks.rows, effects, ROUNDING);
    const { violation, stationarity, complementarity, ambiguity, gap, onwards } = this.errors;
    const { objective, total } = yardsticks;
    this.residuals = { violation, stationarity, complementarity };

    const unclear = ambiguity / Math.max(tolerance, AMBIGUITY);
    const further = Math.max(
      gap / total / Math.max(GAP.least, GAP.allowance * tolerance),
      unclear <= 1 || complementarity <= NEGLIGIBLE ? Math.min(unclear, LEEWAY) : LEEWAY * unclear,
      this.blindness(),
    );
    const sound = Number.isFinite(at.objective) && !this.isOnRay(onwards);
    return gradeOf(this.residuals, tolerance, sound ? further : Infinity, LEEWAY, total / objective, this.acceptable);
  }

  /** Far out on a ray the terms are huge and hide the slope. `onwards` is what that promises over as long a way again. */
  protected isOnRay(onwards: number): boolean {
    const { fall, sizes, yardsticks } = this;
    // Farther still, f is mere rounding and may seem to have risen.
    if (!(Math.abs(fall) > RAY.long * sizes.start.objective)) return false;
    return (fall > 0 && onwards > RAY.onwards * fall) || yardsticks.objective > RAY.terms * Math.abs(fall);
  }

  /** How much finite differences may be off against what the objective really does, as a share of what is allowed. */
  private blindness(): number {
    const { nlp, perVariable: work, tolerance } = this;
    if (!nlp.differenced) return 0;
    const { doubt, ranges, objective } = this.yardsticks;
    const bend = work
      .fill(0)
      .load(nlp.opaque?.curvatures ?? [])
      .product(work, ranges)
      .product(work, ranges)
      .normInf();
    const allowed = Math.max(BLIND * Math.max(objective, bend), Math.max(tolerance, 1e-6) * Math.abs(this.fall));
    return work.product(doubt, ranges).normInf() / allowed;
  }

  private evaluate(point: Point, weight: 0 | 1 = 1): void {
    const { nlp, at } = this;
    at.x.project(point.x, nlp.lower, nlp.upper);
    this.y.copy(point.y);
    nlp.auxiliaries?.settle(at.x, this.y, this.sizes, this.tolerance, weight);
    at.evaluate();
  }
}
