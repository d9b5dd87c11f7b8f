// Warm starts, and growth with size, on an optimal control model.
import { execFileSync } from "node:child_process";
import * as karush from "../src/index.js";
import { swingUp } from "../examples/support/swing-up.js";
import { loadBaseline } from "./support/baseline.js";
import { printSummary, printTable, ratioTarget } from "./support/report.js";
import { cpuSeconds } from "./support/timing.js";

/** Gives a function for the seconds since now: by the clock, or the processor's if the machine is busy. */
function stopwatch(): () => number {
  const [cpu, wall] = [cpuSeconds(), performance.now()];
  return () => Math.min(cpuSeconds() - cpu, (performance.now() - wall) / 1000);
}

/** Run in a process of its own, so that the peak of memory is this size's alone. Building ends at the first report. */
function measureSize(library: typeof karush, variables: number) {
  library.solve(swingUp(library, 2000).model);
  const resident = process.memoryUsage.rss();
  const seconds = stopwatch();
  const { model } = swingUp(library, Math.ceil(variables / 3));
  const modelling = seconds();
  let build = 0;
  const { status, iterations } = library.solve(model, { onIteration: () => void (build ||= seconds()) });
  const perIteration = (seconds() - build) / iterations;
  const megabytes = Math.round((1024 * process.resourceUsage().maxRSS - resident) / 2 ** 20);
  return { variables, status, iterations, modelling, build, perIteration, megabytes };
}

function measureWarmStart(): void {
  const { model, parameters } = swingUp(karush, 1000);
  const first = karush.solve(model);
  for (const parameter of parameters) parameter.value *= 1.01;
  const fastest = (options: karush.Options) =>
    Array.from({ length: 20 }, () => karush.solve(model, options)).sort((a, b) => a.seconds - b.seconds)[0];
  const [cold, warm] = [fastest({}), fastest({ warmStart: first })];
  for (const [name, { status, iterations, seconds, objective }] of Object.entries({ cold, warm })) {
    console.log(
      `${name}: ${status}, objective ${objective.toFixed(8)}, ${iterations} iterations, ${(1000 * seconds).toFixed(2)} ms`,
    );
  }
  const ratio = (key: "iterations" | "seconds") => (warm[key] / cold[key]).toFixed(2);
  console.log(`warm over cold: iterations ${ratio("iterations")}, time ${ratio("seconds")} (target: at most 0.33)\n`);
}

function compareSizes(hasBaseline: boolean): void {
  const run = (size: string, library = "this"): ReturnType<typeof measureSize> & { library: string } => ({
    library,
    ...JSON.parse(execFileSync(process.execPath, [process.argv[1], size, library], { encoding: "utf8" })),
  });
  const [small, large] = [run("100000"), run("1000000")];
  const baseline = hasBaseline ? run("1000000", "baseline") : undefined;
  printTable("Size", baseline ? [small, large, baseline] : [small, large]);
  const targets = (["build", "perIteration", "megabytes"] as const).map((key) =>
    ratioTarget(`${key}, 1,000,000 variables over 100,000`, large[key] / small[key], 13),
  );
  for (const [key, limit] of [
    ["build", 0.333],
    ["megabytes", 0.5],
  ] as const) {
    targets.push(ratioTarget(`${key}, over KARUSH_BASELINE`, large[key] / (baseline?.[key] ?? NaN), limit));
  }
  printSummary(targets);
}

const [mode, library] = process.argv.slice(2);
if (Number(mode) > 0) {
  const baseline = library === "baseline" ? await loadBaseline() : undefined;
  console.log(JSON.stringify(measureSize(baseline ?? karush, Number(mode))));
} else {
  measureWarmStart();
  if (mode !== "warm") compareSizes((await loadBaseline()) !== undefined);
}
