// NIST's nonlinear regressions, given to `minimize` as a bare sum of squares.
import { minimize } from "../../src/index.js";
import { readRegressions, type Regression } from "../support/nist.js";
import { printTable, type Cell, type Target } from "../support/report.js";

const DIGITS = 4;
const GOAL = 44;

type Numbers = ArrayLike<number>;

function sumOfSquares({ formula, rows }: Regression): (b: Numbers) => number {
  const curve = new Function("b", "x", "x1", "x2", `return ${formula}`);
  return (b) => rows.reduce((sum, [y, first, second]) => sum + (y - curve(b, first, first, second)) ** 2, 0);
}

/** Whether no change of one parameter, by a share from 1e-6 to 1e-1, lowers the sum by more than rounding could. */
function isLocalMinimum(f: (b: Numbers) => number, x: Float64Array): boolean {
  const shares = [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1].flatMap((share) => [share, -share]);
  const changes = [...x.keys()].map((j) => shares.map((share) => f(x.with(j, x[j] * (1 + share))) / f(x) - 1));
  // A plateau is no minimum either.
  return changes.every((along) => Math.min(...along) > -1e-9 && Math.max(...along) > 1e-9);
}

export async function runNist(folder: string, only = ""): Promise<Target[]> {
  const { all, digits } = await readRegressions(folder, only);
  const missed: Record<string, Cell>[] = [];
  let [runs, wrong] = [0, 0];
  for (const regression of all) {
    const objective = sumOfSquares(regression);
    regression.starts.forEach((start, k) => {
      const { x, status } = minimize({ objective, start });
      const correct = digits(x, regression.certified);
      runs++;
      if (correct >= DIGITS) return;
      if (status === "optimal" && !isLocalMinimum(objective, x)) wrong++;
      missed.push({
        file: regression.file,
        start: k + 1,
        status,
        digits: correct,
        sum: objective(x),
        certified: objective(regression.certified),
      });
    });
  }
  printTable(`NIST: fewer than ${DIGITS} digits`, missed);
  const right = runs - missed.length;
  return [
    {
      measure: `NIST: ${DIGITS} digits`,
      ours: `${right}/${runs}`,
      goal: `≥ ${GOAL}`,
      met: only ? undefined : right >= GOAL,
    },
    { measure: "NIST: `optimal` at no local minimum", ours: wrong, goal: "0", met: wrong === 0 },
  ];
}
