import { readFileSync } from "node:fs";
import { solve } from "../../src/index.js";
import { readProblem } from "../../src/node/index.js";
import { fastest } from "../qp/timing.js";
import type { Session, Target } from "../support/paper.js";

const VERDICTS: Record<string, string> = { "primal infeasible": "infeasible", "dual infeasible": "unbounded" };

export async function raceSdplib(session: Session): Promise<Target[]> {
  const folder = "../shared/problems/sdplib";
  const rows = [];
  for (const line of readFileSync(`${folder}/reference.tsv`, "utf8").trim().split("\n").slice(1)) {
    const [name, , , published] = line.split("\t");
    if (!session.includes(name)) continue;
    const problem = await readProblem(`${folder}/${name}.dat-s.gz`);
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
