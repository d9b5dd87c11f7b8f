// A solve is synchronous and signals reach only the main thread, so the solve runs in another.
import { ExitCode, Phase, type Deadline, type Job, type Message } from "./job.js";
import { jobThread } from "./start-thread.js";

/** npx passes on the Ctrl-C that the terminal has sent already, so a second one this soon is the same one. */
const ECHO_MILLISECONDS = 500;
/** A file that is read this soon still gets its start evaluated, however short the time limit. */
const LEAST_READING_SECONDS = 0.25;
const LONGEST_TIMER = 2 ** 31 - 1;

/** `entry` is the command's own module. */
export async function runJob(job: Job, entry: URL): Promise<void> {
  const phase = new Int32Array(new SharedArrayBuffer(4));
  const { worker, ended } = jobThread(entry);
  worker.ref();
  worker.postMessage({ job, phase });
  let interruptedAt = Infinity;
  const interrupt = () => {
    const before = Atomics.compareExchange(phase, 0, Phase.Solving, Phase.Interrupted);
    if (before === Phase.Solving) interruptedAt = performance.now();
    else if (before !== Phase.Interrupted || performance.now() > interruptedAt + ECHO_MILLISECONDS) {
      process.off("SIGINT", interrupt);
      process.kill(process.pid, "SIGINT");
    }
  };
  process.on("SIGINT", interrupt);
  const limitReading = ({ seconds, text }: Deadline) => {
    const overdue = () => {
      if (
        process.exitCode !== undefined ||
        Atomics.compareExchange(phase, 0, Phase.Reading, Phase.Overdue) !== Phase.Reading
      )
        return;
      process.stdout.write(text);
      process.exitCode = ExitCode.Unsolved;
      void worker.removeAllListeners("message").terminate();
    };
    const milliseconds = 1000 * Math.max(seconds, LEAST_READING_SECONDS);
    if (milliseconds <= LONGEST_TIMER) setTimeout(overdue, milliseconds).unref();
  };
  worker.on("message", (message: Message) => {
    if ("deadline" in message) limitReading(message.deadline);
    else if ("out" in message) process.stdout.write(message.out);
    else if ("error" in message) process.stderr.write(message.error);
    else process.exitCode = message.exitCode;
  });
  try {
    await ended;
  } finally {
    process.off("SIGINT", interrupt);
  }
}
