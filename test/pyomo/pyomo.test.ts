// Both commands under real Pyomo, beside native Ipopt. KARUSH_PYOMO names a conda environment that has the two.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { expect, it } from "vitest";
import { scratchFolder } from "../support/scratch-folder.js";

interface Run {
  name: string;
  command: string;
  ours: { facts?: unknown; error?: string };
  native: Run["ours"];
}

const programs = resolve(process.env.KARUSH_PYOMO ?? "build/pyomo", "bin");
if (!existsSync(join(programs, "ipopt"))) {
  throw new Error("run: micromamba create -y -p ./build/pyomo -c conda-forge --file test/pyomo/packages.txt");
}

const { folder } = scratchFolder();
const { bin } = JSON.parse(readFileSync("package.json", "utf8")) as { bin: Record<string, string> };
for (const [name, path] of Object.entries(bin)) symlinkSync(resolve(path), join(folder, name));
const report = join(folder, "runs.json");
const env = { ...process.env, PATH: [folder, programs, process.env.PATH].join(delimiter), OMP_NUM_THREADS: "1" };
const python = spawnSync(join(programs, "python"), ["-B", "test/pyomo/run.py", report], { env, encoding: "utf8" });
if (python.status !== 0) throw new Error(python.stderr);

/** The same facts, with five digits of each number, or five decimals of a small one. */
function nearly(facts: unknown): unknown {
  if (typeof facts === "number") return expect.closeTo(facts, 5 - Math.log10(Math.max(1, Math.abs(facts))));
  if (Array.isArray(facts)) return facts.map(nearly);
  if (typeof facts !== "object" || facts === null) return facts;
  return Object.fromEntries(Object.entries(facts).map(([key, value]) => [key, nearly(value)]));
}

it.each(JSON.parse(readFileSync(report, "utf8")) as Run[])("$command: $name", ({ ours, native }) => {
  expect(native.error).toBeUndefined();
  expect(ours).toEqual(nearly(native));
});
