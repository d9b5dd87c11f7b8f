// `karush STUB -AMPL`: Karush's own options, log and result numbers.
import { warmStartOf } from "../../io/nl/solution.js";
import type { Status } from "../../parts/monitor.js";
import { flag, numeric } from "../../settings.js";
import type { TypedOption } from "../job.js";
import { describeOutcome, describeProblem, iterationTable, rounded } from "../report.js";
import { plainKey, readTyped, readTypedOptions } from "../typed-options.js";
import type { Dialect } from "./dialect.js";

/** The names that models written for Ipopt use, as `plainKey` gives them. */
const SYNONYMS = new Map(
  Object.entries({
    tol: "tolerance",
    maxiter: "max_iterations",
    maxit: "max_iterations",
    maxcputime: "time_limit",
    maxwalltime: "time_limit",
    printlevel: "outlev",
    warmstartinitpoint: "warm_start",
  }),
);

const RESULT_NUMBERS: Record<Status, number> = {
  optimal: 0,
  acceptable: 100,
  infeasible: 200,
  unbounded: 300,
  "iteration-limit": 400,
  "time-limit": 401,
  cancelled: 402,
  stalled: 500,
  "evaluation-error": 501,
};

export const karushDialect: Dialect = (typed, version, { print }) => {
  const forSolve: TypedOption[] = [];
  let [verbose, relaxIntegers, warm] = [true, false, true];
  for (const [written, text] of typed) {
    const key = SYNONYMS.get(plainKey(written)) ?? written;
    if (plainKey(key) === "outlev") verbose = readTyped(written, numeric(1, { min: 0 }), text) > 0;
    else if (plainKey(key) === "relaxintegers") relaxIntegers = readTyped(written, flag(false), text);
    else if (plainKey(key) === "warmstart") warm = readTyped(written, flag(true), text);
    else forSolve.push([key, text]);
  }
  const options = readTypedOptions(forSolve);
  return {
    relaxIntegers,
    answer(file, path, solve) {
      if (verbose) print(describeProblem(path, file.problem));
      const onIteration = verbose ? iterationTable(print) : undefined;
      const result = solve(file.problem, { ...options, onIteration, warmStart: warm ? warmStartOf(file) : undefined });
      if (verbose) print(`\n${describeOutcome(result)}`);
      const summary = `Karush ${version}: ${result.status}, objective ${rounded(result.objective)}`;
      return {
        ...result,
        problem: file.problem,
        lines: [summary, result.message],
        number: RESULT_NUMBERS[result.status],
      };
    },
  };
};
