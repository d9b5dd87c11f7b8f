import { minimize, type Options } from "../../src/index.js";
import type { ExpressionProblem } from "../../src/model/problem.js";
import { readProblem } from "../../src/node/index.js";
import { hockSchittkowski, hockSchittkowskiTargets } from "../support/hock-schittkowski.js";
import { judgeNoisyRun, paperOptions, withNoise } from "../support/noise.js";
import { readPaperTable, type Paper, type Session } from "../support/paper.js";
import { plainProblem } from "../support/plain-functions.js";
import { shareTarget, type Target } from "../support/report.js";

const METHOD = "nonmonotone-sqp";
const STRATEGIES = { i: "monotone", ii: "nonmonotone", iii: "fallback" } as const;
const PAPER_PROBLEMS = 306;

/** Each problem with its optimum: the higher of the reference's and the local one that we reach without noise. */
async function loadProblems(session: Session) {
  const problems = [];
  for (const { entry } of hockSchittkowski(session)) {
    const file = (await readProblem(entry.path)) as ExpressionProblem;
    const problem = plainProblem(file);
    const exact = minimize(problem, { method: METHOD });
    const reference = (file.sense === "maximize" ? -1 : 1) * Number(entry.ipopt_objective);
    problems.push({ problem, optimum: Math.max(reference, exact.status === "optimal" ? exact.objective : -Infinity) });
  }
  return problems;
}

/** The paper also counts a feasible point as a success wherever the run ended by its own stopping test. */
function tally(problems: Awaited<ReturnType<typeof loadProblems>>, noise: number, options: object) {
  let [successes, nearOptimal, iterations] = [0, 0, 0];
  problems.forEach(({ problem, optimum }, seed) => {
    const all = { method: METHOD, tolerance: 1e-7, maxIterations: 500, ...options } as Options;
    const result = minimize(withNoise(problem, noise, seed + 1), all);
    const judged = judgeNoisyRun(problem, result.x, optimum);
    const normal = result.status === "optimal" || result.message.includes("leastDecrease");
    if (!judged.nearOptimal && !(judged.feasible && normal)) return;
    successes++;
    nearOptimal += Number(judged.nearOptimal);
    iterations += result.iterations;
  });
  const percent = (count: number) => `${Math.round((100 * count) / problems.length)}%`;
  const cells = {
    success: percent(successes),
    "within 1%": percent(nearOptimal),
    iterations: Math.round(iterations / successes),
  };
  return { successes, cells };
}

function noiseTargets(label: string, fallback: number, monotone: number, total: number): Target[] {
  const ratio = fallback / monotone;
  return [
    shareTarget(`noise 1e-2, ${label}: fallback succeeds`, fallback, total, 65, "77%"),
    {
      measure: `noise 1e-2, ${label}: fallback / monotone`,
      ours: ratio.toFixed(2),
      paper: "2.44",
      goal: "≥ 1.5",
      met: ratio >= 1.5,
    },
  ];
}

export default {
  citation: "Dai and Schittkowski (2008), Table 1",
  async run(session) {
    const problems = await loadProblems(session);
    const table = readPaperTable("dai-schittkowski-nonmonotone-sqp")
      .filter(({ noise, eta }) => (eta === "matched" ? ["0", "1e-6", "1e-2"] : ["1e-2"]).includes(noise))
      .map((paper) => {
        const noise = Number(paper.noise);
        const step = paper.eta === "matched" ? Math.sqrt(Math.max(noise, Number.EPSILON)) : Number(paper.eta);
        const lineSearch = STRATEGIES[paper.strategy as keyof typeof STRATEGIES];
        return { paper, lineSearch, ...tally(problems, noise, { ...paperOptions(step), lineSearch }) };
      });
    session.print(
      "With the paper's differences and stopping test, and no restarts",
      table.map(({ paper, lineSearch, cells }) => ({
        lineSearch,
        noise: paper.noise,
        η: paper.eta === "matched" ? "√noise" : paper.eta,
        ...cells,
        "paper's success": `${Math.round((100 * Number(paper.n_succ)) / PAPER_PROBLEMS)}%`,
        "its iterations": paper.n_grad,
      })),
    );

    const own = [false, true].flatMap((restart) =>
      (["monotone", "fallback"] as const).map((lineSearch) => ({
        settings: { lineSearch, restart: String(restart) },
        ...tally(problems, 1e-2, { noise: 1e-2, restart, lineSearch }),
      })),
    );
    session.print(
      "With noise: 1e-2 as the option",
      own.map(({ settings, cells }) => ({ ...settings, ...cells })),
    );

    const noisiest = table.filter(({ paper }) => paper.noise === "1e-2" && paper.eta === "matched");
    return [
      ...(await hockSchittkowskiTargets(METHOD, session, 90)),
      ...noiseTargets("as in the paper", noisiest[2].successes, noisiest[0].successes, problems.length),
      ...noiseTargets("`noise` set, no restarts", own[1].successes, own[0].successes, problems.length),
      shareTarget("noise 1e-2, defaults: succeeds", own[3].successes, problems.length, 65),
    ];
  },
} satisfies Paper;
