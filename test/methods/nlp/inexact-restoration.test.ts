import { expect, test } from "vitest";
import { plainProblem } from "../../../bench/support/plain-functions.js";
import { hardSpheres } from "../../../examples/support/hard-spheres.js";
import * as karush from "../../../src/index.js";
import { seededRandom } from "../../support/random.js";
import { traced, watched } from "../../support/small-nlps.js";

const method = "inexact-restoration";
const distance = (a, b) => Math.max(...a.map((value, j) => Math.abs(value - b[j])));

test.each([
  [10, 1.0914262],
  [12, Math.sqrt(2 - 2 / Math.sqrt(5))],
  [13, 0.9564136],
])("%d hard spheres reach the distance %d", (count, best) => {
  const random = seededRandom(count);
  const distances = Array.from({ length: 10 }, () => {
    const { model, restore, distance } = hardSpheres(karush, 3, count, random);
    return distance(karush.solve(model, { method, restore }).x);
  });
  expect(Math.max(...distances)).toBeCloseTo(best, 6);
  expect(distances.reduce((sum, value) => sum + value) / 10).toBeGreaterThan(best - 0.025);
});

test("an iteration restores and differentiates once, and tries points of π within the radius", () => {
  const { model, restore } = hardSpheres(karush, 3, 10, seededRandom(3));
  const problem = plainProblem(model.toProblem());
  const violation = (x) =>
    Math.max(0, ...problem.constraints.flatMap(({ value, lower, upper }) => [lower - value(x), value(x) - upper]));
  const events = [];
  let ended = false;
  karush.minimize(
    { ...watched(problem, (x, kind) => ended || events.push({ kind, x })), hessian: () => expect.unreachable() },
    {
      method,
      radius: 2,
      scaling: false,
      restore: (x) => (events.push({ kind: "restore", x }), restore(x)),
      onIteration(progress) {
        events.push({ kind: "iterate", ...progress });
        return !(ended = progress.iteration === 4);
      },
    },
  );
  const starts = [...events.keys()].filter((k) => events[k].kind === "restore");
  expect(starts).toHaveLength(5);
  let rejections = 0;
  starts.forEach((from, k) => {
    const own = events.slice(from, starts[k + 1]);
    const ofKind = (wanted, list = own) => list.filter(({ kind }) => kind === wanted);
    const [{ x }, [iterate]] = [own[0], ofKind("iterate")];
    const y = iterate.x;
    expect(ofKind("gradient 0").map((event) => event.x)).toEqual([y]);
    expect(violation(y)).toBeLessThanOrEqual(0.99 * violation(x));
    expect(distance(x, y)).toBeLessThanOrEqual(4 * violation(x) + 1e-14);
    if (distance(x, y) < 3.99 * violation(x)) expect(violation(y)).toBeLessThan(1e-14);
    expect(iterate.radius).toBeGreaterThanOrEqual(2);
    if (k === 0) expect(iterate.penalty).toBe(1);

    const trials = ofKind("value 0", own.slice(own.indexOf(iterate)));
    rejections += Math.max(0, trials.length - 1);
    for (const { x: z } of trials) {
      expect(distance(z, y)).toBeLessThanOrEqual(iterate.radius + 1e-12);
      for (const { value, gradient, lower, upper } of problem.constraints) {
        const linearized = gradient(y).reduce((sum, slope, j) => sum + slope * (z[j] - y[j]), value(y));
        expect(linearized).toBeLessThanOrEqual(Math.max(upper, value(y)) + 1e-9);
        expect(linearized).toBeGreaterThanOrEqual(Math.min(lower, value(y)) - 1e-9);
      }
    }
  });
  expect(rejections).toBeGreaterThan(0);
});

test("a feasible start is no reason to stop, and the true objective is minimized on π", () => {
  const problem = {
    objective: ([a, b]) => (a - 0.3) ** 2 + 10 * (b - 0.2) ** 2,
    constraints: [{ value: ([a, b]) => a + b, upper: 5 }],
    start: [0, 0],
  };
  const { result, trace } = traced(problem, { method });
  expect(trace[1].objective).toBeLessThan(0.01 * trace[0].objective);
  expect(distance([...result.x], [0.3, 0.2])).toBeLessThan(1e-7);
});

test("an inequality further off than the margin does not hold the first trial back", () => {
  const furthest = (margin) => {
    const points = [];
    const problem = {
      objective: ([a]) => -a,
      constraints: [{ value: ([a]) => 100 * a, gradient: () => [100], upper: 20 }],
      start: [0],
    };
    const result = karush.minimize(
      watched(problem, ([a], kind) => kind === "value 0" && points.push(a)),
      { method, margin },
    );
    expect(result.x[0]).toBeCloseTo(0.2, 8);
    return Math.max(...points);
  };
  expect(furthest(10)).toBeCloseTo(0.5, 8);
  expect(furthest(30)).toBeCloseTo(0.2, 8);
});
