// Solves a folder of test problems, and compares with its reference.tsv.
import { SingleBar } from "cli-progress";
import { program } from "commander";
import { KarushError, solve, type Options } from "../src/index.js";
import { readProblem } from "../src/node/index.js";
import { geometricMean } from "./support/statistics.js";
import { readTestSet, verdictOn, type Entry } from "./support/test-set.js";

const command = program
  .argument("<folder>", "a test set with a reference.tsv")
  .option("--method <name>", "the method", "auto")
  .option("--tolerance <t>", "the tolerance", Number, 1e-8)
  .option("--time-limit <s>", "seconds for each problem", Number, 20)
  .option("--only <regex>", "only the problems whose names match")
  .option("--brief", "list only the problems that are not solved")
  .parse();
const { only, brief, ...options } = command.opts();

async function run(entry: Entry) {
  const expected = entry.expected ?? (/infeasible/.test(entry.optimum) ? "infeasible" : "optimal");
  const started = performance.now();
  try {
    const problem = await readProblem(entry.path, { relaxIntegers: /relaxed/.test(expected) });
    const result = solve(problem, options as Options);
    const seconds = (performance.now() - started) / 1000;
    const hopeless = result.status === "infeasible" || result.status === "unbounded";
    const verdict = expected === "infeasible" ? (hopeless ? "solved" : "unsolved") : await verdictOn(entry, result);
    const { status, objective, iterations, methodsTried } = result;
    return { entry, verdict, status, objective, iterations, seconds, note: methodsTried.join(" ") };
  } catch (error) {
    const refused = error instanceof KarushError;
    const verdict = !refused ? "crashed" : /^refused/.test(expected) ? "solved" : "unsolved";
    return { entry, verdict, status: "refused", objective: NaN, iterations: 0, seconds: 0, note: String(error) };
  }
}

const entries = readTestSet(command.args[0], only);
const bar = new SingleBar({ format: "{bar} {value}/{total} {name}", clearOnComplete: true });
bar.start(entries.length, 0, { name: "" });
const runs: Awaited<ReturnType<typeof run>>[] = [];
for (const entry of entries) {
  bar.update(runs.length, { name: entry.name });
  runs.push(await run(entry));
}
bar.stop();

const line = (cells: string[]) =>
  console.log(cells.map((cell, k) => cell.padEnd([19, 8, 16, 14, 14, 11, 15][k] ?? 0)).join(" "));
line(["problem", "verdict", "status", "objective", "reference", "iterations", "seconds", "methods"]);
for (const { entry, verdict, status, objective, iterations, seconds, note } of runs) {
  if (brief && verdict === "solved") continue;
  const reference = Number(entry.ipopt_objective ?? entry.optimum ?? entry.objective);
  const beside = (ours: string, theirs?: string) => (theirs ? `${ours}/${theirs}` : ours);
  const counts = [
    beside(String(iterations), entry.ipopt_iterations),
    beside(seconds.toPrecision(3), entry.ipopt_seconds),
  ];
  line([entry.name, verdict, status, objective.toPrecision(8), reference.toPrecision(8), ...counts, note]);
}

const count = (verdict: string) => runs.filter((run) => run.verdict === verdict).length;
const total = runs.reduce((sum, { seconds }) => sum + seconds, 0);
console.log(
  `\n${count("solved")} of ${runs.length} solved in ${total.toFixed(1)} s; ${count("false")} false claims, ${count("crashed")} crashes`,
);
const both = runs.filter(({ verdict, entry }) => verdict === "solved" && entry.ipopt_solved === "yes");
if (both.length > 0) {
  const ratio = (of: (run: (typeof runs)[number]) => number) => geometricMean(both.map(of)).toFixed(3);
  console.log(
    `Recorded for Ipopt: ${entries.filter((entry) => entry.ipopt_solved === "yes").length} solved. Where both solve, ` +
      `iterations ${ratio((run) => (run.iterations + 1) / (Number(run.entry.ipopt_iterations) + 1))}× ` +
      `and seconds ${ratio((run) => run.seconds / Number(run.entry.ipopt_seconds))}× in geometric mean`,
  );
}
process.exitCode = count("false") + count("crashed") > 0 ? 1 : 0;
