// The .sol file that answers an .nl file. Gay, Hooking Your Solver to AMPL, describes the exchange.
import type { ProblemBase } from "../../model/problem.js";
import type { EarlierResult } from "../../solve/options.js";
import type { ResultData } from "../../solve/result.js";
import { printable } from "../../errors.js";
import type { NlHeader } from "./header.js";
import type { NlFile } from "./index.js";

type Bounds = Pick<ProblemBase, "sense" | "lower" | "upper">;

export interface Reply extends Pick<ResultData, "x" | "multipliers" | "boundMultipliers"> {
  /** As it was solved. */
  readonly problem: Bounds;
  /** Pyomo's APPSI finds everything by its line, and needs exactly two. */
  readonly lines: readonly [string, string];
  /** AMPL's solve_result_num. Its hundreds mean solved, solved with doubt, infeasible, unbounded, limit and failure. */
  readonly number: number;
}

/** Readers of .sol files want three options at the least. */
const USUAL_OPTIONS = [1, 1, 0];
/** The kind of a suffix that holds real numbers for variables. */
const REAL_ON_VARIABLES = 4;

/** The sign of a lower bound's multiplier. */
const signOf = ({ sense }: Bounds) => (sense === "maximize" ? -1 : 1);
const finiteOrZero = (value: number) => (Number.isFinite(value) ? value : 0);

/** AMPL's dual value is the objective's rate of change with the bound: −y, whatever the sense. */
export function dualValues({ multipliers }: Pick<Reply, "multipliers">): Float64Array {
  return multipliers.map((y) => 0 - finiteOrZero(y));
}

/** The start that a file's duals and `_in` suffixes make, unless they are all 0. A suffix may have either sign. */
export function warmStartOf({ problem, duals }: NlFile): EarlierResult | undefined {
  const { constraints, ipopt_zL_in: lower, ipopt_zU_in: upper } = duals;
  if (![constraints, lower, upper].some((values) => values?.some((value) => value !== 0))) return undefined;
  const push = (j: number) => Math.abs(lower?.[j] ?? 0) - Math.abs(upper?.[j] ?? 0);
  return {
    x: problem.start,
    multipliers: constraints?.map((dual) => 0 - dual),
    boundMultipliers: problem.start.map((_, j) => signOf(problem) * push(j)),
  };
}

/** The part of z that has this sign, for every variable that has such a bound. */
function boundSuffix(name: string, bounds: Float64Array, z: Float64Array, sign: number): string[] {
  const entries: string[] = [];
  for (let j = 0; j < z.length; j++) {
    if (Number.isFinite(bounds[j])) entries.push(`${j} ${sign * z[j] > 0 ? finiteOrZero(z[j]) : 0}`);
  }
  return [`suffix ${REAL_ON_VARIABLES} ${entries.length} ${name.length + 1} 0 0`, name, ...entries];
}

export function formatSolution(header: Pick<NlHeader, "options" | "boundTolerance">, reply: Reply): string {
  const { problem, x, multipliers, boundMultipliers: z } = reply;
  const options = [...header.options, ...USUAL_OPTIONS.slice(header.options.length)];
  const tolerance = header.boundTolerance === undefined ? [] : [header.boundTolerance];
  return [
    ...reply.lines.filter((line) => line.trim() !== "").map(printable),
    "",
    "Options",
    options.length + 2 * tolerance.length,
    ...options,
    ...[multipliers.length, multipliers.length, x.length, x.length],
    ...tolerance,
    ...dualValues(reply),
    ...x,
    `objno 0 ${reply.number}`,
    // APPSI needs both, in this order, even if they are empty.
    ...boundSuffix("ipopt_zU_out", problem.upper, z, -signOf(problem)),
    ...boundSuffix("ipopt_zL_out", problem.lower, z, signOf(problem)),
    "",
  ].join("\n");
}
