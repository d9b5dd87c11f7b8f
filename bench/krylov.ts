// How the Newton–Krylov methods scale to a million variables, and the saddle-point solvers against their targets.
// usage: npm run bench:krylov -- [scaling | saddle]
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expr, Model, solve, sum } from "../src/index.js";
import { printSummary, printTable, ratioTarget, type Target } from "./support/report.js";
import { golubKahanTargets, lowerNullTargets, spalbbTargets } from "./support/saddle-runs.js";
import { total } from "./support/statistics.js";
import { cpuSeconds } from "./support/timing.js";

const SIZES = [100_000, 1_000_000];
const CASES = [
  ["banded", "truncated-newton"],
  ["banded", "curvilinear-newton"],
  ["separable", "truncated-newton"],
] as const;
const GIGABYTE = 1000;
const REPEATS = 3;

type Case = (typeof CASES)[number];

/** CUTE's ENGVAL1, whose Hessian is tridiagonal; or Rosenbrock's function on each pair of variables. */
function build(problem: Case[0], n: number): Model {
  const model = new Model();
  const start = Array.from({ length: n }, (_, i) => (problem === "banded" ? 2 : i % 2 ? 1 : -1.2));
  const x = model.variables("x", n, { start });
  const terms =
    problem === "banded"
      ? Array.from({ length: n - 1 }, (_, i) => expr`(${x[i]}^2 + ${x[i + 1]}^2)^2 - 4 * ${x[i]} + 3`)
      : Array.from({ length: n / 2 }, (_, i) => expr`100 * (${x[2 * i + 1]} - ${x[2 * i]}^2)^2 + (${x[2 * i]} - 1)^2`);
  model.minimize(sum(terms));
  return model;
}

/**
 * Builds and solves in this process. The solves are all alike, so each iteration counts with its least processor time.
 */
function measure([problem, method]: Case, n: number) {
  const model = build(problem, n);
  const run = () => {
    const ticks: number[] = [];
    const { status, iterations, evaluations } = solve(model, {
      method,
      onIteration: () => void ticks.push(1000 * cpuSeconds()),
    });
    const peak = Math.round((process.resourceUsage().maxRSS * 1024) / 1e6);
    const spans = ticks.slice(1).map((tick, k) => tick - ticks[k]);
    return { spans, status, iterations, products: evaluations.hessianProducts, "peak MB": peak };
  };
  const [{ spans, ...first }, ...later] = Array.from({ length: REPEATS }, run);
  const least = spans.map((span, k) => Math.min(span, ...later.map((each) => each.spans[k])));
  return { problem, method, n, ...first, "ms per iteration": total(least) / least.length };
}

/** Each size has a process of its own, so that the peak memory is that of one model and its solve. */
function scalingTargets(): Target[] {
  const inChild = (...args: number[]): ReturnType<typeof measure> => {
    const command = [...process.execArgv, fileURLToPath(import.meta.url), "measure", ...args.map(String)];
    return JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8" }));
  };
  const pairs = CASES.map((_, k) => SIZES.map((n) => inChild(k, n)));
  printTable("Scaling", pairs.flat());
  return pairs.flatMap(([small, large]) => {
    const [label, peak] = [`${large.method}, ${large.problem}`, large["peak MB"]];
    const met = large.status === "optimal" && peak < GIGABYTE;
    return [
      { measure: `${label}: MB at a million variables`, ours: `${peak}, ${large.status}`, goal: `< ${GIGABYTE}`, met },
      ratioTarget(`${label}: growth of time per iteration`, large["ms per iteration"] / small["ms per iteration"], 13),
    ];
  });
}

const [part, ...rest] = process.argv.slice(2);
if (part === "measure") console.log(JSON.stringify(measure(CASES[Number(rest[0])], Number(rest[1]))));
else {
  const report = { includes: () => true, print: printTable };
  const targets = part === "saddle" ? [] : scalingTargets();
  if (part !== "scaling")
    targets.push(...(await lowerNullTargets(report)), ...golubKahanTargets(report), ...spalbbTargets(report));
  printSummary(targets);
}
