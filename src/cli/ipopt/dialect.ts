// `karush-ipopt`: Ipopt's options as Karush's, and Karush's result in Ipopt's words.
import { warmStartOf } from "../../io/nl/solution.js";
import type { ExpressionProblem } from "../../model/problem.js";
import type { Status } from "../../parts/monitor.js";
import type { Options } from "../../solve/options.js";
import { isSolved } from "../../solve/result.js";
import type { Dialect } from "../ampl/dialect.js";
import { measured, type Measured } from "./absolute-errors.js";
import { IpoptLog } from "./log.js";
import { readIpoptOptions, type IpoptOptions } from "./options.js";

/** Ipopt's result number and message for each ending. Clients look for these very words. */
const ENDINGS: Record<Status | "wall-time", readonly [number, string]> = {
  optimal: [0, "Optimal Solution Found."],
  acceptable: [1, "Solved To Acceptable Level."],
  infeasible: [200, "Converged to a locally infeasible point. Problem may be infeasible."],
  unbounded: [300, "Iterates diverging; problem might be unbounded."],
  "iteration-limit": [400, "Maximum Number of Iterations Exceeded."],
  "time-limit": [401, "Maximum CPU Time Exceeded."],
  "wall-time": [402, "Maximum Wallclock Time Exceeded."],
  cancelled: [403, "User requested stop."],
  stalled: [500, "Search Direction becomes Too Small."],
  "evaluation-error": [550, "Invalid number in NLP function or derivative detected."],
};

/** Ipopt sets no upper limit on these. */
const LARGEST = { tolerance: 0.1, boundPush: 0.5 };
/** The share of `constr_viol_tol` that a solve which has missed it aims for next, and the least tolerance for that. */
const REFINING = { aim: 0.1, leastTolerance: 1e-15 };

/** The problem that Ipopt would see in the file. */
function restated(problem: ExpressionProblem, options: IpoptOptions): ExpressionProblem {
  const below = (bounds: Float64Array) => bounds.map((b) => (b <= options.nlp_lower_bound_inf ? -Infinity : b));
  const above = (bounds: Float64Array) => bounds.map((b) => (b >= options.nlp_upper_bound_inf ? Infinity : b));
  const unsized = { variableSizes: undefined, constraintSizes: undefined, objectiveSize: undefined };
  return {
    ...problem,
    ...(options.nlp_scaling_method === "user-scaling" ? {} : unsized),
    sense: options.obj_scaling_factor >= 0 ? problem.sense : problem.sense === "minimize" ? "maximize" : "minimize",
    lower: below(problem.lower),
    upper: above(problem.upper),
    constraintLower: below(problem.constraintLower),
    constraintUpper: above(problem.constraintUpper),
  };
}

/** An option of the barrier method chooses that method. Without one, the choice is Karush's. */
function translated(options: IpoptOptions): Options {
  const { mu_init: initialBarrier, bound_push: push } = options;
  const common = {
    tolerance: Math.min(options.tol, LARGEST.tolerance),
    timeLimit: Math.min(options.max_cpu_time, options.max_wall_time),
    scaling: options.nlp_scaling_method !== "none",
  };
  const hessian = options.hessian_approximation === "exact" ? undefined : "limited-bfgs";
  if ((initialBarrier ?? push ?? hessian) === undefined) return common;
  return {
    ...common,
    method: "interior-point",
    initialBarrier,
    hessian,
    boundPush: push && Math.min(push, LARGEST.boundPush),
  };
}

/**
 * Karush's tolerance is relative, so the one that meets an absolute limit on the violation is known only beside the
 * solution. `goOn` continues from there with such a tolerance.
 */
function withinViolation(first: Measured, limit: number, goOn: (tolerance: number) => Measured): Measured {
  const { status, residuals, absolute } = first;
  if (status !== "optimal" || absolute.violation <= limit) return first;
  const second = goOn(
    Math.max(REFINING.leastTolerance, (REFINING.aim * limit * residuals.violation) / absolute.violation),
  );
  const totals = { iterations: first.iterations + second.iterations, seconds: second.seconds };
  if (isSolved(second) && second.absolute.violation <= limit) return { ...second, ...totals };
  return { ...first, ...totals, status: "acceptable", message: "the violation stays above constr_viol_tol" };
}

export const ipoptDialect: Dialect = (typed, version, terminal) => {
  const options = readIpoptOptions(typed, terminal.warn);
  const log = new IpoptLog(options, terminal.print);
  return {
    relaxIntegers: true,
    answer(file, _path, solve) {
      const problem = restated(file.problem, options);
      const chosen = translated(options);
      const warmStart = options.warm_start_init_point ? warmStartOf({ ...file, problem }) : undefined;
      log.opening(version, problem);
      const run = (iterations: number, more: Options) => {
        const rest = { maxIterations: options.max_iter - iterations, onIteration: log.table(iterations) };
        return measured(problem, solve(problem, { ...chosen, ...rest, ...more }, options.acceptable_tol));
      };
      const first = run(0, { warmStart });
      const goOn = (tolerance: number) => run(first.iterations, { tolerance, warmStart: first });
      const result = withinViolation(first, options.constr_viol_tol, goOn);
      const byWallClock = result.status === "time-limit" && options.max_wall_time < options.max_cpu_time;
      const [number, exit] = ENDINGS[byWallClock ? "wall-time" : result.status];
      log.summary(result, exit);
      return { ...result, problem, lines: [`Karush ${version}: ${result.message}`, exit], number };
    },
  };
};
