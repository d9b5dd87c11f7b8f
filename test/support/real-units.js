// Problems in physical units, and ones whose starts, bounds or values mislead. `x` is the solution, and `size` what its
// entries are judged against where that is not their own value.
import { decades, evenly, fit } from "./formulas.js";

const INF = Infinity;
const NOW = 1.7e9;
const line = fit("a * exp(-0.5 * ((t - b) / c)^2)", evenly(80, 0, 2), [3e-8, 0.9, 0.15]);
const filter = fit("a / sqrt(1 + (t * a * b)^2)", decades(30, 4, 8), [4700, 2.2e-11]);
const lengths = [1.1, 1.3, 1.45, 1.6, 0.9, 1.25].map((d) => d * 1e-6);
const acid = {
  rows: [
    ["a * b - 1.8e-5 * (0.1 - b)", 0],
    ["a * c", 1e-14],
    ["a - b - c", 0],
  ],
  lower: 0,
  x: [1.332671e-3, 1.332671e-3, 7.503728e-12],
};
const rosenbrock = { objective: "(1 - a)^2 + 100 * (b - a^2)^2", x: [1, 1] };
const pulse = fit("a * exp(-0.5 * ((t - b) / c)^2)", evenly(40, NOW, NOW + 60), [5, NOW + 31.5, 4]);

export const REAL_UNITS = {
  "a spectral line": { ...line, start: [2e-8, 1, 0.2] },
  "an RC filter": { ...filter, start: [1000, 1e-11], lower: 0 },
  "a dose and its response": {
    ...fit("a + (b - a) / (1 + (c / t)^d)", decades(12, -10, -4), [2, 98, 3e-8, 1.1]),
    start: [0, 100, 1e-7, 1],
  },
  "the likelihood of micrometres": {
    objective: lengths.map((length) => `log(b) + (${length} - a)^2 / b`).join(" + "),
    start: [1e-6, 1e-13],
    lower: [-INF, 1e-20],
    x: [1.2666667e-6, 5.1388889e-14],
  },
  "a weak acid": { ...acid, start: [1e-3, 1e-3, 1e-11] },
  "a conflict of nanometres": {
    objective: "a",
    rows: [
      ["a", 2e-9, INF],
      ["a", -INF, 1e-9],
    ],
    start: [0],
    status: "infeasible",
  },
  "a tiny row against a bound": {
    rows: [["1e-9 * a", 2e-9, INF]],
    start: [0],
    lower: 0,
    upper: 1,
    status: "infeasible",
  },
  "a small row against a bound": {
    rows: [["1e-8 * a", 2e-8, INF]],
    start: [0],
    lower: 0,
    upper: 1,
    status: "infeasible",
  },
  "a cubic": { objective: "a^3", start: [1], status: "unbounded" },

  "a cubic that is multiplied out": { objective: "a^3 - 3 * a^2 + 3 * a + 1000", start: [2], status: "unbounded" },
  "a cubic in a box": { objective: "a^3", start: [1], lower: -2, upper: 2, x: [-2] },
  "a cubic beside a parabola": { objective: "a^3 + (b - 1)^2", start: [1, 3], status: "unbounded" },
  "a cubic along a row": { objective: "a^3", rows: [["a - b", 1]], start: [1, 0], status: "unbounded" },
  "a cubic along a curve": { objective: "a^3", rows: [["b - a^2", 0]], start: [1, 1], lower: [-2, -INF], x: [-2, 4] },
  "a fifth power": { objective: "(a - 1)^5", start: [2], status: "unbounded" },
  "a quartic": { objective: "a^4", start: [1], x: [0], size: [1e2] },
  "a tiny conflict of sums": {
    objective: "a + b",
    rows: [
      ["a + b", 2e-9, INF],
      ["a + 2 * b", -INF, 1e-9],
    ],
    start: [1, 1],
    lower: 0,
    status: "infeasible",
  },
  "tiny discs apart": {
    rows: [
      ["a^2 + b^2", -INF, 1e-18],
      ["(a - 3e-9)^2 + b^2", -INF, 1e-18],
    ],
    start: [0, 0],
    status: "infeasible",
  },
  "a tiny slope without end": { objective: "1e-15 * a", start: [0], status: "unbounded" },
  "a tiny slope in a wide box": { objective: "-1e-15 * a", start: [0], lower: 0, upper: 1e6, x: [1e6] },
  "a nanometre disc": { objective: "a + b", rows: [["a^2 + b^2", -INF, 2e-18]], start: [0, 0], x: [-1e-9, -1e-9] },
  "a disc of light years": { objective: "a + b", rows: [["a^2 + b^2", -INF, 2e32]], start: [0, 0], x: [-1e16, -1e16] },
  "a start of 1e-9 for an answer of 3": {
    objective: "(a - 3)^2 + (b - a)^4 + b^2 - 6 * b",
    start: [1e-9, 1],
    x: [3, 3],
  },
  "a start of 1e-30": { ...rosenbrock, start: [1e-30, 1e-30] },
  "a start of 1e6": { ...rosenbrock, start: [1e3, 1e6] },
  "a start beside the answer": { ...rosenbrock, start: [1 + 1e-9, 1 - 1e-9] },
  "a start on the answer": { ...rosenbrock, start: [1, 1] },
  "bounds of 1e308": { ...rosenbrock, start: [0, 0], lower: -1e308, upper: 1e308 },
  "bounds of 1e15": { ...rosenbrock, start: [0, 0], lower: -1e15, upper: 1e15 },
  "a coefficient left by round-off": {
    objective: "(a - 1)^2 + (b - 2)^2",
    rows: [["a + 1e-32 * b", 2, INF]],
    start: [0, 0],
    x: [2, 2],
  },
  "a gradient that is huge at the start": { objective: "exp(a) - 2 * a + (b - 1)^2", start: [50, 0], x: [Math.LN2, 1] },
  "terms twelve orders apart": { objective: "1e12 * (a - 1)^2 + cosh(b - 2)", start: [3, 3], x: [1, 2] },
  "a large constant": {
    objective: "1e6 + (1 - a)^2 + 100 * (b - a^2)^2",
    start: [-1.2, 1],
    x: [1, 1],
    size: [100, 100],
  },
  "a start of 1 for an answer of 1e-9": {
    objective: "(a / 1e-9 - 1)^2 + (a / 1e-9 - 1)^4",
    start: [1],
    x: [1e-9],
    status: ["optimal", "acceptable"],
  },
  "a start of 1 for 1e-12 above a bound": { objective: "a / 1e-12 - log(a)", start: [1], lower: 0, x: [1e-12] },
  "a start of 0 for an answer of 1e-9": {
    objective: "cosh(a / 1e-9 - 2) + (b - 5e8)^2 / 1e16",
    start: [0, 0],
    x: [2e-9, 5e8],
  },
  "a start of 1 for an answer of 1e9": { objective: "a / 1e9 - log(a)", start: [1], lower: 0, x: [1e9] },
  "the weak acid from ones": { ...acid, start: [1, 1, 1] },
  "the weak acid from zeros": { ...acid, start: [0, 0, 0] },
  "the RC filter from a microfarad": { ...filter, start: [1000, 1e-6], lower: 0 },
  "a decay in nanoseconds": {
    ...fit("a * exp(-t / b) + c", evenly(30, 0, 2e-8), [4e5, 3e-9, 120]),
    start: [1e5, 1e-8, 0],
  },
  "an Arrhenius law": { ...fit("a * exp(-b / (8.314 * t))", evenly(12, 290, 400), [3e11, 8e4]), start: [1e11, 7.5e4] },
  "a pulse at a Unix time": { ...pulse, start: [3, NOW + 28, 6], size: [5, 10, 4] },
  "a parabola at a Unix time": { objective: `(a - ${NOW + 12.345})^2`, start: [NOW], x: [NOW + 12.345], size: [10] },
  "a wave at a Unix time": {
    objective: `cos((a - ${NOW}) / 3)`,
    start: [NOW + 8],
    lower: NOW,
    upper: NOW + 15,
    x: [NOW + 3 * Math.PI],
    size: [10],
  },
  "two Unix times a gap apart": {
    objective: `(a - ${NOW + 3})^2 + (b - ${NOW + 4})^2`,
    rows: [["b - a", 5, INF]],
    start: [NOW, NOW],
    x: [NOW + 1, NOW + 6],
    size: [10, 10],
  },
  "a beam in SI units": {
    objective: "7850 * 2 * a * b",
    rows: [
      ["6 * 2e4 / (a * b^2)", -INF, 2.5e8],
      ["b - 4 * a", -INF, 0],
    ],
    start: [0.1, 0.1],
    lower: 1e-4,
    x: [Math.cbrt(3e-5), 4 * Math.cbrt(3e-5)],
  },
  "trace amounts at equilibrium": {
    objective: "a * log(a) + b * (log(b) + 25)",
    rows: [["a + b", 1]],
    start: [0.5, 0.5],
    lower: 0,
    x: [1, Math.exp(-25)],
  },
};
