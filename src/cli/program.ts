// The command line. Solvers are loaded only by the subcommand that needs them.
import { createRequire } from "node:module";
import { Command, CommanderError, InvalidArgumentError } from "commander";
import { readAmplArguments } from "./ampl-arguments.js";
import { describeFailure } from "./failure.js";
import { ExitCode, type TypedOption } from "./job.js";
import { addLinsolve } from "./linsolve.js";
import { runJob } from "./run-job.js";

interface SolveFlags {
  method?: string;
  tolerance?: string;
  maxIterations?: string;
  timeLimit?: string;
  option?: TypedOption[];
  relaxIntegers?: boolean;
  json?: boolean;
  quiet?: boolean;
  all?: boolean;
}

const EPILOGUE = `
As a solver for AMPL, Pyomo and JuMP:
  karush STUB -AMPL [KEY=VALUE...]   reads STUB.nl and $karush_options, and writes STUB.sol

Exit codes: 0 optimal or acceptable, 1 any other status, 2 bad input.`;

function collectOption(text: string, earlier: TypedOption[] = []): TypedOption[] {
  const split = text.indexOf("=");
  if (split < 1) throw new InvalidArgumentError("Expected KEY=VALUE.");
  return [...earlier, [text.slice(0, split), text.slice(split + 1)]];
}

function addSolve(program: Command, entry: URL): void {
  program
    .command("solve")
    .description("solve the problem in a file, which may be gzipped")
    .argument("[file]", 'the problem; "-" or a pipe for standard input')
    .option("--method <name>", 'one that "karush methods" lists (default: auto)')
    .option("--tolerance <T>", "the largest relative residual of an optimal point (default: 1e-8)")
    .option("--max-iterations <N>", "stop after so many iterations (default: 3000)")
    .option("--time-limit <S>", "stop after so many seconds of solving")
    .option("--option <KEY=VALUE>", "set an option of the method; may be repeated", collectOption)
    .option("--relax-integers", "treat integer variables as continuous")
    .option("--json", "print the result as one JSON object, and nothing else")
    .option("--quiet", "leave out the iteration table")
    .option("--all", "list every variable and constraint, however many")
    .action((file: string | undefined, flags: SolveFlags, command: Command) => {
      if (file === undefined && process.stdin.isTTY) command.error("error: missing required argument 'file'");
      const { method, tolerance, maxIterations, timeLimit, option = [] } = flags;
      const { relaxIntegers = false, json = false, quiet = false, all = false } = flags;
      const common = Object.entries({ method, tolerance, "max-iterations": maxIterations, "time-limit": timeLimit });
      const options = [...option, ...common.filter((pair): pair is [string, string] => pair[1] !== undefined)];
      return runJob({ kind: "solve", file: file ?? "-", options, relaxIntegers, json, quiet, all }, entry);
    });
}

function makeProgram(version: string, entry: URL): Command {
  const program = new Command("karush")
    .description("Constrained optimization: nonlinear, quadratic and conic programs.")
    .version(`karush ${version}`, "-v, --version")
    .addHelpText("after", EPILOGUE)
    .exitOverride();
  addSolve(program, entry);
  addLinsolve(program, collectOption);
  program
    .command("methods")
    .description("list the methods, with their options and defaults")
    .argument("[name]", "list this one only")
    .action(async (name?: string) => {
      const { describeMethods } = await import("./methods.js");
      process.stdout.write(describeMethods(name));
    });
  return program;
}

/** Sets the process's exit code. `entry` is the command's own module. */
export async function runCommand(args: string[], entry: URL): Promise<void> {
  // A reader such as `head` may leave early.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") process.stderr.write(`karush: cannot write the output: ${error.message}\n`);
    process.exit(error.code === "EPIPE" ? process.exitCode : ExitCode.BadInput);
  });
  const { version } = createRequire(entry)("karush/package.json") as { version: string };
  try {
    if (!args.includes("-AMPL")) await makeProgram(version, entry).parseAsync(args, { from: "user" });
    else await runJob({ kind: "ampl", version, ...readAmplArguments(args, process.env.karush_options) }, entry);
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : ExitCode.BadInput;
    else {
      const { text, exitCode } = describeFailure(error);
      process.stderr.write(text);
      process.exitCode = exitCode;
    }
  }
}
