import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { scatteredStart } from "../../src/worker/scatter.js";
import { ROOT, karush, worker } from "../support/built.js";
import { valleyInDisc } from "../support/portable-problems.js";

const { Model, expr, InputError, ParseError } = karush;
const { solveMany, multistart } = worker;

describe("solveMany", () => {
  test("gives results in order, for one model whose parameter a generator changes", async () => {
    const { model, x, size } = valleyInDisc(karush);
    const radii = [0.2, 0.4, 0.6, 0.8, 1, 1.2];
    function* cases() {
      for (const radius of radii) {
        size.value = radius ** 2;
        yield model;
      }
    }
    const heard = [];
    const results = await solveMany(cases(), { workers: 2, onResult: (result, index) => (heard[index] = result) });
    results.forEach((result, k) => expect(Math.hypot(...result.value(x))).toBeCloseTo(radii[k], 5));
    expect(heard).toEqual(results);
    expect(await solveMany([])).toEqual([]);
  });

  test("fails bad jobs alone", async () => {
    const good = { P: [[1]], q: [-3] };
    const refused = valleyInDisc(karush).model;
    const results = await solveMany([{ contents: "junk" }, good, () => 0, refused], { method: "qp-active-set" });
    expect(results.map(({ status }) => status)).toEqual(["failed", "optimal", "failed", "failed"]);
    expect(results[0].error).toBeInstanceOf(ParseError);
    expect(results.slice(2).map(({ error }) => error.field)).toEqual(["problems[2]", "options.method"]);
  });

  test.each([{ tolerance: 2 }, { workers: 0 }, { onIteration() {} }])("rejects the option %o", async (options) => {
    const field = `options.${Object.keys(options)[0]}`;
    await expect(solveMany([{ q: [1] }], options)).rejects.toSatisfy(
      (e) => e instanceof InputError && e.field === field,
    );
  });

  test("keeps what has finished when it is cancelled", async () => {
    const controller = new AbortController();
    const options = { workers: 1, signal: controller.signal, onResult: () => controller.abort() };
    const results = await solveMany(Array(3).fill({ P: [[1]], q: [-3] }), options);
    expect(results.map(({ status }) => status)).toEqual(["optimal", "cancelled", "cancelled"]);
  });

  test("a worker that dies fails its own job only", () => {
    const script = `import { solveMany, WorkerError } from "karush/worker";
      process.once("worker", (first) => first.terminate());
      const results = await solveMany(Array(5).fill({ P: [[1]], q: [-3] }), { workers: 2 });
      console.log(results.map(({ status }) => status).join(), results[0].error instanceof WorkerError);`;
    const printed = execFileSync(process.execPath, ["--input-type=module", "-e", script], { cwd: ROOT });
    expect(String(printed)).toBe("failed,optimal,optimal,optimal,optimal true\n");
  });
});

describe("multistart", () => {
  /** The best of its many local optima is at x = 1. */
  function ripples(sign: number) {
    const model = new Model();
    const x = model.variable("x", { lower: -4, upper: 4, start: -3.1 });
    model[sign > 0 ? "minimize" : "maximize"](expr`${sign} * (0.1 * (${x} - 1)^2 - cos(3 * (${x} - 1)))`);
    return { model, x };
  }

  test.each([1, -1])("finds the optimum that one start misses, with sign %d", async (sign) => {
    const { model, x } = ripples(sign);
    const best = await multistart(model);
    expect(best.runs).toHaveLength(20);
    expect(best.runs[0].x).toEqual(karush.solve(model).x);
    expect(best.runs[0].value(x)).toBeLessThan(-2);
    expect(best.value(x)).toBeCloseTo(1, 6);
    expect(best.objective).toBeCloseTo(-sign, 10);
    expect(JSON.parse(JSON.stringify(best)).runs[3].x).toEqual([...best.runs[3].x]);
  });

  test("depends on the seed, and not on the number of workers", async () => {
    const { model } = ripples(1);
    const points = async (options) => (await multistart(model, { starts: 6, ...options })).runs.map(({ x }) => x[0]);
    const first = await points({ seed: 7, workers: 1 });
    expect(await points({ seed: 7, workers: 2 })).toEqual(first);
    expect(await points({ seed: 8 })).not.toEqual(first);
  });

  test("gets past a start at which the objective is undefined", async () => {
    const model = new Model();
    const x = model.variable("x", { start: -1 });
    model.minimize(expr`${x} - 2 * log(${x})`);
    expect((await multistart(model, { starts: 8 })).value(x)).toBeCloseTo(2, 6);
  });

  test("throws when every run does", async () => {
    await expect(multistart({ contents: "junk" }, { starts: 2 })).rejects.toBeInstanceOf(ParseError);
  });

  test.each([
    [
      undefined,
      [
        [-50, 70],
        [0, 10],
        [-900, 1100],
        [2, 2],
        [-10, 10],
      ],
    ],
    [
      0.5,
      [
        [-0.5, 0.5],
        [0, 0.5],
        [50, 150],
        [2, 2],
        [-0.5, 0.5],
      ],
    ],
  ])("with a radius of %s, starts fill their ranges evenly", (radius, ranges) => {
    const problem = {
      start: Float64Array.of(0, -5, 100, 0, 0),
      lower: Float64Array.of(-50, 0, -Infinity, 2, -1e20),
      upper: Float64Array.of(70, Infinity, Infinity, 2, 1e20),
    };
    const starts = Array.from({ length: 2000 }, (_, run) => scatteredStart(problem, { seed: 1, run, radius }));
    ranges.forEach(([low, high], j) => {
      const sorted = starts.map((start) => start[j]).sort((a, b) => a - b);
      expect(sorted[0] >= low && sorted[1999] <= high).toBe(true);
      const gaps = sorted.map((value, k) => Math.abs(value - low - ((high - low) * k) / 2000));
      expect(Math.max(...gaps)).toBeLessThanOrEqual(0.05 * (high - low));
    });
  });
});
