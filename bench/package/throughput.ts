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
    process.on("message", () => process.send(Array.from({ length: ${JOBS / 2} }, () => karush.solve(model).status)));`;
  return spawn(process.execPath, ["--input-type=module", "-e", script], {
    stdio: ["ignore", "inherit", "inherit", "ipc"],
  });
}

async function jobsPerSecond(run: () => Promise<string[]>): Promise<number> {
  const began = performance.now();
  const statuses = await run();
  const seconds = (performance.now() - began) / 1000;
  if (statuses.filter((status) => status === "optimal").length !== JOBS) throw new Error(`the jobs ended ${statuses}`);
  return JOBS / seconds;
}

export async function throughput(): Promise<Figure[]> {
  const steps = stepsForJob();
  const { model } = swingUp(karush, steps);
  const solvers = [startSolver(steps), startSolver(steps)];
  const inProcesses = async () =>
    (await Promise.all(solvers.map((solver) => (solver.send("go"), once(solver, "message"))))).flat(2);
  const inWorkers = async () => (await solveMany(Array(JOBS).fill(model), { workers: 2 })).map(({ status }) => status);
  let [processes, workers] = [0, 0];
  try {
    for (let round = 0; round < ROUNDS; round++) {
      processes = Math.max(processes, await jobsPerSecond(inProcesses));
      workers = Math.max(workers, await jobsPerSecond(inWorkers));
    }
  } finally {
    for (const solver of solvers) solver.disconnect();
  }
  console.log(
    `${3 * steps + 3} variables, jobs a second: ${workers.toFixed(1)} by two workers, ${processes.toFixed(1)} by two processes`,
  );
  return [{ name: "solveMany, throughput over two processes", value: workers / processes, atLeast: 0.9 }];
}
