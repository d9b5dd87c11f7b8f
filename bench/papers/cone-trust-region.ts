import { solveConeQP } from "../../src/index.js";
import { seededRandom } from "../../test/support/random.js";
import { raceBalls, randomSymmetric, shiftTo } from "../cones/balls.js";
import type { Paper, Session } from "../support/paper.js";
import type { Target } from "../support/report.js";

const TABLE_5 = { 1000: "67/529" };
const AS_IN_THE_PAPER = { precondition: false, extrapolate: false, gapRule: true, eta: 1 };

/** §6: a strictly convex objective over the orthant, from all ones to a gap of 1e-4. */
function raceOrthant(session: Session): Target {
  const rows = Object.entries(TABLE_5)
    .filter(([n]) => session.includes(`orthant-${n}`))
    .map(([size, paper]) => {
      const [n, random] = [+size, seededRandom(+size + 1)];
      const P = randomSymmetric(n, 1);
      shiftTo(P, n, 1);
      const q = Array.from({ length: n }, () => -random());
      const problem = {
        P,
        q,
        triangle: "lower",
        cones: [{ type: "nonnegative", size: n }],
        start: q.map(() => 1),
      } as const;
      const options = { method: "cone-trust-region", tolerance: 1e-4, ...session.options } as const;
      const { status, iterations, evaluations } = solveConeQP(problem, { ...AS_IN_THE_PAPER, ...options });
      const defaults = solveConeQP(problem, options).iterations;
      return {
        n,
        status,
        iterations,
        "CG steps": evaluations.hessianProducts,
        paper,
        "iterations with the defaults": defaults,
        "with cone-interior-point": solveConeQP(problem, { tolerance: 1e-4, ...session.options }).iterations,
      };
    });
  session.print("Table 5", rows);
  return {
    measure: "Table 5, most iterations",
    ours: Math.max(...rows.map(({ iterations }) => iterations)),
    paper: 81,
  };
}

export default {
  citation: "Lu and Yuan, SIAM J. Optim. 18 (2007)",
  run: (session) => [...raceBalls(session, [1, 2, 3, 4]), raceOrthant(session)],
} satisfies Paper;
