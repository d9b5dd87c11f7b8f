import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type CscData } from "../../../src/linalg/sparse/csc.js";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { inertia, prepare } from "../../support/ldl.js";
import { expectNear, inArena, randomRows, tabulate } from "../../support/plain-matrix.js";
import { range } from "../../support/plain-vector.js";
import { seededRandom } from "../../support/random.js";
import { gridControl, independentRows, lowerOf, lowerOfRows, saddle, type Entry } from "../../support/symmetric.js";

/** Runs a body on `runs` seeded streams of random numbers. */
const forSeeds = (runs: number, body: (random: () => number) => void) => () =>
  fc.assert(
    fc.property(
      fc.integer(),
      inArena((seed: number) => body(seededRandom(seed))),
    ),
    { seed: 7, numRuns: runs },
  );

const upTo = (random: () => number, most: number) => 1 + Math.floor(random() ** 2 * most);

/** M·diag(signs)·Mᵀ for a well-conditioned M, which has the inertia of the signs. */
function congruent(random: () => number, signs: number[], density: number): CscData {
  const M = independentRows(random, signs.length, signs.length, density);
  const entry = (i: number, j: number) => signs.reduce((sum, sign, k) => sum + M[i][k] * sign * M[j][k], 0);
  return lowerOfRows(tabulate(signs.length, signs.length, (i, j) => (j <= i ? entry(i, j) : 0)));
}

describe("inertia and solutions", () => {
  test.each([
    ["order 0", [], inertia(0, 0)],
    ["a zero", [[0]], inertia(0, 0, 1)],
    ["a negative number", [[-3]], inertia(0, 1)],
    ["no diagonal", [[0], [2, 0]], inertia(1, 1)],
    ["rank one", [[1], [2, 4]], inertia(1, 0, 1)],
    ["a triangle with no diagonal", [[0], [1, 0], [1, 1, 0]], inertia(1, 2)],
    ["a path with no diagonal", [[0], [1, 0], [0, 1, 0]], inertia(1, 1, 1)],
    ["extreme scales", [[1e-300], [0, -1e300], [0, 0, 1e-30]], inertia(2, 1)],
    ["a row whose variables are all held at bounds", [[1e20], [0, 1e20], [1, 1, 0]], inertia(2, 1)],
    [
      "two rows that share a nearly free variable",
      [[1e-20], [0, 1], [0, 0, 1], [1, 1, 0, 0], [1, 0, 1, 0, 0]],
      inertia(3, 2),
    ],
  ])(
    "%s",
    inArena((_, rows, expected) => {
      const { factor, error } = prepare(lowerOfRows(rows));
      for (let k = 0; k < 3; k++) {
        expect(factor()).toEqual(expected);
        expect(error()).toBeLessThan(1e-15);
      }
    }),
  );

  test(
    "congruences keep their signs, dense or sparse, at any threshold",
    forSeeds(60, (random) => {
      const signs = range(upTo(random, 110)).map(() => (random() < 0.5 ? 1 : -1));
      const pivotThreshold = [1e-8, 0.01, 0.5][Math.floor(3 * random())];
      const { factor, error } = prepare(congruent(random, signs, random() ** 4), { pivotThreshold });
      const positive = signs.filter((sign) => sign > 0).length;
      expect(factor()).toEqual(inertia(positive, signs.length - positive));
      expect(error()).toBeLessThan(1e-14);
    }),
  );

  test(
    "[0, Bᵀ; B, 0] needs 2×2 pivots throughout, and is stable without refinement",
    forSeeds(20, (random) => {
      const n = upTo(random, 90);
      const { factor, error } = prepare(saddle(Array(n).fill(0), independentRows(random, n, n, random() ** 2)), {
        pivotThreshold: 0.1,
      });
      expect(factor()).toEqual(inertia(n, n));
      expect(error(false)).toBeLessThan(1e-13);
    }),
  );

  test(
    "saddle-point matrices whose diagonal changes by many decades between factorizations",
    forSeeds(60, (random) => {
      const n = upTo(random, 80);
      const m = upTo(random, n);
      const J = independentRows(random, m, n, (4 * random()) / n);
      const draw = (decades: number) =>
        saddle(
          range(n).map((j) => (j < m && random() < decades / 20 ? 0 : 10 ** (decades * (2 * random() - 1)))),
          J,
        );
      const { factor, error } = prepare(draw(0), { pivotThreshold: 1e-4 });
      for (const decades of [0, 0, 1, 6, 6, 0, 0, 0, 6]) {
        expect(factor(draw(decades))).toEqual(inertia(n, m));
        expect(error()).toBeLessThan(1e-13);
      }
    }),
  );

  test(
    "scaling rows and columns by up to 1e±10 does not change the inertia of a definite matrix",
    forSeeds(30, (random) => {
      const lower = congruent(random, Array(upTo(random, 40)).fill(1), 0.1);
      const { A, ldl } = prepare(lower);
      const scale = Vector.from(range(A.rows).map(() => 10 ** (20 * random() - 10)));
      expect(ldl.factor(A.scale(scale, scale))).toEqual(inertia(A.rows, 0));
    }),
  );

  test(
    "each dependent row of a Jacobian is a zero pivot",
    forSeeds(60, (random) => {
      const n = upTo(random, 60);
      const J = independentRows(random, upTo(random, n), n, (3 * random()) / n);
      const pick = () => J[Math.floor(random() * J.length)];
      const sums = range(upTo(random, 4))
        .map(() => [pick(), pick()])
        .map(([a, b]) => a.map((entry, j) => 0.7 * entry + b[j]));
      const { factor, error } = prepare(
        saddle(
          range(n).map(() => 0.5 + random()),
          [...J, ...sums],
        ),
      );
      for (let k = 0; k < 2; k++) expect(factor()).toEqual(inertia(n, J.length, sums.length));
      expect(error()).toBeLessThan(1e-13);
    }),
  );

  test(
    "many variables under a few dense rows",
    inArena(() => {
      const random = seededRandom(3);
      const { factor, error, ldl } = prepare(
        saddle(
          range(700).map(() => 0.1 + random()),
          randomRows(random, 37, 700, 0.9),
        ),
      );
      expect(factor()).toEqual(inertia(700, 37));
      expect(error(false)).toBeLessThan(1e-14);
      expect(ldl.factorEntries).toBeLessThan(1.2 * 737 * 38);
    }),
  );

  test(
    "a matrix that is not finite has no factor, and the next one has",
    inArena(() => {
      const { factor, error } = prepare(saddle([1, 2], [[1, 1]]));
      for (const bad of [NaN, Infinity, -Infinity]) {
        expect(factor(saddle([1, bad], [[1, 1]]))).toEqual(inertia(0, 0, 3));
        expect(factor(saddle([1, 2], [[1, 1]]))).toEqual(inertia(2, 1));
        expect(error()).toBeLessThan(1e-15);
      }
    }),
  );

  test.each([[[400]], [[20, 20]]])(
    "stops early at a negative pivot too many, on a grid of %j",
    inArena((sides: number[]) => {
      const [convex, concave] = [1, -1000].map((weight) => gridControl(sides, () => weight));
      const { factor, error } = prepare(convex);
      for (let k = 0; k < 3; k++) {
        expect(factor(convex, 400)).toEqual(inertia(800, 400));
        expect(error()).toBeLessThan(1e-14);
        const { positive, negative } = factor(concave, 400);
        expect(negative).toBeGreaterThan(400);
        expect(positive + negative).toBeLessThan(1200);
        expect(error()).toBeNaN();
      }
    }),
  );
});

describe("fixed signs", () => {
  test(
    "quasi-definite matrices factorize in the analysed order",
    forSeeds(30, (random) => {
      const [n, m] = [upTo(random, 70), upTo(random, 70)];
      const J = randomRows(random, m, n, random() ** 3);
      const draw = () =>
        saddle(
          range(n).map(() => 0.1 + random()),
          J,
          0.1,
        );
      const { factor, error, ldl } = prepare(draw(), { signs: range(n + m).map((i) => (i < n ? 1 : -1)) });
      for (let k = 0; k < 3; k++) {
        expect(factor(draw())).toEqual(inertia(n, m));
        expect([ldl.replacedPivots, ldl.delayedPivots]).toEqual([0, 0]);
        expect(error(false)).toBeLessThan(1e-13);
      }
    }),
  );

  test(
    "tiny and wrong-signed pivots are replaced",
    inArena(() => {
      const diagonal = [2, 1e-20, -1, 5].map((value, i): Entry => [i, i, value]);
      const { factor, ldl } = prepare(lowerOf(4, diagonal), { signs: [1, 1, 1, -1], pivotReplacement: 0.25 });
      for (let k = 0; k < 2; k++) {
        expect(factor()).toEqual(inertia(3, 1));
        expect(ldl.replacedPivots).toBe(3);
        const x = new Vector(4).fill(1);
        ldl.solve(x, x);
        expectNear(x.toArray(), [0.5, 4, 4, -4], 0);
      }
    }),
  );
});
