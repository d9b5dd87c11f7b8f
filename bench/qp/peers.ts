import { fork, spawn, type ChildProcess } from "node:child_process";
import { createInterface } from "node:readline";
import type { QuadraticProblem } from "../../src/model/problem.js";
import { conicForm } from "./conic-form.js";

interface PeerAnswer {
  status: string;
  x: ArrayLike<number>;
  seconds: number;
}

/** Seconds for a peer to stop by itself, which saves starting it again. */
const GRACE = 0.25;

const NATIVE = ["clarabel", "proxqp"];

/** Its lines of JSON arrive as messages, like those of a forked process. */
function startNative(name: string): ChildProcess {
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1", RAYON_NUM_THREADS: "1" };
  const child = spawn(process.env.PYTHON ?? "python3", ["bench/drivers/qp_peers.py", name], {
    env,
    stdio: ["pipe", "pipe", "inherit"],
  });
  // Lines that come together wait their turn, as each reply is listened for only after the one before.
  createInterface(child.stdout).on("line", (line) => setImmediate(() => child.emit("message", JSON.parse(line))));
  return child;
}

const asLists = (_: string, value: unknown) =>
  value instanceof Float64Array || value instanceof Int32Array ? Array.from(value) : value;

/** A peer in a process of its own, which is replaced when it crashes or passes its time limit. */
export class Peer {
  private child: ChildProcess | undefined;

  constructor(
    readonly name: string,
    private readonly limit: number,
  ) {}

  async solve(problem: QuadraticProblem, budget: number): Promise<PeerAnswer> {
    const native = NATIVE.includes(this.name);
    if (!this.child) {
      this.child = native
        ? startNative(this.name)
        : fork("build/qp/peer-process.js", [this.name, String(this.limit)], {
            serialization: "advanced",
            stdio: "ignore",
          });
      if (!(await this.reply(60))) throw new Error(`${this.name} did not start`);
    }
    if (native) this.child.stdin?.write(`${JSON.stringify({ ...conicForm(problem), budget }, asLists)}\n`);
    else this.child.send({ problem, budget });
    const answer = (await this.reply(60)) && (await this.reply(this.limit + budget + GRACE));
    if (answer) return answer as PeerAnswer;
    this.close();
    return { status: "stopped", x: [], seconds: NaN };
  }

  close(): void {
    this.child?.kill("SIGKILL");
    this.child = undefined;
  }

  /** The next message, or undefined if none comes in time. */
  private reply(seconds: number): Promise<unknown> {
    return new Promise((resolve) => {
      const finish = (message?: unknown) => {
        clearTimeout(timer);
        this.child?.off("message", finish).off("exit", fail);
        resolve(message);
      };
      const fail = () => finish();
      const timer = setTimeout(fail, 1000 * seconds);
      this.child?.on("message", finish).on("exit", fail);
    });
  }
}
