// Workers are started when needed and kept for a while. Each has one job at a time, so its death fails no other.
import { wrap, type Remote } from "comlink";
import { WorkerError } from "./errors.js";
import { startThread, type Thread } from "./platform.js";
import { Recall } from "./recall.js";
import type { Job, Reply, Report, Service } from "./protocol.js";

/** An idle worker is ended after this long, which frees its memory. */
const IDLE_MILLISECONDS = 30_000;

/** The latest to have worked comes last. */
const idle: PoolWorker[] = [];

class PoolWorker {
  private readonly thread: Thread;
  private readonly service: Remote<Service>;
  private readonly recall = new Recall();
  private call: { fail(error?: Error): void; onReport?: (report: Report) => void } | undefined;
  private retirement: ReturnType<typeof setTimeout> | undefined;
  private ended = false;

  constructor() {
    try {
      this.thread = startThread((reason, cause) =>
        this.end(new WorkerError(`the worker failed: ${reason}`, { cause })),
      );
    } catch (cause) {
      throw new WorkerError(`no worker could be started: ${(cause as Error).message}`, { cause });
    }
    this.service = wrap<Service>(this.thread.endpoint);
    this.thread.endpoint.addEventListener("message", (event) => {
      const { report } = (event as MessageEvent<{ report?: Report }>).data;
      if (report) this.call?.onReport?.(report);
    });
  }

  /** Makes one call, and then waits among the idle workers. Gives undefined if `end` comes first, with no error. */
  async run(
    job: Job,
    request: (service: Remote<Service>, job: Job) => Promise<Reply>,
    onReport?: (report: Report) => void,
  ): Promise<Reply | undefined> {
    clearTimeout(this.retirement);
    this.thread.keepAlive(true);
    try {
      return await new Promise<Reply | undefined>((resolve, reject) => {
        this.call = { fail: (error) => (error ? reject(error) : resolve(undefined)), onReport };
        // A message that could not be sent leaves the two sides' memories apart, so the worker is of no more use.
        request(this.service, this.recall.shorten(job)).then(resolve, (cause: Error) =>
          this.end(new WorkerError(`the job could not be sent to a worker: ${cause.message}`, { cause })),
        );
      });
    } finally {
      this.call = undefined;
      if (!this.ended) this.rest();
    }
  }

  end(error?: WorkerError): void {
    if (this.ended) return;
    this.ended = true;
    clearTimeout(this.retirement);
    if (idle.includes(this)) idle.splice(idle.indexOf(this), 1);
    this.thread.terminate();
    this.call?.fail(error);
  }

  private rest(): void {
    this.thread.keepAlive(false);
    this.retirement = setTimeout(() => this.end(), IDLE_MILLISECONDS);
    this.retirement.unref?.();
    idle.push(this);
  }
}

export function takeWorker(): PoolWorker {
  return idle.pop() ?? new PoolWorker();
}

let busy = 0;
const waiting = new Set<{ limit: number; begin(): void }>();

function admit(): void {
  for (const waiter of waiting) {
    if (busy >= waiter.limit) return;
    busy++;
    waiting.delete(waiter);
    waiter.begin();
  }
}

/** Runs `work` in order of arrival, once fewer than `limit` jobs are running. Gives undefined if aborted before. */
export async function inTurn<T>(limit: number, signal: AbortSignal, work: () => Promise<T>): Promise<T | undefined> {
  if (signal.aborted) return undefined;
  const admitted = await new Promise<boolean>((resolve) => {
    const waiter = { limit, begin: () => resolve(true) };
    signal.addEventListener("abort", () => waiting.delete(waiter) && resolve(false));
    waiting.add(waiter);
    admit();
  });
  if (!admitted) return undefined;
  try {
    return signal.aborted ? undefined : await work();
  } finally {
    busy--;
    admit();
  }
}
