// A chain of rigid links hangs between two posts, and rests on the floor where it would sag below it.
import { Model, expr, solve, sum } from "karush";

const links = 40;
const length = 3 / links;
const model = new Model();
const x = model.variables("x", links + 1, { start: (i) => (2 * i) / links });
const y = model.variables("y", links + 1, { lower: 0.2, start: (i) => 0.25 + 0.75 * ((2 * i) / links - 1) ** 4 });

model.constraint(expr`${x[0]} == 0`);
model.constraint(expr`${y[0]} == 1`);
model.constraint(expr`${x[links]} == 2`);
const post = model.constraint("post", expr`${y[links]} == 1.2`);
model.constraints("link", links, (i) => expr`(${x[i + 1]} - ${x[i]})^2 + (${y[i + 1]} - ${y[i]})^2 == ${length ** 2}`);
model.minimize(sum(links, (i) => expr`${length} * (${y[i]} + ${y[i + 1]}) / 2`)); // potential energy

console.log("iteration    objective  violation  stationarity");
const result = solve(model, {
  onIteration({ iteration, objective, violation, stationarity }) {
    const cells = [iteration, objective.toFixed(8), violation.toExponential(1), stationarity.toExponential(1)];
    console.log(cells.map((cell, k) => String(cell).padStart([9, 12, 10, 13][k])).join(" "));
  },
});
console.log(`\n${result.status}: ${result.message}`);
console.log(`The right post carries ${(-result.multiplier(post)).toFixed(3)} of the chain's weight of 3.\n`);

const picture = Array.from({ length: 13 }, () => Array(61).fill(" "));
const heights = result.value(y);
result.value(x).forEach((across, i) => (picture[Math.round(12 * (1.2 - heights[i]))][Math.round(30 * across)] = "o"));
console.log([...picture.map((row) => row.join("").trimEnd()), "=".repeat(61)].join("\n"));
