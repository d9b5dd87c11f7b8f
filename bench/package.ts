// The built package against its targets: download size, start-up, speed in Chromium, and throughput over workers.
// usage: npm run bench:package -- [size] [start-up] [browser] [workers]
import { bareBytes, bundledBytes } from "../test/support/download.js";
import { browserSpeed } from "./package/browser.js";
import type { Figure } from "./package/figure.js";
import { startUp } from "./package/start-up.js";
import { throughput } from "./package/throughput.js";
import { printSummary } from "./support/report.js";

async function size(): Promise<Figure[]> {
  const figure = async (name: string, measure: typeof bareBytes, page: string, atMost?: number) => ({
    name: `${name}, kB gzipped`,
    value: (await measure(process.cwd(), page)) / 1000,
    atMost,
  });
  return Promise.all([
    figure("minimize through a bundler", bundledBytes, 'export { minimize } from "karush"', 180),
    figure("minimize.js as bare modules", bareBytes, 'export * from "./dist/minimize.js"', 200),
    figure("Model and solve through a bundler", bundledBytes, 'export { Model, expr, solve } from "karush"'),
    figure("index.js as bare modules", bareBytes, 'export * from "karush"'),
  ]);
}

const parts = { size, "start-up": startUp, browser: browserSpeed, workers: throughput };
const chosen = process.argv.slice(2);
const figures: Figure[] = [];
for (const [name, measure] of Object.entries(parts)) {
  if (chosen.length === 0 || chosen.includes(name)) figures.push(...(await measure()));
}
printSummary(
  figures.map(({ name, value, atMost = Infinity, atLeast = -Infinity }) => ({
    measure: name,
    ours: value.toPrecision(4),
    ...(atMost < Infinity && { goal: `≤ ${atMost}`, met: value <= atMost }),
    ...(atLeast > -Infinity && { goal: `≥ ${atLeast}`, met: value >= atLeast }),
  })),
);
