// Tables 4.2 to 4.4 of Pestana and Rees, for one family of preconditioners.
import type { SaddlePointOptions } from "../../src/linalg/index.js";
import type { Session } from "./paper.js";
import type { Cell, Target } from "./report.js";
import { listedQps, NULL_SPACE_LIMITS, stepsOf } from "./saddle-runs.js";
import { total } from "./statistics.js";

const TABLES = { "4.3": "identity", "4.4": "incomplete-cholesky", "4.2": "exact" } as const;

/** `variants` are named as the paper's columns. `runs` tells whether a problem with n variables is waited for. */
export async function blockTables(
  session: Session,
  variants: Record<string, SaddlePointOptions>,
  runs: (n: number, approximation: string) => boolean,
): Promise<Target[]> {
  const targets: Target[] = [];
  for (const [table, approximation] of Object.entries(TABLES)) {
    const rows: Record<string, Cell>[] = [];
    const sums = Object.keys(variants).map((): [ours: number, paper: number][] => []);
    let missed = 0;
    for (const { name, paper, system } of await listedQps(table, session)) {
      if (!runs(Number(paper.n), approximation)) continue;
      const row: Record<string, Cell> = { problem: name };
      Object.entries(variants).forEach(([column, variant], k) => {
        const ours = stepsOf(system, { ...variant, approximation, ...NULL_SPACE_LIMITS } as Parameters<
          typeof stepsOf
        >[1]);
        row[column] = `${ours || "*"} (${paper[column]})`;
        if (paper[column] === "*") return;
        if (ours) sums[k].push([ours, Number(paper[column])]);
        else missed++;
      });
      rows.push(row);
    }
    session.print(
      `Iterations with the approximation ${approximation}. The paper's are in brackets, and * is a failure`,
      rows,
    );
    targets.push(
      {
        measure: `${approximation}: total of ${Object.keys(variants).join("/")}`,
        ours: sums.map((pairs) => total(pairs.map(([ours]) => ours))).join("/"),
        paper: sums.map((pairs) => total(pairs.map(([, paper]) => paper))).join("/"),
      },
      { measure: `${approximation}: failures that the paper lacks`, ours: missed, goal: "0", met: missed === 0 },
    );
  }
  return targets;
}
