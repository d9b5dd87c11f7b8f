// A closed control loop: each step is solved from scratch, and by a solver that is kept.
import { QpSolver } from "../../src/solve/qp-solver.js";
import { solveQP } from "../../src/solve/solve-qp.js";
import { springChain } from "../../test/support/control.js";
import { printTable, ratioTarget, type Target } from "../support/report.js";

const STEPS = 40;
const ROUNDS = 8;

function timeLoop(masses: number, horizon: number) {
  const [scratch, again] = [0, 1].map(() => new Float64Array(STEPS).fill(Infinity));
  const timed = <T>(times: Float64Array, step: number, work: () => T) => {
    const started = performance.now();
    const result = work();
    times[step] = Math.min(times[step], performance.now() - started);
    return result;
  };
  let n = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const { problem, next } = springChain(masses, horizon);
    const solver = new QpSolver(problem);
    let warm = solver.solve();
    for (let step = 0; step < STEPS; step++) {
      const rows = next(warm.x);
      const cold = timed(scratch, step, () => solveQP({ ...problem, ...rows }));
      warm = timed(again, step, () => solver.update(rows).solve());
      if (warm.status !== "optimal" || Math.abs(warm.objective - cold.objective) > 1e-6 * (1 + cold.objective)) {
        throw new Error(`step ${step}: ${warm.status} at ${warm.objective}, against ${cold.objective}`);
      }
    }
    n = warm.x.length;
    solver.dispose();
  }
  const mean = (times: Float64Array) => times.reduce((sum, time) => sum + time) / STEPS;
  return { masses, horizon, n, "from scratch": mean(scratch), again: mean(again) };
}

export function runControl(): Target[] {
  const rows = [timeLoop(2, 10), timeLoop(4, 20), timeLoop(8, 30)];
  printTable("Model-predictive control, in milliseconds a step", rows);
  return rows.map((row) =>
    ratioTarget(`re-solve against a solve from scratch, n = ${row.n}`, row.again / row["from scratch"], 0.33),
  );
}
