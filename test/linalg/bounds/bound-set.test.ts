// The kernels of bounds and KKT residuals against their plain formulas.
import { describe, expect, test } from "vitest";
import { BoundSet } from "../../../src/linalg/bounds/bound-set.js";
import { Ranges } from "../../../src/linalg/bounds/ranges.js";
import { Indices, Vector } from "../../../src/linalg/vectors/vector.js";
import { scoped } from "../../../src/wasm/arena.js";
import { seededRandom } from "../../support/random.js";

const expectEntries = (vector, expected) =>
  expect([...vector.data]).toEqual(expected.map((value) => expect.closeTo(value, 10)));

describe.each([0, 1, 2, 5, 8])("with %i variables", (n) => {
  const random = seededRandom(n);
  const draw = (count, low, high) => Array.from({ length: count }, () => low + (high - low) * random());
  const lower = draw(n, -3, -1).map((value, j) => (j % 3 === 1 ? -Infinity : value));
  const upper = draw(n, 1, 3).map((value, j) => (j % 2 === 0 ? Infinity : value));
  const [x, dx] = [draw(n, -1, 1), draw(n, -1, 1)];
  const list = [
    ...lower.flatMap((bound, j) => (bound > -Infinity ? [{ j, sign: 1, distance: x[j] - bound }] : [])),
    ...upper.flatMap((bound, j) => (bound < Infinity ? [{ j, sign: -1, distance: bound - x[j] }] : [])),
  ];
  const z = draw(list.length, 0.1, 2);
  const perVariable = (term) =>
    x.map((_, j) => list.reduce((total, bound, k) => total + (bound.j === j ? term(bound, k) : 0), 0));

  test("barrier terms", () =>
    scoped(() => {
      const bounds = new BoundSet(Vector.from(lower), Vector.from(upper));
      const distance = bounds.distances(Vector.from(x), new Vector(bounds.count));
      const slope = bounds.slopes(Vector.from(dx), new Vector(bounds.count));
      expectEntries(
        distance,
        list.map((bound) => bound.distance),
      );
      expectEntries(
        bounds.addBarrierGradient(0.3, distance, new Vector(n)),
        perVariable((b) => (-0.3 * b.sign) / b.distance),
      );
      expectEntries(
        bounds.addCurvature(distance, Vector.from(z), new Vector(n)),
        perVariable((b, k) => z[k] / b.distance),
      );
      expectEntries(
        bounds.multiplierStep(0.3, distance, Vector.from(z), slope, new Vector(bounds.count)),
        list.map((b, k) => (0.3 - z[k] * b.sign * dx[b.j]) / b.distance - z[k]),
      );
      const products = list.map((b, k) => b.distance * z[k]);
      expect(bounds.complementarityError(0.3, distance, Vector.from(z))).toBeCloseTo(
        Math.max(0, ...products.map((p) => Math.abs(p - 0.3))),
        12,
      );
      const clamped = bounds.clampProducts(1, 2, distance, Vector.from(z));
      expectEntries(
        clamped.product(clamped, distance),
        products.map((p) => Math.min(2, Math.max(1, p))),
      );
    }));

  test("KKT residuals", () =>
    scoped(() => {
      const ranges = new Ranges(Vector.from(lower), Vector.from(upper));
      const size = new Vector(n).fill(2);
      const far = x.map((value) => 5 * value);
      const excess = far.map((value, j) => Math.max(lower[j] - value, value - upper[j]) / 2);
      expect(ranges.violation(Vector.from(far), size)).toBeCloseTo(Math.max(0, ...excess), 12);

      const room = ranges.room(Vector.from(dx), Vector.from(x), new Vector(n));
      const push = ranges.dropDistant(Vector.from(dx), room);
      const distances = dx.map((p, j) => (p > 0 ? upper[j] - x[j] : x[j] - lower[j]));
      expectEntries(
        push,
        dx.map((p, j) => (distances[j] < Infinity ? p : 0)),
      );
    }));
});

test("a start is pushed inside by a share of the bound's size, or of a narrow range", () =>
  scoped(() => {
    const x = Vector.from([0, 500, 0, 7]).pushInside(
      Vector.from([0, -Infinity, 0, 0]),
      Vector.from([Infinity, 200, 0.1, 9]),
      0.01,
    );
    expectEntries(x, [0.01, 198, 0.001, 7]);
  }));

test("a slack follows its row only while it keeps its distance", () =>
  scoped(() => {
    const bounds = new BoundSet(new Vector(3), new Vector(3).fill(Infinity));
    const [x, c] = [Vector.from([5, 1, 1]), Vector.from([-0.95, 2])];
    bounds.settleSlacks(Indices.from([1, 0]), 0.1, x, c);
    expectEntries(x, [5, 3, 1]);
    expectEntries(c, [-0.95, 0]);
  }));

test("an overrun bound becomes active, and one with a negative multiplier is left", () =>
  scoped(() => {
    const bounds = new BoundSet(new Vector(5), new Vector(5).fill(Infinity));
    const z = Vector.from([1e-9, 2, -1, -1, 3]);
    const inwards = bounds.switchSides(0.1, Vector.from([-1, -1, 0.04, 5, 1]), z, new Vector(5));
    expectEntries(z, [0.1, 2, -1, -1, 3]);
    expectEntries(inwards, [0, 0, 0.06, 0, 0]);
  }));
