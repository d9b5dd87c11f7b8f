import { hardSpheres } from "../../examples/support/hard-spheres.js";
import * as karush from "../../src/index.js";
import { seededRandom } from "../../test/support/random.js";
import { hockSchittkowskiTargets } from "../support/hock-schittkowski.js";
import { readPaperTable, type Paper } from "../support/paper.js";
import { shareTarget } from "../support/report.js";

const METHOD = "inexact-restoration";
/** The paper takes 50 starts throughout. Its problems in five dimensions take seconds each, and are left out. */
const STARTS: Record<string, number> = { 3: 50, 4: 5 };

export default {
  citation: "Martínez and Pilotta (2000), Table 1",
  async run(session) {
    const rows = readPaperTable("martinez-pilotta-inexact-restoration")
      .filter(({ solver, dim, q }) => solver === "IR" && dim in STARTS && session.includes(`spheres-${dim}-${q}`))
      .map(({ dim, q, dist_max, dist_avg }) => {
        const random = seededRandom(Number(q));
        const runs = Array.from({ length: STARTS[dim] }, () => {
          const { model, restore, distance } = hardSpheres(karush, Number(dim), Number(q), random);
          const { x, iterations } = karush.solve(model, { method: METHOD, restore, ...session.options });
          return { distance: distance(x), iterations };
        });
        const mean = (key: "distance" | "iterations") => runs.reduce((sum, run) => sum + run[key], 0) / runs.length;
        return {
          dimension: dim,
          points: q,
          starts: runs.length,
          best: Math.max(...runs.map(({ distance }) => distance)).toFixed(7),
          "paper's best": dist_max,
          mean: mean("distance").toFixed(4),
          "paper's mean": Number(dist_avg).toFixed(4),
          iterations: mean("iterations").toFixed(1),
        };
      });
    session.print("Hard spheres: the least distance between two points", rows);
    const inSpace = rows.filter(({ dimension }) => dimension === "3");
    const reached = inSpace.filter((row) => Number(row.best) >= Number(row["paper's best"]) - 1e-6).length;
    return [
      ...(await hockSchittkowskiTargets(METHOD, session, 70)),
      shareTarget("paper's best distance in three dimensions", reached, inSpace.length, 100),
    ];
  },
} satisfies Paper;
