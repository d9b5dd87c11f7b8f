import { KarushError, printable } from "../errors.js";
import { asLimitError } from "../out-of-memory.js";
import { ExitCode } from "./job.js";

/** What the command says and returns for an exception. */
export function describeFailure(thrown: unknown): { text: string; exitCode: number } {
  const error = asLimitError(thrown);
  if (error instanceof KarushError)
    return { text: `karush: ${printable(error.message)}\n`, exitCode: ExitCode.BadInput };
  if ((error as NodeJS.ErrnoException | undefined)?.code === "ERR_WORKER_OUT_OF_MEMORY") {
    const text = "karush: out of memory; NODE_OPTIONS=--max-old-space-size=MEGABYTES gives Node more\n";
    return { text, exitCode: ExitCode.BadInput };
  }
  const trace = String((error as Error | undefined)?.stack ?? error)
    .split("\n")
    .map(printable)
    .join("\n");
  return { text: `karush: internal error, please report it\n${trace}\n`, exitCode: ExitCode.Fault };
}
