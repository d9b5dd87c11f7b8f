// Warm starts, and growth with size, on an optimal control model.
import { execFileSync } from "node:child_process";
import * as karush from "../src/index.js";
import { swingUp } from "../examples/support/swing-up.js";

const seconds = (since: number) => (performance.now() - since) / 1000;

/** Run in a process of its own, so that the peak of memory is this size's alone. */
function measureSize(variables: number): void {
  const small = swingUp(karush, 2000);
  karush.solve(small.model);
  const baseline = process.memoryUsage.rss();
  const started = performance.now();
  const { model } = swingUp(karush, Math.ceil(variables / 3));
  const modelling = seconds(started);
  let setUp = 0;
  const {
    status,
    iterations,
    seconds: solving,
  } = karush.solve(model, {
    method: "auto",
    onIteration: (progress) => void (setUp ||= progress.seconds),
  });
  const megabytes = (1024 * process.resourceUsage().maxRSS - baseline) / 2 ** 20;
  console.log(
    JSON.stringify({
      variables,
      status,
      iterations,
      build: modelling + setUp,
      perIteration: (solving - setUp) / iterations,
      megabytes,
    }),
  );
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

const [mode] = process.argv.slice(2);
if (Number(mode) > 0) measureSize(Number(mode));
else {
  measureWarmStart();
  if (mode !== "warm") {
    const run = (size: string) =>
      JSON.parse(execFileSync(process.execPath, [process.argv[1], size], { encoding: "utf8" }));
    const [small, large] = [run("100000"), run("1000000")];
    console.table([small, large]);
    const growth = ["build", "perIteration", "megabytes"].map(
      (key) => `${key} ${(large[key] / small[key]).toFixed(1)}×`,
    );
    console.log(`growth: ${growth.join(", ")} (target: at most 13×)`);
  }
}
