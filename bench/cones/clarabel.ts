import { createRequire } from "node:module";
import { solveConeQP } from "../../src/index.js";
import type { CscData } from "../../src/linalg/csc.js";
import { fastest } from "../qp/timing.js";
import { ratioTarget, type Session, type Target } from "../support/paper.js";
import { geometricMean } from "../support/test-set.js";
import { FAMILIES, type Program } from "./second-order-programs.js";

const SIZES = [100, 1000, 10_000];
const BUDGET = 0.25;

/** The modelling layer of cvxjs drops the quadratic term, so its build of Clarabel is called directly. */
function clarabel(program: Program): () => { status: string; x: ArrayLike<number>; iterations: number } {
  const wasm = createRequire(`${process.cwd()}/`)("./node_modules/cvxjs/wasm/pkg/nodejs/clarabel_wasm.js");
  const settings = JSON.stringify({
    verbose: false,
    max_iter: 200,
    time_limit: 1e10,
    tol_gap_abs: 1e-8,
    tol_gap_rel: 1e-8,
  });
  const arrays = (M: CscData) => [Uint32Array.from(M.columnStarts), Uint32Array.from(M.rowIndices), M.values];
  const { P, q, A, b, cones } = program.forClarabel();
  const data = [...arrays(P), q, ...arrays(A), b, q.length, b.length, JSON.stringify(cones), settings];
  return () => wasm.solve(...data);
}

export function raceClarabel(session: Session): Target[] {
  const rows = [];
  for (const size of SIZES) {
    for (const [family, make] of Object.entries(FAMILIES)) {
      if (!session.includes(`${family}-${size}`)) continue;
      const program = make(size);
      const input = program.forKarush();
      const ours = fastest(() => solveConeQP(input, session.options), BUDGET);
      const theirs = fastest(clarabel(program), BUDGET);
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
