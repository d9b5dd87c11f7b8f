// The final check. It evaluates a point on the original, unscaled problem, and nothing else may call one optimal.
import { Ranges } from "../linalg/ranges.js";
import { Vector } from "../linalg/vector.js";
import type { OriginalNlp } from "../model/nlp.js";
import { FirstOrder } from "../parts/first-order.js";
import type { Point } from "../parts/monitor.js";
import type { Residuals } from "./result.js";

export type Grade = "optimal" | "acceptable";

const ACCEPTABLE_VIOLATION = 1e-6;
const ACCEPTABLE_ERROR = 1e-5;
/** However small their product, a multiplier and its distance to the bound may not both exceed this. */
const AMBIGUITY = 5e-5;
/** Multipliers that dwarf the objective's terms by more than this excuse no further error. */
const LARGEST_EXCUSE = 1e4;
/** The duality gap sums over all bounds, so it may exceed the tolerance by this factor. */
const GAP_ALLOWANCE = 1e3;
/** Far out, a slope can be tiny and still go on for ever. It may gain this share of f when a variable doubles. */
const DRIFT = 1e-3;
const FAR_DOWN = -1e3;

/** Judges points. After a call, its members describe the point that was judged. */
export class Check {
  readonly at: FirstOrder;
  /** The multipliers as given, less those that push against no bound. */
  readonly y: Vector;
  readonly z: Vector;
  readonly variables: Ranges;
  readonly rows: Ranges;
  /** What each violation is relative to: max(1, the value, the largest linear term). */
  readonly variableSize: Vector;
  readonly rowSize: Vector;
  /** One over what each entry of the Lagrangian's gradient is relative to: max(1, its largest term). */
  readonly termWeight: Vector;
  residuals: Residuals = { violation: NaN, stationarity: NaN, complementarity: NaN };
  readonly constantObjective: boolean;
  /** Takes the place of diagnosis.ts for a problem that is not given by bounds. */
  readonly evidence?: Record<"conflict" | "runaway", () => string | undefined>;
  private ambiguity = NaN;
  private gap = NaN;
  private drift = NaN;
  private readonly perVariable: [Vector, Vector];
  private readonly perRow: [Vector, Vector, Vector];
  private readonly worst = new Vector(4);

  constructor(
    readonly nlp: OriginalNlp,
    readonly tolerance: number,
  ) {
    const { n, m } = nlp;
    this.at = new FirstOrder(nlp);
    this.y = new Vector(m);
    this.z = new Vector(n);
    this.variables = new Ranges(nlp.lower, nlp.upper);
    this.rows = new Ranges(nlp.constraintLower, nlp.constraintUpper);
    this.variableSize = new Vector(n);
    this.rowSize = new Vector(m);
    this.termWeight = new Vector(n);
    this.perVariable = [new Vector(n), new Vector(n)];
    this.perRow = [new Vector(m), new Vector(m), new Vector(m)];
    if (nlp.objectiveDegree <= 1) nlp.gradient(this.at.x.project(nlp.start, nlp.lower, nlp.upper), this.z);
    this.constantObjective = nlp.objectiveDegree <= 1 && this.z.normInf() === 0;
  }

  /** Whether the point last judged satisfies the constraints, at least acceptably. */
  get feasible(): boolean {
    return this.residuals.violation <= Math.max(this.tolerance, ACCEPTABLE_VIOLATION);
  }

  /** Like `grade`, but with the multipliers that a constant objective has: none. */
  gradeSolution(point: Point): Grade | undefined {
    return this.grade(this.constantObjective ? { x: point.x, y: this.y.fill(0) } : point);
  }

  /** Judges the point of the bounds' box that is nearest to `point`. */
  grade(point: Point): Grade | undefined {
    const { tolerance } = this;
    this.measure(point);
    const { violation, stationarity, complementarity } = this.residuals;
    const error = Math.max(stationarity, complementarity);
    if (!(this.ambiguity <= Math.max(tolerance, AMBIGUITY)) || !Number.isFinite(this.at.objective)) return undefined;
    if (!(this.drift <= Math.max(tolerance, DRIFT))) return undefined;
    const gapLimit = Math.max(ACCEPTABLE_ERROR, GAP_ALLOWANCE * tolerance);
    if (violation <= tolerance && error <= tolerance && this.gap <= gapLimit) return "optimal";
    const near = error <= Math.max(tolerance, ACCEPTABLE_ERROR) && this.gap <= 10 * gapLimit;
    return this.feasible && near ? "acceptable" : undefined;
  }

  /** Finds the objective and the violation alone, for when there is no time left for derivatives. */
  measureValues(point: Point): void {
    const { nlp, at, variables, rows, variableSize, rowSize } = this;
    at.x.project(point.x, nlp.lower, nlp.upper);
    at.evaluate();
    variableSize.absolute(at.x).clamp(1, Infinity);
    rowSize.absolute(at.constraints).clamp(1, Infinity);
    nlp.linearTerms?.raiseToRowMaxima(rowSize, at.x);
    const violation = Math.max(variables.violation(at.x, variableSize), rows.violation(at.constraints, rowSize));
    this.residuals = { violation, stationarity: NaN, complementarity: NaN };
    this.y.copy(point.y);
    this.z.fill(0);
  }

  private measure(point: Point): void {
    const { at, y, z, variables, rows, variableSize, termWeight, worst } = this;
    const [push, room] = this.perVariable;
    const [rowRoom] = this.perRow;
    this.measureValues(point);
    at.differentiate();
    const { violation } = this.residuals;

    rows.dropDistant(y, rows.room(y, at.constraints, rowRoom));
    this.weighTerms();
    at.lagrangianGradient(y, push).scale(-1);
    variables.room(push, at.x, room);
    variables.dropDistant(z.copy(push), room, variableSize);
    // Far out on a ray the terms are huge and hide the slope, but the slope then accounts for most of the objective.
    const onRay = push.axpy(-1, z).dot(at.x) > -0.1 * at.objective && at.objective < FAR_DOWN;
    const stationarity = push.product(push, termWeight).normInf();
    const objectiveSize = Math.max(1, Math.abs(at.objective));
    this.drift = onRay ? Infinity : push.product(push, variableSize).normInf() / objectiveSize;

    worst.fill(0);
    const gap = variables.complementarity(z, termWeight, room, variableSize, worst) + this.measureRows();
    z.affine(-1, z, 0);
    const [complementarity, ambiguity, , ambiguityByEffect] = worst.data;
    this.residuals = { violation, stationarity, complementarity };
    this.ambiguity = Math.max(ambiguity, ambiguityByEffect);
    this.gap = gap / objectiveSize;
  }

  private weighTerms(): void {
    const { nlp, at, termWeight } = this;
    const [rowTerms] = this.perVariable;
    if (nlp.raiseToGradientTerms) nlp.raiseToGradientTerms(at.x, termWeight.fill(1));
    else termWeight.absolute(at.gradient).clamp(1, Infinity);
    at.jacobian.raiseToColumnMaxima(rowTerms.fill(0), this.y).clamp(0, LARGEST_EXCUSE * termWeight.normInf());
    termWeight.larger(termWeight, rowTerms).reciprocal(1, termWeight);
  }

  /** A row's multiplier is judged twice: by its size, and by its effect on the gradient, which no row scaling hides. */
  private measureRows(): number {
    const { at, y, rows, rowSize, termWeight, worst } = this;
    const [room, weight, reach] = this.perRow;
    if (y.length === 0) return 0;
    at.jacobian.raiseToRowMaxima(weight.fill(0), termWeight);
    at.jacobian.raiseToRowMaxima(reach.copy(rowSize));
    rows.complementarity(y, weight, room, reach, worst.slice(2));
    return rows.complementarity(y, weight.fill(Math.min(1, termWeight.min())), room, rowSize, worst);
  }
}
