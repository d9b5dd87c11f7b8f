#!/usr/bin/env node
// The `karush` command, and the thread in which it solves. Each loads only its own half.
import { isMainThread } from "node:worker_threads";

if (isMainThread) {
  const { runKarush } = await import("./program.js");
  await runKarush(process.argv.slice(2), new URL(import.meta.url));
} else {
  const { serveJob } = await import("./job-thread.js");
  serveJob();
}
