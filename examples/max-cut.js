// Goemans and Williamson's relaxation bounds the largest cut of the Petersen graph, and rounding it finds one.
import { packSymmetric, solveConeQP, unpackSymmetric } from "karush";

const order = 10;
const edges = [0, 1, 2, 3, 4].flatMap((i) => [
  [i, (i + 1) % 5],
  [i, i + 5],
  [i + 5, ((i + 2) % 5) + 5],
]);
const matrix = (entry) => Array.from({ length: order }, (_, i) => Array.from({ length: order }, (_, j) => entry(i, j)));
const joined = (i, j) => edges.some(([a, b]) => (a === i && b === j) || (a === j && b === i));

// Xᵢⱼ stands for the product of two sides ±1, so an edge counts (1 − Xᵢⱼ)/2. The cut is maximized as minus itself.
const result = solveConeQP({
  q: packSymmetric(matrix((i, j) => (joined(i, j) ? 0.25 : 0))),
  constant: -edges.length / 2,
  A: Array.from({ length: order }, (_, k) => packSymmetric(matrix((i, j) => Number(i === k && j === k)))),
  b: Array(order).fill(1),
  cones: [{ type: "semidefinite", order }],
});
console.log(`${result.status}: no cut has more than ${(-result.objective).toFixed(4)} of the ${edges.length} edges`);

const X = unpackSymmetric(result.x);
const cuts = Array.from({ length: 20 }, (_, trial) => {
  const side = X.map((row) => row.reduce((sum, entry, j) => sum + entry * Math.sin((trial + 1) * (j + 1) ** 2), 0) > 0);
  return edges.filter(([a, b]) => side[a] !== side[b]).length;
});
console.log(`The best of ${cuts.length} hyperplanes cuts ${Math.max(...cuts)}.`);
