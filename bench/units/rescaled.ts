// Solves each problem in other units, and judges the answer on the original file.
import { solve } from "../../src/index.js";
import { parseProblem } from "../../src/io/index.js";
import { seededRandom } from "../../test/support/random.js";
import { inUnits, powersOfTen } from "../../test/support/units.js";
import { printTable, shareTarget, type Cell, type Target } from "../support/report.js";
import { checker, missOf, type Answer, type Entry } from "../support/test-set.js";

/** The largest exponents of ten, and the percentage to be solved. */
const SPREADS = [
  { variables: 2, rows: 3, objective: 4, goal: 99 },
  { variables: 4, rows: 6, objective: 8, goal: 98 },
];
const GROSS = 100;
const OPTIONS = { timeLimit: 20 };

type Spread = (typeof SPREADS)[number];

/** Solves the problem in the units that the seed gives, or as it is written, and maps the answer back. */
async function answerIn({ path }: Entry, spread?: Spread, seed = 0): Promise<Answer> {
  const text: string = (await checker(path, "qps.mjs")).readText(path);
  const read = (content: string) => parseProblem(content, { name: path.replace(/\.gz$/, ""), relaxIntegers: true });
  const written = read(text);
  if (!spread) return solve(written, OPTIONS);
  if (written.kind !== "quadratic") {
    const changed = (await checker(path, "units.mjs")).changeUnits(text, seed, spread);
    const result = solve(read(changed.text), OPTIONS);
    return { ...result, ...changed.back(result) };
  }
  const units = powersOfTen(seededRandom(seed), written.start.length, written.A.rows, spread);
  const result = solve(inUnits(written, units), OPTIONS);
  return { ...result, x: result.x.map((value, j) => value * units.variables[j]) };
}

const isClaim = ({ status }: Answer) => status === "optimal" || status === "acceptable";

/** Each problem gets units of its own from the same seed. */
const seedFor = (name: string, seed: number) =>
  [...name].reduce((hash, letter) => (31 * hash + letter.charCodeAt(0)) >>> 0, 0) + 7919 * seed;

export async function runRescaled(set: string, entries: Entry[], seeds: number[]): Promise<Target[]> {
  const solvable: Entry[] = [];
  for (const entry of entries) {
    const answer = await answerIn(entry);
    if (isClaim(answer) && (await missOf(entry, answer)) <= 1) solvable.push(entry);
  }
  const targets: Target[] = [{ measure: `${set}: solved as written`, ours: `${solvable.length}/${entries.length}` }];
  for (const spread of SPREADS) {
    const title = `${set}, exponents up to {${spread.variables}, ${spread.rows}, ${spread.objective}}`;
    const lost: Record<string, Cell>[] = [];
    let gross = 0;
    for (const entry of solvable) {
      for (const seed of seeds) {
        const answer = await answerIn(entry, spread, seedFor(entry.name, seed));
        const miss = await missOf(entry, answer);
        if (isClaim(answer) && miss <= 1) continue;
        lost.push({ problem: entry.name, seed, status: answer.status, "misses the check by": miss });
        if (answer.status === "optimal" && !(miss < GROSS)) gross++;
      }
    }
    printTable(`${title}: not solved`, lost);
    const runs = solvable.length * seeds.length;
    targets.push(shareTarget(`${title}: solved`, runs - lost.length, runs, spread.goal), {
      measure: `${title}: \`optimal\` and off by ${GROSS} times or more`,
      ours: gross,
      goal: "0",
      met: gross === 0,
    });
  }
  return targets;
}
