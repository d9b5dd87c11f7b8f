// Which variables a step of a fit may move.
import { extension } from "../../wasm/extension.js";
import type { Vector } from "../vectors/vector.js";

/** out ← 0 for each variable that is fixed, or on a bound that the slope presses it against, and 1 for the others. */
export function freeVariables(x: Vector, slope: Vector, lower: Vector, upper: Vector, out: Vector): Vector {
  extension().markFree(out.length, x.pointer, slope.pointer, lower.pointer, upper.pointer, out.pointer);
  return out;
}
