import { solveConeQP } from "../../src/index.js";
import { clarabel } from "../support/clarabel.js";
import type { Session } from "../support/paper.js";
import { ratioTarget, type Target } from "../support/report.js";
import { geometricMean } from "../support/statistics.js";
import { fastest } from "../support/timing.js";
import { FAMILIES } from "./second-order-programs.js";

const SIZES = [100, 1000, 10_000];
const BUDGET = 0.25;

export function raceClarabel(session: Session): Target[] {
  const rows = [];
  for (const size of SIZES) {
    for (const [family, make] of Object.entries(FAMILIES)) {
      if (!session.includes(`${family}-${size}`)) continue;
      const program = make(size);
      const input = program.forKarush();
      const ours = fastest(() => solveConeQP(input, session.options), BUDGET);
      const theirs = fastest(clarabel(program.forClarabel()), BUDGET);
      const x = theirs.result.x ?? [];
      const objective = program.q.reduce(
        (sum, cost, j) => sum + x[j] * (cost + 0.5 * (program.diagonal[j] ?? 0) * x[j]),
        0,
      );
      rows.push({
        name: `${family}-${size}`,
        status: ours.result.status,
        iterations: ours.result.iterations,
        ms: 1000 * ours.seconds,
        Clarabel: theirs.result.status,
        "its iterations": theirs.result.iterations,
        "its ms": 1000 * theirs.seconds,
        ratio: +(ours.seconds / theirs.seconds).toFixed(2),
        difference: Math.abs(ours.result.objective - objective) / Math.max(1, Math.abs(objective)),
      });
    }
  }
  session.print("Second-order cone programs", rows);
  const worst = Math.max(...rows.map(({ difference }) => difference));
  return [
    { measure: "largest difference from Clarabel's objective", ours: worst, goal: "≤ 1e-5", met: worst <= 1e-5 },
    ratioTarget("time over Clarabel's, geometric mean", geometricMean(rows.map(({ ratio }) => ratio)), 3),
  ];
}
