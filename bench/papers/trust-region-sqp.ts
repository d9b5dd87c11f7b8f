import { minimize, type Options } from "../../src/index.js";
import { vardiRuns } from "../../test/support/vardi-problems.js";
import { hockSchittkowskiTargets } from "../support/hock-schittkowski.js";
import { readPaperTable, type Paper } from "../support/paper.js";
import { plainProblem } from "../support/plain-functions.js";
import { ratioTarget, shareTarget } from "../support/report.js";

const METHOD = "trust-region-sqp";
const VARIANTS = [
  { firstScale: "factor" },
  { variant: "penalty" },
  { variant: "lagrangian" },
  { variant: "exact-search" },
];

function runAll(options: object) {
  const results = vardiRuns().map(({ model }) =>
    minimize(plainProblem(model.toProblem()), {
      method: METHOD,
      tolerance: 1e-6,
      restart: false,
      scaling: false,
      ...options,
    } as Options),
  );
  const total = (key: "objective" | "gradient") => results.reduce((sum, { evaluations }) => sum + evaluations[key], 0);
  // The first problem's minimum is quartic, and a run that has brought f below 1e-18 there is only acceptable.
  const converged = results.filter(({ status }) => status === "optimal" || status === "acceptable").length;
  return { results, totals: { converged, f: total("objective"), gradients: total("gradient") } };
}

export default {
  citation: "Vardi (1985), Section 5",
  async run(session) {
    const table = readPaperTable("vardi-trust-region");
    const { results, totals } = runAll(session.options);
    session.print(
      "Evaluations of f / of its gradient",
      table.map(({ problem, start, nf, ng }, k) => ({
        problem,
        start,
        status: results[k].status,
        objective: results[k].objective,
        ours: `${results[k].evaluations.objective} / ${results[k].evaluations.gradient}`,
        paper: `${nf} / ${ng}`,
      })),
    );
    session.print(
      "Totals",
      [{}, ...VARIANTS].map((variant) => ({ options: JSON.stringify(variant), ...runAll(variant).totals })),
    );
    const theirs = table.reduce((sum, { nf }) => sum + Number(nf), 0);
    return [
      ...(await hockSchittkowskiTargets(METHOD, session, 85)),
      shareTarget("the paper's runs converge", totals.converged, table.length, 100, table.length),
      ratioTarget(`evaluations / paper's (${totals.f} / ${theirs})`, totals.f / theirs, 1.5),
    ];
  },
} satisfies Paper;
