// Fits a sum of two decays to noisy measurements by least squares. Bounds keep the parameters physical, a constraint
// tells the two decays apart, and a robust loss bears one faulty reading. The measurements are simulated, with rates of
// 2 and 0.3.
import { fitCurve } from "karush";

const x = Array.from({ length: 60 }, (_, k) => k / 5);
const y = x.map((time, k) => 3 * Math.exp(-2 * time) + 1.5 * Math.exp(-0.3 * time) + 0.004 * Math.sin(k * k) - 0.002);
y[17] += 0.5;

const fit = fitCurve({
  curve: "fastSize * exp(-fastRate * x) + slowSize * exp(-slowRate * x) + baseline",
  data: { x, y, sigma: 0.003 },
  start: { fastSize: 1, fastRate: 1, slowSize: 1, slowRate: 0.1, baseline: 0.5 },
  lower: 0,
  constraints: [{ value: ({ fastRate, slowRate }) => fastRate - slowRate, lower: 0, linear: true }],
  loss: "soft-l1",
  lossScale: 3,
});

console.log(`${fit.status} after ${fit.iterations} iterations of ${fit.method}`);
for (const [name, value] of Object.entries(fit.parameters)) {
  const error = fit.standardErrors[name];
  console.log(`${name}  ${value.toFixed(3)}  ${error > 0 ? `± ${error.toFixed(3)}` : "held by its bound"}`);
}
