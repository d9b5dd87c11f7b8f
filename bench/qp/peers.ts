import { fork, type ChildProcess } from "node:child_process";
import type { QuadraticProblem } from "../../src/model/problem.js";

interface PeerAnswer {
  status: string;
  x: ArrayLike<number>;
  seconds: number;
}

/** Seconds for a peer to stop by itself, which saves starting it again. */
const GRACE = 1;

/** A peer in a process of its own, which is replaced when it crashes or passes its time limit. */
export class Peer {
  private child: ChildProcess | undefined;

  constructor(
    readonly name: string,
    private readonly limit: number,
  ) {}

  async solve(problem: QuadraticProblem, budget: number): Promise<PeerAnswer> {
    if (!this.child) {
      this.child = fork("build/qp/peer-process.js", [this.name, String(this.limit)], {
        serialization: "advanced",
        stdio: "ignore",
      });
      if (!(await this.reply(60))) throw new Error(`${this.name} did not start`);
    }
    this.child.send({ problem, budget });
    const answer = (await this.reply(60)) && (await this.reply(this.limit + GRACE));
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
