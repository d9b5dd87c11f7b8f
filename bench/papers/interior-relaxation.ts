import { solve } from "../../src/index.js";
import { cusp, isolated, jamming } from "../../test/support/primal-dual.js";
import { commonTargets, countSolved, listedProblems, rerunAll } from "../support/paper-runs.js";
import type { Paper, Session } from "../support/paper.js";
import { shareTarget, type Target } from "../support/report.js";

/**
 * How the paper's three examples end. Each is to end with that status, and as near to its solution as the paper does.
 */
const EXAMPLES = [
  { name: "TP1", model: jamming, status: "optimal", solution: [2, 3, 0], distance: 5e-5, iterations: 19 },
  { name: "TP2", model: cusp, status: "optimal", solution: [1, 0], distance: 0.0095, iterations: 28 },
  { name: "TP3", model: isolated, status: "infeasible", solution: [0, 0], distance: 6.3e-5, iterations: 17 },
];

function examples(session: Session): Target {
  const rows = EXAMPLES.map(({ name, model, status, solution, distance, iterations }) => {
    // TP2 has no multipliers at its minimum, so its slopes balance to a few digits at best.
    const tolerance = name === "TP2" ? 1e-4 : undefined;
    const result = solve(model(), { method: "interior-relaxation", tolerance, ...session.options });
    const ours = Math.max(...solution.map((entry, j) => Math.abs(result.x[j] - entry)));
    return {
      problem: name,
      status: result.status,
      distance: ours,
      "paper's": distance,
      iterations: result.iterations,
      paper: iterations,
      ending: result.status === status && ours <= distance ? "as the paper" : "DIFFERENT",
    };
  });
  session.print("Three hard examples", rows);
  const alike = rows.filter(({ ending }) => ending === "as the paper").length;
  return shareTarget("examples that end as in the paper", alike, rows.length, 100);
}

export default {
  citation: "Liu and Dai (2020), Tables 1 to 6",
  async run(session) {
    const listed = listedProblems("liu-dai-relaxation", session);
    const runs = await rerunAll("interior-relaxation", listed, session);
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
      examples(session),
    ];
  },
} satisfies Paper;
