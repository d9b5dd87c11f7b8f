// What residuals are measured against. Each is a backward error: relative to the terms that make it up, and to what a
// small change of x does to it. Every yardstick changes with the units as its residual does, and none holds f itself.
import type { Csc } from "../../linalg/sparse/csc.js";
import { ErrorSheet } from "../../linalg/measures/error-sheet.js";
import { Ranges } from "../../linalg/bounds/ranges.js";
import { fillSeeded, Vector } from "../../linalg/vectors/vector.js";
import type { OriginalNlp } from "../../model/nlp.js";
import { isQuadratic } from "../../model/structure.js";
import { FirstOrder } from "../../parts/first-order.js";
import { scoped } from "../../wasm/arena.js";
import type { Sizes } from "../prepare/sizes.js";

/** What rounding may do to a number that has been through a solve, as a share of it. */
export const ROUNDING = 1e-14;
/** Stands for a yardstick of 0. */
export const TINY = 1e-290;
/** A variable below this share of its size is tried at 0, to see whether it vanishes or is merely small. */
const SMALL = 1e-5;
/** The small change of x, as a share of its yardstick. */
const NUDGE = 1e-5;
/** How many times its share of the nudge's effect rounding may have. */
const NOISY = 1e3;
/** What rests on a size alone may exceed what has really been seen by this factor. */
const TRUST = 100;

export class Yardsticks extends ErrorSheet {
  /** The largest term of each row. */
  readonly rows: Vector;
  /** The most that this may be for a row whose terms cannot all vanish. */
  private readonly rowLimits: Vector;
  private readonly rowWork: Vector;

  constructor(
    private readonly nlp: OriginalNlp,
    private readonly sizes: Sizes,
    private readonly tolerance: number,
  ) {
    super(new Ranges(nlp.lower, nlp.upper));
    this.rows = new Vector(nlp.m);
    this.rowLimits = new Vector(nlp.m);
    this.rowWork = new Vector(nlp.m);
    this.start.copy(sizes.start.x);
    // Sizes that shrink with a vanishing variable would leave it no floor.
    this.largest.larger(this.size.copy(sizes.variables), sizes.start.variables);
  }

  /** For a point that has no derivatives. */
  fromValues({ x, constraints }: FirstOrder): void {
    this.measureRanges(x);
    this.rows.absolute(constraints).larger(this.rows, this.sizes.rows);
  }

  /** `swing` is how far the objective has been seen to range. */
  fromTerms(at: FirstOrder, y: Vector, swing: number): void {
    const { nlp, ownTerms, doubt } = this;
    const least = this.measureRanges(at.x);
    if (nlp.raiseToGradientTerms && !nlp.qp?.product) nlp.raiseToGradientTerms(at.x, ownTerms.fill(0));
    else ownTerms.absolute(at.gradient);
    at.jacobian.raiseToColumnMaxima(this.rowTerms.fill(0), y);
    if (nlp.differenced) nlp.opaque?.differenceErrors(y, doubt);
    else doubt.fill(0);
    this.rowLimits.fill(Infinity);
    if (nlp.qp?.cones) nlp.qp.cones.level(this.ranges);
    else if (least < SMALL && !Number.isNaN(at.objective)) scoped(() => this.tryAtZero(at, y, swing));
    this.measureSlopes();
    this.measureRows(at, at.jacobian, this.rows.fill(TINY));
  }

  /**
   * Adds what a small change of x does to the derivatives, which is all there is where their terms vanish. The lesser
   * effect of two opposite changes counts, so that a wall on one side excuses nothing. Then, unless `enough` holds,
   * allows for what the rounding of x does to them. False if that swamps a whole yardstick, as beside a singularity.
   */
  addNudge(at: FirstOrder, y: Vector, swing: number, enough: () => boolean): boolean {
    const { nlp, ranges, ownTerms, sizes } = this;
    return scoped(() => {
      const [shares, step] = [irregularShares(nlp.n), new Vector(nlp.n)];
      const [first, second] = [new FirstOrder(nlp), nlp.qp ? undefined : new FirstOrder(nlp)];
      const ahead = this.changeOver(at, step.product(shares, ranges).scale(NUDGE), first);
      const behind = second && this.changeOver(at, step.scale(-1), second);
      const change = ahead ?? behind;
      if (!change) {
        // Where nothing can be seen nearby, the objective's size must do.
        ownTerms.larger(ownTerms, step.reciprocal(NUDGE * sizes.objective, sizes.variables));
        this.measureSlopes();
        enough();
        return true;
      }
      const { gradient, jacobian } = change;
      if (ahead && behind) {
        gradient.smaller(gradient, behind.gradient);
        jacobian.values.smaller(jacobian.values, behind.jacobian.values);
      }
      // A size that is far too large would show an objective far greater than any that has been seen.
      ownTerms.larger(ownTerms, step.reciprocal(TRUST * swing, ranges).smaller(step, gradient));
      jacobian.raiseToColumnMaxima(this.rowTerms, y);
      this.measureSlopes();
      this.measureRows(at, jacobian, this.rows);
      if (enough() || !second) return true;

      const rounding = this.changeOver(at, step.product(shares, at.x).scale(ROUNDING), ahead ? second : first);
      if (!rounding) return true;
      const noise = rounding.jacobian.raiseToColumnMaxima(rounding.gradient, y);
      if (!nlp.differenced && shares.quotient(noise, this.slopes).normInf() > 1) return false;
      const share = (NOISY * ROUNDING * step.quotient(at.x, ranges).normInf()) / NUDGE;
      const most = jacobian.raiseToColumnMaxima(step.fill(0), y).smaller(step, this.slopes).larger(step, gradient);
      this.doubt.larger(this.doubt, noise.smaller(noise, most.scale(share)));
      enough();
      return true;
    });
  }

  /** Raises `rows` to the largest terms of `jacobian`, within the limits and above rounding. */
  private measureRows(at: FirstOrder, jacobian: Csc, rows: Vector): void {
    if (rows.length === 0) return;
    const rounding = at.jacobian.raiseToRowMaxima(this.rowWork.absolute(at.constraints), at.x);
    jacobian.raiseToRowMaxima(rows, this.ranges).smaller(rows, this.rowLimits);
    rows.larger(rows, rounding.scale(Math.min(1, ROUNDING / this.tolerance)));
  }

  /** A size may be wrong, so its floor is only for what really vanishes. The small variables are set to 0 to see. */
  private tryAtZero(at: FirstOrder, y: Vector, swing: number): void {
    const { nlp, ranges } = this;
    const [zero, others] = [new FirstOrder(nlp), at.x.clone()];
    const [moved, kept, size] = [zero.x.copy(at.x).data, others.data, this.largest.data];
    for (let j = 0; j < nlp.n; j++) {
      if (!(Math.abs(kept[j]) < SMALL * size[j])) continue;
      // Not quite 0, where a logarithm would have no slope at all.
      moved[j] *= 1e-100;
      kept[j] = 0;
    }
    zero.x.project(zero.x, nlp.lower, nlp.upper);
    const bends = !isQuadratic(nlp) && !zero.x.equals(at.x);
    if (bends) zero.differentiate();
    this.lowerFloors(at.jacobian, bends ? zero.jacobian : at.jacobian, others, swing);
    if (nlp.m > 0) this.limitRows(at, zero, others);
    if (!bends) return;

    // A variable whose slope leads back from 0 gets no floor.
    this.measureSlopes();
    const [slopeHere, slopeThere] = [at.lagrangianGradient(y, others), zero.lagrangianGradient(y, zero.gradient)];
    const [here, there, x, range, terms] = [slopeHere.data, slopeThere.data, at.x.data, ranges.data, this.slopes.data];
    for (let j = 0, nearZero = zero.x.data; j < nlp.n; j++) {
      const back = -there[j] * Math.sign(x[j] - nearZero[j]);
      if (back > Math.max(Math.abs(here[j]) / 2, 1e-3 * terms[j])) range[j] = Math.abs(x[j]);
    }
  }

  /** No floor may make a small variable do far more, to a row or to the objective, than the `others` really do. */
  private lowerFloors(jacobian: Csc, atZero: Csc, others: Vector, swing: number): void {
    const { ranges, ownTerms } = this;
    const terms = jacobian.raiseToRowMaxima(this.rowWork.fill(0), others);
    const weights = atZero === jacobian ? terms : atZero.raiseToRowMaxima(new Vector(terms.length), others);
    // A term that vanishes along with the small variables is no real one.
    for (let i = 0, here = terms.data, { data } = weights; i < data.length; i++)
      data[i] = data[i] > here[i] / 2 ? 1 / data[i] : 0;
    const reach = others.clone();
    const objective = Math.max(reach.product(others, ownTerms).normInf(), swing);
    jacobian.raiseToColumnMaxima(reach.affine(objective > 0 ? 1 / objective : 0, ownTerms), weights);
    ranges.smaller(ranges, reach.reciprocal(TRUST, reach)).larger(ranges, this.values);
  }

  /** A row that is not on its bound at `zero` has a constant term, and is measured against that however small it is. */
  private limitRows(at: FirstOrder, zero: FirstOrder, others: Vector): void {
    const { nlp } = this;
    nlp.constraints(zero.x, zero.constraints);
    const terms = at.jacobian.raiseToRowMaxima(this.rowWork.fill(0), at.x);
    const smallRanges = others.clone();
    for (let j = 0, { data } = smallRanges, range = this.ranges.data; j < nlp.n; j++)
      data[j] = data[j] === 0 ? range[j] : 0;
    const limit = at.jacobian.raiseToRowMaxima(this.rowLimits.fill(0), smallRanges).data;
    const [c, atZero, own] = [at.constraints.data, zero.constraints.data, terms.data];
    for (let i = 0, lower = nlp.constraintLower.data, upper = nlp.constraintUpper.data; i < nlp.m; i++) {
      const constant = Math.abs((c[i] - lower[i] < upper[i] - c[i] ? lower[i] : upper[i]) - atZero[i]);
      limit[i] = constant > ROUNDING * limit[i] ? TRUST * Math.max(own[i], constant) : Infinity;
    }
  }

  /** there ← how much each derivative changes over a step that the bounds reflect. Undefined unless that is finite. */
  private changeOver(at: FirstOrder, step: Vector, there: FirstOrder): FirstOrder | undefined {
    const { x, gradient, jacobian } = there;
    x.copy(at.x).reflect(step, this.nlp.lower, this.nlp.upper);
    if (!there.differentiate()) return undefined;
    gradient.absolute(gradient.axpy(-1, at.gradient));
    jacobian.values.absolute(jacobian.values.axpy(-1, at.jacobian.values));
    return there;
  }
}

/** Between ½ and 1 in size, with signs and lengths such that their effects seldom cancel. */
function irregularShares(n: number): Vector {
  const shares = fillSeeded(new Vector(n));
  const signs = new Vector(n).absolute(shares);
  return shares.combine(0.5, shares, 0.5, signs.quotient(shares, signs));
}
