// The workers' side of a queue. Solves run on threads, so this one is always free to renew its locks.
import { setTimeout as sleep } from "node:timers/promises";
import type { Job as QueuedJob, JobJson } from "bullmq";
import { packError, WorkerError } from "../worker/errors.js";
import type { Job, Reply } from "../worker/protocol.js";
import { runJob } from "../worker/run-job.js";
import { CANCELLED, checkSize, encode, keysOf, STATE } from "./format.js";
import { Link, PATIENCE_SECONDS, reasonOf } from "./link.js";
import { addressOf, JobReader } from "./read-job.js";

/** How often a running job asks whether its sweep still wants it. */
const ASKING_MILLISECONDS = 250;
/** A job that has outlived this many workers is taken to be what kills them. */
const MOST_STARTS = 4;

/** A dead worker's job is back in the queue within about 8 s. One whose lock lapses is at worst solved twice. */
const LOCKS = { lockDuration: 6000, stalledInterval: 1000, maxStalledCount: 2 * MOST_STARTS, runRetryDelay: 1000 };

export interface ServerOptions {
  readonly connection: object;
  readonly queue: string;
  readonly concurrency: number;
  /** The largest job or model that is read. */
  readonly mebibytes: number;
  readonly log: (line: string) => void;
}

export interface Server {
  readonly address: string;
  /** Takes no more jobs, and resolves when those that run have been answered, or Redis has stayed away. */
  close(): Promise<void>;
}

export async function serveQueue({ connection, queue, concurrency, mebibytes, log }: ServerOptions): Promise<Server> {
  const link = await Link.open(connection);
  const { redis, bullmq } = link;
  const reader = new JobReader(mebibytes, async ({ sweep, model }) => {
    const { models } = keysOf(queue, sweep);
    checkSize("the model", await redis.hstrlen(models, model), mebibytes);
    return redis.hget(models, model);
  });

  /** Undefined if the sweep has gone. */
  async function solve(job: Job, sweep: string): Promise<Reply | undefined> {
    const controller = new AbortController();
    let state: string | null = "";
    const ask = async () => {
      if (redis.status !== "ready") return;
      const now = await redis.hget(keysOf(queue, sweep).models, STATE).catch(() => state);
      if (controller.signal.aborted || (now !== null && now !== CANCELLED)) return;
      state = now;
      controller.abort();
    };
    const timer = setInterval(ask, ASKING_MILLISECONDS);
    const answer = await runJob(job, { signal: controller.signal, workers: concurrency }).finally(() =>
      clearInterval(timer),
    );
    return state === null ? undefined : answer;
  }

  async function serveJob({ id, data, attemptsStarted }: QueuedJob): Promise<void> {
    const address = addressOf(data);
    const send = (text: string) =>
      address && redis.xadd(keysOf(queue, address.sweep).answers, "NOMKSTREAM", "*", address.ticket, text);
    let text: string | undefined;
    try {
      if (attemptsStarted > MOST_STARTS) throw new WorkerError(`${MOST_STARTS} workers died during this job`);
      const job = await reader.read(data);
      const reply = job && (await solve(job, address!.sweep));
      text = reply && (await encode("the answer", reply));
    } catch (error) {
      const reason = reasonOf(error);
      log(`job ${id?.slice(0, 80)} failed: ${reason}`);
      await send(await encode("the answer", { error: packError(error) }));
      throw new bullmq.UnrecoverableError(reason);
    }
    // The answer need not be awaited, as the job's end follows it on the same connection. And a sweep that is still
    // there sends a job again if it leaves the queue with no answer.
    if (text) send(text)?.catch(() => {});
  }

  /** BullMQ would keep a job that is not JSON in circulation for ever. */
  class TolerantWorker extends bullmq.Worker {
    protected override createJob(json: JobJson, id: string): QueuedJob {
      try {
        return super.createJob(json, id);
      } catch {
        return super.createJob({ ...json, data: "null" }, id);
      }
    }
  }

  const worker = new TolerantWorker(queue, serveJob, {
    connection: redis,
    concurrency,
    ...LOCKS,
    removeOnComplete: { count: 0 },
    removeOnFail: { count: 100 },
  });
  let lastReason: string | undefined;
  worker.on("error", (error) => {
    const reason = reasonOf(error);
    if (reason !== lastReason) log(`trouble with Redis at ${link.address}: ${(lastReason = reason)}`);
  });
  redis.on("ready", () => {
    lastReason = undefined;
    log(`Redis at ${link.address} is back`);
  });

  async function close(): Promise<void> {
    let closed = false;
    const closing = worker.close().finally(() => (closed = true));
    for (let away = 0; !closed && away < PATIENCE_SECONDS; away = redis.status === "ready" ? 0 : away + 1)
      await Promise.race([closing, sleep(1000)]);
    redis.disconnect();
  }
  return { address: link.address, close };
}
