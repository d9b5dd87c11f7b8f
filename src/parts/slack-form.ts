// The form in which most methods work: minimize f(x) subject to c(x) = 0 and lower ≤ x ≤ upper.
import { Csc, SymmetricCsc } from "../linalg/sparse/csc.js";
import type { Pattern } from "../linalg/sparse/pattern.js";
import { Vector, type Indices } from "../linalg/vectors/vector.js";
import type { Evaluations } from "../model/evaluations.js";
import type { ExactHessian, Nlp } from "../model/nlp.js";
import type { WarmStart } from "../model/bounds.js";
import { currentArena, scoped } from "../wasm/arena.js";
import { FirstOrder } from "./first-order.js";
import type { Point, Reformulation } from "./monitor.js";
import { kindsOf, Selection } from "./selection.js";

interface SlackOptions {
  /** Scales f and each row down so that no entry of its gradient at the start exceeds LARGEST_GRADIENT. */
  scaling?: boolean;
  /** Moves the start this far inside its bounds, as `Vector.pushInside` does. */
  push?: number;
  /** Widens each inequality by this times max(1, |its bound|), so that the feasible set has an interior. */
  relaxation?: number;
}

/** A problem whose last `slacks` variables each appear in one row alone, linearly. */
export interface SlackedNlp extends Nlp {
  readonly slacks?: number;
}

/** The fields of such a problem that is made from `original`, and whose rows all have the right-hand side 0. */
export abstract class EqualityForm {
  readonly start: Vector;
  readonly lower: Vector;
  readonly upper: Vector;
  readonly constraintLower: Vector;
  readonly constraintUpper: Vector;
  readonly differenced: boolean;
  readonly evaluations: Evaluations;

  constructor(
    readonly original: Nlp,
    readonly n: number,
    readonly m: number,
    readonly slacks: number,
  ) {
    [this.start, this.lower, this.upper] = [new Vector(n), new Vector(n), new Vector(n)];
    this.constraintLower = this.constraintUpper = new Vector(m);
    this.differenced = original.differenced;
    this.evaluations = original.evaluations;
  }
}

const LARGEST_GRADIENT = 100;
const SMALLEST_SCALE = 1e-8;

/** A range with two bounds has an interior of its own, and cannot be tightened later, so it gets this share. */
const TWO_SIDED = 1e-3;

/** Moves each bound outwards by relaxation·max(unit, |bound|), and returns the moves of those that stand alone. */
function widen(lowers: Vector, uppers: Vector, units: Vector, relaxation: number): Vector {
  const moves = new Vector(units.length);
  const [lower, upper, unit, move] = [lowers.data, uppers.data, units.data, moves.data];
  for (let k = 0; k < move.length; k++) {
    const share = lower[k] > -Infinity && upper[k] < Infinity ? TWO_SIDED * relaxation : relaxation;
    const [down, up] = [share * Math.max(unit[k], Math.abs(lower[k])), share * Math.max(unit[k], Math.abs(upper[k]))];
    move[k] = down === Infinity ? up : up === Infinity ? -down : 0;
    lower[k] -= down;
    upper[k] += up;
  }
  return moves;
}

/**
 * Takes out fixed variables and rows with no bound, scales on request, and makes every row an equality with right-hand
 * side 0: an inequality l ≤ cᵢ(x) ≤ u becomes cᵢ(x) − s = 0 with l ≤ s ≤ u. The slacks follow the other variables.
 * The start lies within the bounds, with each slack as near to its row's value as its bounds allow.
 * Run the method with `monitor.through(form)`.
 */
export class SlackForm extends EqualityForm implements SlackedNlp, Reformulation {
  /** The row of each slack. */
  readonly slackRows: Indices;
  readonly warmStart?: WarmStart;
  readonly reusables: Nlp["reusables"];
  readonly objectiveDegree = this.original.objectiveDegree;
  readonly linearRows: Uint8Array;
  readonly jacobianPattern: Pattern;
  readonly hessian: ExactHessian | undefined;
  private objectiveScale = 1;
  private readonly rowScale = new Vector(this.m).fill(1);
  /** The places in the original problem of the variables and rows that are kept. */
  private readonly variables: Indices;
  private readonly rows: Indices;
  /** The scaled right-hand side of each equality, and 0 for an inequality. */
  private readonly target = new Vector(this.m);
  private scalesRows = false;
  /** The Jacobian without the slacks, and if it is only a part of the original one, that as well. */
  private readonly selected: Selection["jacobian"];
  private readonly wholeJacobian: Csc | undefined;
  private readonly outer = {
    x: new Vector(this.original.n).project(this.original.start, this.original.lower, this.original.upper),
    y: new Vector(this.original.m),
    perVariable: new Vector(this.original.n),
    perRow: new Vector(this.original.m),
  };
  private readonly inArena = currentArena();
  private product: Vector | undefined = undefined;
  private readonly rowWork = new Vector(this.m);
  /** How far each slack's only bound has been moved, and the share of that which still holds. */
  private widening: Vector | undefined;
  private share = 1;

  constructor(original: Nlp, { scaling = false, push = 0, relaxation = 0 }: SlackOptions = {}) {
    const kinds = kindsOf(original);
    const select = () => new Selection(original, kinds);
    const kept = original.reusables?.take("selection", select, (selection) => selection.fits(kinds));
    const selection = kept ?? select();
    const { variables, rows, slackRows } = selection;
    const [core, m] = [variables.length, rows.length];
    super(original, core + slackRows.length, m, slackRows.length);
    this.reusables = kept && original.reusables;
    this.slackRows = slackRows;
    this.variables = variables;
    this.rows = rows;
    this.linearRows = selection.linearRows;
    this.selected = selection.jacobian;
    this.wholeJacobian = this.selected.sources && new Csc(original.jacobianPattern);
    this.jacobianPattern = selection.jacobianPattern;
    this.hessian = original.hessian && this.restrict(original.hessian, selection);

    this.lower.gather(this.variables, original.lower);
    this.upper.gather(this.variables, original.upper);
    this.start.gather(this.variables, this.outer.x);

    const scaled = !scaling || this.chooseScales();
    if (push > 0) this.start.slice(0, core).pushInside(this.lower, this.upper, push);
    if (!scaled) this.chooseScales();
    if (m > 0) this.placeSlacks(push, relaxation);
    this.warmStart = original.warmStart && this.carry(original.warmStart);
  }

  objective(x: Vector): number {
    return this.objectiveScale * this.original.objective(this.expand(x));
  }

  constraints(x: Vector, out: Vector): void {
    this.scaledRows(x, out).axpy(-1, this.target).scatterAdd(this.slackRows, -1, this.slacksOf(x));
  }

  gradient(x: Vector, out: Vector): void {
    this.original.gradient(this.expand(x), this.outer.perVariable);
    out.fill(0).gather(this.variables, this.outer.perVariable).scale(this.objectiveScale);
  }

  jacobian(x: Vector, out: Csc): void {
    const { pattern, sources } = this.selected;
    const values = out.values.slice(0, pattern.entries);
    const whole = this.wholeJacobian ?? new Csc(pattern, values);
    this.original.jacobian(this.expand(x), whole);
    if (sources) values.gather(sources, whole.values);
    if (this.scalesRows) values.scaleBy(pattern.row, this.rowScale);
    if (this.slacks > 0) out.values.slice(values.length).fill(-1);
  }

  hessianProduct(x: Vector, weight: number, y: Vector, v: Vector, out: Vector): void {
    const { perVariable } = this.outer;
    const product = (this.product ??= this.inArena(() => new Vector(this.original.n)));
    const [outerX, outerY] = [this.expand(x), this.expandRows(y)];
    perVariable.fill(0).scatter(this.variables, v);
    this.original.hessianProduct(outerX, weight * this.objectiveScale, outerY, perVariable, product);
    out.fill(0).gather(this.variables, product);
  }

  recover({ x, y }: Point): Point {
    return { x: this.expand(x), y: this.expandRows(y).scale(1 / this.objectiveScale) };
  }

  recoverObjective(objective: number): number {
    return objective / this.objectiveScale;
  }

  /** The variables of the original problem, overwritten by the next call of any member. */
  expand(x: Vector): Vector {
    return this.outer.x.scatter(this.variables, x);
  }

  /** out ← the point of this form for the original variables x, with each slack nearest to its row's value. */
  reduce(x: Vector, out: Vector): Vector {
    out.gather(this.variables, x);
    if (this.slacks > 0) this.slacksOf(out).gather(this.slackRows, this.scaledRows(out, this.rowWork));
    return out.project(out, this.lower, this.upper);
  }

  /**
   * Takes back all but `share` of the relaxation of each row with one bound. The slack's bounds stay, and the row moves
   * against them, so `constraints`, which holds the rows' values, is brought up to date.
   */
  tighten(share: number, constraints: Vector): void {
    const { widening, slackRows } = this;
    if (!widening || share >= this.share) return;
    this.target.scatterAdd(slackRows, share - this.share, widening);
    constraints.scatterAdd(slackRows, this.share - share, widening);
    this.share = share;
  }

  /** The slacks of a vector of this form, sharing its memory. */
  slacksOf(x: Vector): Vector {
    return x.slice(this.n - this.slacks);
  }

  private expandRows(y: Vector): Vector {
    return this.outer.y.scatter(this.rows, this.rowWork.product(y, this.rowScale));
  }

  private scaledRows(x: Vector, out: Vector): Vector {
    this.original.constraints(this.expand(x), this.outer.perRow);
    return out.gather(this.rows, this.outer.perRow).product(out, this.rowScale);
  }

  private restrict(hessian: ExactHessian, selection: Selection): ExactHessian {
    let whole: SymmetricCsc | undefined;
    return {
      pattern: () => selection.hessian(hessian.pattern()).pattern,
      evaluate: (x, weight, y, out) => {
        const pattern = hessian.pattern();
        const { sources } = selection.hessian(pattern);
        const into = sources
          ? (whole ??= this.inArena(() => new SymmetricCsc(pattern)))
          : new SymmetricCsc(pattern, out.values);
        hessian.evaluate(this.expand(x), weight * this.objectiveScale, this.expandRows(y), into);
        if (sources) out.values.gather(sources, into.values);
      },
    };
  }

  /** Wächter and Biegler (2006), section 3.8. False, with nothing scaled, if a gradient at the start is not finite. */
  private chooseScales(): boolean {
    return scoped(() => {
      const at = new FirstOrder(this);
      if (!at.differentiate()) return false;
      this.objectiveScale = Math.max(SMALLEST_SCALE, Math.min(1, LARGEST_GRADIENT / at.gradient.normInf()));
      this.scalesRows = at.jacobian.values.normInf() > LARGEST_GRADIENT;
      if (!this.scalesRows) return true;
      const sizes = at.jacobian.raiseToRowMaxima(this.rowScale);
      sizes.reciprocal(LARGEST_GRADIENT, sizes).clamp(SMALLEST_SCALE, 1);
      return true;
    });
  }

  private placeSlacks(push: number, relaxation: number): void {
    const { original, slackRows, rowWork } = this;
    const scaled = (bound: Vector) => rowWork.gather(this.rows, bound).product(rowWork, this.rowScale);
    const upper = this.slacksOf(this.upper).gather(slackRows, scaled(original.constraintUpper));
    const lower = this.slacksOf(this.lower).gather(slackRows, scaled(original.constraintLower));
    const start = this.slacksOf(this.start);
    this.target.copy(rowWork).scatter(slackRows, start);
    if (this.slacks === 0) return;
    if (relaxation > 0) this.widening = widen(lower, upper, start.gather(slackRows, this.rowScale), relaxation);
    this.scaledRows(this.start, rowWork);
    if (rowWork.isFinite()) start.gather(slackRows, rowWork);
    start.pushInside(lower, upper, push);
  }

  private carry({ y, z }: WarmStart): WarmStart {
    const ownY = new Vector(this.m).gather(this.rows, y);
    ownY.quotient(ownY, this.rowScale).scale(this.objectiveScale);
    const ownZ = new Vector(this.n).gather(this.variables, z).scale(this.objectiveScale);
    this.slacksOf(ownZ).gather(this.slackRows, ownY).scale(-1);
    return { y: ownY, z: ownZ };
  }
}
