// Import and one small solve in a new process: Rosenbrock's function on a disc, with gradients on both sides.
import { execFileSync } from "node:child_process";
import { median } from "../support/statistics.js";
import type { Figure } from "./figure.js";

const ROUNDS = 21;
const FUNCTIONS = `
  const objective = ([a, b]) => (1 - a) ** 2 + 100 * (b - a * a) ** 2;
  const gradient = ([a, b]) => [-2 * (1 - a) - 400 * a * (b - a * a), 200 * (b - a * a)];
  const disc = { value: ([a, b]) => a * a + b * b, gradient: ([a, b]) => [2 * a, 2 * b], upper: 1 };
  const start = [-1.2, 1];`;
const SOLVES = {
  karush: `
    const { x } = library.minimize({ objective, gradient, start, constraints: [disc] });`,
  "nlopt-js": `
    const nlopt = library.default ?? library;
    await nlopt.ready;
    const withGradient = (f, g, shift) => (x, out) => (out && g(x).forEach((slope, j) => (out[j] = slope)), f(x) - shift);
    const optimizer = new nlopt.Optimize(nlopt.Algorithm.LD_SLSQP, 2);
    optimizer.setMinObjective(withGradient(objective, gradient, 0), 1e-8);
    optimizer.addInequalityConstraint(withGradient(disc.value, disc.gradient, 1), 1e-8);
    const { x } = optimizer.optimize(start);`,
};

interface Timing {
  wall: number;
  cpu: number;
}

function timeOnce(name: keyof typeof SOLVES, by: "import" | "require"): Timing {
  const script = `${FUNCTIONS}
    (async () => {
      const [began, used] = [performance.now(), process.cpuUsage()];
      const library = await ${by}("${name}");
      ${SOLVES[name]}
      const [wall, { user, system }] = [performance.now() - began, process.cpuUsage(used)];
      console.log(JSON.stringify({ wall, cpu: (user + system) / 1000, answer: x[0] }));
    })();`;
  const type = `--input-type=${by === "import" ? "module" : "commonjs"}`;
  const printed = execFileSync(process.execPath, [type, "-e", script], { encoding: "utf8", stdio: "pipe" });
  const { answer, ...timing } = JSON.parse(printed.trim().split("\n").at(-1)!);
  if (!(Math.abs(answer - 0.786415) < 1e-4)) throw new Error(`${name} found ${answer}`);
  return timing;
}

export function startUp(): Figure[] {
  return (["import", "require"] as const).map((by) => {
    const rounds = Array.from({ length: ROUNDS }, () => [timeOnce("karush", by), timeOnce("nlopt-js", by)]);
    const [ours, theirs] = ["karush", "nlopt-js"].map((name, side) => {
      const [wall, cpu] = (["wall", "cpu"] as const).map((key) => median(rounds.map((round) => round[side][key])));
      console.log(`${by} of ${name} and a first solve: ${wall.toFixed(1)} ms, ${cpu.toFixed(1)} ms of CPU (medians)`);
      return wall;
    });
    return { name: `${by} and a first solve, time over nlopt-js`, value: ours / theirs, atMost: 1 };
  });
}
