import type { Progress } from "../../../src/parts/monitor.js";
import type { Options } from "../../../src/solve/options.js";
import { solveQP } from "../../../src/solve/solve-qp.js";
import type { DenseQp } from "../../support/qp.js";

/** The ways to solve any convex QP. */
export const CONVEX_VARIANTS: Options[] = [
  {},
  { method: "qp-interior-point" },
  { method: "qp-active-set" },
  { method: "qp-active-set", start: "big-m-infinity" },
  { method: "qp-active-set", start: "big-m-one" },
];

export const STRICTLY_CONVEX_VARIANTS: Options[] = [
  ...CONVEX_VARIANTS,
  { method: "qp-active-set", path: "dual" },
  { method: "qp-gradient-projection" },
];

export function traced(problem: DenseQp, options: Options) {
  const trace: Progress[] = [];
  return { trace, result: solveQP(problem, { ...options, onIteration: (progress) => trace.push(progress) }) };
}
