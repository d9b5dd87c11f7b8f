// The units in which a method is given the problem.
import { roundToPowersOfTwo, typicalSize, unevenness } from "../../linalg/measures/size-hints.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { Frame } from "../../model/nlp.js";
import type { Bounds } from "../../model/bounds.js";
import type { ProblemBase } from "../../model/problem.js";
import { scoped } from "../../wasm/arena.js";
import type { Sizes } from "./sizes.js";

/** A method sees (x − origin) / unit, c / rows and f / objective. Powers of two add no rounding. */
export interface Units extends Frame {
  readonly rows: Vector;
}

type Band = readonly [least: number, most: number];

/** Sizes within these are near enough to 1. The objective's is taken for all variables together. */
const NEAR: Record<"variables" | "rows" | "objective", Band> = {
  variables: [2 ** -5, 2 ** 7],
  rows: [2 ** -6, 2 ** 14],
  objective: [2 ** -8, 2 ** 32],
};
/** So are typical sizes within these, if the derivatives as written differ by no more than this factor. */
const EVEN = { factor: 200, sizes: [2 ** -15, 2 ** 12], slopes: [2 ** -10, 2 ** 20] } as const;
/** A variable that starts this many of its sizes from 0 is measured from its start. */
const FAR = 1e3;
/** The methods' first barriers and penalties suit an objective whose terms are about this large. */
const OBJECTIVE_TERMS = 8;
/** Units that differ by less than this serve equally well. */
const ALIKE: Band = [0.1, 10];

const inBand = (size: number, [least, most]: Band) => size >= least && size <= most;
const allInBand = (sizes: Vector, band: Band) =>
  sizes.length === 0 || (inBand(sizes.min(), band) && inBand(sizes.max(), band));

/** Scaling a problem that is written in good units only makes it harder, as sizes are mere estimates. */
export function isWellWritten({ variableSizes, constraintSizes, objectiveSize }: ProblemBase, sizes: Sizes): boolean {
  const { variables, rows, objective, start, written } = sizes;
  if (variableSizes || constraintSizes || objectiveSize) return false;
  if (!(objective * variables.length >= NEAR.objective[0] && objective <= NEAR.objective[1])) return false;
  if (allInBand(variables, NEAR.variables) && allInBand(rows, NEAR.rows)) return true;
  const values = () => {
    const magnitudes = start.x.clone();
    return typicalSize(magnitudes.absolute(magnitudes).larger(magnitudes, variables));
  };
  return written.unevenness <= EVEN.factor && inBand(written.slope, EVEN.slopes) && inBand(scoped(values), EVEN.sizes);
}

export function unitsOf(
  { constraintSizes, objectiveSize }: ProblemBase,
  { variables, rows, objective, start }: Sizes,
): Units {
  const [origin, rowUnits] = [start.x.clone(), rows.clone()];
  const [offset, size, rowUnit] = [origin.data, variables.data, rowUnits.data];
  for (let j = 0; j < offset.length; j++) if (!(Math.abs(offset[j]) > FAR * size[j])) offset[j] = 0;
  constraintSizes?.forEach((given, i) => (rowUnit[i] = given || rowUnit[i]));
  return {
    origin,
    unit: roundToPowersOfTwo(variables.clone()),
    rows: roundToPowersOfTwo(rowUnits),
    objective: 2 ** Math.round(Math.log2(objectiveSize || objective / OBJECTIVE_TERMS)),
  };
}

/** Whether a method would see much the same problem in both. Undefined stands for the user's own. */
export function areAlike(a: Units | undefined, b: Units | undefined): boolean {
  const alike = (p?: Vector, q?: Vector) =>
    allInBand(p && q ? p.clone().quotient(p, q) : (p ?? q ?? new Vector(0)), ALIKE);
  return inBand((a?.objective ?? 1) / (b?.objective ?? 1), ALIKE) && alike(a?.unit, b?.unit) && alike(a?.rows, b?.rows);
}

/** Whether the sizes of the variables as a whole, or that of the objective, differ by far. */
export function haveMoved(from: Sizes, to: Sizes): boolean {
  const ratios = to.variables.clone().quotient(to.variables, from.variables);
  const distance = Math.hypot(Math.log2(typicalSize(ratios)), Math.log2(unevenness(ratios)));
  return distance > Math.log2(ALIKE[1]) || !inBand(Math.sqrt(Math.sqrt(to.objective / from.objective)), ALIKE);
}

export function blankBounds(n: number, m: number): Bounds {
  const [start, lower, upper] = [new Vector(n), new Vector(n), new Vector(n)];
  return { n, m, start, lower, upper, constraintLower: new Vector(m), constraintUpper: new Vector(m) };
}

/** to ← the bounds `from`, in these units if there are any. The start is left alone. */
export function loadBoundsIn(units: Units | undefined, from: Bounds, to: Bounds): Bounds {
  const { lower, upper, constraintLower, constraintUpper } = to;
  lower.copy(from.lower);
  upper.copy(from.upper);
  constraintLower.copy(from.constraintLower);
  constraintUpper.copy(from.constraintUpper);
  if (!units) return to;
  for (const side of [lower, upper]) side.axpy(-1, units.origin).quotient(side, units.unit);
  for (const side of [constraintLower, constraintUpper]) side.quotient(side, units.rows);
  return to;
}
