import { planarCg } from "../../src/linalg/index.js";
import { sampleEntries } from "../../kernel-cases/support/kernel-case.js";
import { countsOf, quickOnes, unconstrainedProblems } from "../support/newton-runs.js";
import { commonTargets, countSolved, rerunAll } from "../support/paper-runs.js";
import type { Paper } from "../support/paper.js";
import { shareTarget } from "../support/report.js";
import { median } from "../support/statistics.js";

const METHOD = "curvilinear-newton";
const ORDER = 500;
const PAPER_RESIDUALS = [1e-8, 9.2e-7, 1.6e-2, 4.7e-2, 9.6e-2];

/** Table 4.1. Planar CG is blind to an orthogonal change of basis, so the matrices are diagonal. */
function indefiniteSystems() {
  return PAPER_RESIDUALS.map((paper, k) => {
    const condition = Math.exp(2 * (k + 1));
    const results = Array.from({ length: 10 }, (_, seed) => {
      const spectrum = sampleEntries(ORDER, seed, 1, condition).map((size, i) => (i % 2 ? size : -size));
      spectrum.set([-condition, 1]);
      const multiply = (x: Float64Array) => x.map((entry, i) => entry * spectrum[i]);
      return planarCg(multiply, sampleEntries(ORDER, seed + 100), { maxIterations: ORDER });
    });
    return {
      condition: Math.round(condition),
      iterations: median(results.map(({ iterations }) => iterations)),
      residual: median(results.map(({ residual }) => residual)),
      "paper's": paper,
      "found negative curvature": results.filter(({ negativeCurvature }) => negativeCurvature).length,
    };
  });
}

export default {
  citation: "Fasano and Roma (2005), Tables 4.1 and 4.2",
  async run(session) {
    session.print("Planar CG on ten indefinite systems of order 500: medians", indefiniteSystems());
    const runs = await rerunAll(METHOD, unconstrainedProblems("fasano-roma-negative-curvature", session), session);
    const lanczos = await rerunAll(METHOD, quickOnes(runs), session, { options: { curvature: "lanczos" } });
    session.print(
      "Iterations / evaluations of f",
      runs.map((run) => ({
        problem: run.entry.name,
        n: run.entry.n,
        planar: countsOf(run, "objective"),
        lanczos: countsOf(
          lanczos.find(({ entry }) => entry === run.entry),
          "objective",
        ),
        "paper's n": run.paper.n,
        "its planar": `${run.paper.flr_it}/${run.paper.flr_nf}`,
        "its lanczos": `${run.paper.lanczos_it}/${run.paper.lanczos_nf}`,
      })),
    );
    return [
      shareTarget("solved", countSolved(runs), runs.length, 75),
      ...commonTargets(runs, ({ paper, entry }) => (paper.n === entry.n ? Number(paper.flr_it) : NaN)),
    ];
  },
} satisfies Paper;
