// Times each kernel beside a plain JavaScript loop. Usage: npm run bench:kernels -- [REGEX] [--seconds S]
// It is bundled into build/ and run by Node alone: tsx detaches a buffer, after which V8 slows the plain loops down.
import Benchmark from "benchmark";
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { measureKernel, type KernelCase } from "../kernel-cases/support/kernel-case.js";
import { printTable, verdictOf, type Cell } from "./support/report.js";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { seconds: { type: "string" } } });
const filter = new RegExp(positionals.join("|"), "i");
const seconds = Number(values.seconds ?? 0.15);
const folder = new URL("../kernel-cases/", import.meta.url);
const targets: Record<string, Cell>[] = [];

/** The best sample counts, since interference from other processes only ever adds time. */
function secondsPerCall(call: () => unknown): number {
  // A bound function has no source for the library to inline, so both sides are called in the same way.
  const timer = new Benchmark({ fn: call.bind(null), minTime: seconds / 25, maxTime: seconds, minSamples: 3 });
  timer.run();
  if (timer.error) throw timer.error;
  return Math.min(...timer.stats.sample);
}

/** Debian's Python packages are installed for the system's interpreter, which need not be first on the PATH. */
function racePeer({ name, python }: NonNullable<KernelCase["peer"]>, size: number, rate: number): Record<string, Cell> {
  const interpreter = process.env.PYTHON ?? (existsSync("/usr/bin/python3") ? "/usr/bin/python3" : "python3");
  const ratio = rate / parseFloat(spawnSync(interpreter, ["-c", python], { encoding: "utf8" }).stdout);
  const row = { kernel: `the same against ${name}`, size, goal: "≥ 1×" };
  if (Number.isNaN(ratio)) return { ...row, result: "not installed" };
  return { ...row, "speed-up": `${ratio.toFixed(1)}×`, result: verdictOf(ratio >= 1) };
}

function race(kernel: KernelCase, size: number): Record<string, Cell> {
  const { name, unit, target } = kernel;
  const { simd, plain } = measureKernel(kernel, size, secondsPerCall);
  const speedup = `${(simd / plain).toFixed(1)}×`;
  if (size === target?.size) {
    const result = verdictOf(simd / plain >= target.speedup);
    targets.push({ kernel: name, size, "speed-up": speedup, goal: `≥ ${target.speedup}×`, result });
    if (kernel.peer) targets.push(racePeer(kernel.peer, size, simd));
  }
  return { kernel: name, size, SIMD: simd.toPrecision(3), plain: plain.toPrecision(3), unit, "speed-up": speedup };
}

console.log(`${cpus()[0]?.model ?? "Unknown processor"}, Node ${process.versions.node}`);
let matches = 0;
for (const file of readdirSync(folder)
  .filter((name) => name.endsWith(".ts"))
  .sort()) {
  const group = file.replace(/\.ts$/, "");
  const cases: KernelCase[] = (await import(`../kernel-cases/${group}.ts`)).default;
  const chosen = cases.filter(({ name }) => filter.test(group) || filter.test(name));
  matches += chosen.length;
  printTable(
    group,
    chosen.flatMap((kernel) => kernel.sizes.map((size) => race(kernel, size))),
  );
}
printTable("Targets", targets);
if (matches === 0) {
  console.error(`No kernel or group matches ${filter}.`);
  process.exitCode = 2;
}
