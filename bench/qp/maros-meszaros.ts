import { existsSync, readFileSync, writeFileSync } from "node:fs";
import type { QuadraticProblem } from "../../src/model/problem.js";
import { readProblem } from "../../src/node/index.js";
import { solve } from "../../src/solve/solve.js";
import { printTable, ratioTarget, type Cell, type Target } from "../support/report.js";
import { geometricMean } from "../support/statistics.js";
import { PROBLEMS, readTestSet, verdictOn, type Answer, type Entry } from "../support/test-set.js";
import { fastest } from "../support/timing.js";
import { Peer } from "./peers.js";

interface SetOptions {
  only?: string;
  peers: string[];
  /** Seconds that each peer may take. */
  limits: Record<string, number>;
  /** The most variables and rows for peers other than native Clarabel. */
  largest: number;
  /** A file that keeps the peers' results between runs. */
  keep?: string;
}

interface Score {
  verdict: string;
  seconds: number;
}

/** Seconds over which a solve is repeated, by both sides. A slower one gets more, as its first runs still compile. */
const BUDGET = 0.04;
const MOST_BUDGET = 0.5;

async function score(entry: Entry, answer: Pick<Answer, "status" | "x">, seconds: number): Promise<Score> {
  return { verdict: await verdictOn(entry, { objective: NaN, multipliers: [], ...answer }), seconds };
}

const shown = ({ verdict, seconds }: Score): Cell =>
  verdict === "solved" ? +(1000 * seconds).toPrecision(3) : verdict;

/** Without this, the first problems would be timed while the engine still compiles. */
async function warmUp(entries: Entry[]): Promise<void> {
  for (const { path } of entries.filter(({ n, m }) => Number(n) + Number(m) <= 500)) {
    const problem = await readProblem(path);
    fastest(() => solve(problem, { timeLimit: 20 }), 2 * BUDGET);
  }
}

export async function runMarosMeszaros({ only, peers: names, limits, largest, keep }: SetOptions): Promise<Target[]> {
  const entries = readTestSet(`${PROBLEMS}/maros-meszaros`, only);
  const peers = names.map((name) => new Peer(name, limits[name]));
  const scores: Record<string, Score> = keep && existsSync(keep) ? JSON.parse(readFileSync(keep, "utf8")) : {};
  const rows = [];
  await warmUp(entries);
  try {
    for (const entry of entries) {
      const { name } = entry;
      const problem = (await readProblem(entry.path)) as QuadraticProblem;
      const run = () => solve(problem, { timeLimit: 20 });
      const first = fastest(run, 0);
      const budget = Math.min(Math.max(BUDGET, 3 * first.seconds), MOST_BUDGET);
      const { result, seconds } = first.seconds > MOST_BUDGET ? first : fastest(run, budget);
      const ours = (scores[`karush ${name}`] = await score(entry, result, seconds));
      const { status, method, iterations } = result;
      const row: Record<string, Cell> = {
        name,
        n: entry.n,
        m: entry.m,
        status,
        method,
        iterations,
        karush: shown(ours),
      };
      for (const peer of peers) {
        const key = `${peer.name} ${name}`;
        if (peer.name !== "clarabel" && Number(entry.n) + Number(entry.m) > largest)
          scores[key] ??= { verdict: "", seconds: NaN };
        const answer =
          key in scores ? undefined : await peer.solve({ ...problem, variableNames: [], constraintNames: [] }, budget);
        if (answer) scores[key] = await score(entry, answer, answer.seconds);
        row[peer.name] = shown(scores[key]);
      }
      rows.push(row);
    }
  } finally {
    for (const peer of peers) peer.close();
  }
  if (keep) writeFileSync(keep, JSON.stringify(scores));
  printTable("Maros–Meszaros, in milliseconds", rows);

  const withVerdict = (solver: string, verdict: string) =>
    entries.filter(({ name }) => scores[`${solver} ${name}`].verdict === verdict);
  const solved = withVerdict("karush", "solved");
  const targets: Target[] = [
    {
      measure: "solved",
      ours: `${solved.length}/${entries.length}`,
      goal: "108/108",
      met: only ? undefined : solved.length === entries.length,
    },
    {
      measure: "optimal, but off the published value",
      ours:
        withVerdict("karush", "false")
          .map(({ name }) => name)
          .join(" ") || "none",
    },
  ];
  for (const peer of names) {
    const theirs = withVerdict(peer, "solved");
    const both = solved.filter((entry) => theirs.includes(entry));
    const ratios = both.map(({ name }) => scores[`karush ${name}`].seconds / scores[`${peer} ${name}`].seconds);
    const [ratio, worst] = [geometricMean(ratios), Math.max(...ratios)];
    const measure = `time against ${peer}, on the ${both.length} that both solve`;
    targets.push({
      measure: `solved by ${peer} within ${limits[peer]} s`,
      ours: `${theirs.length}/${entries.length - withVerdict(peer, "").length}`,
    });
    if (peer !== "clarabel") targets.push({ measure, ours: ratio.toFixed(2) });
    else
      targets.push(
        ratioTarget(measure, ratio, 0.4),
        ratioTarget(`the worst of those, ${both[ratios.indexOf(worst)]?.name}`, worst, 3),
      );
  }
  return targets;
}
