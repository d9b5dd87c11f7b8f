// Jobs of about 100 ms: solveMany with two workers against two Node processes. The best of a few rounds counts.
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as karush from "karush";
import { solveMany } from "karush/worker";
import { swingUp } from "../../examples/support/swing-up.js";
import type { Figure } from "./figure.js";

const JOB_SECONDS = 0.1;
const JOBS = 40;
const ROUNDS = 4;

function stepsForJob(): number {
  let steps = 2000;
  for (let round = 0; round < 3; round++) {
    const { model } = swingUp(karush, steps);
    const seconds = Math.min(...Array.from({ length: 5 }, () => karush.solve(model).seconds));
    steps = Math.round((steps * JOB_SECONDS) / seconds);
  }
  return steps;
}

/** A process that solves the model half of JOBS times whenever it is sent a message. */
function startSolver(steps: number) {
  const script = `
    import * as karush from "karush";
    import { swingUp } from "./examples/support/swing-up.js";
    const { model } = swingUp(karush, ${steps});
    process.on("message", () => {
      const before = process.cpuUsage();
      const statuses = Array.from({ length: ${JOBS / 2} }, () => karush.solve(model).status);
      process.send({ statuses, usage: process.cpuUsage(before) });
    });`;
  return spawn(process.execPath, ["--input-type=module", "-e", script], {
    stdio: ["ignore", "inherit", "inherit", "ipc"],
  });
}

interface Share {
  statuses: string[];
  usage: NodeJS.CpuUsage;
}

/** Jobs a second, and milliseconds of CPU a job, which a busy machine distorts less. */
async function measure(run: () => Promise<Share[]>): Promise<{ rate: number; cpu: number }> {
  const began = performance.now();
  const shares = await run();
  const rate = (1000 * JOBS) / (performance.now() - began);
  const statuses = shares.flatMap((share) => share.statuses);
  if (statuses.filter((status) => status === "optimal").length !== JOBS) throw new Error(`the jobs ended ${statuses}`);
  return { rate, cpu: shares.reduce((sum, { usage }) => sum + usage.user + usage.system, 0) / 1000 / JOBS };
}

export async function throughput(): Promise<Figure[]> {
  const steps = stepsForJob();
  const { model } = swingUp(karush, steps);
  const solvers = [startSolver(steps), startSolver(steps)];
  const inProcesses = async () =>
    (await Promise.all(solvers.map((solver) => (solver.send("go"), once(solver, "message"))))).map(([share]) => share);
  const inWorkers = async () => {
    const before = process.cpuUsage();
    const results = await solveMany(Array(JOBS).fill(model), { workers: 2 });
    return [{ statuses: results.map(({ status }) => status), usage: process.cpuUsage(before) }];
  };
  const rounds: { rate: number; cpu: number }[][] = [];
  try {
    while (rounds.length < ROUNDS) rounds.push([await measure(inProcesses), await measure(inWorkers)]);
  } finally {
    for (const solver of solvers) solver.disconnect();
  }
  const [processes, workers] = ["processes", "workers"].map((name, side) => {
    const rate = Math.max(...rounds.map((round) => round[side].rate));
    const cpu = Math.min(...rounds.map((round) => round[side].cpu));
    console.log(
      `${3 * steps + 3} variables in two ${name}: ${rate.toFixed(1)} jobs a second, ${cpu.toFixed(1)} ms of CPU a job`,
    );
    return rate;
  });
  return [{ name: "solveMany, throughput over two processes", value: workers / processes, atLeast: 0.9 }];
}
