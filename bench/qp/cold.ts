// Each file of the set in a new process: the command, beside a script that calls Clarabel's WebAssembly build.
import { spawnSync } from "node:child_process";
import { printTable, ratioTarget, type Target } from "../support/report.js";
import { geometricMean } from "../support/statistics.js";
import { PROBLEMS, readTestSet, verdictOn, type Entry } from "../support/test-set.js";

/** Milliseconds for the whole process and for its reading and solving, or NaN if its answer is not right. */
async function timeProcess(entry: Entry, args: string[], limit: number): Promise<{ whole: number; work: number }> {
  // Node reads any extra certificates as it starts, which would add the same to both sides.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const started = performance.now();
  const { stdout, error } = spawnSync(process.execPath, args, { env, timeout: 1000 * limit, maxBuffer: 2 ** 30 });
  const whole = performance.now() - started;
  const answer = error || stdout.length === 0 ? undefined : JSON.parse(stdout.toString());
  const solved = answer && (await verdictOn(entry, answer)) === "solved";
  return solved ? { whole, work: 1000 * answer.seconds } : { whole: NaN, work: NaN };
}

export async function runCold(only: string | undefined, limit: number): Promise<Target[]> {
  const rows = [];
  for (const entry of readTestSet(`${PROBLEMS}/maros-meszaros`, only)) {
    const ours = await timeProcess(entry, ["dist/cli.js", "solve", entry.path, "--json"], 20);
    const theirs = await timeProcess(entry, ["build/qp/peer-process.js", "file", entry.path], limit);
    rows.push({
      name: entry.name,
      karush: ours.work,
      clarabel: theirs.work,
      "karush, process": ours.whole,
      "clarabel, process": theirs.whole,
    });
  }
  printTable("Maros–Meszaros, reading and solving in a new process, in milliseconds", rows);
  const both = rows.filter(({ karush, clarabel }) => karush + clarabel > 0);
  const work = geometricMean(both.map(({ karush, clarabel }) => karush / clarabel));
  const whole = geometricMean(both.map((row) => row["karush, process"] / row["clarabel, process"]));
  return [
    ratioTarget(`cold reading and solving against clarabel-wasm, on the ${both.length} that both solve`, work, 0.7),
    ratioTarget("the same, from the start of the process to its end", whole, 0.7),
  ];
}
