// The check of a quadratic in a ball: its value at the point, against a lower bound from convexity.
import type { Operator } from "../../linalg/sparse/csc.js";
import type { Vector } from "../../linalg/vectors/vector.js";
import type { Opinion } from "../../parts/monitor.js";
import { gradeOf } from "./grade.js";

/** x lies in the ball. `lowerBound` rests on an eigenvalue of P that may be off by `doubt`. */
export function checkBall(
  { P, q, radius }: { P: Operator; q: Vector; radius: number },
  x: Vector,
  lowerBound: number,
  doubt: number,
  tolerance: number,
): Opinion & { objective: number; multiplier: number; gap: number } {
  const gradient = P.multiply(x, q.clone()).axpy(1, q);
  const objective = 0.5 * (gradient.dot(x) + q.dot(x));
  const gap = Math.max(0, objective - lowerBound) + 0.5 * doubt * radius ** 2;
  // The objective has no constant, so its value is how far it falls from the centre.
  const residuals = { violation: 0, stationarity: 0, complementarity: gap === 0 ? 0 : gap / Math.abs(objective) };
  return { ...gradeOf(residuals, tolerance), objective, multiplier: Math.max(0, -gradient.dot(x) / radius ** 2), gap };
}
