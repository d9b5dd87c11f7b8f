// The caller's side of a job: progress, and the two ways to cancel.
import type { Progress } from "../parts/monitor.js";
import { unstarted } from "../solve/result.js";
import { unpackError } from "./errors.js";
import { coreCount } from "./platform.js";
import { inTurn, takeWorker } from "./pool.js";
import type { Answer, Checkpoint, Job, Reply, Report } from "./protocol.js";

/** How long a worker may take to notice the shared word before it is ended. */
const GRACE_MILLISECONDS = 1000;

interface Controls {
  readonly signal?: AbortSignal;
  readonly onIteration?: (progress: Progress) => unknown;
  /** Lets more jobs run at once than there are cores. */
  readonly workers?: number;
}

export function opened(reply: Reply): Answer {
  if ("error" in reply) throw unpackError(reply.error);
  return reply;
}

export function neverStarted({ source, options }: Job): Answer {
  const { method = "auto" } = options as { method?: string };
  const none = new Float64Array(0);
  const problem = "contents" in source ? { start: none, constraintLower: none } : source;
  const result = unstarted(problem, method, "cancelled", "stopped before the first iteration", 0);
  return "contents" in source
    ? { result, details: { variableNames: [], constraintNames: [], warnings: [] } }
    : { result };
}

/** Has another worker check the best point that an ended one had reported. */
async function salvage(job: Job, { best, totals }: Checkpoint, seconds: number): Promise<Answer | undefined> {
  const reply = await takeWorker().run(job, (service, sent) => service.grade(sent, best));
  const answer = reply && opened(reply);
  return answer && { ...answer, result: { ...answer.result, ...totals, seconds } };
}

/**
 * A busy worker reads no messages. Where memory can be shared it polls a word; elsewhere, as in a page without
 * cross-origin isolation, only ending it will do.
 */
async function supervise(
  job: Job,
  signal?: AbortSignal,
  listen?: (progress: Progress) => void,
): Promise<Answer | undefined> {
  const began = performance.now();
  const worker = takeWorker();
  const canShare = typeof SharedArrayBuffer === "function" && globalThis.crossOriginIsolated !== false;
  const stop = signal && canShare ? new Int32Array(new SharedArrayBuffer(4)) : undefined;
  let checkpoint: Checkpoint | undefined;
  let grace: ReturnType<typeof setTimeout> | undefined;
  const cancel = () => {
    if (!stop) return worker.end();
    Atomics.store(stop, 0, 1);
    grace = setTimeout(() => worker.end(), GRACE_MILLISECONDS);
  };
  const onReport = ({ iterates, totals, best = checkpoint?.best }: Report) => {
    checkpoint = best && { best, totals };
    for (const progress of iterates) listen?.(progress);
  };
  const watch = { iterates: listen !== undefined, cancellable: signal !== undefined, stop };
  signal?.addEventListener("abort", cancel);
  try {
    const reply = await worker.run(job, (service, sent) => service.solve(sent, watch), onReport);
    if (reply) return opened(reply);
  } finally {
    signal?.removeEventListener("abort", cancel);
    clearTimeout(grace);
  }
  return checkpoint && salvage(job, checkpoint, (performance.now() - began) / 1000);
}

/** For each signal of the user's, its jobs. Node warns of a signal with more than ten listeners. */
const followers = /* @__PURE__ */ new WeakMap<AbortSignal, Set<AbortController>>();

function followersOf(signal: AbortSignal): Set<AbortController> {
  const known = followers.get(signal);
  if (known) return known;
  const jobs = new Set<AbortController>();
  followers.set(signal, jobs);
  signal.addEventListener("abort", () => jobs.forEach((job) => job.abort()), { once: true });
  return jobs;
}

export async function runJob(job: Job, { signal, onIteration, workers = 1 }: Controls): Promise<Answer> {
  if (signal?.aborted) return neverStarted(job);
  const own = new AbortController();
  const thrown: unknown[] = [];
  const listen = (progress: Progress) => {
    try {
      if (!own.signal.aborted && onIteration?.(progress) === false) own.abort();
    } catch (error) {
      thrown.push(error);
      own.abort();
    }
  };
  const jobs = signal && followersOf(signal).add(own);
  try {
    const answer = await inTurn(Math.max(workers, coreCount()), own.signal, () =>
      supervise(job, (signal || onIteration) && own.signal, onIteration && listen),
    );
    if (thrown.length > 0) throw thrown[0];
    return answer ?? neverStarted(job);
  } finally {
    jobs?.delete(own);
  }
}
