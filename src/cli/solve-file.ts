// `karush solve`.
import { readAnyFormat } from "../io/formats.js";
import type { Source } from "../io/source.js";
import type { Problem } from "../model/problem.js";
import { checkProblem } from "../model/problem-check.js";
import { loadStandardInput } from "../node/files.js";
import { fileSource } from "../node/read-problem.js";
import { readOptions } from "../solve/options.js";
import { isSolved, unstarted, type ResultData } from "../solve/result.js";
import { solveProblem } from "../solve/solve.js";
import { ExitCode, type SolveJob, type Terminal } from "./job.js";
import {
  describeOutcome,
  describeProblem,
  describeSolution,
  iterationTable,
  labelledLines,
  resultAsJson,
} from "./report.js";
import { readTypedOptions } from "./typed-options.js";

const STANDARD_INPUT = "standard input";
const UNREAD = "the time limit was reached while the file was read";

/** Takes the options of `solve`, and the largest residual of an acceptable point. */
export type Solver = (problem: Problem, options: object, acceptable?: number) => ResultData;

/** Ends a job's reading. Its solves heed Ctrl-C, and count their seconds and their time limit from `started`. */
export function startSolving(file: string, { warnings = [] }: Problem, started: number, terminal: Terminal): Solver {
  const interrupted = terminal.startSolving();
  const seconds = () => (performance.now() - started) / 1000;
  for (const warning of warnings) terminal.warn(`${file}: ${warning}`);
  return (problem, options, acceptable) => {
    const checked = readOptions({ ...options, interrupted });
    checkProblem(problem);
    const timeLimit = Math.max(0, checked.timeLimit - seconds());
    return { ...solveProblem(problem, { ...checked, timeLimit, acceptable }), seconds: seconds() };
  };
}

function openSource({ file, relaxIntegers }: SolveJob): Source {
  if (file !== "-") return fileSource(file, relaxIntegers);
  return { bytes: loadStandardInput(STANDARD_INPUT), file: STANDARD_INPUT, relaxIntegers, companion: () => undefined };
}

/** What is printed when the time is up before there is a problem. */
function describeUnread({ json }: SolveJob, method: string, seconds: number): string {
  if (!json) return labelledLines([["Status", `time-limit: ${UNREAD}`]]);
  const none = new Float64Array(0);
  return resultAsJson({}, unstarted({ start: none, constraintLower: none }, method, "time-limit", UNREAD, seconds));
}

/** Gives the exit code. */
export function solveFile(job: SolveJob, terminal: Terminal): number {
  const started = performance.now();
  const options = readTypedOptions(job.options);
  const { method, timeLimit } = readOptions(options);
  terminal.limitReading({ seconds: timeLimit, text: describeUnread(job, method, timeLimit) });
  const source = openSource(job);
  const problem = readAnyFormat(source);
  const solve = startSolving(source.file, problem, started, terminal);

  const table = !job.json && !job.quiet;
  if (table) terminal.print(describeProblem(source.file, problem));
  const result = solve(problem, { ...options, onIteration: table ? iterationTable(terminal.print) : undefined });
  if (job.json) terminal.print(resultAsJson(problem, result));
  else terminal.print((table ? "\n" : "") + describeOutcome(result) + describeSolution(problem, result, job.all));
  return isSolved(result) ? ExitCode.Solved : ExitCode.Unsolved;
}
