// What the benchmarks of the two Newton–Krylov papers share.
import { listedProblems, type Listed, type Rerun } from "./paper-runs.js";
import type { Session } from "./paper.js";
import type { Cell } from "./report.js";

/** Each unconstrained problem of a table once, with the paper's line of the nearest size. */
export function unconstrainedProblems(table: string, session: Session): Listed[] {
  const distance = ({ paper, entry }: Listed) => Math.abs(Math.log(Number(paper.n) / Number(entry.n)));
  const nearest = new Map<string, Listed>();
  for (const listed of listedProblems(table, session)) {
    const { name, kind } = listed.entry;
    const rival = nearest.get(name);
    if (kind === "unconstrained" && (!rival || distance(listed) < distance(rival))) nearest.set(name, listed);
  }
  return [...nearest.values()];
}

/** Iterations and a second count, or why there are none. */
export function countsOf(run: Rerun | undefined, second: "hessianProducts" | "objective"): Cell {
  return run && (run.solved ? `${run.result.iterations}/${run.result.evaluations[second]}` : run.outcome);
}

/** The runs that were solved in few enough products to repeat with other options. */
export function quickOnes(runs: Rerun[]): Rerun[] {
  return runs.filter(({ solved, result }) => solved && result.x.length * result.evaluations.hessianProducts < 3e6);
}
