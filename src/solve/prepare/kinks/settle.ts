// Gives the variables of kinks the values that the user's variables imply.
import { compute, Evaluator } from "../../../model/builder/evaluator.js";
import { Op } from "../../../model/graph.js";
import type { Kink, Rewrite } from "./rewrite.js";

/** Multipliers, and for each row the size below which its part may count as 0. */
export interface Evidence {
  readonly y: Float64Array;
  readonly negligible: (row: number) => number;
  readonly tolerance: number;
}

export function lengthOf(values: ArrayLike<number>): number {
  let [largest, sum] = [0, 0];
  for (let k = 0; k < values.length; k++) largest = Math.max(largest, Math.abs(values[k]));
  for (let k = 0; k < values.length; k++) sum += (values[k] / largest) ** 2;
  return largest > 0 && largest < Infinity ? largest * Math.sqrt(sum) : largest;
}

/** The place of a smooth norm's s. */
export const rootPlace = ({ variable, parts }: Kink): number => variable + parts.length + 1;

/**
 * At its tip a norm with the weight w in the Lagrangian has any multipliers that are no longer than w. Longer ones are
 * stationary too in the product form, so they raise w here, and the check finds t out of balance.
 */
export function coverMultipliers({ row, parts }: Kink, y: Float64Array): void {
  const last = row + parts.length;
  y[last] = Math.max(y[last], lengthOf(y.subarray(row, last)));
}

/** Tells whether a norm is at its tip. Elsewhere its multipliers become w·a/‖a‖, which is its true gradient. */
function settleMultipliers(norm: Kink, a: number[], length: number, { y, negligible, tolerance }: Evidence): boolean {
  const { row } = norm;
  const multipliers = y.subarray(row, row + a.length);
  const weight = (y[row + a.length] = Math.max(y[row + a.length], 0));
  const slopes = a.map((part) => (weight * part) / length);
  const small = a.every((part, k) => Math.abs(part) <= negligible(row + k));
  const tip = small && !slopes.every((slope, k) => Math.abs(slope - multipliers[k]) < tolerance * weight);
  if (tip) coverMultipliers(norm, y);
  else multipliers.set(slopes);
  return tip;
}

/**
 * Afterwards each function has the value that it has in the user's problem, and its optimality conditions are the
 * user's with a subgradient for each kink. A kink that is not finite gets 0, and its rows show the fault.
 */
export function settle(
  { graph, kinks, form }: Rewrite,
  parameters: Float64Array,
  x: Float64Array,
  evidence?: Evidence,
): void {
  const evaluator = new Evaluator(graph, x, parameters);
  for (const kink of kinks) {
    const { kind, variable, limit } = kink;
    const values = kink.parts.map((part) => evaluator.valueOf(part) as number);
    const a = values.map((v) => (Number.isFinite(v) ? v : 0));
    if (kind === "abs") [x[variable], x[variable + 1]] = [Math.max(a[0], 0), Math.max(-a[0], 0)];
    else if (kind === "logSumExp")
      x[variable] = compute(
        Op.LogSumExp,
        values.map((v) => (v < Infinity ? v : 0)),
      );
    else if (kind !== "norm") x[variable] = a.reduce((one, other) => Math[kind](one, other), limit);
    else if (form !== "rounded") {
      const length = lengthOf(a);
      const t = (x[variable] = evidence && settleMultipliers(kink, a, length, evidence) ? 0 : length);
      const s = form === "cone" ? 1 : form === "polar" ? t : (x[rootPlace(kink)] = Math.sqrt(t));
      a.forEach((part, k) => (x[variable + 1 + k] = t > 0 ? part / s : Number(form === "polar" && k === 0)));
    }
  }
}
