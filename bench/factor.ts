// The sparse LDLᵀ beside native sequential MUMPS. Usage: npm run bench:factor -- [REGEX] [--repeats N]
// Each matrix gets processes of its own, so that first calls really are the first.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { raceDenseUpdate } from "./factor/bare-tile.js";
import { furtherMatrices } from "./factor/further.js";
import { THRESHOLD, readLower, type OurRun, type Timings } from "./factor/run.js";
import { printSummary, printTable, ratioTarget, type Target } from "./support/report.js";
import { geometricMean, median } from "./support/statistics.js";
import { PROBLEMS, readTestSet } from "./support/test-set.js";

const FOLDER = `${PROBLEMS}/kkt`;
const DRIVER = "build/mumps";
const OURS = "build/factor/peer-process.js";
const PRINTED = { encoding: "utf8", maxBuffer: 2 ** 28 } as const;

/** With the milliseconds that `karush linsolve` reports for its factorization. */
type Ours = OurRun & { commandFactor: number };

/** Positive, negative and zero eigenvalues. */
const HARD: Record<string, number[]> = {
  qship12l: [5427, 1042, 109],
  stcqp1: [4097, 939, 1113],
  "cvxqp3_m-late": [2750, 3000, 0],
  "qpcboei1-late": [1951, 1355, 0],
  boyd2: [93263, 186531, 0],
};

const options = { repeats: { type: "string", default: "4" } } as const;
const { values, positionals } = parseArgs({ allowPositionals: true, options });
const filter = positionals.join("|");

function buildDriver(): boolean {
  const built = spawnSync("cc", ["-O2", "bench/drivers/mumps.c", "-o", DRIVER, "-ldmumps_seq", "-lm"]).status === 0;
  if (!built) console.log("MUMPS is absent. On Debian: apt install gcc libmumps-seq-dev libopenblas-serial-dev");
  return built;
}

/** OpenBLAS falls back to its oldest kernels on a processor that it does not know, so name the best one. */
function blasEnvironment(): NodeJS.ProcessEnv {
  const flags = process.platform === "linux" ? readFileSync("/proc/cpuinfo", "utf8") : "";
  const wide = /\bavx512vl\b/.test(flags) ? "SkylakeX" : /AMD/.test(flags) ? "Zen" : "Haswell";
  return { ...(/\bavx2\b/.test(flags) && { OPENBLAS_CORETYPE: wide }), ...process.env, OPENBLAS_NUM_THREADS: "1" };
}

function runMumps(stem: string): Timings {
  const { columns, columnStarts, rowIndices, values: entries } = readLower(stem);
  const columnIndices = new Int32Array(entries.length);
  for (let j = 0; j < columns; j++) columnIndices.fill(j + 1, columnStarts[j], columnStarts[j + 1]);
  const arrays = [Int32Array.of(columns, entries.length), rowIndices.map((i) => i + 1), columnIndices, entries];
  const input = Buffer.concat(arrays.map((array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength)));
  const settings = { input, encoding: "utf8", env: blasEnvironment() } as const;
  return JSON.parse(execFileSync(DRIVER, [String(THRESHOLD), values.repeats], settings)) as Timings;
}

/** First calls count with their median over three processes. */
function runOurs(stem: string): Ours {
  const command = () =>
    JSON.parse(spawnSync(process.execPath, ["dist/cli.js", "linsolve", `${stem}.mtx.gz`, "--json"], PRINTED).stdout);
  const commandFactor = 1000 * median([0, 1, 2].map(() => command().seconds.factor));
  const runs = [values.repeats, "0", "0"].map(
    (repeats) => JSON.parse(execFileSync(process.execPath, [OURS, stem, repeats], { encoding: "utf8" })) as OurRun,
  );
  const middle = (phase: "firstAnalyze" | "firstFactor") => median(runs.map((run) => run[phase]));
  return { ...runs[0], firstAnalyze: middle("firstAnalyze"), firstFactor: middle("firstFactor"), commandFactor };
}

const ms = (time: number) => (time < 100 ? time.toPrecision(3) : time.toFixed(0));
const signs = ({ inertia }: OurRun) => [inertia.positive, inertia.negative, inertia.zero].join(", ");

function row(matrix: string, ours: Ours, peer?: Timings) {
  const beside = (phase: keyof Timings, show = ms) => show(ours[phase]) + (peer ? ` / ${show(peer[phase])}` : "");
  return {
    matrix,
    "first analysis": ms(ours.firstAnalyze),
    analysis: beside("analyze"),
    "first factor": ms(ours.firstFactor),
    "in the command": ms(ours.commandFactor),
    factor: beside("factor"),
    solve: beside("solve"),
    entries: beside("entries", String),
    error: ours.backwardError.toExponential(0),
  };
}

function accuracyTargets(set: string, runs: { ours: OurRun; inertia: number[] }[], limit: number): Target[] {
  const right = runs.filter(({ ours, inertia }) => signs(ours) === inertia.join(", ")).length;
  const error = Math.max(0, ...runs.map(({ ours }) => ours.backwardError));
  return [
    { measure: `${set}: right inertia`, ours: `${right}/${runs.length}`, goal: "all", met: right === runs.length },
    { measure: `${set}: backward error`, ours: error.toExponential(0), goal: `≤ ${limit}`, met: error <= limit },
  ];
}

async function main(): Promise<void> {
  console.log(`${cpus()[0]?.model ?? "Unknown processor"}, Node ${process.versions.node}, threshold ${THRESHOLD}`);
  const hasPeer = buildDriver();
  const runs = readTestSet(FOLDER, filter).map(({ name, n, negative, mumps_factor_entries }) => ({
    name,
    inertia: [Number(n) - Number(negative), Number(negative), 0],
    recordedEntries: Number(mumps_factor_entries),
    ours: runOurs(`${FOLDER}/${name}`),
    peer: hasPeer ? runMumps(`${FOLDER}/${name}`) : undefined,
  }));
  const known = readTestSet(FOLDER).map(({ name }) => name);
  const further = (await furtherMatrices(known, filter)).map((matrix) => ({
    ...matrix,
    ours: runOurs(matrix.stem),
    peer: hasPeer ? runMumps(matrix.stem) : undefined,
  }));
  const hard = Object.entries(HARD)
    .filter(([name]) => new RegExp(filter).test(name))
    .map(([name, inertia]) => ({ name, inertia, ours: runOurs(`${FOLDER}/hard/${name}`) }));
  printTable(
    "Milliseconds, Karush / MUMPS",
    runs.map(({ name, ours, peer }) => row(name, ours, peer)),
  );
  printTable(
    "Further matrices",
    further.map(({ name, ours, peer }) => row(name, ours, peer)),
  );
  printTable(
    "Hard matrices",
    hard.map(({ name, ours }) => ({ ...row(name, ours), inertia: signs(ours) })),
  );

  const ratios = (
    ours: keyof Timings | "firstAnalyze" | "firstFactor" | "commandFactor",
    theirs: keyof Timings,
    set: { ours: Ours; peer?: Timings }[] = runs,
  ) => set.map((run) => run.ours[ours] / (run.peer?.[theirs] ?? NaN));
  const all = [...runs, ...further, ...hard];
  const { update, tile } = raceDenseUpdate();
  const [mesh, denseRows] = ["cont-200", "boyd2"].map((name) => all.find((run) => run.name === name)?.ours);
  const firstTotal = (run?: OurRun) => (run ? run.firstAnalyze + run.firstFactor : NaN);
  const fill = runs.map(({ ours, peer, recordedEntries }) => ours.entries / (peer?.entries ?? recordedEntries));
  const targets = [
    ...accuracyTargets("kkt", runs, 1e-12),
    ratioTarget("warm factorization, geometric mean", geometricMean(ratios("factor", "factor")), 0.5),
    ratioTarget("warm factorization, worst", Math.max(...ratios("factor", "factor")), 2),
    ratioTarget("first factorization, geometric mean", geometricMean(ratios("firstFactor", "factor")), 0.6),
    ratioTarget("the same in the command", geometricMean(ratios("commandFactor", "factor")), 0.6),
    ratioTarget("warm analysis, geometric mean", geometricMean(ratios("analyze", "analyze")), 1),
    ratioTarget("first analysis, geometric mean", geometricMean(ratios("firstAnalyze", "analyze")), 1),
    ratioTarget("factor entries, worst", Math.max(...fill), 1.3),
    ...accuracyTargets("further", further, 1e-12),
    ratioTarget("further: warm factorization", geometricMean(ratios("factor", "factor", further)), 0.5),
    ratioTarget("further: first factorization", geometricMean(ratios("firstFactor", "factor", further)), 0.6),
    ratioTarget("further: the same in the command", geometricMean(ratios("commandFactor", "factor", further)), 0.6),
    { measure: "further: first analysis", ours: geometricMean(ratios("firstAnalyze", "analyze", further)).toFixed(2) },
    ...accuracyTargets("hard", hard, 1e-10),
    ratioTarget("boyd2 / cont-200, first analysis and factorization", firstTotal(denseRows) / firstTotal(mesh), 2),
    ratioTarget("bytes allocated in steady state", Math.max(...all.map(({ ours }) => ours.growth)), 0),
    ratioTarget("peak MB of the process on cont-200", mesh?.peakMegabytes ?? NaN, 300),
    {
      measure: "dense update / best bare 4×4 tile, GFLOP/s",
      ours: `${update.toFixed(1)} / ${tile.toFixed(1)} = ${(update / tile).toFixed(2)}`,
      goal: "≥ 0.8",
      met: update >= 0.8 * tile,
    },
  ];
  printSummary(targets);
}

await main();
