// What it costs to write a problem as a model. Times cover building and solving.
// usage: npm run bench:models [-- lasso portfolio norms logistic]
import { lasso, logistic, portfolio, sumOfNorms, type Comparison, type Way } from "./models/cases.js";
import { loadBaseline } from "./support/baseline.js";
import { printSummary, printTable, ratioTarget, type Cell, type Target } from "./support/report.js";
import { fastest } from "./support/timing.js";

const ROUNDS = 5;
const rows: Record<string, Cell>[] = [];

/** The first way's least time over the least of the others'. They take turns, and must agree on the optimum. */
function race(problem: string, ways: Record<string, Way>): number {
  const entries = Object.entries(ways);
  const rounds = Array.from({ length: ROUNDS }, () => entries.map(([, run]) => fastest(run, 0)));
  const times = entries.map(([way], k) => {
    const { status, objective, method, iterations } = rounds[0][k].result;
    const seconds = Math.min(...rounds.map((round) => round[k].seconds));
    rows.push({ problem, way, status, objective, method, iterations, ms: Math.round(1000 * seconds) });
    const agrees = Math.abs(objective / rounds[0][0].result.objective - 1) < 1e-6;
    return status === "optimal" && agrees ? seconds : NaN;
  });
  return times[0] / Math.min(...times.slice(1));
}

/** A run that is not solved misses the target. */
const target = (measure: string, ratio: number, limit: number) => ratioTarget(measure, ratio || Infinity, limit);

function besideMatrices(problem: string, { model, matrices }: Comparison): Target {
  return target(`${problem}: model over matrices`, race(problem, { model, ...matrices }), 1.5);
}

const CASES: Record<string, () => Target | Promise<Target>> = {
  lasso: () => besideMatrices("lasso, 2,000 × 500", lasso(2000, 500)),
  portfolio: () => besideMatrices("portfolio, 1,000 assets", portfolio(1000)),
  norms: () => besideMatrices("sum of 5,000 norms", sumOfNorms(5000)),
  async logistic() {
    const problem = "logistic, 5,000 × 200";
    const measure = `${problem}: model over the baseline's dot of each row`;
    const { model, byRows } = logistic(5000, 200);
    const baseline = await loadBaseline();
    const ratio = race(problem, { model, ...(baseline && { baseline: () => byRows(baseline) }) });
    return baseline ? target(measure, ratio, 0.25) : { measure, ours: "set KARUSH_BASELINE", goal: "≤ 0.25" };
  },
};

const targets: Target[] = [];
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CASES)) {
  targets.push(await CASES[name]());
}
printTable("Building and solving", rows);
printSummary(targets);
