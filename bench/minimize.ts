// `minimize` beside SLSQP from nlopt-js, on the Hock–Schittkowski problems as plain functions with gradients.
// usage: npm run bench:minimize -- [--method NAME] [--tolerance T] [--only REGEX] [--brief]
import { Command } from "commander";
import { minimize, type Options } from "../src/index.js";
import type { ExpressionProblem } from "../src/model/problem.js";
import { readProblem } from "../src/node/index.js";
import { plainProblem, type PlainProblem } from "./support/plain-functions.js";
import { printTable, verdictOf } from "./support/report.js";
import { slsqp } from "./support/slsqp.js";
import { geometricMean, median } from "./support/statistics.js";
import { passesCheck, PROBLEMS, readTestSet, verdictOn, type Entry } from "./support/test-set.js";

const flags = new Command("bench:minimize")
  .option("--method <name>", "our method", "auto")
  .option("--tolerance <number>", "for both solvers", Number, 1e-8)
  .option("--only <regex>", "the problems to run", "^hs\\d")
  .option("--brief", "print the summary alone")
  .parse()
  .opts<{ method: string; tolerance: number; only: string; brief?: boolean }>();
const options = { method: flags.method, tolerance: flags.tolerance } as Options;

/** Each problem's time is the median of this many solves, set-up included, with the two solvers taking turns. */
const ROUNDS = 61;

function microseconds(work: () => unknown): number {
  const start = performance.now();
  work();
  return 1000 * (performance.now() - start);
}

/** SLSQP returns no multipliers, so it gets those that best fit its point: of the projected gradient step there. */
function fittedMultipliers({ gradient, constraints, lower, upper }: PlainProblem, x: number[]): Float64Array {
  const g = gradient(x);
  const scale = Math.max(1, ...g.map(Math.abs));
  const dot = (a: ArrayLike<number>, b: ArrayLike<number>) => x.reduce((sum, _, j) => sum + a[j] * b[j], 0);
  const room = (bound: number, value: number) =>
    Math.abs(bound - value) <= 1e-5 * Math.max(1, Math.abs(value)) ? 0 : (bound - value) * Infinity;
  const { multipliers } = minimize({
    objective: (d) => dot(g, d) / scale + dot(d, d) / 2,
    gradient: (d) => g.map((slope, j) => slope / scale + d[j]),
    start: x.map(() => 0),
    lower: x.map((value, j) => Math.min(0, room(lower[j], value) || 0)),
    upper: x.map((value, j) => Math.max(0, room(upper[j], value) || 0)),
    constraints: constraints.map((row) => {
      const [value, normal] = [row.value(x), row.gradient(x)];
      const [low, high] = [Math.min(0, room(row.lower, value) || 0), Math.max(0, room(row.upper, value) || 0)];
      return { value: (d) => dot(normal, d), gradient: () => normal, lower: low, upper: high, linear: true };
    }),
  });
  return multipliers.map((y) => y * scale);
}

async function slsqpSolves(entry: Entry, problem: PlainProblem, sign: number): Promise<boolean> {
  const x = slsqp(problem, flags.tolerance);
  if (!x?.every(Number.isFinite)) return false;
  const multipliers = fittedMultipliers(problem, x).map((y) => sign * y);
  return passesCheck(entry, { status: "optimal", objective: sign * problem.objective(x), x, multipliers });
}

const runs = [];
for (const entry of readTestSet(`${PROBLEMS}/cute`, flags.only)) {
  const file = (await readProblem(entry.path)) as ExpressionProblem;
  const sign = file.sense === "maximize" ? -1 : 1;
  const problem = plainProblem(file);
  const result = minimize(problem, options);
  const verdict = await verdictOn(entry, { ...result, multipliers: result.multipliers.map((y) => sign * y) });
  const peerSolves = await slsqpSolves(entry, problem, sign);
  runs.push({ name: entry.name, problem, result, verdict, peerSolves, ours: [] as number[], peer: [] as number[] });
}

const both = runs.filter(({ verdict, peerSolves }) => verdict === "solved" && peerSolves);
for (let round = 0; round < ROUNDS; round++) {
  for (const run of both) {
    run.ours.push(microseconds(() => minimize(run.problem, options)));
    run.peer.push(microseconds(() => slsqp(run.problem, flags.tolerance)));
  }
}

if (!flags.brief) {
  const shown = (times: number[]) => Math.round(median(times));
  printTable(
    "Problems",
    runs.map(({ name, result, verdict, peerSolves, ours, peer }) => ({
      name,
      karush: verdict,
      iterations: result.iterations,
      SLSQP: peerSolves ? "solved" : "unsolved",
      "karush µs": shown(ours),
      "SLSQP µs": shown(peer),
    })),
  );
}
const solved = runs.filter(({ verdict }) => verdict === "solved").length;
const peerSolved = runs.filter(({ peerSolves }) => peerSolves).length;
const TARGET = 0.4;
const falseClaims = runs.filter(({ verdict }) => verdict === "false").length;
const [ours, peer] = [
  geometricMean(both.map((run) => median(run.ours))),
  geometricMean(both.map((run) => median(run.peer))),
];
console.log(
  `\nsolved of ${runs.length}: karush ${solved}, SLSQP ${peerSolved} (target: more; ${verdictOf(solved > peerSolved)})`,
);
console.log(`false claims of optimal: ${falseClaims}`);
console.log(
  `geometric mean over the ${both.length} that both solve: karush ${ours.toFixed(0)} µs, SLSQP ${peer.toFixed(0)} µs, ` +
    `ratio ${(ours / peer).toFixed(2)} (target: at most ${TARGET}; ${verdictOf(ours <= TARGET * peer)})`,
);
process.exitCode = solved > peerSolved && ours <= TARGET * peer && falseClaims === 0 ? 0 : 1;
