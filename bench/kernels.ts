// Times each kernel beside a plain JavaScript loop. Usage: npm run bench:kernels -- [REGEX] [--seconds S]
import Benchmark from "benchmark";
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { measureKernel, type KernelCase } from "./support/kernel-case.js";
import { printTable, type Cell } from "./support/paper.js";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { seconds: { type: "string" } } });
const filter = new RegExp(positionals.join("|"), "i");
const seconds = values.seconds === undefined ? undefined : Number(values.seconds);
const folder = new URL("kernels/", import.meta.url);
const targets: Record<string, Cell>[] = [];

function race(kernel: KernelCase, size: number): Record<string, Cell> {
  const { name, unit, target } = kernel;
  const { simd, plain } = measureKernel(Benchmark, kernel, size, seconds);
  const speedup = `${(simd / plain).toFixed(1)}×`;
  if (size === target?.size) {
    const result = simd / plain >= target.speedup ? "met" : "MISSED";
    targets.push({ kernel: name, size, "speed-up": speedup, goal: `≥ ${target.speedup}×`, result });
  }
  return { kernel: name, size, SIMD: simd.toPrecision(3), plain: plain.toPrecision(3), unit, "speed-up": speedup };
}

console.log(`${cpus()[0]?.model ?? "Unknown processor"}, Node ${process.versions.node}`);
let matches = 0;
for (const file of readdirSync(folder).sort()) {
  const group = file.replace(/\.ts$/, "");
  const cases: KernelCase[] = (await import(new URL(file, folder).href)).default;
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
