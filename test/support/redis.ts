// A real Redis on a socket of its own, and real `karush worker` processes for it.
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Starts a process, and waits until it has printed `ready`. `output()` gives all that it has printed so far. */
async function launch(command: string, args: string[], ready: RegExp) {
  const child = spawn(command, args, { stdio: ["ignore", "pipe", "pipe"] });
  let printed = "";
  await new Promise((resolve, reject) => {
    const hear = (chunk: Buffer) => ready.test((printed += chunk)) && resolve(undefined);
    child.stdout.on("data", hear);
    child.stderr.on("data", hear);
    child.on("error", reject);
    child.on("exit", () => reject(new Error(`${command} ended early: ${printed}`)));
  });
  return Object.assign(child, { output: () => printed });
}

/** Gives the exit code. */
export async function stop(child: ChildProcess, signal: NodeJS.Signals = "SIGKILL"): Promise<number | null> {
  if (child.exitCode === null && child.signalCode === null) {
    child.kill(signal);
    await once(child, "exit");
  }
  return child.exitCode;
}

/** `flags` are redis-server's. It listens on no port unless they name one. */
export async function startRedis(...flags: string[]) {
  const folder = mkdtempSync(join(tmpdir(), "karush-redis-"));
  const path = join(folder, "socket");
  const args = ["--port", "0", "--bind", "127.0.0.1", "--unixsocket", path, "--dir", folder, "--save", "", ...flags];
  const start = () => launch(process.env.REDIS_SERVER ?? "redis-server", args, /ready to accept connections/i);
  const workers: ChildProcess[] = [];
  const server = {
    path,
    process: await start(),
    async restart() {
      await stop(server.process);
      server.process = await start();
    },
    /** Run from the repository's root, after a build. A later `--redis` wins. */
    async worker(...more: string[]) {
      const worker = await launch(process.execPath, ["dist/cli.js", "worker", "--redis", path, ...more], /serving/);
      workers.push(worker);
      return worker;
    },
    async close() {
      await Promise.all([...workers, server.process].map((child) => stop(child)));
      rmSync(folder, { recursive: true });
    },
  };
  return server;
}
