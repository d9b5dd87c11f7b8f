import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { Queue } from "bullmq";
import { stringify } from "devalue";
import { expect, test } from "vitest";
import { digestOf, keysOf } from "../../../src/queue/format.js";
import { karush, worker } from "../../support/built.js";
import { valleyInDisc } from "../../support/portable-problems.js";
import { discs, endless, essence, queue, serverFor, SLOW } from "./support.js";

const MPS = "NAME\nROWS\n N f\n G g\nCOLUMNS\n a f 1 g 1\n b f 2 g 1\nRHS\n r g 3\nENDATA\n";

function* everyKind() {
  yield* discs(4);
  for (const shift of [0, -0, 5e-324, 1])
    yield {
      P: [
        [2, 0],
        [0, 1],
      ],
      q: [shift, -1],
      upper: [Infinity, 0.5],
    };
  yield { q: [1, 0], A: [[0, 1]], b: [1], cones: [{ type: "second-order", size: 2 }] };
  yield { q: [1] };
  yield { q: [1], lower: [1], upper: [0] };
  yield { contents: MPS };
  yield { contents: Buffer.from(MPS), name: "pooled.mps" };
  yield new Blob([MPS]);
  yield { contents: "junk" };
  yield () => 0;
  const undefinedAtStart = new karush.Model();
  undefinedAtStart.minimize(karush.log(undefinedAtStart.variable("a", { upper: -1 })));
  yield undefinedAtStart;
}

test("results equal local ones to the last bit, and leave nothing in Redis", async (context) => {
  const { server, redis, connection } = await serverFor(context);
  await Promise.all([server.worker("--concurrency", "1"), server.worker()]);
  const heard = [];
  const results = await queue.solveMany(everyKind(), { connection, onResult: (result, k) => heard.push([k, result]) });
  const local = await worker.solveMany(everyKind());
  expect(results.map(essence)).toStrictEqual(local.map(essence));
  expect(new Set(local.map(({ status }) => status))).toEqual(
    new Set(["optimal", "unbounded", "infeasible", "failed", "evaluation-error"]),
  );
  expect(local.some(({ objective }) => Number.isNaN(objective))).toBe(true);
  expect(heard.sort(([a], [b]) => a - b).map(([, result]) => result)).toEqual(results);
  expect(results[11].value("a")).toBeCloseTo(3, 6);

  const { model, x } = valleyInDisc(karush);
  const options = { starts: 9, seed: 3 };
  const [best, localBest] = [
    await queue.multistart(model, { ...options, connection }),
    await worker.multistart(model, options),
  ];
  expect([best, ...best.runs].map(essence)).toStrictEqual([localBest, ...localBest.runs].map(essence));
  expect(best.value(x)).toEqual(localBest.value(x));
  const warm = { warmStart: JSON.parse(JSON.stringify(best)), tolerance: 1e-10 };
  expect((await queue.solveMany([model], { ...warm, connection: redis })).map(essence)).toStrictEqual(
    (await worker.solveMany([model], warm)).map(essence),
  );
  expect(await queue.solveMany([], { connection })).toEqual([]);

  const lasting = /^bull:karush:(meta|id|events|marker|stalled-check)$/;
  await expect.poll(async () => (await redis.keys("*")).filter((key) => !lasting.test(key))).toEqual([]);
});

test("a model is sent once, and read once by a worker", async (context) => {
  const { server, redis, connection } = await serverFor(context);
  await server.worker("--concurrency", "1", "--queue", "other");
  const model = new karush.Model();
  const x = model.variables("x", 1000);
  const pull = model.parameter("pull", 0);
  model.minimize(karush.sum(1000, (j) => karush.expr`cosh(${x[j]} - ${Math.sin(j)} * ${pull})`));
  const traffic = async (count: number) => {
    await redis.config("RESETSTAT");
    const cases = Array.from({ length: count }, (_, k) => ((pull.value = k / count), model.toProblem()));
    const results = await queue.solveMany(cases, { connection, queue: "other" });
    results.forEach((result, k) => expect(result.x[1]).toBeCloseTo((Math.sin(1) * k) / count, 6));
    const stats = await redis.info("all");
    const [bytes, reads] = [/total_net_input_bytes:(\d+)/, /cmdstat_hstrlen:calls=(\d+)/].map(
      (of) => of.exec(stats)?.[1],
    );
    // Each answer holds x and its multipliers, in base 64.
    return { bytes: Number(bytes) - (count * 2 * 8000 * 4) / 3, reads: Number(reads ?? 0) };
  };
  const [few, many] = [await traffic(2), await traffic(52)];
  expect(few.bytes).toBeGreaterThan(100_000);
  expect((many.bytes - few.bytes) / 50).toBeLessThan(3000);
  expect([few.reads, many.reads]).toEqual([1, 0]);
});

test("signal, onResult and time limits work as they do locally", async (context) => {
  const { server, redis, connection } = await serverFor(context);
  const unserved = await queue.solveMany(discs(3), { connection, signal: AbortSignal.timeout(300) });
  const stillborn = await worker.solveMany(discs(3), { signal: AbortSignal.abort() });
  expect(unserved.map(essence)).toStrictEqual(stillborn.map(essence));
  expect(await queue.solveMany(discs(3), { connection, signal: AbortSignal.abort() })).toEqual(stillborn);
  expect(await redis.llen("bull:karush:wait")).toBe(0);

  await server.worker("--concurrency", "1");
  const model = endless();
  const [limited] = await queue.solveMany([model], { connection, ...SLOW, timeLimit: 0.2 });
  expect(limited.status).toBe("time-limit");

  const controller = new AbortController();
  const onResult = () => setTimeout(() => controller.abort(), 700);
  const options = { connection, ...SLOW, signal: controller.signal, onResult };
  const results = await queue.solveMany([{ P: [[1]], q: [-3] }, model, model], options);
  expect(results.map(({ status }) => status)).toEqual(["optimal", "cancelled", "cancelled"]);
  expect(results[1].objective).toBeLessThan(3999 * 701);
  expect(results[2].objective).toBeNaN();

  const thrown = new Error("mine");
  const throwing = {
    connection,
    ...SLOW,
    onResult: () => {
      throw thrown;
    },
  };
  await expect(queue.solveMany([{ P: [[1]], q: [-3] }, model, model], throwing)).rejects.toBe(thrown);
  expect((await queue.solveMany(discs(1), { connection }))[0].status).toBe("optimal");
});

test("a malformed, oversized or newer job fails alone, and says why", async (context) => {
  const { server, redis, connection } = await serverFor(context);
  const jobs = new Queue("karush", { connection: redis });
  const problem = valleyInDisc(karush).model.toProblem();
  const { models, answers } = keysOf("karush", "s");
  const stored = async (source, options = {}) => {
    const text = stringify({ source, options });
    await redis.hset(models, digestOf(text), text);
    return digestOf(text);
  };
  await redis.hset(models, "state", "running", "wrong", "[{}]");
  await redis.xadd(answers, "*", "lease", "");
  const good = {
    version: 1,
    sweep: "s",
    ticket: 0,
    model: await stored({ ...problem }),
    difference: stringify({ changes: [] }),
  };
  const changing = (...changes) => ({ ...good, difference: stringify({ changes }) });
  const cases: [unknown, RegExp][] = [
    ["text", /malformed: it has no version/],
    [{ ...good, version: 2 }, /version 2, and this worker reads version 1; upgrade/],
    [{ version: 1 }, /malformed: it needs/],
    [{ ...good, difference: "{" }, /difference cannot be read/],
    [{ ...good, difference: " ".repeat(200_000) }, /the job takes 0.2 MiB, and the limit is 0.1 MiB/],
    [{ ...good, model: "wrong" }, /model is damaged/],
    [{ ...good, model: await stored({ ...problem, roots: Int32Array.of(1e6, 0) }) }, /problem.roots\[0\]/],
    [{ ...good, model: await stored({ ...problem }, { tolerance: "x" }) }, /options.tolerance/],
    [changing({ path: ["__proto__", "x"], to: 1 }), /does not fit/],
    [changing({ path: ["start"], to: Float64Array.of(1), at: Int32Array.of(2) }), /does not fit/],
    [changing({ path: ["lower"], to: Float64Array.of(1) }), /problem.lower/],
    [changing(null), /changes are malformed/],
    [{ ...good, difference: stringify({ changes: [], scatter: { seed: -1 } }) }, /job.scatter.seed/],
    [good, /malformed/],
  ];
  const added = await jobs.addBulk(cases.map(([data]) => ({ name: "solve", data })));
  await redis.hset(jobs.toKey(added.at(-1).id), "data", "{ not JSON");
  await server.worker("--max-job-size", "0.1");

  const results = await queue.solveMany([...discs(1), endless(), ...discs(1)], { connection });
  expect(results.map(({ status }) => status)).toEqual(["optimal", "failed", "optimal"]);
  expect(results[1].error).toBeInstanceOf(karush.LimitError);
  expect(results[1].message).toMatch(/^the model takes [\d.]+ MiB, and the limit is 0.1 MiB$/);
  await expect.poll(() => jobs.getFailedCount()).toBe(cases.length);
  for (const [k, { id }] of added.entries())
    expect(await redis.hget(jobs.toKey(id), "failedReason")).toMatch(cases[k][1]);
  expect(JSON.stringify(await redis.xrange(answers, "-", "+"))).toMatch(/upgrade the worker/);
});

test("the example runs", async (context) => {
  const { server } = await serverFor(context);
  await server.worker();
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ["examples/queue/sweep.js", server.path]);
  expect(stderr).toBe("");
  expect(stdout.match(/optimal/g)).toHaveLength(20);
});
