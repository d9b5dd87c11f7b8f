// How late a time limit or a cancellation can be noticed: the longest stretch of processor time between two polls.
// usage: npm run bench:polling -- [REGEX] [--where]
import { KarushError, Model, expr, minimize, solve, solveQP, sum, type Options, type Problem } from "../src/index.js";
import * as linalg from "../src/linalg/index.js";
import { chain, chainFor } from "../test/support/chain.js";
import { NAMED_METHODS } from "../test/support/methods.js";
import { seededRandom } from "../test/support/random.js";
import { cpuSeconds } from "./support/timing.js";

/** Each case is cancelled after this much processor time. */
const BUDGET = 1.5;
const TARGET = 0.25;
const where = process.argv.includes("--where");
const only = new RegExp(process.argv.slice(2).find((word) => word !== "--where") ?? "");

const stack = () =>
  new Error()
    .stack!.split("\n")
    .slice(4, 11)
    .map((line) => line.trim().split(" ")[1])
    .join(" < ");

/** The 7-point Laplacian of a cube, as triplets. */
function cube(side: number) {
  const n = side ** 3;
  const [rowIndices, columnIndices, values]: number[][] = [[], [], []];
  const put = (i: number, j: number, value: number) => [rowIndices.push(i), columnIndices.push(j), values.push(value)];
  for (let i = 0; i < n; i++) {
    put(i, i, 6.01);
    for (const stride of [1, side, side ** 2]) {
      if (Math.floor(i / stride) % side === 0) continue;
      put(i, i - stride, -1);
      put(i - stride, i, -1);
    }
  }
  return linalg.sparseMatrix({ rows: n, columns: n, rowIndices, columnIndices, values });
}

function dense(n: number): Float64Array[] {
  return Array.from({ length: n }, (_, i) => new Float64Array(n).map((_, j) => (i === j ? n : Math.sin(1 + i * j))));
}

const side = (n: number) => new Float64Array(n).map((_, i) => Math.sin(i));

function denseHessian(n: number): Model {
  const model = new Model();
  const x = model.variables("x", n, { lower: -1, start: 0.01 });
  model.minimize(expr`${sum(x, (v) => expr`${v}^2`)}^2 + ${sum(x, (v, j) => expr`${Math.sin(j)} * ${v}`)}`);
  return model;
}

/** A random graph has no small separators, so its factor is nearly dense. */
function expander(n: number) {
  const random = seededRandom(1);
  const columnIndices = Int32Array.from({ length: 5 * n }, (_, k) => Math.floor(k / 5));
  const rowIndices = columnIndices.map((j, k) => (k % 5 ? j + Math.floor(random() * (n - j)) : j));
  const values = Float64Array.from(rowIndices, (_, k) => (k % 5 ? 0.01 : 1));
  return {
    P: { rows: n, columns: n, rowIndices, columnIndices, values },
    triangle: "lower" as const,
    q: side(n),
    lower: -1,
  };
}

/** Each makes its input, and gives the run that is measured. */
type Case = () => (options: Options) => unknown;
const withInput =
  <T>(make: () => T, run: (input: T, options: Options) => unknown): Case =>
  () => {
    const input = make();
    return (options) => run(input, options);
  };

function takes(method: string, problem: Problem): boolean {
  let polls = 0;
  try {
    return Boolean(solve(problem, { method, maxIterations: 0, interrupted: () => ++polls > 500 } as Options));
  } catch (error) {
    if (error instanceof KarushError) return false;
    throw error;
  }
}

/** Dense methods refuse the larger sizes. */
const byMethod =
  (method: string): Case =>
  () => {
    const problems = [50_000, 2000, 1000, 400].map((n) => chainFor(method, n)?.toProblem());
    const problem = problems.find((each) => each && takes(method, each));
    return (options) => problem && solve(problem, { ...options, method } as Options);
  };

const CASES: Record<string, Case> = {
  "a tape of 300,000 variables": withInput(() => chain(300_000, 4, "curved", true), solve),
  "a dense Hessian of order 2500": withInput(() => denseHessian(2500), solve),
  "a QP on a cube of 40³": withInput(
    () => ({ P: cube(40), q: side(40 ** 3), lower: 0, A: [side(40 ** 3)], u: 0 }),
    solveQP,
  ),
  "a QP on a random graph": withInput(
    () => expander(100_000),
    (qp, options) => solveQP(qp, { ...options, method: "qp-interior-point" } as Options),
  ),
  "a dense QP of order 1200": withInput(() => ({ P: dense(1200), q: side(1200), lower: 0 }), solveQP),
  "plain functions of 2000 variables": withInput(
    () => ({
      objective: (x: Float64Array) => x.reduce((total, v, j) => total + (v - j) ** 4, 0),
      start: side(2000),
      lower: -1,
    }),
    minimize,
  ),
  ...Object.fromEntries(NAMED_METHODS.map((method) => [method, byMethod(method)])),
};

const rows = Object.keys(CASES)
  .filter((name) => only.test(name))
  .map((name) => {
    const run = CASES[name]();
    const began = cpuSeconds();
    let [last, longest, place] = [began, 0, ""];
    const interrupted = () => {
      const time = cpuSeconds();
      if (time - last > longest) [longest, place] = [time - last, where ? stack() : ""];
      last = time;
      return time > began + 2 * BUDGET || (NAMED_METHODS.includes(name) && time > began + BUDGET);
    };
    run({ interrupted });
    const tail = cpuSeconds() - last;
    const milliseconds = (seconds: number) => `${Math.round(1000 * seconds)}`.padStart(5);
    console.log(
      `${name.padEnd(36)}${milliseconds(longest)} ms between polls,${milliseconds(tail)} ms to return  ${place}`,
    );
    return Math.max(longest, tail);
  });
console.log(`longest: ${Math.max(...rows).toFixed(2)} s (target: at most ${TARGET} s)`);
