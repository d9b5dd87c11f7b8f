// Correlations that were estimated pair by pair rarely fit together. This finds the nearest matrix of ones that do.
import { packSymmetric, solveConeQP, unpackSymmetric } from "karush";

const estimates = [
  [1, 0.9, 0.7, -0.4],
  [0.9, 1, -0.3, 0.2],
  [0.7, -0.3, 1, 0.8],
  [-0.4, 0.2, 0.8, 1],
];
const order = estimates.length;
const target = packSymmetric(estimates);
const diagonalEntry = (k) => packSymmetric(estimates.map((row, i) => row.map((_, j) => Number(i === k && j === k))));

// Packing keeps the Frobenius norm, so ½‖X − estimates‖² has the identity for P.
const result = solveConeQP({
  P: (v) => v,
  q: target.map((entry) => -entry),
  constant: target.reduce((sum, entry) => sum + entry ** 2 / 2, 0),
  A: estimates.map((_, k) => diagonalEntry(k)),
  b: Array(order).fill(1),
  cones: [{ type: "semidefinite", order }],
});

console.log(`${result.status}, at a distance of ${Math.sqrt(2 * result.objective).toFixed(4)}`);
for (const row of unpackSymmetric(result.x))
  console.log([...row].map((entry) => entry.toFixed(4).padStart(8)).join(""));
