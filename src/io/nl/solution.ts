// The .sol file that answers an .nl file. Gay, Hooking Your Solver to AMPL, describes the exchange.
import type { Status } from "../../parts/monitor.js";
import type { ResultData } from "../../solve/result.js";
import { printable } from "../text/encoding.js";
import type { NlHeader } from "./header.js";

/** AMPL's solve_result_num. Its hundreds mean solved, solved with doubt, infeasible, unbounded, limit and failure. */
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

/** Readers of .sol files want three options at the least. */
const USUAL_OPTIONS = [1, 1, 0];

export function formatSolution(
  header: Pick<NlHeader, "options" | "boundTolerance">,
  { status, x, multipliers }: Pick<ResultData, "status" | "x" | "multipliers">,
  message: readonly string[],
): string {
  const options = [...header.options, ...USUAL_OPTIONS.slice(header.options.length)];
  const tolerance = header.boundTolerance === undefined ? [] : [header.boundTolerance];
  // AMPL's dual value is the objective's rate of change with the bound: −y, whatever the sense.
  const duals = multipliers.every(Number.isFinite) ? multipliers.map((y) => 0 - y) : [];
  return [
    ...message.filter((line) => line.trim() !== "").map(printable),
    "",
    "Options",
    options.length + 2 * tolerance.length,
    ...options,
    ...[multipliers.length, duals.length, x.length, x.length],
    ...tolerance,
    ...duals,
    ...x,
    `objno 0 ${RESULT_NUMBERS[status]}\n`,
  ].join("\n");
}
