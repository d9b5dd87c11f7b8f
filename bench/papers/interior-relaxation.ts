import { commonTargets, countSolved, listedProblems, rerunAll } from "../support/paper-runs.js";
import { shareTarget, type Paper } from "../support/paper.js";

export default {
  citation: "Liu and Dai (2020), Tables 1 to 6",
  async run(session) {
    const listed = listedProblems("liu-dai-relaxation", session);
    const runs = await rerunAll("interior-relaxation", listed, session, { options: { maxIterations: 500 } });
    session.print(
      "CUTE problems",
      runs.map(({ entry, paper, result, outcome }) => ({
        problem: entry.name,
        outcome,
        objective: result.objective,
        "paper's objective": paper.f,
        iterations: result.iterations,
        paper: paper.status === "solved" ? paper.iterations : paper.status,
      })),
    );
    const theirs = runs.filter(({ paper }) => paper.status === "solved").length;
    return [
      shareTarget("solved", countSolved(runs), runs.length, 75, theirs),
      ...commonTargets(runs, ({ paper }) => +paper.iterations),
    ];
  },
} satisfies Paper;
