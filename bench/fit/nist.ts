// NIST's regressions from both starts: as functions, as formulas and as models, in NIST's units and in others.
import { expr, fitCurve, Model, solve, sum, type ResultData } from "../../src/index.js";
import { seededRandom } from "../../test/support/random.js";
import { readRegressions, type Regression } from "../support/nist.js";
import { printTable, ratioTarget, type Target } from "../support/report.js";
import { geometricMean, total } from "../support/statistics.js";
import { PROBLEMS } from "../support/test-set.js";
import { fastest } from "../support/timing.js";
import { runScipy } from "./scipy.js";

const BUDGET = 0.1;
const CERES_DIGITS = 9.4;

interface Run extends Regression {
  start: number[];
  /** What each parameter has been divided by. */
  units: number[];
}

type Fitted = ResultData & { standardErrors?: number[] };

/** The same run with each parameter, x and y in a unit from 1e-9 to 1e9. */
function inOtherUnits(run: Run, random: () => number): Run {
  const unit = () => Number(`1e${Math.floor(19 * random()) - 9}`);
  const [units, ofX, ofY] = [run.start.map(unit), unit(), unit()];
  const formula = run.formula
    .replace(/b\[(\d)\]/g, (name, j) => `(${name}*${units[j]})`)
    .replace(/\bx\d?\b/g, (name) => `(${name}*${ofX})`);
  const rows = run.rows.map((row) => row.map((value, k) => value / (k === 0 ? ofY : ofX)));
  return { ...run, units, rows, formula: `(${formula})/${ofY}`, start: run.start.map((value, j) => value / units[j]) };
}

const plain = (formula: string) => formula.replaceAll("Math.PI", "pi").replaceAll("Math.", "");

function dataOf({ rows }: Run) {
  return { x: rows.map((row) => (row.length > 2 ? row.slice(1) : row[1])), y: rows.map(([y]) => y) };
}

function asFunction(run: Run): () => Fitted {
  const body = `${run.rows[0].length > 2 ? "const x1 = x[0], x2 = x[1];" : ""} return ${run.formula}`;
  const problem = { curve: new Function("x", "b", body) as () => number, data: dataOf(run), start: run.start };
  return () => fitCurve(problem);
}

const asFormula = (run: Run): Fitted => fitCurve({ curve: plain(run.formula), data: dataOf(run), start: run.start });

function asModel({ formula, rows, start }: Run): Fitted {
  const model = new Model();
  const b = model.variables("b", start.length, { start });
  const template = plain(formula).replace(/b\[\d\]|\bx\d?\b/g, (name) => `\${${name}}`);
  const square = new Function("expr", "b", "y", "x", "x1", "x2", `return expr\`(${template} - \${y})^2\``);
  model.minimize(sum(rows, ([y, first, second]) => square(expr, b, y, first, first, second)));
  return solve(model);
}

export async function runNist(only: string | undefined, seeds: number[]): Promise<Target[]> {
  const { all, digits } = await readRegressions(`${PROBLEMS}/nist`, only);
  const runs = all.flatMap((each) => each.starts.map((start): Run => ({ ...each, start, units: start.map(() => 1) })));
  const grade = (run: Run, { status, x, standardErrors = [] }: Fitted) => {
    const back = (values: ArrayLike<number>) => run.units.map((unit, j) => unit * values[j]);
    return { status, digits: digits(back(x), run.certified), errors: digits(back(standardErrors), run.deviations) };
  };
  const counts = (label: string, set: Run[]): Target[] => {
    const [functions, formulas, models] = [(run: Run) => asFunction(run)(), asFormula, asModel].map((fit) =>
      set.map((run) => grade(run, fit(run))),
    );
    const count = (measure: string, found: unknown[], least: number): Target => {
      const met = only ? undefined : found.length >= least;
      return { measure: `${label}, ${measure}`, ours: `${found.length}/${set.length}`, goal: `≥ ${least}`, met };
    };
    const mean = total(formulas.map((each) => each.digits)) / set.length;
    return [
      count(
        "functions: `optimal` with 6 digits",
        functions.filter((f) => f.status === "optimal" && f.digits >= 6),
        53,
      ),
      count(
        "functions: standard errors to 4 digits",
        functions.filter((f) => f.errors >= 4),
        51,
      ),
      {
        measure: `${label}, formulas: mean digits`,
        ours: mean.toFixed(2),
        goal: `> ${CERES_DIGITS}`,
        met: mean > CERES_DIGITS,
      },
      count(
        "models: 4 digits",
        models.filter((each) => each.digits >= 4),
        52,
      ),
    ];
  };
  const targets = counts("NIST", runs);

  const columnsOf = (rows: number[][]) => rows[0].map((_, k) => rows.map((row) => row[k]));
  const peer = runScipy(
    runs.map(({ formula, rows, start }) => ({
      formula: plain(formula),
      columns: columnsOf(rows),
      start,
      budget: BUDGET,
    })),
  );
  const table = runs.map((run, k) => {
    const { result, seconds } = fastest(asFunction(run), BUDGET);
    const { status, digits: correct, errors } = grade(run, result);
    return {
      run: `${run.file.replace(".dat", "")} ${1 + (k % 2)}`,
      status,
      digits: correct.toFixed(1),
      errors: errors.toFixed(1),
      calls: result.evaluations.objective,
      ms: 1000 * seconds,
      "SciPy digits": digits(peer[k].x, run.certified).toFixed(1),
      "SciPy ms": 1000 * peer[k].seconds,
    };
  });
  printTable("NIST as plain functions", table);
  const theirs = table.filter((row) => Number(row["SciPy digits"]) >= 4).length;
  return [
    ...targets,
    { measure: "NIST, SciPy: 4 digits", ours: `${theirs}/${runs.length}` },
    ratioTarget(
      "NIST, functions: time against SciPy",
      geometricMean(table.map((row) => row.ms / row["SciPy ms"])),
      0.25,
    ),
    ...seeds.flatMap((seed) => {
      const random = seededRandom(seed);
      return counts(
        `other units ${seed}`,
        runs.map((run) => inOtherUnits(run, random)),
      );
    }),
  ];
}
