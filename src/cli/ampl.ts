// `karush STUB -AMPL`: reads STUB.nl and answers in STUB.sol.
import { existsSync } from "node:fs";
import { InputError } from "../errors.js";
import { readNlHeader } from "../io/nl/index.js";
import { formatSolution } from "../io/nl/solution.js";
import { fileFault, writeWhole } from "../node/files.js";
import { fileSource, stubOf } from "../node/read-problem.js";
import { flag, numeric } from "../settings.js";
import { ExitCode, type AmplJob, type Terminal, type TypedOption } from "./job.js";
import { describeOutcome, rounded } from "./report.js";
import { readAndSolve } from "./solve-file.js";
import { plainKey, readTyped, readTypedOptions } from "./typed-options.js";

/** The names that models written for Ipopt use, as `plainKey` gives them. */
const SYNONYMS = new Map(
  Object.entries({
    tol: "tolerance",
    maxiter: "max_iterations",
    maxit: "max_iterations",
    maxcputime: "time_limit",
    maxwalltime: "time_limit",
    printlevel: "outlev",
  }),
);

function readAmplOptions(typed: readonly TypedOption[]) {
  const forSolve: TypedOption[] = [];
  let verbose = true;
  let relaxIntegers = false;
  for (const [written, text] of typed) {
    const key = SYNONYMS.get(plainKey(written)) ?? written;
    if (plainKey(key) === "outlev") verbose = readTyped(written, numeric(1, { min: 0 }), text) > 0;
    else if (plainKey(key) === "relaxintegers") relaxIntegers = readTyped(written, flag(false), text);
    else if (plainKey(key) !== "wantsol") forSolve.push([key, text]);
  }
  return { options: readTypedOptions(forSolve), verbose, relaxIntegers };
}

/** The status travels in the .sol file. Callers take any exit code but 0 to mean that there is no such file. */
export function solveForAmpl({ stub, options: typed, version }: AmplJob, terminal: Terminal): number {
  const { options, verbose, relaxIntegers } = readAmplOptions(typed);
  const path = existsSync(`${stub}.nl`) || (stubOf(stub) === stub && !existsSync(stub)) ? `${stub}.nl` : stub;
  const source = fileSource(path, relaxIntegers);
  const header = readNlHeader(source);
  const { result } = readAndSolve(() => source, options, terminal, verbose);
  if (verbose) terminal.print(describeOutcome(result));

  const summary = `Karush ${version}: ${result.status}, objective ${rounded(result.objective)}`;
  const solutionPath = `${stubOf(path)}.sol`;
  const solution = formatSolution(header, result, [summary, result.message]);
  try {
    writeWhole(solutionPath, solution);
  } catch (error) {
    throw new InputError(solutionPath, `cannot be written: ${fileFault(error)}`);
  }
  return ExitCode.Solved;
}
