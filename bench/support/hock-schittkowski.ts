import { InputError } from "../../src/index.js";
import { countSolved, rerun, type Listed, type Rerun } from "./paper-runs.js";
import type { Session } from "./paper.js";
import { shareTarget, type Target } from "./report.js";
import { PROBLEMS, readTestSet } from "./test-set.js";

export function hockSchittkowski(session: Session): Listed[] {
  const entries = readTestSet(`${PROBLEMS}/cute`, "^hs\\d");
  return entries.filter(({ name }) => session.includes(name)).map((entry) => ({ entry, paper: {} }));
}

/** Runs a method on those of the problems that it accepts. */
export async function rerunAccepted(
  method: string,
  all: Listed[],
  session: Session,
  options?: Record<string, unknown>,
): Promise<Rerun[]> {
  const runs = [];
  for (const listed of all) {
    try {
      runs.push(await rerun(method, listed, session, { options }));
    } catch (error) {
      if (!(error instanceof InputError && error.field === "options.method")) throw error;
    }
  }
  return runs;
}

/** That a method solves `percent` of the Hock–Schittkowski problems that it accepts, with no false claim. */
export async function hockSchittkowskiTargets(method: string, session: Session, percent: number): Promise<Target[]> {
  const runs = await rerunAccepted(method, hockSchittkowski(session), session);
  session.print(
    "Hock–Schittkowski problems not solved",
    runs
      .filter(({ solved }) => !solved)
      .map(({ entry, outcome, result }) => ({ problem: entry.name, outcome, iterations: result.iterations })),
  );
  const claims = runs.filter(({ verdict }) => verdict === "false").length;
  return [
    shareTarget("Hock–Schittkowski solved", countSolved(runs), runs.length, percent),
    { measure: "false claims", ours: claims, goal: "0", met: claims === 0 },
  ];
}
