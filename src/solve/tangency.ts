// Where two constraints touch, huge multipliers can balance any gradient at a point that is no minimum.
import { Vector } from "../linalg/vector.js";
import type { Nlp } from "../model/nlp.js";
import { FirstOrder } from "../parts/first-order.js";
import { Restoration } from "../parts/restoration.js";
import type { Outcome } from "./attempts.js";

/** Multipliers are suspect when their terms exceed the objective's gradient by this factor. */
const LEVERAGE = 100;
/** Restoration is dense, so only problems up to this size are probed. */
const LARGEST_PROBED = 100;
const STEP = 0.03;
const MOST_RESTORATION_STEPS = 12;

/**
 * A feasible point clearly lower than a solution with suspect multipliers, if a step of steepest descent and a
 * restoration find one.
 */
export function pastTangency(nlp: Nlp, solution: Outcome, tolerance: number): Float64Array | undefined {
  const large = solution.y.some((y, i) => !nlp.linearRows[i] && Math.abs(y) > LEVERAGE);
  if (!large || nlp.n > LARGEST_PROBED || nlp.m > 10 * LARGEST_PROBED) return undefined;
  const at = new FirstOrder(nlp);
  at.x.load(solution.x);
  if (!at.differentiate()) return undefined;
  const slope = at.gradient.normInf();
  const terms = at.jacobian.raiseToColumnMaxima(new Vector(nlp.n), Vector.from(solution.y)).normInf();
  if (!(terms > LEVERAGE * slope && slope > 0)) return undefined;

  const length = STEP * Math.max(1, at.x.normInf());
  const margin = Math.max(1e-2 * length * slope, 1e-6 * Math.abs(solution.objective));
  const lower = () => at.objective < solution.objective - margin;
  if (!at.evaluateAlong(at.x, -length / slope, at.gradient) || !at.differentiate()) return undefined;
  let [steps, feasible] = [0, false];
  new Restoration(nlp).restore(at, (residual) => {
    feasible = residual.normInf() <= Math.min(1e-2 * tolerance, 1e-10);
    return feasible || !lower() || ++steps > MOST_RESTORATION_STEPS;
  });
  // At a cusp restoration only leads back, and much farther away lies another valley.
  const reach = Vector.from(solution.x).axpy(-1, at.x).normInf() / length;
  return feasible && reach >= 0.2 && reach <= 2 && lower() ? at.x.toArray() : undefined;
}
