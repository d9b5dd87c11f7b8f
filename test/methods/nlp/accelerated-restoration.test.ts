import { expect, test } from "vitest";
import { hardSpheres } from "../../../examples/support/hard-spheres.js";
import * as karush from "../../../src/index.js";
import { expectNear } from "../../support/plain-matrix.js";
import { seededRandom } from "../../support/random.js";
import { circle, CONFLICT_AT_START, traced, watched } from "../../support/small-nlps.js";
import { vardiRuns } from "../../support/vardi-problems.js";

const method = "accelerated-restoration";

/** Its Hessian is asked for at each point where a QP is posed, with the multiplier of the iterate. */
function example(accelerate: boolean) {
  const posed = [];
  const problem = {
    objective: ([a, b]) => a + b,
    gradient: () => [1, 1],
    constraints: [circle(2)],
    hessian(x, _, [y]) {
      posed.push({ x, y });
      return [[2 * y], [0, 2 * y]];
    },
    start: [-3, -1],
  };
  const tried = [];
  return {
    ...traced(
      watched(problem, (x, kind) => kind === "objective" && tried.push(x)),
      { method, accelerate, scaling: false },
    ),
    posed,
    tried,
  };
}

test("θ is set with the multiplier of the same tangent QP", () => {
  const { result, trace, posed, tried } = example(false);
  expectNear(posed[0].x, [-1.8, -0.6], 1e-7);
  const lengths = tried.slice(2, 5).map(([a, b]) => Math.hypot(a + 1.8, b + 0.6));
  expectNear(
    lengths,
    [100, 10, 1].map((inverse) => inverse * Math.sqrt(0.4)),
    1e-7,
  );
  expectNear(
    [...trace[1].x, posed[1].y, trace[1].penalty, trace[1].regularization],
    [-1.6, -1.2, 1 / 3, 0.75, 1],
    1e-7,
  );
  expectNear([...result.x, ...result.multipliers], [-1, -1, 0.5], 1e-8);
  expect(result.iterations).toBe(5);
});

test("with acceleration the same first iteration is followed by SQP steps alone", () => {
  const { trace } = example(true);
  expectNear(trace[1].x, [-1.6, -1.2], 1e-7);
  expect(trace.slice(1).map(({ phase }) => phase)).toEqual(["restoration", ...Array(5).fill(undefined)]);
});

test("each iteration restores by r, moves along the tangent, and lowers the sharp Lagrangian", () => {
  const { trace, posed } = example(false);
  const h = circle(2).value;
  const merit = (x, y, theta) => theta * (x[0] + x[1] + y * h(x)) + (1 - theta) * Math.abs(h(x));
  for (let k = 0; k + 1 < trace.length - 1; k++) {
    const [x, y, next] = [trace[k].x, posed[k].x, trace[k + 1]];
    expect(Math.abs(h(y))).toBeLessThanOrEqual(0.3 * Math.abs(h(x)));
    expect(y[0] * (next.x[0] - y[0]) + y[1] * (next.x[1] - y[1])).toBeCloseTo(0, 12);
    expect(next.penalty).toBeLessThanOrEqual(trace[k].penalty);
    expect(merit(next.x, posed[k + 1].y, next.penalty)).toBeLessThan(merit(x, posed[k].y, next.penalty));
  }
});

test("an inconsistent linearization falls back on the two phases", () => {
  expect(traced(CONFLICT_AT_START, { method }).trace[1].phase).toBe("restoration");
});

test("acceleration solves no fewer problems", () => {
  const solved = (accelerate) =>
    vardiRuns().filter(
      ({ model }) => karush.solve(model, { method, accelerate, maxIterations: 100 }).status === "optimal",
    ).length;
  const plain = solved(false);
  expect(plain).toBeGreaterThanOrEqual(25);
  expect(solved(true)).toBeGreaterThanOrEqual(plain);
});

test("six hard spheres form an octahedron, with the user's restoration", () => {
  const { model, restore, distance } = hardSpheres(karush, 3, 6, seededRandom(1));
  expect(distance(karush.solve(model, { method, restore }).x)).toBeCloseTo(Math.SQRT2, 6);
});
