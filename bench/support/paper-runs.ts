// Runs a method on the problems of a paper's table that are in the CUTE folder, and checks each answer.
import { solve, type Options } from "../../src/index.js";
import type { Problem } from "../../src/model/problem.js";
import { readProblem } from "../../src/node/index.js";
import { readPaperTable, type Session } from "./paper.js";
import { ratioTarget, type Target } from "./report.js";
import { median } from "./statistics.js";
import { PROBLEMS, readTestSet, verdictOn, type Answer, type Entry } from "./test-set.js";
import { cpuSeconds } from "./timing.js";

const TOLERANCE = 1e-6;

/** A line of a paper's table whose problem we have. */
export interface Listed {
  paper: Record<string, string>;
  entry: Entry;
}

export interface Rerun extends Listed {
  result: ReturnType<typeof solve>;
  verdict: "solved" | "unsolved" | "false";
  solved: boolean;
  /** The status, or what the independent check makes of it. */
  outcome: string;
}

interface Variation {
  options?: Record<string, unknown>;
  /** Changes the problem before it is solved. */
  change?: (problem: Problem) => Problem;
  /** Turns the answer into one for the problem in the file. */
  restore?: (answer: Answer) => Answer;
}

export function listedProblems(table: string, session: Session): Listed[] {
  const entries = new Map(readTestSet(`${PROBLEMS}/cute`).map((entry) => [entry.name, entry]));
  return readPaperTable(table).flatMap((paper) => {
    const entry = entries.get(paper.problem.toLowerCase().replace(/^bt0/, "bt"));
    return entry && session.includes(entry.name) ? [{ paper, entry }] : [];
  });
}

export async function rerun(
  method: string,
  listed: Listed,
  session: Session,
  variation: Variation = {},
): Promise<Rerun> {
  const { options, change = (problem) => problem, restore = (answer) => answer } = variation;
  const problem = change(await readProblem(listed.entry.path));
  const result = solve(problem, { method, tolerance: TOLERANCE, ...options, ...session.options } as Options);
  const verdict = await verdictOn(listed.entry, restore(result));
  const outcome = verdict === "false" ? "FALSE CLAIM" : verdict === "solved" ? verdict : result.status;
  return { ...listed, result, verdict, solved: verdict === "solved", outcome };
}

export async function rerunAll(
  method: string,
  all: Listed[],
  session: Session,
  variation?: Variation,
): Promise<Rerun[]> {
  const runs = [];
  for (const listed of all) runs.push(await rerun(method, listed, session, variation));
  return runs;
}

export function countSolved(runs: readonly Rerun[]): number {
  return runs.filter(({ solved }) => solved).length;
}

/** The targets that every table has. `theirs` gives the paper's iterations, or NaN where it failed. */
export function commonTargets(runs: readonly Rerun[], theirs: (run: Rerun) => number, label = ""): Target[] {
  const ratios = runs.filter(({ solved }) => solved).map((run) => run.result.iterations / theirs(run));
  const claims = runs.filter(({ verdict }) => verdict === "false").length;
  return [
    ratioTarget(`${label}median iterations / paper's`, median(ratios.filter(Number.isFinite)), 1.5),
    { measure: `${label}false claims`, ours: claims, goal: "0", met: claims === 0 },
  ];
}

const LARGE = 10_000;
const ITERATIONS_TIMED = 5;
const REPEATS = 5;
/** A first iteration of more milliseconds than this is timed alone, and once. */
const SLOW = 250;

/** CPU time per iteration against `interior-point`, set-up included, when both stop after the same few iterations. */
export async function timePerIteration(method: string, all: Listed[], session: Session): Promise<Target[]> {
  const rows = [];
  for (const { entry } of all.filter(({ entry }) => Number(entry.n) >= LARGE)) {
    const problem = await readProblem(entry.path);
    let iterations = 1;
    const time = (name: string) => {
      const before = cpuSeconds();
      const result = solve(problem, { method: name, tolerance: TOLERANCE, maxIterations: iterations } as Options);
      const seconds = cpuSeconds() - before;
      iterations = Math.max(1, Math.min(iterations, result.iterations));
      return (1000 * seconds) / iterations;
    };
    const slow = time(method) > SLOW;
    if (!slow) {
      iterations = ITERATIONS_TIMED;
      [method, "interior-point"].forEach(time);
    }
    let [ours, theirs] = [Infinity, Infinity];
    for (let repeat = 0; repeat < (slow ? 1 : REPEATS); repeat++) {
      theirs = Math.min(theirs, time("interior-point"));
      ours = Math.min(ours, time(method));
    }
    rows.push({ problem: entry.name, "ms per iteration": ours, "interior-point": theirs, ratio: ours / theirs });
  }
  session.print("Time per iteration", rows);
  const ratios = rows.map(({ ratio }) => ratio).filter(Number.isFinite);
  const label = "time per iteration / interior-point's at n ≥ 10,000";
  return [
    ratioTarget(`${label}, median`, median(ratios), 1.5),
    ratioTarget(`${label}, worst`, ratios.length > 0 ? Math.max(...ratios) : NaN, 1.5),
  ];
}
