// Karush beside native Ipopt, on the same .nl files in one run. Both times cover reading and solving.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { program } from "commander";
import { solve } from "../src/index.js";
import { readProblem } from "../src/node/index.js";
import { breakDown, PHASES } from "./ipopt/breakdown.js";
import { buildDriver, Ipopt, type Timed } from "./ipopt/peer.js";
import { performanceProfile } from "./ipopt/profile.js";
import { printSummary, ratioTarget } from "./support/report.js";
import { geometricMean } from "./support/statistics.js";
import { PROBLEMS, readTestSet, verdictOn, type Entry } from "./support/test-set.js";

const command = program
  .argument("[folder]", "a test set of gzipped .nl files", `${PROBLEMS}/cute`)
  .option("--time-limit <s>", "seconds for each problem", Number, 20)
  .option("--only <regex>", "only the problems whose names match")
  .option("--phases", "solve each problem again, to see where our time goes")
  .option("--profile <file>", "where to write the performance profile", "build/performance-profile.svg")
  .parse();
const { timeLimit, only, profile, phases: byPhase } = command.opts();
const SLOW = 0.25;

async function karush(path: string): Promise<Timed> {
  const started = performance.now();
  const result = solve(await readProblem(path), { timeLimit });
  return { ...result, seconds: (performance.now() - started) / 1000 };
}

async function judged(entry: Entry, run: Timed) {
  const verdict = await verdictOn(entry, run);
  const { status, objective, seconds, iterations } = run;
  return {
    status,
    objective,
    seconds,
    iterations,
    solved: verdict === "solved" && seconds <= timeLimit,
    false: verdict === "false",
  };
}

type Judged = Awaited<ReturnType<typeof judged>>;

buildDriver();
const peer = new Ipopt(timeLimit);
const folder = mkdtempSync(join(tmpdir(), "karush-"));
const rows: { name: string; ours: Judged; theirs: Judged; phases?: Awaited<ReturnType<typeof breakDown>> }[] = [];
for (const entry of readTestSet(command.processedArgs[0], only)) {
  const path = join(folder, `${entry.name}.nl`);
  writeFileSync(path, gunzipSync(readFileSync(entry.path)));
  const answers = [await karush(path), await peer.solve(path)];
  const [ours, theirs] = [await judged(entry, answers[0]), await judged(entry, answers[1])];
  const phases = byPhase && ours.solved && theirs.solved ? await breakDown(path, timeLimit) : undefined;
  rmSync(path);
  rows.push({ name: entry.name, ours, theirs, phases });
  const cells = (run: Judged) =>
    `${(run.solved ? "solved" : run.false ? "FALSE" : run.status).padEnd(16)}${Number(run.objective).toPrecision(9).padStart(16)}` +
    `${String(run.iterations).padStart(6)}${run.seconds.toFixed(4).padStart(9)}`;
  console.log(`${entry.name.padEnd(10)} ${cells(ours)}  |  ${cells(theirs)}`);
}
peer.close();
rmSync(folder, { recursive: true });

const both = rows.filter(({ ours, theirs }) => ours.solved && theirs.solved);
console.log();
for (const [name, side] of [
  ["Karush", "ours"],
  ["Ipopt", "theirs"],
] as const) {
  const count = (key: "solved" | "false") => rows.filter((row) => row[side][key]).length;
  console.log(`${name}: ${count("solved")} of ${rows.length} solved, ${count("false")} false claims of optimal`);
}
console.log(
  `Karush leaves: ${rows
    .filter(({ ours }) => !ours.solved)
    .map(({ name, ours }) => `${name} (${ours.status})`)
    .join(", ")}`,
);
for (const margin of [1e-3, 1e-4, 1e-6]) {
  const differences = both.map(
    ({ ours, theirs }) => (ours.objective - theirs.objective) / Math.max(1, Math.abs(theirs.objective)),
  );
  const [lower, higher] = [-1, 1].map((sign) => differences.filter((difference) => sign * difference > margin).length);
  console.log(`Our objective is lower by more than ${margin} on ${lower}, and higher on ${higher}`);
}
const groups = {
  "both solve": both,
  [`Ipopt needs ${SLOW} s or more`]: both.filter(({ theirs }) => theirs.seconds >= SLOW),
};
for (const [name, group] of Object.entries(groups)) {
  const ratio = geometricMean(group.map(({ ours, theirs }) => ours.seconds / theirs.seconds));
  const total = (phases: Record<string, number> = {}) => Object.values(phases).reduce((sum, value) => sum + value, 0);
  const share = (phase: (typeof PHASES)[number]) =>
    (100 * group.reduce((sum, { phases }) => sum + (phases?.[phase] ?? 0) / total(phases), 0)) / group.length;
  console.log(`Where ${name} (${group.length}): ${ratio.toFixed(3)}× Ipopt's time in geometric mean`);
  if (byPhase)
    console.log(
      `  mean share of our time: ${PHASES.map((phase) => `${phase} ${share(phase).toFixed(0)}%`).join(", ")}`,
    );
}
const ratioOf = ({ ours, theirs }: (typeof rows)[number]) => ours.seconds / theirs.seconds;
const laggards = both.filter((row) => row.theirs.seconds >= SLOW).sort((a, b) => ratioOf(b) - ratioOf(a));
console.log(
  `Worst of those: ${laggards
    .slice(0, 6)
    .map((row) => `${row.name} ${ratioOf(row).toFixed(2)}×`)
    .join(", ")}`,
);
printSummary([
  ratioTarget("time over Ipopt's, where both solve", geometricMean(both.map(ratioOf)), 0.09),
  ratioTarget(`the worst where Ipopt needs ${SLOW} s`, laggards.length > 0 ? ratioOf(laggards[0]) : NaN, 2),
]);
const times = (side: "ours" | "theirs") => rows.map((row) => (row[side].solved ? row[side].seconds : Infinity));
writeFileSync(profile, performanceProfile({ Karush: times("ours"), Ipopt: times("theirs") }));
console.log(`The performance profile is in ${profile}`);
