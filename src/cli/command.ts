// What both commands do around their work.
import { createRequire } from "node:module";
import { describeFailure } from "./failure.js";
import { ExitCode } from "./job.js";

/** Runs `work` with the package's version, and turns its exception into a message and an exit code. */
export async function runCommand(entry: URL, work: (version: string) => Promise<void>): Promise<void> {
  // A reader such as `head` may leave early.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") process.stderr.write(`karush: cannot write the output: ${error.message}\n`);
    process.exit(error.code === "EPIPE" ? process.exitCode : ExitCode.BadInput);
  });
  try {
    await work((createRequire(entry)("karush/package.json") as { version: string }).version);
  } catch (error) {
    const { text, exitCode } = describeFailure(error);
    process.stderr.write(text);
    process.exitCode = exitCode;
  }
}
