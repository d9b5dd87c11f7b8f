import { expect, test } from "vitest";
import { fitCurve, leastSquares } from "../../src/index.js";
import { seededRandom } from "../support/random.js";

const random = seededRandom(3);
const x = Array.from({ length: 40 }, (_, i) => i / 4);
const y = x.map((at) => 2 + 3 * at + random() - random());
const total = (term: (i: number) => number) => x.reduce((sum, _, i) => sum + term(i), 0);

function expectShares(found: number[], wanted: number[], digits = 8): void {
  expect(found.length).toBe(wanted.length);
  wanted.forEach((value, k) => expect(found[k] / value).toBeCloseTo(1, digits));
}

/** (XᵀWX)⁻¹ of a straight line, row after row. */
function lineInverse(weight: (i: number) => number): number[] {
  const [s, sx, sxx] = [0, 1, 2].map((power) => total((i) => weight(i) * x[i] ** power));
  return [sxx, -sx, -sx, s].map((entry) => entry / (s * sxx - sx * sx));
}

const line = { curve: "a + b * x", data: { x, y }, start: { a: 0, b: 0 } };

test("it is scaled by the residuals' variance, unless the sigmas are absolute", () => {
  const sigma = x.map((at) => 1 + at);
  const inverse = lineInverse((i) => sigma[i] ** -2);
  const fit = fitCurve({ ...line, data: { x, y, sigma } });
  expectShares(
    fit.covariance.flat(),
    inverse.map((entry) => (entry * fit.objective) / 38),
  );
  expectShares([fit.standardErrors.a ** 2, fit.standardErrors.b ** 2], [fit.covariance[0][0], fit.covariance[1][1]]);
  expectShares(fitCurve({ ...line, data: { x, y, sigma }, absoluteSigma: true }).covariance.flat(), inverse);
});

test("with a loss, each point counts by that loss's curvature", () => {
  const fit = fitCurve({ ...line, loss: "soft-l1", lossScale: 0.2 });
  const inverse = lineInverse((i) => (1 + ((fit.x[0] + fit.x[1] * x[i] - y[i]) / 0.2) ** 2) ** -1.5);
  expectShares(
    fit.covariance.flat(),
    inverse.map((entry) => (entry * fit.objective) / 38),
  );
});

test("a fixed parameter has no error, and takes no degree of freedom", () => {
  const fit = fitCurve({ ...line, start: { a: 2, b: 0 }, fixed: ["a"] });
  expect(fit.covariance.flat().slice(0, 3)).toEqual([0, 0, 0]);
  expectShares([fit.covariance[1][1]], [fit.objective / 39 / total((i) => x[i] ** 2)]);
});

test("a constraint counts only where it holds the fit", () => {
  const value = ({ a, b }: typeof line.start) => a + b;
  const loose = fitCurve({ ...line, constraints: [{ value, upper: 9 }] });
  expectShares(loose.covariance.flat(), fitCurve(line).covariance.flat(), 6);
  const tight = fitCurve({ ...line, constraints: [{ value, upper: 4 }] });
  const variance = tight.objective / 39 / total((i) => (x[i] - 1) ** 2);
  expectShares(tight.covariance.flat(), [variance, -variance, -variance, variance], 6);
});

test.each([
  ["a formula", "a + b * c * x + 0 * d"],
  ["a function", (at: number, { a, b, c }: Record<string, number>) => a + b * c * at],
])("parameters of %s that the data cannot tell apart are named", (_, curve) => {
  const fit = fitCurve({ curve, data: { x, y }, start: { a: 1, b: 1e3, c: 2e-3, d: 1 } });
  const { a, ...others } = fit.standardErrors;
  expect(fit.status).toBe("optimal");
  expect(fit.message).toMatch(/the data do not determine b, c, d$/);
  expect(others).toEqual({ b: Infinity, c: Infinity, d: Infinity });
  expectShares([a], [fitCurve(line).standardErrors.a], 6);
});

test("columns that are nearly dependent still give finite errors", () => {
  const shifted = fitCurve({ ...line, data: { x: x.map((at) => at + 1e9), y } });
  expect(shifted.status).toBe("optimal");
  expectShares([shifted.standardErrors.b], [fitCurve(line).standardErrors.b], 5);
});

test("with no more points than parameters, the variance is unknown", () => {
  const two = { ...line, data: { x: [0, 1], y: [1, 3] } };
  expect(fitCurve(two).standardErrors).toEqual({ a: Infinity, b: Infinity });
  expectShares(Object.values(fitCurve({ ...two, absoluteSigma: true }).standardErrors), [1, Math.SQRT2]);
});

test("a sparse fit has the errors of the same dense one, and calls nothing for them later", () => {
  // Heights along a line, from their differences. The first is held, and the last two are tied only to each other.
  const n = 90;
  const pairs = Array.from({ length: 2 * (n - 4) }, (_, k) => [k >> 1, (k >> 1) + 1 + (k % 2)]).concat([
    [n - 2, n - 1],
  ]);
  const measured = pairs.map(() => random());
  let calls = 0;
  const problem = {
    residuals: (h: Float64Array) => (calls++, pairs.map(([i, j], k) => Math.sinh(h[j] - h[i]) - measured[k])),
    start: new Float64Array(n),
    fixed: [0],
  };
  const sparsity = { rowIndices: pairs.flatMap((_, k) => [k, k]), columnIndices: pairs.flat() };
  const [sparse, dense] = [leastSquares({ ...problem, sparsity }), leastSquares(problem)];
  calls = 0;
  for (const fit of [sparse, dense]) {
    expect(fit.message).toMatch(/^the optimality conditions hold.*do not determine x\[88\], x\[89\]$/);
    expect([fit.standardErrors[0], ...fit.standardErrors.slice(-2)]).toEqual([0, Infinity, Infinity]);
  }
  expectShares(sparse.standardErrors.slice(1, -2), dense.standardErrors.slice(1, -2), 6);
  expectShares(sparse.covariance[7].slice(1, -2), dense.covariance[7].slice(1, -2), 6);
  expect(calls).toBe(0);
});
