// Models whose solutions lie on kinks, with answers that are known in closed form.
import { abs, dot, expr, max, min, Model, norm, quadraticForm, sum, sumSquares } from "../../src/index.js";
import type { Expression, Term, Variable } from "../../src/index.js";

export interface KinkedCase {
  /** `x` stands for the variables, which may be in other units. */
  readonly build: (model: Model, x: Expression[]) => unknown;
  readonly x: readonly number[];
  readonly objective: number;
  readonly start?: number;
  readonly lower?: number;
  readonly upper?: number;
  readonly multipliers?: readonly number[];
  readonly boundMultipliers?: readonly number[];
  /** The family of methods that `auto` must choose, where that is clear. */
  readonly family?: "qp" | "cone";
}

/** The model, with variables whose unit is 1/`scale`. */
export function kinkedModel(given: KinkedCase, scale = 1): { model: Model; variables: Variable[] } {
  const { x, start = 0, lower = -Infinity, upper = Infinity } = given;
  const model = new Model();
  const variables = model.variables("x", x.length, {
    start: scale * start,
    lower: scale * lower,
    upper: scale * upper,
  });
  given.build(model, scale === 1 ? variables : variables.map((each) => expr`${each} / ${scale}`));
  return { model, variables };
}

export const offsets = (x: Term[], a: readonly Term[]): Expression[] => x.map((each, j) => expr`${each} - ${a[j]}`);
const near = (x: Term[], ...a: number[]) => sumSquares(offsets(x, a));
const far = (x: Term[], ...a: number[]) => norm(offsets(x, a));
const distance = ([a, b]: Term[], c: number, d: number) => expr`sqrt((${a} - ${c})^2 + (${b} - ${d})^2)`;
const { E, LN2, SQRT2, SQRT1_2, sqrt } = Math;

/** The four that were reported. */
export const REPORTED: Record<string, KinkedCase> = {
  lasso: {
    build: (m, x) => m.minimize(sum([3, -0.4, 0.2, -2], (a, j) => expr`(${x[j]} - ${a})^2 + 2 * abs(${x[j]})`)),
    x: [2, 0, 0, -1],
    objective: 8.2,
    family: "qp",
  },
  "a minimax fit": {
    build(m, [a, b, c]) {
      const points = Array.from({ length: 21 }, (_, k) => k / 20);
      m.minimize(max(points.map((t) => expr`abs(${a} + ${b} * ${t} + ${c} * ${t}^2 - exp(${t}))`)));
    },
    x: [1.0087221, 0.8548206, 0.8460171],
    objective: 0.0087221048,
    family: "qp",
  },
  "a facility on a customer": {
    build: (m, x) => m.minimize(expr`${distance(x, 1, 0)} + ${distance(x, -1, 0)} + 3 * ${distance(x, 0, 0.2)}`),
    start: 1,
    x: [0, 0.2],
    objective: 2 * sqrt(1.04),
    family: "cone",
  },
  "a maximum of magnitudes in a row": {
    build(m, [a, b]) {
      m.minimize(near([a, b], 2, 2));
      m.constraint(expr`max(abs(${a}), 2 * abs(${b})) <= 1`);
    },
    x: [1, 0.5],
    objective: 3.25,
    multipliers: [3.5],
    family: "qp",
  },
};

const LINEAR_OR_QUADRATIC: Record<string, KinkedCase> = {
  "a median": {
    build: (m, [a]) => m.minimize(sum([1, 7, 2, 30, 4], (b) => expr`abs(${a} - ${b})`)),
    x: [4],
    objective: 34,
  },
  "a least-absolute line with an outlier": {
    build: (m, [a, b]) => m.minimize(sum([1, 3, 50, 7, 9, 11], (y, t) => expr`abs(${a} + ${b} * ${t} - ${y})`)),
    x: [1, 2],
    objective: 45,
  },
  "a quantile": {
    build: (m, [a]) => m.minimize(sum([1, 2, 3, 4, 5], (y) => expr`max(0.7 * (${y} - ${a}), 0.3 * (${a} - ${y}))`)),
    x: [4],
    objective: 2.5,
  },
  "a hinge loss": {
    build(m, [w, b]) {
      const loss = sum([-3, -1, 3, 4], (t) => expr`max(0, 1 - ${Math.sign(t)} * (${w} * ${t} + ${b}))`);
      m.minimize(expr`${w}^2 + 10 * ${loss}`);
    },
    x: [0.5, -0.5],
    objective: 0.25,
  },
  "a squared hinge": {
    build: (m, [a]) => m.minimize(expr`${a}^2 + max(0, 2 - ${a})^2 + max(0, ${a} - 5)^2`),
    x: [1],
    objective: 2,
  },
  "total variation": {
    build: (m, x) => m.minimize(sum(near(x, 0, 0.2, 3, 2.8), norm(offsets(x.slice(1), x), 1))),
    x: [0.35, 0.35, 2.65, 2.65],
    objective: 2.59,
  },
  "a chain of maxima": {
    build: (m, [a]) => m.minimize([-2, -1, 1, 2].map((k) => expr`${k} * ${a} - ${k * k}`).reduce((p, q) => max(p, q))),
    start: 9,
    x: [0],
    objective: -1,
  },
  "a dead zone, which nests kinks": {
    build: (m, x) =>
      m.minimize(
        sum(
          near(x, 2, 0.5, -4),
          sum(x, (a) => expr`3 * max(0, abs(${a}) - 1)`),
        ),
      ),
    x: [1, 0.5, -2.5],
    objective: 7.75,
  },
  "a minimum that is subtracted": {
    build: (m, [a]) => m.minimize(expr`${a}^2 / 10 - min(${a}, 2 - ${a})`),
    x: [1],
    objective: -0.9,
  },
  "a shared magnitude": {
    build(m, [a, b]) {
      const size = abs(a);
      m.minimize(expr`${size} + ${size}^2 + (${a} - 0.4)^2 + (${b} - 2)^2`);
      m.constraint(expr`${size} + ${b} <= 1`);
    },
    x: [0, 1],
    objective: 1.16,
    multipliers: [2],
  },
  "the greatest minimum": {
    build(m, [a, b]) {
      m.maximize(min(a, expr`2 * ${b}`, 10));
      m.constraint(expr`${a} + ${b} <= 3`);
    },
    x: [2, 1],
    objective: 2,
    multipliers: [-2 / 3],
  },
  "maximizing less a cost of trading": {
    build: (m, [a, b]) => m.maximize(expr`3 * ${a} + ${b} - ${a}^2 - ${b}^2 - 0.5 * abs(${a} - 1) - abs(${b} - 0.2)`),
    x: [1.25, 0.2],
    objective: 2.2225,
  },
  "a minimum with a lower bound": {
    build(m, [a, b]) {
      m.minimize(near([a, b], 0, 0));
      m.constraint(expr`min(${a}, 2 * ${b}) >= 2`);
    },
    x: [2, 1],
    objective: 5,
    multipliers: [-5],
  },
  "kinks on both sides of a comparison": {
    build(m, [a, b]) {
      m.minimize(near([a, b], 0.1, -1));
      m.constraint(expr`min(${b}, 3) >= abs(${a}) + 1`);
    },
    x: [0, 1],
    objective: 4.01,
    multipliers: [-4],
  },
  "a 1-norm between 0 and 1": {
    build(m, x) {
      m.minimize(near(x, 2, 0.5, -0.1));
      m.constraint(norm(x, 1), { lower: 0, upper: 1 });
    },
    x: [1, 0, 0],
    objective: 1.26,
    multipliers: [2],
  },
  "a kink in a row that is not active": {
    build(m, x) {
      m.minimize(near(x, 0, 1));
      m.constraint(expr`${norm(x, 1)} + ${norm(x, Infinity)} <= 10`);
    },
    start: 2,
    x: [0, 1],
    objective: 0,
    multipliers: [0],
  },
  "magnitudes that the bounds settle": {
    build(m, x) {
      m.minimize(near(x, 2, -1));
      m.constraint(expr`${norm(x, 1)} == 1`);
    },
    lower: 0,
    x: [1, 0],
    objective: 2,
    multipliers: [2],
    boundMultipliers: [0, 4],
  },
  "a maximum on the bounds": {
    build: (m, [a, b]) => m.minimize(expr`max(${a}, ${b} - 5) + ${b}`),
    lower: 1,
    upper: 4,
    x: [1, 1],
    objective: 2,
    boundMultipliers: [1, 1],
  },
  "a squared norm": {
    build: (m, x) => m.minimize(expr`${far(x, 3, 0.2)}^2 + ${norm(x, 1)}`),
    x: [2.5, 0],
    objective: 2.79,
  },
  "the root of one square": {
    build: (m, [a]) => m.minimize(expr`sqrt(4 * ${a}^2) + (${a} - 0.5)^2`),
    x: [0],
    objective: 0.25,
  },
  "a maximum that is negated in a dot product": {
    build: (m, [a, b]) => m.minimize(dot([2, -3, 1], [abs(a), min(b, 1), near([a, b], 0.5, 0)])),
    x: [0, 1],
    objective: -1.75,
  },
};

const CONIC: Record<string, KinkedCase> = {
  "a facility between its customers": {
    build: (m, x) => m.minimize(sum(distance(x, 1, 0), distance(x, -1, 0), distance(x, 0, 5))),
    x: [0, 1 / sqrt(3)],
    objective: 5 + sqrt(3),
  },
  "a facility that starts on the wrong customer": {
    build: (m, x) => m.minimize(sum(far(x, 0, 0), far(x, 4, 0), expr`5 * ${far(x, 3, 4)}`)),
    x: [3, 4],
    objective: 5 + sqrt(17),
  },
  "a group that vanishes beside one that shrinks": {
    build: (m, x) => m.minimize(expr`${near(x, 3, 4, 0.3, 0.4)} + 2 * (${norm(x.slice(0, 2))} + ${norm(x.slice(2))})`),
    x: [2.4, 3.2, 0, 0],
    objective: 9.25,
  },
  "norms written in other ways": {
    build(m, [a, b]) {
      const terms = [
        expr`((${a} - 1) * (${a} - 1) + (${b} - 2) * (${b} - 2))^0.5`,
        expr`sqrt(4 * (${a} - 1) * (${a} - 1) + (${b} - 2)^2 / 0.25)`,
        expr`sqrt(${quadraticForm(offsets([a, b], [1, 2]), [
          [4, 0],
          [0, 4],
        ])})`,
        expr`sqrt(4 * (abs(${a} - 1)^2 + abs(${b} - 2)^2))`,
      ];
      m.minimize(sum(terms, expr`6.9 * ${a}`));
    },
    x: [1, 2],
    objective: 6.9,
  },
  "the least enclosing circle": {
    build: (m, x) => m.minimize(max(far(x, 0, 0), far(x, 6, 0), far(x, 3, 9), far(x, 3, 3))),
    x: [3, 4],
    objective: 5,
  },
  "a norm in a row, maximizing within bounds": {
    build(m, [a, b]) {
      m.maximize(expr`${a} + ${b} * 4`);
      m.constraint(expr`${norm([a, b])} <= 5`);
      m.constraint(expr`-7 <= ${a} - ${b} <= 7`);
    },
    lower: -1,
    upper: 4,
    x: [3, 4],
    objective: 19,
    multipliers: [-5 / 3, 0],
    boundMultipliers: [0, 8 / 3],
  },
  "the tip of a cone in a row": {
    build(m, [a, b, c]) {
      m.minimize(expr`${c} + 0.3 * ${a} - 0.4 * ${b}`);
      m.constraint(expr`${c} >= ${norm([a, b])}`);
    },
    start: 1,
    x: [0, 0, 0],
    objective: 0,
    multipliers: [-1],
  },
  "the distance to a box": {
    build: (m, x) => m.minimize(expr`9 * ${norm(x.map((a) => expr`max(0, abs(${a}) - 1)`))} + ${near(x, 3, -2)}`),
    x: [1, -1],
    objective: 5,
  },
  "a norm that cannot vanish beside a kink": {
    build: (m, [a, b]) => m.minimize(expr`sqrt(16 + (${a} - 3)^2 + ${b}^2) + abs(${a}) + abs(${b})`),
    x: [0, 0],
    objective: 5,
  },
};

const NONLINEAR: Record<string, KinkedCase> = {
  "a kink under exp": {
    build: (m, [a]) => m.minimize(expr`exp(abs(${a} - 1)) + ${a} / 2`),
    x: [1],
    objective: 1.5,
  },
  "kinks under log and sqrt": {
    build: (m, [a, b]) => m.minimize(expr`log(1 + abs(${a})) + sqrt(1 + abs(${b} - 1)) + ${near([a, b], 0.3, 1.2)}`),
    start: 2,
    x: [0, 1],
    objective: 1.13,
  },
  "the square of a sum of magnitudes": {
    build: (m, x) => m.minimize(expr`${norm(x, 1)}^2 + ${near(x, 4, 1)}`),
    x: [2, 0],
    objective: 9,
  },
  "powers of magnitudes": {
    build: (m, [a, b, c]) => m.minimize(expr`abs(${a} - 1)^1.5 + abs(${b})^3 - 3 * ${b} + (1 + abs(${c}))^3 + ${c}`),
    start: 3,
    x: [1, 1, 0],
    objective: -1,
  },
  "the top of a peak": {
    build: (m, [a, b]) => m.maximize(expr`exp(-abs(${a} - 2)) + 1 / (1 + abs(${b} + 1))`),
    x: [2, -1],
    objective: 2,
  },
  "the logarithm of a minimum": {
    build(m, [a, b]) {
      m.maximize(expr`log(min(${a}, ${b}))`);
      m.constraint(expr`${a} + 2 * ${b} <= 6`);
    },
    start: 1,
    x: [2, 2],
    objective: LN2,
    multipliers: [-1 / 6],
  },
  "one over a minimum": {
    build: (m, [a, b]) => m.minimize(expr`8 / min(${a}, ${b}) + ${a} + ${b}`),
    lower: 0.1,
    x: [2, 2],
    objective: 8,
  },
  "a maximum of curves": {
    build: (m, [a, b]) => m.minimize(expr`max(${a}^4 + ${b}^2, (2 - ${a})^2 + (2 - ${b})^2, 2 * exp(${b} - ${a}))`),
    start: 2,
    x: [1, 1],
    objective: 2,
  },
  "Rosenbrock's valley with a sharp floor": {
    build: (m, [a, b]) => m.minimize(expr`(1 - ${a})^2 + 10 * abs(${b} - ${a}^2)`),
    start: -1.2,
    x: [1, 1],
    objective: 0,
  },
  "a kink on a circle": {
    build(m, [a, b]) {
      m.minimize(expr`abs(${a} - ${b}) - ${a} / 2`);
      m.constraint(expr`${a}^2 + ${b}^2 == 1`);
    },
    start: 1,
    x: [SQRT1_2, SQRT1_2],
    objective: -SQRT1_2 / 2,
    multipliers: [SQRT2 / 8],
  },
  "a magnitude times a variable": {
    build: (m, [a, b]) => m.minimize(expr`${a} * abs(${b} - 1) + (${a} - 2)^2 + (${b} - 1.5)^2`),
    lower: 0,
    start: 1.5,
    x: [2, 1],
    objective: 0.25,
  },
  "a ring, of which only the outside can be rewritten": {
    build(m, x) {
      m.minimize(near(x, 3, 4));
      m.constraint(norm(x, Infinity), { lower: 1, upper: 2 });
    },
    start: 1.5,
    x: [2, 2],
    objective: 5,
    multipliers: [6],
  },
  "the inside of that ring": {
    build(m, x) {
      m.minimize(near(x, 0.5, 0.1));
      m.constraint(expr`1 <= ${norm(x, Infinity)} <= 2`);
    },
    start: 1.5,
    x: [1, 0.1],
    objective: 0.25,
    multipliers: [-1],
  },
  "one magnitude that is pushed both ways": {
    build(m, [a, b]) {
      const size = abs(a);
      m.minimize(expr`${size} + (${a} - 0.2)^2 + (${b} - 0.5)^2`);
      m.constraint(expr`${size} + ${b} >= -1`);
    },
    start: 1,
    x: [0, 0.5],
    objective: 0.04,
  },
  "a norm at its tip among waves": {
    build: (m, [a, b]) => m.minimize(expr`2 * ${far([a, b], 1, 2)} + sin(${a}) + cos(${b})`),
    x: [1, 2],
    objective: Math.sin(1) + Math.cos(2),
  },
  "a norm that must leave its tip": {
    build: (m, [a, b]) => m.minimize(expr`exp(${norm([a, b])}) - ${E} * (0.6 * ${a} + 0.8 * ${b})`),
    x: [0.6, 0.8],
    objective: 0,
  },
  "a norm of curves that vanishes": {
    build: (m, [a, b]) => m.minimize(expr`sqrt((${a}^2 - ${b})^2 + (${a} * ${b} - 8)^2) + ${a} / 10`),
    start: 1,
    x: [2, 4],
    objective: 0.2,
  },
  "more norms at their tips than variables": {
    build(m, [a, b]) {
      const norms = [far([a, b], 1, 1), expr`0.1 * ${norm([expr`${a} - ${b}`, expr`${a} + ${b} - 2`])}`];
      m.minimize(sum(norms, expr`1.1 * exp(${a} - 1)`));
    },
    x: [1, 1],
    objective: 1.1,
  },
  "a ball in a curved problem": {
    build(m, [a, b]) {
      m.maximize(expr`log(${a}) + log(${b})`);
      m.constraint(expr`${norm([a, b])} <= 2`);
      m.constraint(expr`${far([a, b], SQRT2, SQRT2)} <= 3`);
    },
    start: 0.5,
    x: [SQRT2, SQRT2],
    objective: LN2,
    multipliers: [-1, 0],
  },
  "a norm with a concave objective": {
    build: (m, x) => m.minimize(expr`3 * ${far(x, 0.2, 0.1)} - ${sumSquares(x)}`),
    lower: -1,
    upper: 1,
    x: [0.2, 0.1],
    objective: -0.05,
  },
};

const inFamily = (cases: Record<string, KinkedCase>, family: KinkedCase["family"]) =>
  Object.fromEntries(Object.entries(cases).map(([name, each]) => [name, { ...each, family }]));

export const KINKED: Record<string, KinkedCase> = {
  ...REPORTED,
  ...inFamily(LINEAR_OR_QUADRATIC, "qp"),
  ...inFamily(CONIC, "cone"),
  ...NONLINEAR,
};
