// Fits a sum of two decays to noisy measurements by least squares. Bounds keep the parameters physical, and a
// constraint tells the two decays apart. The measurements are simulated, with rates of 2 and 0.3.
import { Model, expr, solve, sum } from "karush";

const measurements = Array.from({ length: 60 }, (_, k) => {
  const time = k / 5;
  const noise = 0.004 * Math.sin(k * k) - 0.002;
  return { time, level: 3 * Math.exp(-2 * time) + 1.5 * Math.exp(-0.3 * time) + noise };
});

const model = new Model();
const starts = { fastSize: 1, fastRate: 1, slowSize: 1, slowRate: 0.1, baseline: 0.5 };
const parameters = Object.entries(starts).map(([name, start]) => model.variable(name, { lower: 0, upper: 10, start }));
const [fastSize, fastRate, slowSize, slowRate, baseline] = parameters;
const curve = (time) =>
  expr`${fastSize} * exp(-${fastRate} * ${time}) + ${slowSize} * exp(-${slowRate} * ${time}) + ${baseline}`;
const squares = sum(measurements.map(({ time, level }) => expr`(${curve(time)} - ${level})^2`));

model.constraint("order", expr`${fastRate} >= ${slowRate}`);
model.minimize(squares);
const result = solve(model);

console.log(
  `${result.status}, with a root-mean-square error of ${Math.sqrt(result.objective / measurements.length).toFixed(4)}`,
);
Object.keys(starts).forEach((name, j) => {
  const held = Math.abs(result.boundMultipliers[j]) > 1e-4 ? "  held by its bound" : "";
  console.log(`${name}  ${result.value(parameters[j]).toFixed(3)}${held}`);
});
console.log(`Predicted level at time 15: ${result.value(curve(15)).toFixed(4)}`);
