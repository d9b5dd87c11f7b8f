import { solve } from "../../src/index.js";
import { readProblem } from "../../src/node/index.js";
import type { Session } from "../support/paper.js";
import type { Cell, Target } from "../support/report.js";
import { PROBLEMS, readTestSet } from "../support/test-set.js";
import { fastest } from "../support/timing.js";

const VERDICTS: Record<string, string> = { "primal infeasible": "infeasible", "dual infeasible": "unbounded" };

export async function raceSdplib(session: Session): Promise<Target[]> {
  const rows: (Record<string, Cell> & { published: string })[] = [];
  for (const { name, path, optimum: published } of readTestSet(`${PROBLEMS}/sdplib`)) {
    if (!session.includes(name)) continue;
    const problem = await readProblem(path);
    const { result, seconds } = fastest(() => solve(problem, session.options), 0);
    const { status, iterations, objective, residuals } = result;
    const error = Math.abs(objective - +published) / Math.max(1, Math.abs(+published));
    const right =
      published in VERDICTS ? status === VERDICTS[published] : error <= 1e-4 && /optimal|acceptable/.test(status);
    const residual = Math.max(...Object.values(residuals));
    rows.push({ name, published, status, iterations, error, residual, seconds, right: right ? "yes" : "no" });
  }
  session.print("SDPLIB", rows);
  return [false, true].map((verdict) => {
    const listed = rows.filter(({ published }) => published in VERDICTS === verdict);
    const count = listed.filter(({ right }) => right === "yes").length;
    const [measure, least] = verdict ? ["SDPLIB, infeasibility reported", 2] : ["SDPLIB, optimum to 1e-4", 8];
    return { measure, ours: `${count}/${listed.length}`, goal: `≥ ${least}`, met: count >= least };
  });
}
