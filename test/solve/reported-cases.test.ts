// Small problems on which other solvers were reported to go wrong.
import { describe, expect, test } from "vitest";
import { Model, dot, expr, minimize, solve, sum } from "../../src/index.js";
import { NAMED_METHODS, unlessRefused } from "../support/methods.js";

const E = [
  [3.6, -3.4, -3.8, 1.6, 1.6],
  [0, -1.9, -1.7, -4, -4],
  [-9.72, -8.67, 0, 0, 0],
];
const Q = [-0.73727161, -0.75526241, -0.04741426, 0.11260887, 0.11260887];

const CASES = {
  "bounds that contradict an equality": {
    variables: [
      { lower: 2, start: 1 },
      { lower: 0, start: 2 },
    ],
    build: ([a, b]) => [expr`${a}^2 + ${b}^2`, expr`${a} + ${b} == 1`],
    status: "infeasible",
  },
  "two rows in conflict": {
    variables: [{}, {}],
    build: ([a, b]) => [expr`(${a}^2 + ${b}^2) / 2`, expr`${a} >= 1`, expr`${a} <= 0`],
    status: "infeasible",
    names: /row0.*row1/,
  },
  "a narrow conflict": {
    variables: [{}],
    build: ([a]) => [a, expr`${a} <= 0`, expr`${a} >= 1e-4`],
    status: "infeasible",
  },
  "a conflict beside a ray of descent": {
    variables: [{}, {}],
    build: ([a, b]) => [expr`-${a} - ${b}`, expr`${a} >= 0`, expr`${a} <= -1`],
    status: "infeasible",
  },
  "a cone that misses a box by 3e-5": {
    variables: [{ lower: 0, upper: 12 }, { lower: 0, upper: 6 }, {}],
    build: ([a, b, c]) => [0, expr`72.001953125 * ${c} <= ${a}`, expr`sqrt((${b} - ${c})^2 + 4) <= ${b} + ${c}`],
    status: "infeasible",
  },
  "an unbounded concave maximum": {
    variables: [{ lower: 0, upper: 40 }, { lower: 0 }],
    maximize: true,
    build: ([a, b]) => [expr`${b} - ${a}^2 / 2`],
    status: "unbounded",
    names: /v1/,
  },
  "a start on a ridge point": {
    variables: [{}, {}],
    maximize: true,
    build: ([a, b]) => [expr`${a} * ${b}`],
    status: "unbounded",
  },
  "a free linear objective": { variables: [{}], build: ([a]) => [a], status: "unbounded" },
  "a start near the bounds": {
    variables: [0.99, -0.99].map((start) => ({ lower: -1, upper: 1, start })),
    build: ([a, b]) => [
      expr`exp(${a}) * (4 * ${a}^2 + 2 * ${b}^2 + 4 * ${a} * ${b} + 2 * ${b} + 1)`,
      expr`${a}^2 + ${b} == 1`,
      expr`${a} * ${b} >= -10`,
    ],
    x: [-0.7528790912, 0.433173074],
    objective: 1.5093109539,
  },
  "no free variable": { variables: [{ lower: 0, upper: 0 }], build: () => [0], x: [0] },
  "an objective that is constant on the feasible set": {
    variables: Array(5).fill({ lower: 0, start: 0.2 }),
    build: (x) => [expr`${dot(x, x)} / 2`, expr`${dot(x, x)} == 1`],
    objective: 0.5,
    y: [-0.5],
  },
  "an empty row": {
    variables: Array(2).fill({ lower: -10, upper: 10 }),
    build: ([a, b]) => [expr`${a}^2 / 2 + ${a}`, expr`0 * ${a} + 0 * ${b} <= 1`],
    x: [-1],
    objective: -0.5,
  },
  "a parabola": { variables: [{}], build: ([a]) => [expr`${a}^2 + ${a}`], x: [-0.5], objective: -0.25 },
  "a linear program with free variables": {
    variables: [{}, {}],
    build: ([a, b]) => [
      expr`${a} + ${b}`,
      expr`${a} - 3 * ${b} <= 3`,
      expr`${a} <= 5 * ${b}`,
      ...[
        [3, 5, 15],
        [7, 2, 20],
        [9, 1, 20],
        [3, 7, 17],
      ].map(([p, q, r]) => expr`${p} * ${a} + ${q} * ${b} >= ${r}`),
    ],
    x: [70 / 29, 45 / 29],
  },
  "multipliers of both signs": {
    variables: Array(5).fill({}),
    build: (x) => [
      sum(expr`${dot(x, x)} / 2`, dot(Q, x)),
      ...E.map((row, i) => expr`${dot(row, x)} == ${[1.02, 0.03, 0.081][i]}`),
    ],
    objective: 0.0393038881,
    y: [-0.0440875944, 0.0196127121, -0.0846555433],
  },
  "the sign of a minimum's multiplier": { variables: [{}], build: ([a]) => [a, expr`${a} >= 1`], x: [1], y: [-1] },
  "the sign of a maximum's multiplier": {
    variables: [{}],
    maximize: true,
    build: ([a]) => [a, expr`${a} <= 1`],
    x: [1],
    y: [-1],
  },
  "more equalities than variables": {
    variables: [{}, {}],
    build: ([a, b]) => [
      expr`(${a}^2 + ${b}^2) / 2`,
      ...[1, 2, 3].map((k) => expr`${k} * ${a} + ${k} * ${b} == ${2 * k}`),
    ],
    x: [1, 1],
  },
  "a semidefinite Hessian": { variables: [{}, { lower: 0, upper: 1 }], build: ([a]) => [expr`${a}^2 / 2`], x: [0] },
};

function modelOf({ variables, build, maximize }) {
  const model = new Model();
  const [objective, ...rows] = build(variables.map((options, j) => model.variable(`v${j}`, options)));
  rows.forEach((row, i) => model.constraint(`row${i}`, row));
  model[maximize ? "maximize" : "minimize"](objective);
  return model;
}

function expectAnswer(result, { status = "optimal", x = [], y = [], objective, names }) {
  expect(result.status, result.message).toBe(status);
  x.forEach((value, j) => expect(result.x[j]).toBeCloseTo(value, 5));
  y.forEach((value, i) => expect(result.multipliers[i]).toBeCloseTo(value, 5));
  if (objective !== undefined) expect(result.objective).toBeCloseTo(objective, 6);
  if (names) expect(result.message).toMatch(names);
}

describe.each(Object.entries(CASES))("%s", (_, reported) => {
  test.each(["auto", "interior-point"])("%s gives the right answer", (method) => {
    expectAnswer(solve(modelOf(reported), { method }), reported);
  });

  test("no method makes a wrong claim", () => {
    for (const method of NAMED_METHODS) {
      const result = unlessRefused(() => solve(modelOf(reported), { method, maxIterations: 300 }));
      if (!result) continue;
      expect(result.x.every(Number.isFinite), method).toBe(true);
      const claims =
        ["optimal", "infeasible", "unbounded"].includes(result.status) ||
        (reported.status && result.status === "acceptable");
      if (!claims) continue;
      expect(result.status, method).toBe(reported.status ?? "optimal");
      expectAnswer(result, reported);
    }
  });
});

test.each(["auto", "interior-point"])("%s calls plain functions within the bounds only", (method) => {
  const inside = (f) => (x) => {
    expect(Math.max(...x.map(Math.abs))).toBeLessThanOrEqual(1);
    return f(...x);
  };
  const result = minimize(
    {
      objective: inside((a, b) => Math.exp(a) * (4 * a * a + 2 * b * b + 4 * a * b + 2 * b + 1)),
      constraints: [
        { value: inside((a, b) => a * a + b), equals: 1 },
        { value: inside((a, b) => a * b), lower: -10 },
      ],
      start: [0.99, -0.99],
      lower: -1,
      upper: 1,
    },
    { method },
  );
  expectAnswer(result, CASES["a start near the bounds"]);
});

test("plain functions leave a ridge point too", () => {
  expect(minimize({ objective: ([a, b]) => -a * b, start: [0, 0] }).status).toBe("unbounded");
  const well = minimize({ objective: ([a, b]) => a * a + (b * b - 1) ** 2, start: [3, 0] });
  expect(Math.abs(well.x[1])).toBeCloseTo(1, 6);
});
