import { describe, expect, test } from "vitest";
import { fitCurve, InputError, leastSquares, minimize, type Progress } from "../../src/index.js";
import { seededRandom } from "../support/random.js";

const range = (count: number) => Array.from({ length: count }, (_, i) => i);
const dot = (a: ArrayLike<number>, b: ArrayLike<number>) => Array.from(a).reduce((sum, v, i) => sum + v * b[i], 0);

function expectNear(found: ArrayLike<number>, wanted: number[], share: number): void {
  expect(found.length).toBe(wanted.length);
  wanted.forEach((value, j) =>
    expect(Math.abs(found[j] - value), `entry ${j}`).toBeLessThanOrEqual(share * Math.abs(value)),
  );
}

function noisy(curve: (x: number) => number, x: number[], size: number, seed = 1) {
  const random = seededRandom(seed);
  return { x, y: x.map((at) => curve(at) + size * (random() - random())) };
}

const decay = (x: number, [a, b]: ArrayLike<number> & Iterable<number>) => a * Math.exp(-b * x);
const data = noisy(
  (x) => decay(x, [3, 0.7]),
  range(131).map((i) => i / 25),
  0.05,
);

/** The cosines between the decay's two columns and its residuals, each weighed by `weight`. */
function cosines([a, b]: Float64Array, points: typeof data, weight: (r: number, i: number) => number = () => 1) {
  const r = points.x.map((x, i) => decay(x, [a, b]) - points.y[i]).map((value, i) => value * weight(value, i));
  const columns = [points.x.map((x) => Math.exp(-b * x)), points.x.map((x) => -a * x * Math.exp(-b * x))];
  return Math.max(...columns.map((column) => Math.abs(dot(column, r)) / Math.hypot(...column) / Math.hypot(...r)));
}

describe.each([
  ["a function", decay],
  ["a formula", "p[0] * exp(-p[1] * x)"],
])("a curve as %s", (_, curve) => {
  test("is fitted, and its calls are few", () => {
    const fit = fitCurve({ curve, data, start: [1, 0.1] });
    expect([fit.status, fit.methodsTried]).toEqual(["optimal", ["levenberg-marquardt"]]);
    expect(cosines(fit.x, data)).toBeLessThan(1e-9);
    expect(fit.objective).toBeCloseTo(Math.hypot(...data.x.map((x, i) => decay(x, fit.x) - data.y[i])) ** 2, 12);
    expect(fit.parameters).toEqual([...fit.x]);
    expect(fit.evaluations.objective).toBeLessThan(100);
  });

  test("is weighed by sigma", () => {
    const sigma = data.x.map((x) => 0.1 + x);
    const fit = fitCurve({ curve, data: { ...data, sigma }, start: [1, 0.1] });
    expect(cosines(fit.x, data, (_, i) => sigma[i] ** -2)).toBeLessThan(1e-9);
  });

  test.each([
    ["huber", (z: number) => (z <= 1 ? z : 2 * Math.sqrt(z) - 1), (z: number) => Math.min(1, z ** -0.5)],
    ["soft-l1", (z: number) => 2 * (Math.sqrt(1 + z) - 1), (z: number) => (1 + z) ** -0.5],
    ["cauchy", Math.log1p, (z: number) => 1 / (1 + z)],
  ] as const)("bears outliers with the %s loss", (loss, rho, rate) => {
    const spoilt = { x: data.x, y: data.y.map((y, i) => (i % 9 === 4 ? y + 50 : y)) };
    const fit = fitCurve({ curve, data: spoilt, start: [2, 0.5], loss, lossScale: 0.03 });
    const losses = spoilt.x.map((x, i) => 0.03 ** 2 * rho(((decay(x, fit.x) - spoilt.y[i]) / 0.03) ** 2));
    expect(fit.status).toBe("optimal");
    expectNear([fit.objective], [losses.reduce((sum, value) => sum + value)], 1e-12);
    expect(cosines(fit.x, spoilt, (r) => rate((r / 0.03) ** 2))).toBeLessThan(1e-8);
    expectNear(fit.x, [3, 0.7], 0.02);
  });

  test.each([1e-20, 1e-7, 1e9, 1e24])("gives the same fit with y in units of %s", (unit) => {
    const usual = fitCurve({ curve, data, start: [1, 0.1] });
    const other = { x: data.x.map((x) => x / unit), y: data.y.map((y) => y * unit) };
    const fit = fitCurve({ curve, data: other, start: [unit, 0.1 * unit] });
    expect(fit.status).toBe("optimal");
    expectNear(fit.x, [...usual.x.map((value) => value * unit)], 1e-9);
    expectNear(
      fit.standardErrors,
      usual.standardErrors.map((value) => value * unit),
      1e-7,
    );
  });

  test("starts from zeros", () => {
    expect(cosines(fitCurve({ curve, data, start: [0, 0] }).x, data)).toBeLessThan(1e-9);
  });

  test("ends on a bound that holds, with its multiplier", () => {
    const fit = fitCurve({ curve, data, start: [1, 0.1], upper: [9, 0.5] });
    const column = data.x.map((x) => Math.exp(-0.5 * x));
    expect([fit.status, fit.x[1], fit.standardErrors[1]]).toEqual(["optimal", 0.5, 0]);
    expectNear([fit.x[0]], [dot(column, data.y) / dot(column, column)], 1e-10);
    const slope = dot(
      data.x.map((x, i) => -2 * fit.x[0] * x * column[i]),
      data.x.map((x, i) => decay(x, fit.x) - data.y[i]),
    );
    expectNear([fit.boundMultipliers[1]], [slope], 1e-7);
  });

  test("keeps a nonlinear constraint, by the interior-point method", () => {
    const constraints = [{ value: ([a, b]: Float64Array) => a / b, upper: 3.5 }];
    const fit = fitCurve({ curve, data, start: [1, 0.5], constraints });
    const along = fitCurve({ curve: "3.5 * b * exp(-b * x)", data, start: { b: 1 } });
    expect([fit.status, fit.methodsTried]).toEqual(["optimal", ["interior-point"]]);
    expectNear(fit.x, [3.5 * along.x[0], along.x[0]], 1e-7);
    expectNear(fit.standardErrors, [3.5 * along.standardErrors.b, along.standardErrors.b], 1e-5);
  });
});

describe("formulas", () => {
  test("take names, fixed parameters, and several predictors", () => {
    const x = range(70).map((i) => [i / 10, Math.cos(i)]);
    const y = x.map(([t, u]) => 2 * Math.exp(-t / 3) + 0.5 * u + 1);
    for (const curve of ["e * exp(-x[0] / τ) + max * x[1] + c", "e * exp(-x1 / τ) + max * max(x2, -2) + c"]) {
      const fit = fitCurve({ curve, data: { x, y }, start: { e: 1, τ: 1, max: 0, c: 1 }, fixed: ["c"] });
      expect(Object.keys(fit.parameters)).toEqual(["e", "τ", "max", "c"]);
      expectNear(fit.x, [2, 3, 0.5, 1], 1e-10);
    }
  });

  test("agree with functions when they are long, branch, and repeat their parts", () => {
    const names = range(7).map((k) => `h${k}`);
    const curve = `(x < 3 ? s * x : s * 3 + sqrt(x - 3) * t) + ${names.map((h, k) => `${h} / (1 + ((x - ${k}.2) / w)^2)`).join(" + ")}`;
    const plain = (x: number, p: Record<string, number>) =>
      names.reduce(
        (sum, h, k) => sum + p[h] / (1 + ((x - k - 0.2) / p.w) ** 2),
        x < 3 ? p.s * x : p.s * 3 + Math.sqrt(x - 3) * p.t,
      );
    const start = { s: 1, t: 1, w: 0.3, ...Object.fromEntries(names.map((h) => [h, 1])) };
    const points = noisy(
      (x) => plain(x, { ...start, s: 0.4, w: 0.2, h3: 2 }),
      range(193).map((i) => i / 27.1),
      0.02,
    );
    const [compiled, called] = [curve, plain].map((each) => fitCurve({ curve: each, data: points, start }));
    expect([compiled.status, called.status]).toEqual(["optimal", "optimal"]);
    expectNear(compiled.x, [...called.x], 1e-8);
    expectNear(Object.values(compiled.standardErrors), Object.values(called.standardErrors), 1e-7);
  });
});

describe("fits in real units", () => {
  const spaced = (count: number, from: number, to: number) =>
    range(count).map((i) => from + ((to - from) * i) / (count - 1));
  const decades = (count: number, from: number, to: number) => spaced(count, from, to).map((power) => 10 ** power);
  const peak = "b[0] * exp(-0.5 * ((x - b[1]) / b[2])**2)";

  test.each([
    { formula: peak, x: spaced(80, 0, 2), start: [2e-8, 1, 0.2], answer: [3e-8, 0.9, 0.15] },
    { formula: peak, x: spaced(80, 1.7e9, 1.7e9 + 200), start: [2, 1.7e9 + 100, 20], answer: [3, 1.7e9 + 90, 15] },
    {
      formula: "b[0] / sqrt(1 + (x * b[0] * b[1])**2)",
      x: decades(30, 4, 8),
      start: [1000, 1e-11],
      answer: [4700, 2.2e-11],
      lower: 0,
    },
    {
      formula: "b[0] + (b[1] - b[0]) / (1 + (b[2] / x)**b[3])",
      x: decades(12, -10, -4),
      start: [0, 100, 1e-7, 1],
      answer: [2, 98, 3e-8, 1.1],
    },
    { formula: "b[0] * log(x - b[1])", x: spaced(20, 1, 9), start: [1, -5], answer: [2, 0.99] },
  ])("$formula from $start", ({ formula, x, start, answer, lower }) => {
    const plain = new Function("x", "b", `const { exp, log, sqrt } = Math; return ${formula}`) as typeof decay;
    for (const curve of [formula, plain]) {
      const fit = fitCurve({ curve, data: { x, y: x.map((at) => plain(at, answer)) }, start, lower });
      expect(fit.status).toBe("optimal");
      expectNear(fit.x, answer, 1e-8);
    }
  });
});

describe("leastSquares", () => {
  const rosenbrock = ([a, b]: Float64Array) => [10 * (b - a * a), 1 - a];

  test("needs few iterations where the residuals stay large", () => {
    const residuals = ([a, b, c, d]: Float64Array) =>
      range(20)
        .map((i) => (i + 1) / 5)
        .map((t) => (a + t * b - Math.exp(t)) ** 2 + (c + d * Math.sin(t) - Math.cos(t)) ** 2);
    const [fit, plain] = [true, false].map((secondOrder) =>
      leastSquares({ residuals, start: [25, 5, -5, -1] }, { method: "levenberg-marquardt", secondOrder }),
    );
    expect(fit.status).toBe("optimal");
    expect(fit.objective).toBeCloseTo(85822.2016, 3);
    expect(fit.iterations).toBeLessThan(Math.min(45, plain.iterations / 3));
  });

  test.each([
    [
      "a singular Jacobian",
      ([a, b, c, d]) => [a + 10 * b, 5 ** 0.5 * (c - d), (b - 2 * c) ** 2, 10 ** 0.5 * (a - d) ** 2],
      [3, -1, 0, 1],
      0,
    ],
    [
      "two equal columns",
      ([a, b]) => range(10).map((i) => 4 + 2 * i - Math.exp((i + 1) * a) - Math.exp((i + 1) * b)),
      [0.3, 0.4],
      124.362182,
    ],
    ["fewer residuals than variables", ([a, b, c]) => [a * a + b * b + c * c - 1], [1, 2, 3], 0],
    ["a start on a maximum", ([a]) => [a, 2 - a * a], [0], 1.75],
    ["a start on the way to a saddle", ([a, b]) => [a, 2 - a * a, b - 1], [0, 5], 1.75],
    ["a start at which all slopes vanish", ([a, b]) => [a * b - 1], [0, 0], 0],
  ] as [string, (x: Float64Array) => number[], number[], number][])(
    "reaches the least sum with %s",
    (_, residuals, start, least) => {
      const fit = leastSquares({ residuals, start });
      expect(fit.status).toBe("optimal");
      expect(Math.hypot(...residuals(fit.x)) ** 2).toBeCloseTo(least, least ? 5 : 18);
    },
  );

  test("tells two equal decays apart", () => {
    const points = noisy((x) => decay(x, [3, 2]) + decay(x, [1, 0.2]), data.x, 0);
    const fit = fitCurve({
      curve: "a * exp(-b * x) + c * exp(-d * x)",
      data: points,
      start: { a: 1, b: 1, c: 1, d: 1 },
    });
    expect(fit.objective).toBeLessThan(1e-20);
  });

  test("fits values that have only single precision", () => {
    const residuals = (p: Float64Array) => data.x.map((x, i) => Math.fround(decay(x, p)) - data.y[i]);
    const fit = leastSquares({ residuals, start: [1, 0.1] });
    expect(["optimal", "acceptable"]).toContain(fit.status);
    expectNear(fit.x, [...fitCurve({ curve: decay, data, start: [1, 0.1] }).x], 1e-5);
  });

  test("calls nothing outside the bounds, and counts every call", () => {
    const seen: Float64Array[] = [];
    const fit = leastSquares({
      residuals: (x) => (seen.push(x), rosenbrock(x)),
      start: [-3, 1],
      lower: [-2, 0],
      upper: [0.5, 9],
    });
    expectNear(fit.x, [0.5, 0.25], 1e-9);
    expect(seen.filter(([a, b]) => a < -2 || a > 0.5 || b < 0)).toEqual([]);
    expect(fit.standardErrors[0]).toBe(0);
    expect(fit.evaluations.objective).toBe(seen.length);
  });

  test("takes a dense Jacobian", () => {
    const jacobian = ([a]: Float64Array) => [
      [-20 * a, 10],
      [-1, 0],
    ];
    const fit = leastSquares({ residuals: rosenbrock, jacobian, start: [-1.2, 1], sigma: [2, 3] });
    expectNear(fit.x, [1, 1], 1e-12);
    expect(fit.evaluations.objective).toBeLessThan(40);
  });

  test.each([true, false])("takes a sparsity, with a Jacobian: %s", (given) => {
    const n = 400;
    const residuals = (x: Float64Array) =>
      range(2 * n - 2).map((i, k) => ((k = i >> 1), i % 2 ? x[k + 1] - 2 : 3 * (x[k + 1] - x[k] ** 2)));
    const sparsity = {
      rowIndices: range(n - 1).flatMap((k) => [2 * k, 2 * k, 2 * k + 1]),
      columnIndices: range(n - 1).flatMap((k) => [k, k + 1, k + 1]),
    };
    const jacobian = (x: Float64Array) => range(n - 1).flatMap((k) => [-6 * x[k], 3, 1]);
    const fit = leastSquares({
      residuals,
      sparsity,
      jacobian: given ? jacobian : undefined,
      start: range(n).map(() => 3),
      lower: 1.05,
    });
    const [r, slope] = [residuals(fit.x), new Float64Array(n)];
    jacobian(fit.x).forEach((entry, k) => (slope[sparsity.columnIndices[k]] += entry * r[sparsity.rowIndices[k]]));
    expect([fit.status, fit.methodsTried]).toEqual(["optimal", ["levenberg-marquardt"]]);
    expect(Math.max(...slope.map((value, j) => (fit.x[j] === 1.05 ? -value : Math.abs(value))))).toBeLessThan(1e-7);
    expect(fit.evaluations.objective).toBeLessThan(300);
  });

  test("takes the common options, and a stored result as its start", () => {
    const problem = { residuals: rosenbrock, start: [-1.2, 1] };
    const seen: Progress[] = [];
    const stopped = leastSquares(problem, { onIteration: (progress) => seen.push(progress) < 3 });
    expect([stopped.status, stopped.iterations, stopped.standardErrors]).toEqual(["cancelled", 2, [NaN, NaN]]);
    for (const { x, objective } of seen) expect(objective).toBeCloseTo(Math.hypot(...rosenbrock(x)) ** 2, 10);
    expect(leastSquares(problem, { maxIterations: 1 }).status).toBe("iteration-limit");
    expect(leastSquares(problem, { timeLimit: 0 }).status).toBe("time-limit");
    expect(leastSquares({ ...problem, lower: 2, upper: 1 }).status).toBe("infeasible");

    const fit = fitCurve({ curve: "a * exp(-b * x)", data, start: { a: 1, b: 0.1 } });
    const stored = JSON.parse(JSON.stringify(fit));
    expect([stored.parameters, structuredClone(fit).parameters]).toEqual([fit.parameters, fit.parameters]);
    const again = fitCurve({ curve: decay, data, start: [1, 0.1] }, { warmStart: stored });
    expect([again.status, again.iterations]).toEqual(["optimal", 0]);
  });

  test.each(["interior-point", "nonmonotone-sqp", "truncated-newton"] as const)("can be solved by %s", (method) => {
    const fit = fitCurve({ curve: decay, data, start: [2, 0.5] }, { method });
    expect([fit.status, fit.method]).toEqual(["optimal", method]);
    expect(cosines(fit.x, data)).toBeLessThan(1e-7);
  });
});

describe("bad input", () => {
  const good = { curve: "a * x", data: { x: [1, 2, 3], y: [2, 4, 6] }, start: { a: 1 } };

  test.each([
    [{ data: { x: [1, NaN, 3], y: [2, 4, 6] } }, "data.x[1]: expected a finite number, got NaN"],
    [{ data: { x: [1, 2, 3], y: [2, 4, null] } }, "data.y[2]: expected a finite number, got null"],
    [{ data: { x: [1, 2, 3], y: [2, 4] } }, "data.y: has 2 entries, but data.x has 3"],
    [{ data: { x: [[1, 2], [3]], y: [2, 4] } }, "data.x[1]: expected 2 entries, got 1"],
    [{ data: { ...good.data, sigma: [1, 0, 1] } }, "data.sigma[1]: expected a positive number"],
    [{ data: { x: [], y: [] } }, "data.x: has no points"],
    [{ curve: "amp * x" }, 'curve: unknown name "amp"'],
    [{ curve: "a * ep(x)" }, 'did you mean "exp"?'],
    [{ curve: "a x" }, "curve: expected an operator"],
    [{ curve: "y = a * x" }, 'curve: unknown name "y"'],
    [{ start: { x: 1 } }, "start.x: x stands for the data"],
    [{ start: {} }, "start: has no parameters"],
    [{ lower: { b: 0 } }, "lower.b: unknown name"],
    [{ fixed: ["b"] }, 'fixed[0]: "b" is no parameter'],
    [{ loss: "soft_l1" }, 'did you mean "soft-l1"?'],
    [{ lossScale: 0 }, "lossScale: expected a positive number"],
  ])("%j is named", (change, message) => {
    const run = () => fitCurve({ ...good, ...change } as typeof good);
    expect(run).toThrow(InputError);
    expect(run).toThrow(message);
  });

  test("a curve that is not finite at the start names the point", () => {
    const fit = fitCurve({ ...good, curve: "a * log(2.5 - x)" });
    expect([fit.status, fit.message]).toEqual(["evaluation-error", "the curve at data.x[2] is NaN here"]);
  });

  test("the method refuses a bare function, and constraints", () => {
    const method = "levenberg-marquardt";
    expect(() => minimize({ objective: ([a]) => a * a, start: [1] }, { method })).toThrow(
      /sum of squares.*leastSquares/,
    );
    const constraints = [{ value: ({ a }: { a: number }) => a * a, upper: 1 }];
    expect(() => fitCurve({ ...good, constraints }, { method })).toThrow("it has constraints");
    expect(fitCurve({ ...good, constraints }).parameters.a).toBeCloseTo(1, 7);
  });
});
