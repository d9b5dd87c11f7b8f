import { solve } from "../../src/index.js";
import { readProblem } from "../../src/node/index.js";
import { hockSchittkowski, hockSchittkowskiTargets } from "../support/hock-schittkowski.js";
import { rerun } from "../support/paper-runs.js";
import { readPaperTable, type Paper } from "../support/paper.js";

const METHOD = "balanced-dual";
/** Colville's problems in the Hock–Schittkowski collection. Our 6 and 8 are other formulations than the paper's. */
const COLVILLE: Record<string, string> = {
  1: "hs086",
  2: "hs117",
  3: "hs083",
  4: "hs038",
  6: "hs087",
  7: "hs119",
  8: "hs067",
};

/** Figure 1. Its start is not printed, so the step begins at several iterates of an ordinary run. */
async function oneGlobalStep(path: string) {
  const problem = await readProblem(path);
  const iterates: Float64Array[] = [];
  solve(problem, { method: METHOD, onIteration: ({ x }) => iterates.push(x) });
  return [0, 10, 15, 20].map((iteration) => {
    const warmStart = { x: iterates[iteration] };
    const evaluations = (preconditioner: boolean) => {
      const onIteration = ({ barrier = 0 }) => barrier <= 1250;
      const options = { scheme: "global", penalty: 250, preconditioner, warmStart, onIteration } as const;
      return solve(problem, { method: METHOD, ...options }).evaluations.objective;
    };
    return { "from iteration": iteration, "evaluations with (29)": evaluations(true), without: evaluations(false) };
  });
}

export default {
  citation: "Hager (1993), Tables 1 and 4, and Figure 1",
  async run(session) {
    const problems = hockSchittkowski(session);
    const named = (name: string) => problems.find(({ entry }) => entry.name === name);
    const rows = [];
    for (const { code, colville, p0, NF, NDF } of readPaperTable("hager-dual-algorithm")) {
      const listed = named(COLVILLE[colville]);
      if (code !== "MIN" || !listed) continue;
      const { result, outcome } = await rerun(METHOD, listed, session, { options: { penalty: Number(p0) } });
      const { objective: f, gradient } = result.evaluations;
      rows.push({
        Colville: colville,
        problem: listed.entry.name,
        penalty: p0,
        outcome,
        f,
        gradient,
        "paper's f": Number(NF),
        "its gradient": NDF,
      });
    }
    session.print("Evaluations", rows);

    const second = named(COLVILLE[2]);
    if (second) session.print("One Global Step on Colville 2 with p = 1250", await oneGlobalStep(second.entry.path));

    const first = rows.filter(({ penalty }) => penalty === "10");
    const total = (key: "f" | "paper's f") => first.reduce((sum, row) => sum + row[key], 0);
    return [
      ...(await hockSchittkowskiTargets(METHOD, session, 75)),
      { measure: "evaluations of f on Colville's problems", ours: total("f"), paper: total("paper's f") },
    ];
  },
} satisfies Paper;
