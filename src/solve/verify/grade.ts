// From residuals to a grade, for every class of problem. Nothing else may call a point optimal.
import type { Opinion } from "../../parts/monitor.js";
import type { Residuals } from "../result.js";

const FEASIBLE = 1e-6;
const ACCEPTABLE = { violation: 1e-7, error: 1e-5, mostError: 0.1 };

/** Whether a violation is small enough for a point to count as feasible. */
export function isFeasible(violation: number, tolerance: number): boolean {
  return violation <= Math.max(tolerance, FEASIBLE);
}

/**
 * `further` is the largest of the class's other tests, each as a share of what it allows an optimal point. An
 * acceptable one is allowed `leeway` times that, and its errors count against the whole objective, which is `shares`
 * times its largest term. `level` is the user's own limit for those errors.
 */
export function gradeOf(
  residuals: Residuals,
  tolerance: number,
  further = 0,
  leeway = 1,
  shares = 1,
  level?: number,
): Opinion {
  const { violation, stationarity, complementarity } = residuals;
  const dual = Math.max(stationarity, complementarity);
  const error = Math.max(violation / tolerance, dual / tolerance, further);
  const acceptable =
    violation <= Math.max(tolerance, level ?? ACCEPTABLE.violation) &&
    dual <= Math.max(tolerance, level ?? Math.min(ACCEPTABLE.mostError, shares * ACCEPTABLE.error)) &&
    further <= leeway;
  return { grade: error <= 1 ? "optimal" : acceptable ? "acceptable" : undefined, error, rough: false };
}
