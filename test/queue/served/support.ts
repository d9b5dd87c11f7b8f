import { createRequire } from "node:module";
import { Redis } from "ioredis";
import { karush } from "../../support/built.js";
import { valleyInDisc } from "../../support/portable-problems.js";
import { startRedis } from "../../support/redis.js";

export const queue: typeof import("../../../src/queue/index.js") = createRequire(import.meta.url)("karush/queue");

/** A server that lasts for one test, and a client with which to look into it. */
export async function serverFor({ onTestFinished }, ...flags: string[]) {
  const server = await startRedis(...flags);
  const redis = new Redis({ path: server.path, maxRetriesPerRequest: null, lazyConnect: true }).on("error", () => {});
  onTestFinished(() => (redis.disconnect(), server.close()));
  return { server, redis, connection: { path: server.path } };
}

/** One model, with another size of its disc each time. */
export function* discs(count: number) {
  const { model, size } = valleyInDisc(karush);
  for (let k = 0; k < count; k++) {
    size.value = 0.2 + k / count;
    yield model;
  }
}

/** A solve that outlasts what the tests wait for, if its options are `SLOW`. */
export function endless() {
  const model = new karush.Model();
  const x = model.variables("x", 12_000, { start: -1.2 });
  model.minimize(karush.sum(11_999, (j) => karush.expr`100 * (${x[j + 1]} - ${x[j]}^2)^2 + (1 - ${x[j]})^2`));
  return model;
}
export const SLOW = { method: "truncated-newton", maxIterations: 1e9 } as const;

/** All of an entry that must not depend on where it was solved. */
export const essence = (entry) =>
  entry.status === "failed" ? { ...entry, class: entry.error.constructor } : { ...entry, seconds: 0, runs: undefined };
