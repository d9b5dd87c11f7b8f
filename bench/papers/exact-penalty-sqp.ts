import { minimize } from "../../src/index.js";
import { powellYuanProblem } from "../../test/support/powell-yuan-family.js";
import { hockSchittkowskiTargets } from "../support/hock-schittkowski.js";
import { readPaperTable, type Paper } from "../support/paper.js";
import { plainProblem } from "../support/plain-functions.js";

const METHOD = "exact-penalty-sqp";
const MOST_ITERATIONS = 100;

interface Counts {
  evaluations: number;
  iterations: number;
  failed: boolean;
}

/** Evaluations are counted from the first iterate to the last, which leaves out those for sizes and final checks. */
function runDraw(m: number, rho: number, seed: number): Counts {
  const problem = plainProblem(powellYuanProblem(m, rho, seed).toProblem());
  let [calls, before, evaluations] = [0, NaN, 0];
  const { status, iterations } = minimize(
    { ...problem, objective: (x) => (calls++, problem.objective(x)) },
    {
      method: METHOD,
      tolerance: 1e-12,
      maxIterations: MOST_ITERATIONS,
      restart: false,
      scaling: false,
      onIteration: ({ iteration }) => {
        if (iteration === 0) before = calls - 1;
        evaluations = calls - before;
      },
    },
  );
  return { evaluations, iterations, failed: status !== "optimal" };
}

function totals(runs: Counts[]): string {
  const total = (count: (run: Counts) => number | boolean) => runs.reduce((sum, run) => sum + Number(count(run)), 0);
  const unit = total((run) => run.evaluations === run.iterations + 1);
  return `${total((run) => run.evaluations)} / ${total((run) => run.iterations)} / ${unit} / ${total((run) => run.failed)}`;
}

export default {
  citation: "Powell and Yuan (1986), Table 1",
  async run(session) {
    const runs = readPaperTable("powell-yuan-recursive-qp").map(({ m, rho, evaluations, iterations, flag }, seed) => ({
      rho,
      ours: runDraw(Number(m), Number(rho), seed + 1),
      paper: {
        evaluations: Number(evaluations),
        iterations: Number(iterations),
        failed: flag === "linesearch_failure",
      },
    }));
    const compare = (some: typeof runs) => ({
      ours: totals(some.map((run) => run.ours)),
      paper: totals(some.map((run) => run.paper)),
    });
    const measure = "evaluations / iterations / runs of unit steps / failures";
    session.print(
      `Twenty fresh draws for each ρ: ${measure}`,
      ["0.01", "0.1", "1"].map((rho) => ({ ρ: rho, ...compare(runs.filter((run) => run.rho === rho)) })),
    );
    return [...(await hockSchittkowskiTargets(METHOD, session, 85)), { measure, ...compare(runs) }];
  },
} satisfies Paper;
