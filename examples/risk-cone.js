// The portfolio of greatest expected return whose standard deviation stays within a limit.
import { solveConeQP } from "karush";

const assets = ["bonds", "property", "shares", "ventures"];
const returns = [0.03, 0.06, 0.09, 0.15];
// The covariance is GᵀG, so weights w have the standard deviation ‖G·w‖.
const G = [
  [0.04, 0.02, 0.01, 0],
  [0, 0.11, 0.07, 0.09],
  [0, 0, 0.16, 0.15],
  [0, 0, 0, 0.33],
];
const n = assets.length;
const zeros = Array(n).fill(0);

console.log(`risk  return ${assets.map((name) => name.padStart(9)).join("")}`);
for (const limit of [0.03, 0.05, 0.1, 0.2]) {
  // The variables are w ≥ 0, and then (t, G·w) in a second-order cone.
  const result = solveConeQP({
    q: [...returns.map((value) => -value), 0, ...zeros],
    A: [
      [...zeros.map(() => 1), 0, ...zeros],
      [...zeros, 1, ...zeros],
      ...G.map((row, i) => [...row, 0, ...zeros.map((_, j) => (i === j ? -1 : 0))]),
    ],
    b: [1, limit, ...zeros],
    cones: [
      { type: "nonnegative", size: n },
      { type: "second-order", size: 1 + n },
    ],
  });
  const weights = assets.map((_, j) => result.x[j].toFixed(3).padStart(9)).join("");
  console.log(
    limit.toFixed(2),
    result.status === "optimal" ? ` ${(-result.objective).toFixed(4)} ${weights}` : ` ${result.status}`,
  );
}
