// The command line. Solvers are loaded only by the subcommand that needs them.
import { Command, CommanderError, InvalidArgumentError } from "commander";
import { isAmplCall, readAmplArguments } from "./ampl/arguments.js";
import { describeKeywords, KARUSH_KEYWORDS } from "./ampl/keywords.js";
import { runCommand } from "./command.js";
import { ExitCode, type TypedOption } from "./job.js";
import { addLinsolve } from "./linsolve.js";
import { runJob } from "./run-job.js";
import { addWorker } from "./worker.js";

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
As an AMPL solver, which is how Pyomo calls it:
  karush STUB -AMPL [KEY=VALUE...]   reads STUB.nl and $karush_options, and writes STUB.sol
  karush -=                          lists the keys
  karush-ipopt STUB -AMPL            does the same with Ipopt's options and log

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
    .option("--time-limit <S>", "stop after so many seconds, reading included")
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
    // A misspelt option is quoted, and a URL may hold a password.
    .configureOutput({ outputError: (text, write) => write(text.replace(/:\/\/[^\n]*[^\s']/g, "://…")) })
    .exitOverride();
  addSolve(program, entry);
  addLinsolve(program, collectOption);
  addWorker(program);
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

/** `entry` is the command's own module. */
export function runKarush(args: string[], entry: URL): Promise<void> {
  return runCommand(entry, async (version) => {
    const program = makeProgram(version, entry);
    const isCommand = ["help", ...program.commands.map((command) => command.name())].includes(args[0]);
    if (args.includes("-=")) process.stdout.write(describeKeywords(KARUSH_KEYWORDS));
    else if (args.includes("-AMPL") || (!isCommand && isAmplCall(args))) {
      await runJob(
        { kind: "ampl", dialect: "karush", version, ...readAmplArguments(args, "karush_options", process.env) },
        entry,
      );
    } else {
      await program.parseAsync(args, { from: "user" }).catch((error: unknown) => {
        if (!(error instanceof CommanderError)) throw error;
        process.exitCode = error.exitCode === 0 ? 0 : ExitCode.BadInput;
      });
    }
  });
}
