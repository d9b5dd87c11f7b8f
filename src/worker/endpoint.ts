// The two ends of a worker's channel, in the form that Comlink takes.
import type { Endpoint } from "comlink";
import type * as Threads from "node:worker_threads";

/** Undefined in a browser. It is asked for at run time, so that bundlers see no import of a Node module. */
export function nodeThreads(): typeof Threads | undefined {
  return globalThis.process?.getBuiltinModule?.("node:worker_threads");
}

export function nodeEndpoint(port: Threads.MessagePort | Threads.Worker): Endpoint {
  const events = new EventTarget();
  port.on("message", (data) => events.dispatchEvent(Object.assign(new Event("message"), { data })));
  return {
    postMessage: (message) => port.postMessage(message),
    addEventListener: (type, listener) => events.addEventListener(type, listener),
    removeEventListener: (type, listener) => events.removeEventListener(type, listener),
  };
}

/** Inside a worker: the way to its caller. */
export function callerEndpoint(): Endpoint {
  const port = nodeThreads()?.parentPort;
  return port ? nodeEndpoint(port) : (globalThis as unknown as Endpoint);
}
