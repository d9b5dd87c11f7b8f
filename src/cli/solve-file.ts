// `karush solve`.
import { readAnyFormat } from "../io/formats.js";
import type { Source } from "../io/source.js";
import type { Problem } from "../model/problem.js";
import { loadStandardInput } from "../node/files.js";
import { fileSource } from "../node/read-problem.js";
import type { Options } from "../solve/options.js";
import { isSolved, type ResultData } from "../solve/result.js";
import { solve } from "../solve/solve.js";
import { ExitCode, type SolveJob, type Terminal } from "./job.js";
import { describeOutcome, describeProblem, describeSolution, iterationTable, resultAsJson } from "./report.js";
import { readTypedOptions } from "./typed-options.js";

const STANDARD_INPUT = "standard input";

/** Reads and solves, with or without the iteration table. The result's seconds cover both. */
export function readAndSolve(
  open: () => Source,
  options: Record<string, unknown>,
  terminal: Terminal,
  table: boolean,
): { problem: Problem; result: ResultData } {
  const started = performance.now();
  const source = open();
  const problem = readAnyFormat(source);
  const interrupted = terminal.startSolving();
  for (const warning of problem.warnings ?? []) terminal.warn(`${source.file}: ${warning}`);
  if (table) terminal.print(describeProblem(source.file, problem));
  const onIteration = table ? iterationTable(terminal.print) : undefined;
  const result = solve(problem, { ...options, onIteration, interrupted } as Options);
  if (table) terminal.print("\n");
  return { problem, result: { ...result, seconds: (performance.now() - started) / 1000 } };
}

function openSource({ file, relaxIntegers }: SolveJob): Source {
  if (file !== "-") return fileSource(file, relaxIntegers);
  return { bytes: loadStandardInput(STANDARD_INPUT), file: STANDARD_INPUT, relaxIntegers, companion: () => undefined };
}

/** Gives the exit code. */
export function solveFile(job: SolveJob, terminal: Terminal): number {
  const options = readTypedOptions(job.options);
  const { problem, result } = readAndSolve(() => openSource(job), options, terminal, !job.json && !job.quiet);
  if (job.json) terminal.print(resultAsJson(problem, result));
  else terminal.print(describeOutcome(result) + describeSolution(problem, result, job.all));
  return isSolved(result) ? ExitCode.Solved : ExitCode.Unsolved;
}
