import { commonTargets, countSolved, listedProblems, rerunAll } from "../support/paper-runs.js";
import type { Paper } from "../support/paper.js";
import { shareTarget } from "../support/report.js";

export default {
  citation: "Akrotirianakis and Rustem (1999), Table 1",
  async run(session) {
    const listed = listedProblems("akrotirianakis-rustem-exact-merit", session);
    const runs = await rerunAll("exact-merit-interior", listed, session);
    session.print(
      "Hock–Schittkowski problems",
      runs.map(({ entry, paper, result, outcome }) => ({
        problem: entry.name,
        outcome,
        objective: result.objective,
        iterations: result.iterations,
        paper: paper.iterations,
      })),
    );
    return [
      shareTarget("solved", countSolved(runs), runs.length, 90, runs.length),
      ...commonTargets(runs, ({ paper }) => +paper.iterations),
    ];
  },
} satisfies Paper;
