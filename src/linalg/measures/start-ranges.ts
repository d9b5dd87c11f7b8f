// What bounds and a start say of sizes. assembly/nlp/survey.ts has the rules.
import { kernels } from "../../wasm/kernels.js";
import type { Csc } from "../sparse/csc.js";
import { Vector } from "../vectors/vector.js";

interface Box {
  readonly lower: Vector;
  readonly upper: Vector;
}

/** A point with the objective's slopes and curvatures, and the rows' slopes. */
interface Derivatives {
  readonly x: Vector;
  readonly gradient: Vector;
  readonly curvatures: Vector;
  readonly jacobian: Csc;
}

/** The width of each range, or its only bound that does not stand for none. */
export function extentsOf({ lower, upper }: Box): Vector {
  const out = new Vector(lower.length);
  kernels.rangeExtents(out.length, lower.pointer, upper.pointer, out.pointer);
  return out;
}

/** terms ← how far each value is from its nearest bound, or 0 if that is lost in the rounding of its terms. */
export function distancesToBounds(values: Vector, lower: Vector, upper: Vector, terms: Vector): Vector {
  kernels.nearestBounds(terms.length, values.pointer, lower.pointer, upper.pointer, terms.pointer);
  return terms;
}

/**
 * What the start says of each variable's range. It is the best of hints, unless the functions plainly contradict it.
 * `at` is the start within the bounds, where the rows are `residuals` from theirs.
 */
export function rangesOfStart(start: Vector, { lower, upper }: Box, at: Derivatives, residuals: Vector): Vector {
  const { x, gradient, curvatures, jacobian } = at;
  const [out, { pattern }] = [new Vector(x.length), jacobian];
  // prettier-ignore
  kernels.stepsCalledFor(x.length, x.pointer, gradient.pointer, curvatures.pointer, pattern.start.pointer, pattern.row.pointer, jacobian.values.pointer, residuals.pointer, out.pointer);
  kernels.startRanges(x.length, start.pointer, x.pointer, lower.pointer, upper.pointer, out.pointer);
  return out;
}

/** Keeps sizes within the box and the `limits`, and above the rounding of x. Those that are `firm` are taken as they are. */
export function limitSizes(sizes: Vector, firm: Vector, x: Vector, box: Box, limits?: [Vector, Vector]): void {
  // prettier-ignore
  kernels.limitSizes(x.length, firm.pointer, x.pointer, box.lower.pointer, box.upper.pointer, limits?.[0].pointer ?? 0, limits?.[1].pointer ?? 0, sizes.pointer);
}
