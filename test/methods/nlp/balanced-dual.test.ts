import { describe, expect, test } from "vitest";
import { minimize, solve } from "../../../src/index.js";
import { ActiveBounds } from "../../../src/linalg/bounds/active-bounds.js";
import { Csc } from "../../../src/linalg/sparse/csc.js";
import { Pattern } from "../../../src/linalg/sparse/pattern.js";
import { Cholesky } from "../../../src/linalg/dense/cholesky.js";
import { Qr } from "../../../src/linalg/dense/qr.js";
import { DenseMatrix } from "../../../src/linalg/dense/matrix.js";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { FaceProjection } from "../../../src/methods/nlp/balanced-dual/face-projection.js";
import { readProblem } from "../../../src/node/index.js";
import {
  denseOf,
  expectNear,
  identityRows,
  inArena,
  randomEntries,
  randomRows,
  transposed,
} from "../../support/plain-matrix.js";
import { seededRandom } from "../../support/random.js";
import { hasShared, sharedPath } from "../../support/shared.js";
import { circle, traced, watched } from "../../support/small-nlps.js";
import { expectKktPoint } from "../../support/verify.js";

const method = "balanced-dual";

const onCircle = (start) => ({
  objective: ([a, b]) => Math.exp(a) + (b - 2) ** 2,
  gradient: ([a, b]) => [Math.exp(a), 2 * (b - 2)],
  constraints: [circle(1)],
  start,
});

/** C and K(m(x), x) of `onCircle`. */
function errors({ x }) {
  const [p, q] = onCircle(x).gradient(x);
  return { C: Math.abs(circle(1).value(x)), K: Math.abs(p * x[1] - q * x[0]) / Math.hypot(...x) };
}

test("no function is called outside the bounds and the linear constraints, from any start", () => {
  const problem = {
    objective: ([a, b, c, d]) => (a - 1) ** 2 + Math.exp(b) - Math.log(0.1 + c) + (d + 1) ** 4,
    gradient: ([a, b, c, d]) => [2 * (a - 1), Math.exp(b), -1 / (0.1 + c), 4 * (d + 1) ** 3],
    constraints: [
      { value: ([a, b, c, d]) => a + b + c + d, gradient: () => [1, 1, 1, 1], equals: 2, linear: true },
      { value: ([a, , c]) => c - a, gradient: () => [-1, 0, 1, 0], upper: 0.2, linear: true },
      { value: ([a, b, c]) => a * b + b * c, gradient: ([a, b, c]) => [b, a + c, b, 0], equals: 0.5 },
    ],
    lower: 0,
    start: [5, -3, 9, 4],
  };
  const points = [];
  expectKktPoint(
    problem,
    minimize(
      watched(problem, (x) => points.push(x)),
      { method },
    ),
    1e-6,
  );
  for (const [a, b, c, d] of points) {
    expect(Math.min(a, b, c, d)).toBeGreaterThanOrEqual(0);
    expect(Math.max(Math.abs(a + b + c + d - 2), c - a - 0.2)).toBeLessThan(1e-13);
  }
});

test("linear constraints that conflict are named", () => {
  const constraints = [circle(1), { value: ([a, b]) => a + b, lower: 3, linear: true, name: "sum" }];
  const result = minimize({ ...onCircle([0, 0]), constraints, upper: 1 }, { method });
  expect(result).toMatchObject({ status: "infeasible", message: expect.stringContaining("sum") });
});

test("each step hands over when the errors balance, and p grows by 5 in Global Steps alone", () => {
  const seen = new Set();
  for (const start of [
    [30, -20],
    [0.1, -0.2],
    [-3, -4],
    [0, 0.001],
  ]) {
    const { result, trace } = traced(onCircle(start), { method, penalty: 0.01, scaling: false });
    expectKktPoint(onCircle(start), result);
    trace.slice(1).forEach((next, k) => {
      const { C, K } = errors(trace[k]);
      const change = `${trace[k].phase} → ${next.phase}`;
      seen.add(change);
      if (change === "constraint → kuhn-tucker") expect(C).toBeLessThanOrEqual(K + 1e-14);
      if (change === "kuhn-tucker → constraint") expect(K).toBeLessThanOrEqual(4 * C);
      const growth = next.penalty / trace[k].penalty;
      if (next.phase !== "global") expect(growth).toBe(1);
      else if (trace[k].phase !== "global") expect(growth).toBeCloseTo(5, 12);
    });
  }
  expect([...seen]).toEqual(
    expect.arrayContaining(["constraint → kuhn-tucker", "kuhn-tucker → constraint", "kuhn-tucker → global"]),
  );
});

test.each([{}, { scheme: "local" }, { safeguard: false }, { conjugation: "polak-ribiere" }])(
  "near a solution %o squares the error at a fixed p",
  (options) => {
    const { result, trace } = traced(onCircle([-0.2, 1.1]), { method, tolerance: 1e-12, flatness: 1e-6, ...options });
    expect(result.status).toBe("optimal");
    expect(trace.every(({ penalty }) => penalty === 10)).toBe(true);
    const totals = trace
      .filter(({ phase }) => phase === "kuhn-tucker")
      .map(errors)
      .map(({ C, K }) => C + K);
    expect(totals.length).toBeLessThanOrEqual(4);
    totals.slice(1).forEach((total, k) => expect(total).toBeLessThan(10 * totals[k] ** 2 + 1e-14));
  },
);

test("Kuhn–Tucker Steps alone remove K and leave C", () => {
  const { trace } = traced(onCircle([-0.2, 1.1]), {
    method,
    scheme: "local",
    constraintSteps: 0,
    flatness: 1e-6,
    maxIterations: 5,
  });
  expect(errors(trace[5]).K).toBeLessThan(1e-10);
  expect(errors(trace[5]).C).toBeGreaterThan(0.1);
});

test(
  "the preconditioner is N(I + pNᵀJᵀJN)⁻¹Nᵀ, also after bounds are held and freed",
  inArena(() => {
    const [n, p] = [7, 50];
    const random = seededRandom(2);
    const rows = randomRows(random, 4, n);
    const g = Vector.from(randomEntries(random, n));
    const bounds = new ActiveBounds(new Vector(n), new Vector(n));
    const projector = new FaceProjection(bounds, 4);
    projector.build(new Csc(Pattern.full(4, n), denseOf(rows).values), Vector.from([0, 0, 1, 1]), 1 / p);

    const held = new Set<number>();
    for (const [j, side] of [
      [1, 1],
      [4, -1],
      [5, 1],
      [1, 0],
      [0, 1],
      [4, 0],
    ]) {
      projector.change(j, side);
      held[side ? "add" : "delete"](j);
      const normals = denseOf(transposed([...rows.slice(0, 2), ...[...held].map((k) => identityRows(n)[k])]));
      const qr = new Qr(n, normals.columns);
      qr.factor(normals);
      const N = qr.nullSpace(new DenseMatrix(n, n));
      const JN = new DenseMatrix(2, N.columns).product(denseOf(rows.slice(2)), N);
      const cholesky = new Cholesky(N.columns);
      cholesky.factor(DenseMatrix.identity(N.columns).addProduct(p, JN, JN, "AtB"));
      const expected = N.multiply(cholesky.solveInPlace(N.transposeMultiply(g, new Vector(N.columns))), new Vector(n));
      expectNear(projector.apply(g, new Vector(n), new Vector(n)).toArray(), expected.toArray(), 1e-11);
    }
  }),
);

test("the preconditioner makes a Global Step with a large p ten times cheaper", () => {
  const n = 12;
  const random = seededRandom(4);
  const dot = (a, x) => a.reduce((sum, entry, j) => sum + entry * x[j], 0);
  const rows = randomRows(random, 8, n).map((row, i) => row.map((entry) => entry * 2 ** (i - 4)));
  const problem = {
    objective: (x) => x.reduce((sum, value) => sum + Math.cosh(value - 1), 0),
    gradient: (x) => x.map((value) => Math.sinh(value - 1)),
    constraints: rows.map((row) => ({
      value: (x) => Math.sinh(dot(row, x)),
      gradient: (x) => row.map((entry) => entry * Math.cosh(dot(row, x))),
      equals: 0,
    })),
    start: Array(n).fill(0),
  };
  const [withIt, without] = [true, false].map((preconditioner) =>
    minimize(problem, { method, scheme: "global", penalty: 250, preconditioner, tolerance: 1e-4, maxIterations: 100 }),
  );
  expectKktPoint(problem, withIt, 1e-3);
  expect(10 * withIt.evaluations.objective).toBeLessThan(without.evaluations.objective);
});

describe.skipIf(!hasShared)("Colville's problems", () => {
  test.each([
    ["hs086", -32.348679, 18],
    ["hs117", 32.348679, 311],
    ["hs083", -30665.539, 9],
    ["hs038", 0, 58],
    ["hs119", 244.8997, 13],
  ])("%s reaches %d within three times the paper's %d evaluations", async (name, optimum, evaluations) => {
    const result = solve(await readProblem(sharedPath("problems/cute", `${name}.nl.gz`)), {
      method,
      tolerance: 1e-6,
      scaling: false,
    });
    expect(Math.abs(result.objective - optimum)).toBeLessThan(1e-6 * Math.max(1, Math.abs(optimum)));
    expect(result.evaluations.objective).toBeLessThanOrEqual(3 * evaluations);
  });
});
