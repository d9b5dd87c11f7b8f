import { commonTargets, countSolved, listedProblems, rerun, timePerIteration } from "../support/paper-runs.js";
import type { Paper } from "../support/paper.js";
import { shareTarget } from "../support/report.js";

const METHOD = "linear-primal-dual";

export default {
  citation: "Conn, Gould and Toint (1996), Tables 1 and 2",
  async run(session) {
    const listed = listedProblems("conn-gould-toint-primal-dual", session);
    const runs = [];
    for (const problem of listed) {
      let newtonSteps = 0;
      const onIteration = ({ phase }: { phase?: string }) => void (newtonSteps += phase === "newton" ? 1 : 0);
      runs.push({ ...(await rerun(METHOD, problem, session, { options: { onIteration } })), newtonSteps });
    }
    session.print(
      "Quadratic programs",
      runs.map(({ entry, paper, result, outcome, newtonSteps }) => ({
        problem: entry.name,
        type: paper.type,
        outcome,
        iterations: result.iterations,
        paper: paper.status === "solved" ? paper.iterations : paper.status,
        "Newton steps": newtonSteps,
        "paper's": paper.newton_steps,
        seconds: +result.seconds.toFixed(2),
      })),
    );
    const convex = runs.filter(({ paper }) => paper.type === "C");
    const theirs = runs.filter(({ paper }) => paper.status === "solved").length;
    return [
      shareTarget("solved", countSolved(runs), runs.length, 75, theirs),
      shareTarget("convex problems solved", countSolved(convex), convex.length, 100, convex.length),
      ...commonTargets(runs, ({ paper }) => +paper.iterations),
      ...(await timePerIteration(METHOD, listed, session)),
    ];
  },
} satisfies Paper;
