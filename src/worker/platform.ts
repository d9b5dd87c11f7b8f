// Node's threads and the browser's workers behind one face. The worker's own script must not import this file, as
// bundlers would take it to start itself.
import type { Endpoint } from "comlink";
import type { Worker as NodeWorker } from "node:worker_threads";
import { nodeEndpoint, nodeThreads } from "./endpoint.js";

export interface Thread {
  readonly endpoint: Endpoint;
  /** Whether the thread keeps Node running. */
  keepAlive(keep: boolean): void;
  terminate(): void;
}

type OnDeath = (reason: string, cause?: unknown) => void;

/** The address of the worker's script, in a form that bundlers leave alone. */
function scriptBeside(base: string): URL {
  return new URL("./thread.js", base);
}

function startNodeThread(Worker: typeof NodeWorker, onDeath: OnDeath): Thread {
  // Some flags of the main thread, such as --input-type, would stop a worker from starting.
  const worker = new Worker(scriptBeside(import.meta.url), { execArgv: [] });
  worker.on("error", (error) => onDeath(error.message, error));
  worker.on("exit", (code) => onDeath(`it exited with code ${code}`));
  return {
    endpoint: nodeEndpoint(worker),
    keepAlive: (keep) => (keep ? worker.ref() : worker.unref()),
    terminate: () => void worker.terminate(),
  };
}

function newWebWorker(): Worker {
  const script = scriptBeside(import.meta.url);
  // Vite's development server runs a copy of this file from its cache, where the script is not beside it.
  const cache = script.href.indexOf("/node_modules/.vite/deps/");
  if (cache >= 0)
    return new Worker(`${script.href.slice(0, cache)}/node_modules/karush/dist/thread.js`, { type: "module" });
  if (!script.protocol.startsWith("http") || script.origin === location.origin) {
    // Bundlers look for exactly this form.
    return new Worker(new URL("./thread.js", import.meta.url), { type: "module" });
  }
  // A worker's script must have the page's origin, but may import from another, such as a CDN's.
  const loader = URL.createObjectURL(new Blob([`import ${JSON.stringify(script)};`], { type: "text/javascript" }));
  const worker = new Worker(loader, { type: "module" });
  URL.revokeObjectURL(loader);
  return worker;
}

function startWebWorker(onDeath: OnDeath): Thread {
  const worker = newWebWorker();
  worker.addEventListener("error", (event) => {
    event.preventDefault();
    const advice = "check that thread.js is served, and that worker-src in the Content Security Policy allows it";
    onDeath(event.message || `its script did not load; ${advice}`);
  });
  worker.addEventListener("messageerror", () => onDeath("its answer could not be read"));
  return { endpoint: worker, keepAlive() {}, terminate: () => worker.terminate() };
}

/** `onDeath` may be called more than once, and after `terminate`. */
export function startThread(onDeath: OnDeath): Thread {
  const node = nodeThreads();
  return node ? startNodeThread(node.Worker, onDeath) : startWebWorker(onDeath);
}

export function coreCount(): number {
  const os = globalThis.process?.getBuiltinModule?.("node:os");
  return os?.availableParallelism() ?? globalThis.navigator?.hardwareConcurrency ?? 2;
}
