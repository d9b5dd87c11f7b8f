// Markowitz's efficient frontier: for each expected return, the long-only portfolio of least variance.
// The figures are invented.
import { QpSolver } from "karush";

const assets = [
  { name: "bills", mean: 0.02, market: 0, own: 0.005 },
  { name: "bonds", mean: 0.035, market: 0.01, own: 0.05 },
  { name: "gold", mean: 0.04, market: -0.02, own: 0.15 },
  { name: "property", mean: 0.06, market: 0.1, own: 0.1 },
  { name: "stocks", mean: 0.08, market: 0.16, own: 0.04 },
  { name: "ventures", mean: 0.11, market: 0.22, own: 0.2 },
];
const covariance = assets.map((a) => assets.map((b) => a.market * b.market + (a === b ? a.own ** 2 : 0)));

// The weights sum to 1, reach the target return, and put at most half in any asset.
const solver = new QpSolver({
  P: covariance,
  A: [assets.map(() => 1), assets.map(({ mean }) => mean)],
  u: [1, Infinity],
  lower: 0,
  upper: 0.5,
});

const percent = (share) => `${(100 * share).toFixed(1)}%`.padStart(9);
console.log(["return", "risk", ...assets.map(({ name }) => name)].map((title) => title.padStart(9)).join(""));
for (const target of [0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1]) {
  const { status, objective, x } = solver.update({ l: [1, target] }).solve();
  console.log(
    status === "optimal"
      ? [target, Math.sqrt(2 * objective), ...x].map(percent).join("")
      : `${percent(target)}  ${status}`,
  );
}
solver.dispose();
