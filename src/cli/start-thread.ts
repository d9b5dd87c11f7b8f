import { Worker } from "node:worker_threads";

/** The addresses that V8 sets aside for compiled JavaScript. Its own choice is fatal under a tight `ulimit -v`. */
const CODE_MEBIBYTES = 64;

let thread: { worker: Worker; ended: Promise<unknown> } | undefined;

/**
 * The thread that waits for the command's job, started at the first call. It keeps the process alive only once it has
 * one. It is CommonJS, which Node loads sooner. `entry` is the command's own module.
 */
export function jobThread(entry: URL): NonNullable<typeof thread> {
  if (thread) return thread;
  const worker = new Worker(new URL("cjs/job-start.js", entry), {
    resourceLimits: { codeRangeSizeMb: CODE_MEBIBYTES },
  });
  const ended = new Promise((resolve, reject) => worker.on("exit", resolve).on("error", reject));
  // A failure is told when the job comes.
  ended.catch(() => {});
  worker.unref();
  return (thread = { worker, ended });
}
