// `karush worker`: serves a queue until it is told to stop.
import { Option, type Command } from "commander";
import { printable } from "../errors.js";
import { numeric } from "../settings.js";
import { ExitCode } from "./job.js";

interface WorkerFlags {
  redis: string;
  queue?: string;
  concurrency?: string;
  maxJobSize?: string;
}

async function serve(flags: WorkerFlags): Promise<void> {
  const [{ MOST_MEBIBYTES }, { connectionSetting, queueSetting }, { serveQueue }, { coreCount }] = await Promise.all([
    import("../queue/format.js"),
    import("../queue/link.js"),
    import("../queue/serve.js"),
    import("../worker/platform.js"),
  ]);
  const number = (text: string | undefined, fallback: number) =>
    text === undefined ? fallback : Number.isNaN(Number(text)) ? text : Number(text);
  const log = (line: string) => void process.stderr.write(`karush: ${printable(line)}\n`);
  const queue = queueSetting.read("--queue", flags.queue ?? queueSetting.fallback);
  const counts = numeric(0, { min: 1, max: 1024, integer: true });
  const concurrency = counts.read("--concurrency", number(flags.concurrency, coreCount()));
  const sizes = numeric(0, { above: 0, max: MOST_MEBIBYTES });
  const mebibytes = sizes.read("--max-job-size", number(flags.maxJobSize, MOST_MEBIBYTES));
  const connection = connectionSetting.read("--redis", { url: flags.redis })!;

  let stopping = false;
  const stopped = new Promise<void>((resolve) => {
    for (const signal of ["SIGTERM", "SIGINT"]) {
      process.on(signal, () => {
        if (stopping) process.exit(ExitCode.Unsolved);
        stopping = true;
        resolve();
      });
    }
  });
  const server = await serveQueue({ connection, queue, concurrency, mebibytes, log });
  log(`serving the queue "${queue}" of Redis at ${server.address}, ${concurrency} at a time`);
  await stopped;
  log("finishing the jobs that are running; a second signal leaves them to other workers");
  await server.close();
  // BullMQ may still be trying to reach a server that has gone.
  process.exit(ExitCode.Solved);
}

export function addWorker(program: Command): void {
  program
    .command("worker")
    .description("solve the jobs that karush/queue puts in Redis, until SIGTERM")
    .addOption(
      new Option("--redis <URL>", "redis://[[user]:password@]host[:port][/db], rediss://… or a socket's path")
        .env("KARUSH_REDIS")
        .makeOptionMandatory(),
    )
    .option("--queue <NAME>", "the queue to serve (default: karush)")
    .option("--concurrency <N>", "how many jobs to solve at once (default: the number of cores)")
    .option("--max-job-size <MiB>", "fail a job or model that is larger (default: 256)")
    .action(serve);
}
