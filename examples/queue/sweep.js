// How the cost of swinging a pendulum up depends on gravity, solved by every worker that serves the queue.
// With a Redis running, start one or more workers, and then the sweep:
//   npx karush worker --redis redis://localhost:6379
//   node examples/queue/sweep.js redis://localhost:6379
import * as karush from "karush";
import { solveMany } from "karush/queue";
import { swingUp } from "../support/swing-up.js";

const url = process.argv[2];
if (!url) {
  console.error("usage: node examples/queue/sweep.js REDIS_URL");
  process.exit(2);
}

const { model, parameters } = swingUp(karush, 400);
const [, , gravity] = parameters;
const values = Array.from({ length: 20 }, (_, k) => 0.5 + k / 20);

function* cases() {
  for (const value of values) {
    gravity.value = value;
    yield model;
  }
}

const results = await solveMany(cases(), { connection: { url } });
for (const [k, result] of results.entries()) {
  const outcome = result.status === "failed" ? result.message : `cost ${result.objective.toFixed(4)}`;
  console.log(`gravity ${values[k].toFixed(2)}: ${result.status}, ${outcome}`);
}
