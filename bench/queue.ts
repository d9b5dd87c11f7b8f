// karush/queue on a private redis-server: throughput beside local workers, the cost of a job, and memory over many.
// usage: npm run bench:queue [-- JOBS]
import { readFileSync } from "node:fs";
import { Redis } from "ioredis";
import * as karush from "karush";
import * as queue from "karush/queue";
import * as local from "karush/worker";
import { swingUp } from "../examples/support/swing-up.js";
import { startRedis } from "../test/support/redis.js";
import { printSummary, printTable, ratioTarget } from "./support/report.js";
import { median } from "./support/statistics.js";

const JOB_SECONDS = 0.02;
const JOBS = 300;
const ROUNDS = 5;
const MANY = Number(process.argv[2] ?? 100_000);
const MiB = 2 ** 20;

function* sweep(steps: number, count: number) {
  const { model, parameters } = swingUp(karush, steps);
  for (let k = 0; k < count; k++) {
    parameters[2].value = 0.9 + (0.2 * (k % 100)) / 100;
    yield model;
  }
}

function stepsForJob(): number {
  let steps = 500;
  for (let round = 0; round < 4; round++) {
    const seconds = median(Array.from(sweep(steps, 30), (model) => karush.solve(model).seconds));
    steps = Math.round((steps * JOB_SECONDS) / seconds);
  }
  return steps;
}

const server = await startRedis();
const connection = { path: server.path };
const redis = new Redis(connection);

async function info(...fields: string[]): Promise<number> {
  const text = await redis.info();
  return fields.reduce((sum, field) => sum + Number(new RegExp(`^${field}:(.*)$`, "m").exec(text)?.[1]), 0);
}

/** Linux only: resident bytes, and seconds of CPU of the main thread. */
function usageOf(pid: number): { resident: number; seconds: number } {
  const resident = 1024 * Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]);
  return { resident, seconds: Number(readFileSync(`/proc/${pid}/schedstat`, "utf8").split(" ")[0]) / 1e9 };
}

/** Jobs a second, and milliseconds of CPU for each in Redis and in the main threads of the worker and the sweep. */
async function measure(workerPid: number, run: () => Promise<{ status: string }[]>) {
  const spent = async () => [
    await info("used_cpu_sys", "used_cpu_user"),
    usageOf(workerPid).seconds,
    usageOf(process.pid).seconds,
  ];
  const [before, began] = [await spent(), performance.now()];
  const results = await run();
  const rate = (1000 * results.length) / (performance.now() - began);
  const failure = results.find(({ status }) => status !== "optimal");
  if (failure) throw new Error(`a job ended ${failure.status}`);
  const [inRedis, inWorker, inSweep] = (await spent()).map((now, k) => (1000 * (now - before[k])) / results.length);
  return { rate, inRedis, inWorker, inSweep };
}

try {
  const pid = (await server.worker("--concurrency", "2")).pid!;
  const steps = stepsForJob();
  const rounds = [];
  while (rounds.length < ROUNDS) {
    const here = await measure(pid, () => local.solveMany(sweep(steps, JOBS), { workers: 2 }));
    rounds.push({ here, there: await measure(pid, () => queue.solveMany(sweep(steps, JOBS), { connection })) });
  }
  const share = median(rounds.map(({ here, there }) => there.rate / here.rate));
  printTable(
    `Solves of ${1000 * JOB_SECONDS} ms and ${3 * steps + 3} variables, two at a time`,
    rounds.map(({ here, there }) => ({ "local, jobs/s": here.rate, "queue, jobs/s": there.rate })),
  );

  const samples: Promise<{ jobs: number; redis: number; worker: number }>[] = [];
  let done = 0;
  const onResult = () => {
    if (++done % Math.floor(MANY / 50) !== 0) return;
    const sample = { jobs: done, worker: usageOf(pid).resident / MiB };
    samples.push(info("used_memory").then((bytes) => ({ ...sample, redis: bytes / MiB })));
  };
  const tiny = await measure(pid, () => queue.solveMany(sweep(2, MANY), { connection, onResult }));
  const memory = await Promise.all(samples);
  const fifths = [0, 1, 2, 3, 4].map((k) => memory.slice(10 * k, 10 * k + 10));
  const most = (k: number, side: "redis" | "worker") => Math.max(...fifths[k].map((sample) => sample[side]));
  printTable(
    "The most memory in each fifth of a sweep, MiB",
    fifths.map((fifth, k) => ({ jobs: fifth[9].jobs, Redis: most(k, "redis"), worker: most(k, "worker") })),
  );
  printTable(
    "CPU for each job, ms",
    Object.entries({ [`${3 * steps + 3} variables`]: rounds[ROUNDS - 1].there, "9 variables": tiny }).map(
      ([job, { inRedis, inWorker, inSweep }]) => ({
        job,
        Redis: inRedis,
        "worker's main thread": inWorker,
        sweep: inSweep,
        "threads of 20 ms solves that fill Redis": Math.round((1000 * JOB_SECONDS) / inRedis),
      }),
    ),
  );
  printSummary([
    { measure: "throughput over local solveMany", ours: share.toFixed(2), goal: "≥ 0.85", met: share >= 0.85 },
    ratioTarget("Redis's memory, last fifth over second", most(4, "redis") / most(1, "redis"), 1.1),
    ratioTarget("worker's memory, last fifth over second", most(4, "worker") / most(1, "worker"), 1.1),
    { measure: "keys left in Redis", ours: await redis.dbsize() },
  ]);
} finally {
  redis.disconnect();
  await server.close();
}
