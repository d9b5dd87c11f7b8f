import type { SaddlePointOptions } from "../../src/linalg/index.js";
import { schurBaseline } from "../../test/support/saddle.js";
import type { Paper } from "../support/paper.js";
import type { Cell } from "../support/report.js";
import { listedQps, lowerNullTargets, NULL_SPACE_LIMITS, stepsOf } from "../support/saddle-runs.js";
import { total } from "../support/statistics.js";

/** The paper's columns. */
const VARIANTS: Record<string, SaddlePointOptions> = {
  ln: { preconditioner: "lower-null" },
  cn: { preconditioner: "central-null" },
  con: { preconditioner: "constraint" },
  ln_nscg: { iteration: "nonstandard-cg" },
};
const TABLES = { "4.3": "identity", "4.4": "incomplete-cholesky", "4.2": "exact" } as const;
/** Beyond this, a thousand steps of full GMRES with a Schur-complement preconditioner take too long to wait for. */
const LARGEST_BASELINE = 5000;
/** Beyond this many variables, so does forming N. */
const LARGEST_FORMED = 5000;

export default {
  citation: "Pestana and Rees (2016), Tables 4.2 to 4.4",
  async run(session) {
    const targets = await lowerNullTargets({ includes: session.includes, print() {} });
    for (const [table, approximation] of Object.entries(TABLES)) {
      const rows: Record<string, Cell>[] = [];
      const sums = Object.keys(VARIANTS).map((): [ours: number, paper: number][] => []);
      for (const { name, paper, system } of await listedQps(table, session)) {
        if (approximation !== "identity" && Number(paper.n) > LARGEST_FORMED) continue;
        const row: Record<string, Cell> = { problem: name };
        Object.entries(VARIANTS).forEach(([column, variant], k) => {
          const ours = stepsOf(system, {
            ...variant,
            approximation,
            ...NULL_SPACE_LIMITS,
          } as Parameters<typeof stepsOf>[1]);
          row[column] = `${ours || "*"} (${paper[column]})`;
          if (ours && paper[column] !== "*") sums[k].push([ours, Number(paper[column])]);
        });
        if (approximation !== "incomplete-cholesky" && Number(paper.n) + Number(paper.m) <= LARGEST_BASELINE) {
          const baseline = schurBaseline(system, "lower", { ...NULL_SPACE_LIMITS, exact: approximation === "exact" });
          row["Schur ls"] = `${baseline.status === "converged" ? baseline.iterations : "*"} (${paper.ls})`;
        }
        rows.push(row);
      }
      session.print(`Iterations with Ñ: ${approximation}. The paper's are in brackets, and * is a failure`, rows);
      targets.push({
        measure: `${approximation}: total of ${Object.keys(VARIANTS).join("/")}`,
        ours: sums.map((pairs) => total(pairs.map(([ours]) => ours))).join("/"),
        paper: sums.map((pairs) => total(pairs.map(([, paper]) => paper))).join("/"),
      });
    }
    return targets;
  },
} satisfies Paper;
