// Native Ipopt in a child process that stays warm from problem to problem.
import { spawn, spawnSync, type ChildProcessWithoutNullStreams } from "node:child_process";
import { createInterface } from "node:readline";
import type { Answer } from "../support/test-set.js";

export interface Timed extends Answer {
  seconds: number;
  iterations: number;
}

const DRIVER = "build/ipopt-driver";
/** Ipopt looks at the clock only between iterations. */
const GRACE_SECONDS = 2;

/** Builds against the conda environment that KARUSH_PEERS names. */
export function buildDriver(): void {
  const prefix = process.env.KARUSH_PEERS ?? process.env.CONDA_PREFIX;
  const includes = [`-I${prefix}/include/coin-or`, `-I${prefix}/include/asl`];
  const libraries = [`-L${prefix}/lib`, `-Wl,-rpath,${prefix}/lib`, "-lipopt", "-lasl", "-lm", "-ldl"];
  const { status, stderr } = spawnSync("cc", ["-O2", "bench/drivers/ipopt.c", "-o", DRIVER, ...includes, ...libraries]);
  if (status === 0) return;
  const remedy = "micromamba create -p DIR -c conda-forge ipopt=3.14, and set KARUSH_PEERS to DIR";
  console.error(`${stderr ?? ""}\nThe peer is missing: ${remedy}`);
  process.exit(2);
}

export class Ipopt {
  private running: { child: ChildProcessWithoutNullStreams; lines: AsyncIterator<string> } | undefined;

  constructor(private readonly timeLimit: number) {}

  async solve(path: string): Promise<Timed> {
    const { child, lines } = (this.running ??= this.start());
    let late = false;
    const timer = setTimeout(() => (late = child.kill("SIGKILL")), 1000 * (this.timeLimit + GRACE_SECONDS));
    child.stdin.write(`${path}\n`);
    let line = await lines.next();
    while (!line.done && !/^{.*}$/.test(line.value)) line = await lines.next();
    clearTimeout(timer);
    if (late || line.done) this.running = undefined;
    if (!line.done) return JSON.parse(line.value);
    return {
      status: late ? "time-limit" : "crashed",
      objective: NaN,
      x: [],
      multipliers: [],
      seconds: NaN,
      iterations: 0,
    };
  }

  close(): void {
    this.running?.child.stdin.end();
  }

  private start() {
    const child = spawn(DRIVER, [String(this.timeLimit)], {
      env: { ...process.env, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" },
    });
    child.stderr.resume();
    return { child, lines: createInterface(child.stdout)[Symbol.asyncIterator]() };
  }
}
