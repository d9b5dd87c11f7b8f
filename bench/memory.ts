// What a long-lived process holds: over many small solves, and after a large one. It never calls the collector.
import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { minimize, solve } from "../src/index.js";
import { smallSolves } from "../test/support/small-solves.js";
import { chain } from "../test/support/chain.js";

const SOLVES = 100_000;
const resident = () => Math.round(process.memoryUsage.rss() / 2 ** 20);

/** In one synchronous loop, so that no finalizer or idle collection can help. */
function manySmall(throwing: boolean): string {
  const run = smallSolves();
  const samples: number[] = [];
  for (let k = 1; k <= SOLVES; k++) {
    run(k, throwing && k % 10 === 0);
    if (k % (SOLVES / 10) === 0) samples.push(resident());
  }
  const growth = Math.max(...samples.slice(5)) - Math.max(...samples.slice(0, 5));
  return `MiB after each tenth: ${samples.join(" ")}; the second half peaks ${growth} above the first (target: flat)`;
}

async function oneLarge(): Promise<string> {
  const solveChain = (n: number) => solve(chain(n, 4, "curved", true), { maxIterations: 2 });
  minimize({ objective: ([x]) => x * x, start: [1] });
  solveChain(100);
  const before = resident();
  solveChain(700_000);
  const peak = Math.round(process.resourceUsage().maxRSS / 1024);
  const ended = performance.now();
  while (resident() > before + 0.1 * (peak - before) && performance.now() < ended + 40_000) await sleep(50);
  const seconds = ((performance.now() - ended) / 1000).toFixed(1);
  return `${before} MiB before, ${peak} at the peak, ${resident()} after ${seconds} s (target: 90% given back)`;
}

const CASES: Record<string, () => string | Promise<string>> = {
  small: () => manySmall(false),
  throwing: () => manySmall(true),
  large: oneLarge,
};

const [name] = process.argv.slice(2);
if (name) console.log(`${name}: ${await CASES[name]()}`);
else
  for (const each of Object.keys(CASES)) execFileSync(process.execPath, [process.argv[1], each], { stdio: "inherit" });
