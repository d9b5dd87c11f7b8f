import { describe, expect, test } from "vitest";
import { Indices, Vector } from "../../../src/linalg/vectors/vector.js";
import { expectNear, inArena, randomEntries } from "../../support/plain-matrix.js";
import { range } from "../../support/plain-vector.js";
import { seededRandom } from "../../support/random.js";

const random = seededRandom(5);
const total = (terms: number[]) => terms.reduce((sum, term) => sum + term, 0);

type Elementwise = [(out: Vector, x: Vector, y: Vector) => Vector, (out: number, x: number, y: number) => number];

const elementwise: Record<string, Elementwise> = {
  copy: [(out, x) => out.copy(x), (_, x) => x],
  affine: [(out, x) => out.affine(2, x, 3), (_, x) => 2 * x + 3],
  scale: [(out, x) => out.copy(x).scale(-2), (_, x) => -2 * x],
  axpy: [(out, x) => out.axpy(2, x), (out, x) => out + 2 * x],
  combine: [(out, x, y) => out.combine(2, x, -3, y), (_, x, y) => 2 * x - 3 * y],
  product: [(out, x, y) => out.product(x, y), (_, x, y) => x * y],
  addProduct: [(out, x, y) => out.addProduct(3, x, y), (out, x, y) => out + 3 * (x * y)],
  quotient: [(out, x, y) => out.quotient(x, y), (_, x, y) => x / y],
  reciprocal: [(out, x) => out.reciprocal(2, x), (_, x) => 2 / x],
  absolute: [(out, x) => out.absolute(x), (_, x) => Math.abs(x)],
  squareRoot: [(out, x) => out.squareRoot(x), (_, x) => Math.sqrt(x)],
  larger: [(out, x, y) => out.larger(x, y), (_, x, y) => Math.max(x, y)],
  smaller: [(out, x, y) => out.smaller(x, y), (_, x, y) => Math.min(x, y)],
  clamp: [(out, x) => out.copy(x).clamp(-0.2, 0.3), (_, x) => Math.min(Math.max(x, -0.2), 0.3)],
  project: [(out, x, y) => out.project(x, y, y.clone().fill(Infinity)), (_, x, y) => Math.max(x, y)],
  fill: [(out) => out.fill(7), () => 7],
};

const reductions: Record<string, [(x: Vector) => number, (x: number[]) => number]> = {
  dot: [(x) => x.dot(x.clone().affine(1, x, 1)), (x) => total(x.map((v) => v * (v + 1)))],
  sum: [(x) => x.sum(), total],
  norm1: [(x) => x.norm1(), (x) => total(x.map(Math.abs))],
  norm2: [(x) => x.norm2(), (x) => Math.hypot(...x)],
  normInf: [(x) => x.normInf(), (x) => Math.max(0, ...x.map(Math.abs))],
  min: [(x) => x.min(), (x) => Math.min(...x)],
  max: [(x) => x.max(), (x) => Math.max(...x)],
  sumOfLogs: [(x) => x.absolute(x).sumOfLogs(), (x) => total(x.map((v) => Math.log(Math.abs(v))))],
  stepToBoundary: [
    (x) => x.clone().fill(0.5).stepToBoundary(x, 0.9),
    (x) => Math.min(1, ...x.map((v) => (v >= 0 ? 1 : -0.45 / v))),
  ],
};

describe.each([0, 1, 2, 7, 12, 37])("at length %i", (n) => {
  /** Random entries, then the same with a NaN in each place in turn. */
  const samples = () => {
    const x = randomEntries(random, n);
    return [x, ...range(n).map((i) => x.with(i, NaN))];
  };

  test.each(Object.entries(elementwise))(
    "%s follows its formula and stays in range",
    inArena((_, [kernel, plain]) => {
      for (const x of samples()) {
        const [before, y] = [randomEntries(random, n), randomEntries(random, n)];
        const frame = Vector.from([9, ...before, 9]);
        kernel(frame.slice(1, n + 1), Vector.from(x), Vector.from(y));
        expect([...frame.data]).toEqual([9, ...range(n).map((i) => plain(before[i], x[i], y[i])), 9]);
      }
    }),
  );

  test.each(Object.entries(reductions))(
    "%s follows its formula and keeps NaN",
    inArena((_, [kernel, plain]) => {
      const [x, ...broken] = samples();
      expect(kernel(Vector.from([NaN, ...x, NaN]).slice(1, n + 1))).toBeCloseTo(plain(x), 13);
      for (const entries of broken) expect(kernel(Vector.from(entries))).toBeNaN();
    }),
  );

  test(
    "equals and isFinite see every entry",
    inArena(() => {
      const [x, ...broken] = samples().map((entries) => Vector.from(entries));
      expect([x.equals(x.clone()), x.isFinite()]).toEqual([true, true]);
      for (const other of broken) expect([x.equals(other), other.isFinite()]).toEqual([false, false]);
    }),
  );

  test(
    "gather and scatter are inverse, scaleBy gathers its factors, and scatterAdd sums repeats",
    inArena(() => {
      const x = Vector.from(randomEntries(random, n));
      const index = Indices.from(range(n).map((k) => 2 * (n - k)));
      const spread = new Vector(2 * n + 1).scatter(index, x);
      expect(range(n).map((k) => spread.data[2 * (n - k)])).toEqual([...x.data]);
      expect(new Vector(n).gather(index, spread).equals(x)).toBe(true);
      expect(x.clone().scaleBy(index, spread).equals(x.clone().product(x, x))).toBe(true);
      expectNear(new Vector(1).scatterAdd(new Indices(n), 2, x).data, [2 * x.sum()]);
    }),
  );
});

test.each([1e-320, 1e-170, 1e170, 1e307])(
  "norm2 survives a scale of %d",
  inArena((scale) => {
    expect(Vector.from([3 * scale, 0, -4 * scale]).norm2() / scale).toBeCloseTo(5, 12);
  }),
);

test(
  "sumOfLogs holds over long vectors and the whole range of numbers",
  inArena(() => {
    const wide = range(5001).map(() => 10 ** (600 * random() - 300));
    const nearTwo = range(5000).map(() => 2 - Number.EPSILON);
    for (const x of [wide, nearTwo, [5e-324, 1, 2]]) {
      expect(Vector.from(x).sumOfLogs() / total(x.map(Math.log))).toBeCloseTo(1, 11);
    }
    expect([0, -1, Infinity].map((v) => Vector.from([1, v]).sumOfLogs())).toEqual([-Infinity, NaN, Infinity]);
  }),
);
