// Two peaks on a falling background: a formula of 8 parameters on many points.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fitCurve } from "../../src/index.js";
import { seededRandom } from "../../test/support/random.js";
import { ratioTarget, type Target } from "../support/report.js";
import { fastest } from "../support/timing.js";
import { runScipy } from "./scipy.js";

const POINTS = 1_000_000;
const FORMULA = "b[0]*exp(-b[1]*x) + b[2]*exp(-((x - b[3])/b[4])**2) + b[5]*exp(-((x - b[6])/b[7])**2)";
const START = [90, 0.009, 90, 62, 20, 80, 172, 21];
const MOST_MEGABYTES = 400;

/** Run it first in a process, as it reads that process's peak memory. */
export function runSpectrum(): Target[] {
  const random = seededRandom(1);
  const table = new Float64Array(2 * POINTS);
  const [y, x] = [table.subarray(0, POINTS), table.subarray(POINTS)];
  for (let i = 0; i < POINTS; i++) {
    const t = (x[i] = (250 * i) / POINTS);
    const peaks = 100 * Math.exp(-(((t - 67) / 23) ** 2)) + 72 * Math.exp(-(((t - 179) / 18) ** 2));
    y[i] = 99 * Math.exp(-0.0105 * t) + peaks + 6 * (random() - random());
  }
  const { result, seconds } = fastest(() => fitCurve({ curve: FORMULA, data: { x, y }, start: START }), 0);
  const megabytes = (process.resourceUsage().maxRSS * 1024) / 1e6;

  const folder = mkdtempSync(join(tmpdir(), "karush-"));
  try {
    const columns = join(folder, "columns");
    writeFileSync(columns, table);
    const [peer] = runScipy([{ formula: FORMULA, columns, start: START, budget: 5 }]);
    const met = result.status === "optimal" && result.objective <= peer.objective * (1 + 1e-12);
    return [
      { measure: "10⁶ points: status, at SciPy's sum or below", ours: result.status, goal: "optimal", met },
      { measure: "10⁶ points: seconds, and SciPy's", ours: `${seconds.toFixed(2)}, ${peer.seconds.toFixed(2)}` },
      ratioTarget("10⁶ points: time against SciPy", seconds / peer.seconds, 0.5),
      {
        measure: "10⁶ points: peak MB of the process",
        ours: Math.round(megabytes),
        goal: `< ${MOST_MEGABYTES}`,
        met: megabytes < MOST_MEGABYTES,
      },
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
