// `karush linsolve`. The solvers are loaded only when it runs.
import { InvalidArgumentError, type Command } from "commander";
import { isSolved } from "../solve/result.js";
import { ExitCode, type TypedOption } from "./job.js";
import type { LinsolveFlags } from "./linear-task.js";

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Expected a whole number.");
  return Number(text);
}

export function addLinsolve(
  program: Command,
  collectOption: (text: string, before?: TypedOption[]) => TypedOption[],
): void {
  program
    .command("linsolve")
    .description("solve the linear system in a Matrix Market file, which may be gzipped")
    .argument("[matrix]", 'the matrix; "-" or a pipe for standard input')
    .argument("[rhs]", "the right-hand side, as Matrix Market or a list of numbers (default: the matrix times ones)")
    .option(
      "--method <name>",
      "ldl, lu, cg, minres, gmres, bicgstab or planar-cg; with --split, null-space, schur-complement, " +
        "golub-kahan, spal or spalbb (default: ldl if the matrix is symmetric, else lu)",
    )
    .option("--split <N>", "the order of the leading block, for a saddle-point method", wholeNumber)
    .option("--tolerance <T>", "the backward error at which an iterative method stops (default: 1e-8)")
    .option("--max-iterations <N>", "stop an iterative method after so many iterations")
    .option("--option <KEY=VALUE>", "set an option of an iterative method; may be repeated", collectOption)
    .option("--json", "print the result as one JSON object, and nothing else")
    .option("--all", "list every entry of the solution, however many")
    .action(async (matrix: string | undefined, rhs: string | undefined, flags: LinsolveFlags, command: Command) => {
      if (matrix === undefined && process.stdin.isTTY) command.error("error: missing required argument 'matrix'");
      const { describeLinearResult, solveLinearFiles } = await import("./solve-linear.js");
      const result = solveLinearFiles(matrix ?? "-", rhs, flags);
      process.exitCode = isSolved(result) ? ExitCode.Solved : ExitCode.Unsolved;
      process.stdout.write(describeLinearResult(result, flags));
    });
}
