// A point that satisfies the first-order conditions may still be a ridge point (one with negative curvature) or an
// inflection, or lie where constraints touch and huge multipliers balance any gradient. This looks for a lower point.
import { Ranges } from "../../linalg/bounds/ranges.js";
import { roundToPowersOfTwo } from "../../linalg/measures/size-hints.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { Nlp } from "../../model/nlp.js";
import type { WarmStart } from "../../model/bounds.js";
import { FirstOrder } from "../../parts/first-order.js";
import type { Ending } from "../../parts/monitor.js";
import { Restoration } from "../../parts/restoration.js";
import { excess } from "../../parts/step-ranges.js";
import { scoped } from "../../wasm/arena.js";
import { Scaled } from "../prepare/scaling.js";
import type { Check } from "./check.js";
import { leastCurvature } from "./least-curvature.js";
import type { LowerPoint } from "./outcome.js";
import { TINY } from "./yardsticks.js";

/** Curvature counts as none within this times the largest that was seen. */
const FLAT = 1e-6;
/** Without second derivatives, each product costs a gradient, so only problems up to this size are examined. */
const LARGEST_DIFFERENCED = 20;
/** Restoration is dense, so only problems up to this size are restored. */
const LARGEST_RESTORED = 100;
const MOST_RESTORATION_STEPS = 12;
const SLIGHT = 1e-9;
const EDGE_TRIALS = 24;
/** A variable is idle if it does less than this share of what the objective's size at the start would have it do. */
const IDLE = 1e-12;
/** A plateau is wide if it reaches this share of the way back to the start. */
const WIDE = 0.1;
/** Multipliers are suspect when their terms exceed the objective's gradient by this factor. */
const LEVERAGE = 100;
/** Steps in units of the sizes. Where the curvature is positive, a long one would only find another valley. */
const STEPS = { any: [1, 0.25, 0.06, 0.015, 0.004, 0.001], convex: [0.05, 0.001], tangency: 0.03 };

/** The surroundings of a solution, with that at the origin and all sizes 1. */
class Surroundings {
  private readonly scaled: Scaled;
  private readonly nlp: Nlp;
  private readonly multipliers: WarmStart;
  private readonly at: FirstOrder;
  private readonly trial: FirstOrder;
  private readonly restorable: boolean;
  private readonly noticeable: number;
  private restoration: Restoration | undefined;

  constructor(private readonly check: Check) {
    const { nlp: original, at, y, z, yardsticks, sizes, tolerance } = check;
    const unit = roundToPowersOfTwo(new Vector(original.n).larger(yardsticks.ranges, sizes.start.variables));
    const rows = at.jacobian.raiseToRowMaxima(new Vector(original.m).affine(1e-3, sizes.rows), unit);
    // A sum of squares cannot fall by more than itself, however large it was at the start.
    const most = (original.squares && Math.abs(at.objective)) || Infinity;
    const objective = yardsticks.objective > TINY ? yardsticks.objective : Math.min(sizes.objective, most);
    this.multipliers = { y: y.clone(), z: z.clone() };
    this.scaled = Scaled.view(original, { origin: at.x, unit, rows, objective });
    this.scaled.startAt(at.x.data, this.multipliers);
    const nlp = (this.nlp = this.scaled.nlp);
    this.at = new FirstOrder(nlp);
    this.trial = new FirstOrder(nlp);
    this.at.objective = at.objective / objective;
    this.at.constraints.quotient(at.constraints, rows);
    this.restorable = nlp.n <= LARGEST_RESTORED && nlp.m <= 10 * LARGEST_RESTORED;
    const noise = Math.max(1e-13 * Math.abs(at.objective), 10 * (original.noise?.() ?? 0));
    this.noticeable = Math.max(1e-7, 10 * tolerance, noise / objective);
  }

  /** Along the direction of least curvature, the values decide. */
  alongLeastCurvature(): LowerPoint | undefined {
    const { nlp, at, trial, multipliers, noticeable } = this;
    const least = leastCurvature(nlp, multipliers);
    if (!least) return undefined;
    const { direction, value, norm } = least;
    const flat = FLAT * Math.max(1, norm);
    const lagrangian = (point: FirstOrder) => point.objective + multipliers.y.dot(point.constraints);
    const work = new Vector(nlp.m);
    const violation = excess(at, work).normInf();
    for (const length of value > flat ? STEPS.convex : STEPS.any) {
      for (const alpha of [length, -length]) {
        if (!trial.evaluateAlong(at.x, alpha, direction)) continue;
        if (!(lagrangian(at) - lagrangian(trial) >= Math.max(noticeable, -0.25 * value * alpha * alpha))) continue;
        const lower = () => trial.objective < at.objective - noticeable;
        const kept = excess(trial, work).normInf() <= Math.max(violation, 1e-13);
        if (kept ? lower() : value >= -flat && this.restores(length, lower)) return this.found(true, true);
        // A step that a bound has cut has left the tangent space, where the Lagrangian says nothing.
        if (!kept && value < -flat && trial.x.norm2() > 0.999 * length * direction.norm2())
          return this.found(false, true);
      }
    }
    return undefined;
  }

  /** A slope that its variable's size makes negligible may go on for far longer than that size. */
  alongSlightSlopes(step: Vector): LowerPoint | undefined {
    const { at, trial, scaled, multipliers, noticeable } = this;
    step.quotient(step, scaled.nlp.frame!.unit).scale(100 * noticeable);
    if (!trial.evaluateAlong(at.x, 1, step)) return undefined;
    const work = new Vector(this.nlp.m);
    const change =
      trial.objective - at.objective + multipliers.y.dot(work.combine(1, trial.constraints, -1, at.constraints));
    const kept = excess(trial, work).normInf() <= Math.max(excess(at, work).normInf(), 1e-13);
    return change < -20 * noticeable ? this.found(kept && trial.objective < at.objective - noticeable) : undefined;
  }

  /** A variable may have run out onto a plateau, where it does nothing. The way down then lies on the way back. */
  offPlateau(idle: Vector): LowerPoint | "plateau" | undefined {
    const { at, trial, check, scaled } = this;
    const back = check.sizes.start.x.clone().axpy(-1, check.at.x);
    back.product(back, idle).quotient(back, scaled.nlp.frame!.unit);
    const work = new Vector(this.nlp.m);
    const violation = Math.max(excess(at, work).normInf(), 1e-13);
    // Bisection finds the plateau's edge, which may be very near the start.
    let flat = 0;
    for (let [changed, trials] = [1, 0]; trials < EDGE_TRIALS; trials++) {
      const share = trials === 0 ? 1 : (flat + changed) / 2;
      const change = trial.evaluateAlong(at.x, share, back) ? trial.objective - at.objective : NaN;
      if (change < -this.noticeable && excess(trial, work).normInf() <= violation) return this.found(true);
      if (!(Math.abs(change) <= this.noticeable)) changed = share;
      else if (share === 1) break;
      else flat = share;
    }
    return flat > WIDE ? "plateau" : undefined;
  }

  /** A step of steepest descent, and back to the constraints. */
  pastTangency(): LowerPoint | undefined {
    const { at, trial } = this;
    if (!at.differentiate()) return undefined;
    const { lower: least, upper: most } = this.nlp;
    const descent = at.gradient.scale(-1);
    const free = new Ranges(least, most)
      .room(descent, at.x, new Vector(descent.length))
      .scale(1 / STEPS.tangency)
      .clamp(0, 1);
    const slope = descent.product(descent, free).normInf();
    const margin = Math.max(1e-2 * STEPS.tangency * slope, this.noticeable);
    const lower = () => trial.objective < at.objective - margin;
    const stepped = slope > 0 && trial.evaluateAlong(at.x, STEPS.tangency / slope, descent);
    return stepped && this.restores(STEPS.tangency, lower) ? this.found(true) : undefined;
  }

  /** Whether `trial`, a step of this length away, can be made feasible and stay `lower`. */
  private restores(length: number, lower: () => boolean): boolean {
    const { trial } = this;
    if (!this.restorable || !trial.differentiate()) return false;
    let [steps, feasible] = [0, false];
    (this.restoration ??= new Restoration(this.nlp)).restore(trial, (residual) => {
      feasible = residual.normInf() <= Math.min(1e-3 * this.check.tolerance, 1e-11);
      return feasible || (steps > 0 && !lower()) || ++steps > MOST_RESTORATION_STEPS;
    });
    // At a cusp restoration only leads back, and much farther away lies another valley.
    const reach = trial.x.normInf() / length;
    return feasible && reach >= 0.2 && reach <= 2 && lower();
  }

  private found(feasible: boolean, near = false): LowerPoint {
    return { x: this.scaled.recover({ x: this.trial.x, y: this.multipliers.y }).x.toArray(), feasible, near };
  }
}

function hasLeverage({ nlp, at, y, yardsticks }: Check): boolean {
  if (nlp.n > LARGEST_RESTORED || !nlp.linearRows.includes(0)) return false;
  const effects = at.jacobian.raiseToRowMaxima(new Vector(nlp.m), yardsticks.ranges);
  const least = LEVERAGE * yardsticks.objective;
  return (
    at.gradient.normInf() > 0 &&
    effects.product(effects, y).data.some((effect, i) => !nlp.linearRows[i] && Math.abs(effect) > least)
  );
}

/** For each variable with a slope that nothing balances, if there are any, the step that would gain f's yardstick. */
function slightSlopes({ nlp, at, y, z, errors, yardsticks }: Check): Vector | undefined {
  const { ranges, doubt, ownTerms, objective } = yardsticks;
  if (!errors?.unbalanced || !(objective > TINY) || yardsticks.effects.min() > SLIGHT * objective) return undefined;
  const held = y.clone();
  for (let i = 0, { data } = held, size = yardsticks.rows.data; i < nlp.m; i++) {
    if (Math.abs(data[i]) * size[i] < 1e-4 * objective) data[i] = 0;
  }
  const terms = at.jacobian.raiseToColumnMaxima(ownTerms.clone(), held);
  const step = at.lagrangianGradient(held, new Vector(nlp.n));
  const [slope, term, range, error, bound] = [step, terms, ranges, doubt, z].map(({ data }) => data);
  for (let j = 0; j < nlp.n; j++) {
    const size = Math.abs(slope[j]);
    const slight = bound[j] === 0 && size > 0.1 * term[j] + error[j] && size * range[j] < SLIGHT * objective;
    slope[j] = slight ? -objective / slope[j] : 0;
  }
  return step.normInf() > 0 && step.isFinite() ? step : undefined;
}

/** 1 for each variable that is in no row and has moved to where it does nothing, if there are any. */
function idleVariables({ nlp, at, sizes, yardsticks }: Check): Vector | undefined {
  if (nlp.objectiveDegree <= 2) return undefined;
  const idle = at.jacobian.raiseToColumnMaxima(new Vector(nlp.n));
  const [marks, effects, x, start] = [idle.data, yardsticks.effects.data, at.x.data, sizes.start.x.data];
  const least = IDLE * Math.max(sizes.objective, yardsticks.objective);
  for (let j = 0; j < nlp.n; j++) marks[j] = Number(marks[j] === 0 && effects[j] < least && x[j] !== start[j]);
  return idle.normInf() > 0 ? idle : undefined;
}

/** Factors that show no negative curvature say nothing of an inflection, on which Newton's method closes in slowly, or stays. */
function needsCurvature({ nlp, y, at, sizes, yardsticks }: Check, { convex, brisk }: Ending): boolean {
  const curvedRows = nlp.linearRows.includes(0) && y.normInf() > 0;
  if (nlp.qp?.cones || (nlp.objectiveDegree <= 1 && !curvedRows)) return false;
  // A method's factors say nothing of the part of a fit's Hessian that they leave out.
  if (nlp.squares) return curvedRows || !nlp.squares.isConvexAt(at.x);
  const [x, start, lower, upper] = [at.x.data, sizes.start.x.data, nlp.lower.data, nlp.upper.data];
  const bend = sizes.start.curvatures.data;
  const untouched = (terms: number, j: number) =>
    terms === 0 && x[j] === start[j] && lower[j] < upper[j] && !(bend[j] > 0);
  const regular = (brisk && !yardsticks.ownTerms.data.some(untouched)) || (nlp.objectiveDegree <= 2 && !curvedRows);
  return !(convex && regular) && (!!nlp.hessian || nlp.n <= LARGEST_DIFFERENCED);
}

/** Looks beside the point that `check` has just passed. Without `curvature`, it looks for no ridge point. */
export function lowerPointBeside(check: Check, ending: Ending, curvature: boolean): LowerPoint | "plateau" | undefined {
  return scoped(() => {
    const [touching, curved] = [hasLeverage(check), curvature && needsCurvature(check, ending)];
    const [idle, slight] = [idleVariables(check), slightSlopes(check)];
    if (!touching && !curved && !idle && !slight) return undefined;
    const surroundings = new Surroundings(check);
    return (
      (touching && surroundings.pastTangency()) ||
      (curved && surroundings.alongLeastCurvature()) ||
      (slight && surroundings.alongSlightSlopes(slight)) ||
      (idle && surroundings.offPlateau(idle))
    );
  });
}

/** Steps can also close in on a point where constraints touch without ever meeting the tolerance there. */
export function lowerPointBeyond(check: Check): LowerPoint | undefined {
  return scoped(() => (hasLeverage(check) ? new Surroundings(check).pastTangency() : undefined));
}
