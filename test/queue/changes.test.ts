import fc from "fast-check";
import { expect, test } from "vitest";
import { changesBetween, withChanges } from "../../src/queue/changes.js";
import { decode, encode } from "../../src/queue/format.js";
import { solveMany } from "../../src/queue/index.js";
import { Models } from "../../src/queue/models.js";
import { JobReader } from "../../src/queue/read-job.js";
import { solve } from "../../src/index.js";
import { chain } from "../support/chain.js";
import sample from "./job-version-1.json";

test("changes survive the wire bit for bit, and leave the base alone", async () => {
  const number = fc.oneof(fc.constantFrom(0, -0, NaN, Infinity, 1), fc.double());
  const vector = fc.array(number, { minLength: 6, maxLength: 6 }).map((values) => Float64Array.from(values));
  const problem = fc.record({ constant: number, q: vector, P: fc.record({ values: vector }) });
  const property = fc.asyncProperty(problem, problem, async (...given) => {
    const [from, to] = structuredClone(given);
    const base = decode(await encode("", from));
    const { changes } = decode(await encode("", { changes: changesBetween(from, to) }))!;
    expect(withChanges(base, changes)).toStrictEqual(to);
    expect(base).toStrictEqual(from);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("a view is sent without the rest of its buffer", async () => {
  const text = await encode("", { contents: Buffer.from("hidden, shown").subarray(8) });
  expect(decode(text)!.contents.buffer).toEqual(new TextEncoder().encode("shown").buffer);
});

test("a sweep holds each model once, and only while it may be needed", async () => {
  const models = new Models();
  const take = (source) => models.take({ source, options: {}, ownKeys: [] });
  const [a, b] = [chain(40, 2, "equal", true), chain(40, 4, "equal", true)];
  const moved = a.toProblem();
  moved.upper[7] = 0.25;
  const taken = [await take(a.toProblem()), await take(b.toProblem()), await take(moved), await take(b.toProblem())];
  expect(models.held.size).toBe(2);
  expect(taken[2].changes).toEqual([{ path: ["upper"], at: Int32Array.of(7), to: Float64Array.of(0.25) }]);
  for (let n = 3; n < 30; n++) models.release((await take(chain(n, 2, "none", false).toProblem())).model);
  expect(models.held.size).toBe(10);
  for (const { model } of taken) models.release(model);
  expect(models.held.size).toBe(8);
});

test("a job of version 1 is still read", async () => {
  const { source, options } = (await new JobReader(1, async () => sample.model).read(sample.job))!;
  expect(solve(source, options).x[0]).toBeCloseTo(Math.log(3), 7);
});

test.each([
  [{}, "connection"],
  [{ connection: "redis://:secret@host" }, "connection"],
  [{ connection: { keyPrefix: "a" } }, "connection"],
  [{ connection: {}, queue: "a:b" }, "queue"],
  [{ connection: {}, tolerance: 2 }, "tolerance"],
  [{ connection: {}, onIteration() {} }, "onIteration"],
])("%j is refused before any connection is made", async (options, field) => {
  const error = await solveMany([{ q: [1] }], options).catch((error) => error);
  expect(error.field).toBe(`options.${field}`);
  expect(error.message).not.toContain("secret");
});
