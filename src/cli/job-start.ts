// The entry of the command's thread.
import { parentPort } from "node:worker_threads";
import { loadCached } from "./cached-modules.js";
import { keepOneCore } from "./engine.js";
import type * as JobThread from "./job-thread.js";

const { serveJob } = loadCached(__dirname, "job.js") as typeof JobThread;
keepOneCore();

parentPort?.once("message", (order) => {
  serveJob(order, (message) => parentPort?.postMessage(message));
  // Left to itself, the thread would first wait for V8 to finish optimizing code that will not run again.
  process.exit();
});
