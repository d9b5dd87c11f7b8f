import { execFile } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { test } from "vitest";
import { karush, worker } from "../../support/built.js";
import { stop } from "../../support/redis.js";
import { discs, endless, essence, queue, serverFor, SLOW } from "./support.js";

const running = (redis, expect) => expect.poll(() => redis.llen("bull:karush:active")).toBe(1);

test.concurrent("the job of a worker that is killed in mid-solve goes to another", async (context) => {
  const { expect } = context;
  const { server, redis, connection } = await serverFor(context);
  const doomed = await server.worker("--concurrency", "1");
  const heard: number[] = [];
  const options = { connection, ...SLOW, timeLimit: 2, onResult: (_, k) => heard.push(k) };
  const sweep = queue.solveMany([endless(), { P: [[1]], q: [-3] }], options);
  await running(redis, expect);
  await stop(doomed);
  expect(heard).toEqual([]);
  await server.worker();
  expect((await sweep).map(({ status }) => status)).toEqual(["time-limit", "optimal"]);
  expect(heard).toEqual([1, 0]);
});

test.concurrent("a solve that outlasts its lock keeps it, and is finished after SIGTERM", async (context) => {
  const { expect } = context;
  const { server, redis, connection } = await serverFor(context);
  const first = await server.worker("--concurrency", "1");
  const sweep = queue.solveMany([endless()], { connection, ...SLOW, timeLimit: 9 });
  await running(redis, expect);
  await server.worker();
  expect(await stop(first, "SIGTERM")).toBe(0);
  expect((await sweep)[0].status).toBe("time-limit");
  const events = (await redis.xrange("bull:karush:events", "-", "+")).map(([, fields]) => fields[1]);
  expect(events.filter((event) => ["active", "stalled"].includes(event))).toEqual(["active"]);
});

test.concurrent.for([
  ["with persistence", "yes"],
  ["and has forgotten everything", "no"],
])("each job is answered exactly once when Redis is killed and comes back %s", async ([, persistent], context) => {
  const { expect } = context;
  const { server, connection } = await serverFor(context, "--appendonly", persistent, "--appendfsync", "always");
  await server.worker();
  const heard: number[] = [];
  let restarted;
  const onResult = (_, k) => heard.push(k) === 20 && (restarted = server.restart());
  const results = await queue.solveMany(discs(200), { connection, onResult });
  await restarted;
  expect(heard.sort((a, b) => a - b)).toEqual([...results.keys()]);
  expect(results.map(essence)).toStrictEqual((await worker.solveMany(discs(200))).map(essence));
});

test.concurrent(
  "when Redis is lost for good, finished results are kept and workers can be stopped",
  async (context) => {
    const { expect } = context;
    const { server, connection } = await serverFor(context);
    const serving = await server.worker();
    let exit;
    const onResult = () => (exit ??= stop(server.process).then(() => stop(serving, "SIGTERM")));
    const results = await queue.solveMany(discs(3), { connection, workers: 1, onResult });
    expect(results.map(({ status }) => status)).toEqual(["optimal", "failed", "failed"]);
    expect(results[2].error).toBeInstanceOf(worker.WorkerError);
    expect(results[2].message).toMatch(/^lost Redis at .*socket: connect ECONNREFUSED/);
    expect(await exit).toBe(0);
  },
);

test.concurrent("a signal ends a sweep whose Redis has frozen", async (context) => {
  const { server, redis, connection } = await serverFor(context);
  const controller = new AbortController();
  const sweep = queue.solveMany(discs(2), { connection, signal: controller.signal });
  while ((await redis.llen("bull:karush:wait")) < 2) await sleep(50);
  server.process.kill("SIGSTOP");
  controller.abort();
  context.expect((await sweep).map(({ status }) => status)).toEqual(["cancelled", "cancelled"]);
});

test.concurrent("a Redis that cannot be used gives a clear error, without the password", async (context) => {
  const { expect } = context;
  const listening = async () => {
    const silent = createServer(() => {}).listen(0, "127.0.0.1");
    await once(silent, "listening");
    return { silent, port: (silent.address() as { port: number }).port };
  };
  const [mute, spare] = [await listening(), await listening()];
  context.onTestFinished(() => void mute.silent.close());
  spare.silent.close();
  const { server } = await serverFor(context, "--requirepass", "s3cret/right", "--port", String(spare.port));
  const url = (password: string, port = spare.port) => `redis://:${password}@127.0.0.1:${port}`;
  const cases: [string, RegExp][] = [
    [url("s3cret-wrong"), /cannot use Redis at 127.0.0.1:\d+: WRONGPASS/],
    [`redis://127.0.0.1:${spare.port}`, /NOAUTH/],
    [`${url("s3cret%2Fright")}/99`, /DB index is out of range/],
    [url("s3cret", mute.port), /does not answer/],
    [`${server.path}-absent`, /ENOENT/],
    [url("s3cret/right"), /%-encoded/],
    ["s3cret@127.0.0.1", /expected a URL/],
  ];
  const command = (...args: string[]) =>
    new Promise((resolve) =>
      execFile(process.execPath, ["dist/cli.js", ...args], (error, out, err) => resolve(`${error?.code} ${out}${err}`)),
    );
  const check = async ([url, reason]: [string, RegExp]) => {
    const error = await queue.solveMany(discs(1), { connection: { url } }).catch((error) => error);
    expect(error).toBeInstanceOf(karush.KarushError);
    for (const text of [inspect(error, { depth: 9, showHidden: true }), await command("worker", "--redis", url)]) {
      expect(text).toMatch(reason);
      expect(text).not.toContain("s3cret");
    }
  };
  await Promise.all(cases.map(check));
  expect(await command("worker", "--redis", "/", `--url=${url("s3cret")}`)).toMatch(/^2 (?!.*s3cret).*unknown option/);

  const serving = await server.worker("--redis", url("s3cret%2Fright"));
  const connection = { host: "127.0.0.1", port: spare.port, password: "s3cret/right" };
  expect((await queue.solveMany(discs(1), { connection }))[0].status).toBe("optimal");
  expect(serving.output()).not.toContain("s3cret");
});
