import { readNumbers } from "../arguments.js";
import { InputError, LimitError } from "../errors.js";
import { Cones } from "../linalg/cones/cones.js";
import { allocateData, transposeData } from "../linalg/sparse/csc-data.js";
import { userOperator, type LinearFunction } from "../linalg/krylov/input.js";
import { overVariables, readConeQp, type ConeQpInput } from "../model/cone-input.js";
import type { ConeProblem } from "../model/problem.js";
import { loadQp } from "../model/qp.js";
import { qpAsNlp } from "../model/qp-nlp.js";
import { runPipeline } from "./pipeline.js";
import { readOptions, type CheckedOptions, type Options } from "./options.js";
import { isSolved, storable, type ResultData } from "./result.js";

const METHODS = ["auto", "cone-interior-point", "cone-trust-region"];

/** A matrix of order k takes at least k³ over this many seconds to decompose, and a solve decomposes it many times. */
const CUBES_PER_SECOND = 2e9;

/** The check of the last point cannot be interrupted, so a limit that it alone would overrun by seconds is refused. */
function requireTime({ cones }: ConeProblem, timeLimit: number): void {
  const orders = cones.map((cone) => (cone.type === "semidefinite" ? cone.order : 0));
  if (orders.reduce((sum, order) => sum + order ** 3, 0) <= CUBES_PER_SECOND * Math.max(timeLimit, 1)) return;
  const largest = orders.reduce((a, b) => Math.max(a, b));
  throw new LimitError(
    `the time limit is too short to check even one point, with a semidefinite block of order ${largest}`,
  );
}

function solveOverVariables(problem: ConeProblem, options: CheckedOptions, product?: LinearFunction): ResultData {
  const load = () => {
    const further = {
      cones: new Cones(problem.cones),
      product: product && userOperator("P", product, problem.q.length),
    };
    return qpAsNlp(loadQp(problem, further));
  };
  return runPipeline(problem, load, options);
}

/**
 * Minimizing qᵀx with Ax − b in the cones is solved as its dual, maximizing bᵀw with Aᵀw = q and w in the cones. The
 * check is symmetric in the two, so only names change: x is minus the dual's multipliers, and the multipliers are −w.
 */
function solveOverRows({ q, constant, A, b, cones }: ConeProblem, options: CheckedOptions): ResultData {
  const negated = (values: Float64Array) => values.map((value) => 0 - value);
  const size = b.length;
  const dual = {
    sense: "maximize",
    P: allocateData(size, size, 0),
    q: b,
    constant,
    A: transposeData(A),
    cones,
    start: new Float64Array(size),
  } as const;
  const { onIteration, observe, warmStart } = options;
  if (warmStart) readNumbers("options.warmStart.x", warmStart.x, { length: q.length });
  if (warmStart?.y) readNumbers("options.warmStart.multipliers", warmStart.y, { length: size });
  let latest: Float64Array;
  const swapped: CheckedOptions = {
    ...options,
    onIteration: onIteration && ((progress) => onIteration({ ...progress, x: latest })),
    observe:
      (onIteration ?? observe) &&
      ((progress, y, totals) => {
        latest = y.toArray();
        observe?.(progress, y, totals);
      }),
    warmStart: warmStart?.y && { x: negated(warmStart.y), y: negated(warmStart.x), z: undefined },
  };
  const solveDual = (right: Float64Array, limits = {}) =>
    solveOverVariables(overVariables({ ...dual, b: right }), { ...swapped, ...limits });
  const result = solveDual(q);
  let { status, message, iterations, seconds } = result;
  const conflict = status === "unbounded";
  let certificate = result.x;
  if (status === "infeasible") {
    // x is a ray of descent. It makes the problem unbounded if there is a feasible point, which q = 0 tells.
    const limits = { maxIterations: options.maxIterations - iterations, timeLimit: options.timeLimit - seconds };
    const second = solveDual(new Float64Array(q.length), limits);
    [iterations, seconds] = [iterations + second.iterations, seconds + second.seconds];
    if (isSolved(second)) {
      [status, message] = [
        "unbounded",
        "the dual problem is infeasible, and the objective falls without limit along x",
      ];
    } else if (second.status === "unbounded") [status, certificate] = ["infeasible", second.x];
    else
      [status, message] = [
        second.status === "infeasible" ? "stalled" : second.status,
        "the dual problem is infeasible",
      ];
  }
  if (conflict || status === "infeasible")
    [status, message] = ["infeasible", "the primal problem is infeasible, as the multipliers prove"];
  const x = negated(result.multipliers);
  const { violation, stationarity, complementarity } = result.residuals;
  return storable({
    ...result,
    status,
    message,
    x,
    objective: x.reduce((sum, value, j) => sum + value * q[j], constant),
    multipliers: negated(certificate),
    boundMultipliers: new Float64Array(x.length),
    residuals: { violation: stationarity, stationarity: violation, complementarity },
    iterations,
    seconds,
  });
}

export function solveCones(problem: ConeProblem, options: CheckedOptions, product?: LinearFunction): ResultData {
  if (!METHODS.includes(options.method)) {
    throw new InputError(
      "options.method",
      `${options.method} cannot solve this problem: it has cones. Try ${METHODS.join(", ")}`,
    );
  }
  requireTime(problem, options.timeLimit);
  return problem.conesOn === "rows" ? solveOverRows(problem, options) : solveOverVariables(problem, options, product);
}

/**
 * Minimizes ½xᵀPx + qᵀx subject to Ax = b and x in a product of free, nonnegative, second-order and semidefinite cones.
 * The result's `boundMultipliers` are the dual variables z = Px + q + Aᵀy, which lie in the dual cone. If P is not
 * positive semidefinite, a solution is local.
 *
 * @example
 * // The least t with t ≥ ‖(3, 4)‖
 * solveConeQP({ q: [1, 0, 0], A: [[0, 1, 0], [0, 0, 1]], b: [3, 4], cones: [{ type: "second-order", size: 3 }] }).x;
 */
export function solveConeQP(problem: ConeQpInput, options?: Options): ResultData {
  const checked = readConeQp(problem);
  return solveCones(checked.problem, readOptions(options), checked.product);
}
