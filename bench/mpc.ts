// Warm steps of nonlinear model-predictive control, beside CasADi with fatrop and its functions compiled to C.
// usage: PYTHON=a/python/with/casadi npm run bench:mpc
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import * as karush from "karush";
import { closedLoop, type Step } from "./control/loop.js";
import { controlModel, PLANTS, type Plant } from "./control/plants.js";
import { printSummary, printTable, ratioTarget } from "./support/report.js";
import { median, total } from "./support/statistics.js";

const STEPS = 4000;
const FIRST = 60;
const maxBuffer = 2 ** 26;
/** With more states than this, C code with every stage written out takes too long to compile. */
const MOST_EXPANDED = 6;
/** fatrop's defaults, its warm start, and that with CasADi's `expand`. The faster of those that solve every step counts. */
const WARM = { mu_init: 1e-6, warm_start_init_point: true, bound_push: 1e-6 };
const settingsFor = ({ states }: Plant) => [
  [false, {}],
  [false, WARM],
  ...(states.length <= MOST_EXPANDED ? [[true, WARM]] : []),
];

function fatrop(plant: Plant, states: number[][]): Step[][] {
  const cwd = mkdtempSync(join(tmpdir(), "karush-"));
  try {
    const args = [resolve("bench/control/fatrop.py"), JSON.stringify(settingsFor(plant))];
    const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
    const input = JSON.stringify([plant, states]);
    const printed = execFileSync(process.env.PYTHON ?? "python3", args, {
      cwd,
      env,
      input,
      encoding: "utf8",
      maxBuffer,
    });
    return JSON.parse(printed.slice(printed.lastIndexOf("[[")));
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

const mean = (steps: Step[], key: "seconds" | "iterations") => total(steps.map((step) => step[key])) / steps.length;
const later = (steps: Step[]) => steps.slice(STEPS / 2);
/** The engine is still optimizing what runs only once in a step. */
const early = (steps: Step[]) => steps.slice(500, 1000);
const first = (steps: Step[]) => steps.slice(1, FIRST + 1);

/** The first steps take more iterations than later ones, so they are compared with themselves, made again at the end. */
function measure(plant: Plant) {
  const built = controlModel(karush, plant);
  return { ...closedLoop(karush, plant, STEPS, built), again: closedLoop(karush, plant, FIRST + 1, built).steps };
}

function compare(plant: Plant, index: number) {
  const runs: ReturnType<typeof measure>[] = [0, 1, 2].map(() =>
    JSON.parse(execFileSync(process.execPath, [process.argv[1], String(index)], { encoding: "utf8", maxBuffer })),
  );
  const [{ states, steps }] = runs;
  if (steps.some(({ objective }) => objective === null)) throw new Error(`a step of ${plant.name} was not solved`);
  const agrees = ({ objective }: Step, k: number) => Math.abs(objective! - steps[k].objective!) <= 1e-4 * objective!;
  const [peer] = fatrop(plant, states)
    .filter((run) => run.every(agrees))
    .sort((a, b) => mean(later(a), "seconds") - mean(later(b), "seconds"));
  if (!peer) throw new Error(`fatrop does not find the same objectives for ${plant.name}`);
  const ours = (part: (steps: Step[]) => Step[]) => median(runs.map((run) => mean(part(run.steps), "seconds")));
  const row = (part: (steps: Step[]) => Step[]) => ({
    "ours, ms": 1000 * ours(part),
    iterations: mean(part(steps), "iterations"),
    "fatrop, ms": 1000 * mean(part(peer), "seconds"),
    "its iterations": mean(part(peer), "iterations"),
  });
  const again = median(runs.map((run) => mean(first(run.again), "seconds")));
  printTable(plant.name, [
    { steps: "the cold one", ...row((all) => all.slice(0, 1)) },
    { steps: `the first ${FIRST} warm ones`, ...row(first) },
    { steps: "the same, made again at the end", "ours, ms": 1000 * again },
    { steps: "the second 500", ...row(early) },
    { steps: `the last ${STEPS / 2}`, ...row(later) },
  ]);
  return [
    ratioTarget(`${plant.name}: a warm step over fatrop's`, ours(later) / mean(later(peer), "seconds"), 0.5),
    ratioTarget(`${plant.name}: the first ${FIRST} steps over later ones`, ours(first) / ours(later), 2),
    { measure: `${plant.name}: the same over their repeat`, ours: (ours(first) / again).toFixed(2) },
  ];
}

if (process.argv[2]) console.log(JSON.stringify(measure(PLANTS[Number(process.argv[2])])));
else printSummary(PLANTS.flatMap(compare));
