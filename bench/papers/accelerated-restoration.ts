import { hockSchittkowskiTargets, rerunAccepted } from "../support/hock-schittkowski.js";
import { countSolved, type Rerun } from "../support/paper-runs.js";
import type { Paper } from "../support/paper.js";
import { PROBLEMS, readTestSet } from "../support/test-set.js";
import { readProblem } from "../../src/node/index.js";

const METHOD = "accelerated-restoration";
const LARGEST = 50;
const PAPER = [
  { accelerate: false, solved: "239 of 376", feasible: 283 },
  { accelerate: true, solved: "270 of 376", feasible: 296 },
];

export default {
  citation: "Birgin, Bueno, Martini, Moreno, Senne and Siqueira (2024), Section 5",
  async run(session) {
    const listed = [];
    for (const entry of readTestSet(`${PROBLEMS}/cute`)) {
      if (Number(entry.n) > LARGEST || Number(entry.m) === 0 || !session.includes(entry.name)) continue;
      const { constraintLower, constraintUpper } = await readProblem(entry.path, { relaxIntegers: true });
      if (constraintLower.every((bound, i) => bound === constraintUpper[i])) listed.push({ entry, paper: {} });
    }
    const both: Rerun[][] = [];
    for (const { accelerate } of PAPER)
      both.push(await rerunAccepted(METHOD, listed, session, { accelerate, tolerance: 1e-8 }));
    const common = both.map((runs) => runs.filter((_, k) => both.every((other) => other[k].solved)));
    session.print(
      `Problems with equalities and bounds alone, and at most ${LARGEST} variables`,
      PAPER.map(({ accelerate, solved, feasible }, k) => ({
        accelerate: String(accelerate),
        solved: `${countSolved(both[k])} of ${listed.length}`,
        feasible: both[k].filter(({ result }) => result.residuals.violation <= 1e-8).length,
        "evaluations where both solve": common[k].reduce((sum, { result }) => sum + result.evaluations.objective, 0),
        "paper's solved": solved,
        "its feasible": feasible,
      })),
    );
    const [plain, accelerated] = both.map(countSolved);
    return [
      ...(await hockSchittkowskiTargets(METHOD, session, 85)),
      {
        measure: `solved of ${listed.length} with and without SQP steps`,
        ours: `${accelerated}, ${plain}`,
        paper: "270, 239 of 376",
      },
    ];
  },
} satisfies Paper;
