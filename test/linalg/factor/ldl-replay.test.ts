import { describe, expect, test } from "vitest";
import type { Ldl } from "../../../src/linalg/factor/ldl.js";
import type { CscData } from "../../../src/linalg/sparse/csc.js";
import { inertia, prepare } from "../../support/ldl.js";
import { inArena } from "../../support/plain-matrix.js";
import { range } from "../../support/plain-vector.js";
import { seededRandom } from "../../support/random.js";
import { lowerOf, type Entry } from "../../support/symmetric.js";

const STAGES = 5;
const replayed = (ldl: Ldl) => ldl["replays"] >= 0;

/** The KKT matrix of a control problem with dense stages. Each `round` moves its entries a little. */
function stages(states: number, round: number, curvature: (state: number) => number, dual = 0): CscData {
  const [random, drift, n] = [seededRandom(states), seededRandom(round), STAGES * states];
  const entries = range(n).flatMap((i): Entry[] => [
    [i, i, curvature(i) * (1 + 0.1 * drift())],
    [n + i, n + i, -dual],
    [n + i, i, 1],
    ...range(i < states ? 0 : states).map((j): Entry => [
      n + i,
      i - (i % states) - states + j,
      (random() - 0.5 + 0.01 * drift()) / states,
    ]),
  ]);
  return lowerOf(2 * n, entries);
}

describe.each([1, 2, 5, 6, 7, 8, 13, 35, 50])("a replay of stages with %i states", (states) => {
  const n = STAGES * states;
  const signs = range(2 * n).map((i) => (i < n ? 1 : -1));

  test.each([
    ["1×1 pivots", () => 1, 0, { pivotThreshold: 1e-3 }],
    ["2×2 pivots and delays", (i: number) => (i % 3 ? 1e-14 : 1), 0, { pivotThreshold: 1e-5 }],
    ["fixed signs", () => 1, 0.1, { signs }],
  ])("is accurate without refinement, with %s", (_, curvature, dual, settings) =>
    inArena(() => {
      const { factor, error, ldl } = prepare(stages(states, 0, curvature, dual), settings);
      for (const round of range(8)) {
        expect(factor(stages(states, round, curvature, dual))).toEqual(inertia(n, n));
        expect(error(false)).toBeLessThan(1e-12);
      }
      expect(replayed(ldl)).toBe(true);
    })(),
  );

  test.each([0, 1e-13])("gives way to a search when the diagonal falls to %d", (size) =>
    inArena(() => {
      const { factor, error, ldl } = prepare(
        stages(states, 0, () => 1),
        { pivotThreshold: 1e-3 },
      );
      for (let k = 0; k < 3; k++) factor();
      expect(replayed(ldl)).toBe(true);
      expect(factor(stages(states, 1, () => size))).toEqual(inertia(n, n));
      expect(replayed(ldl)).toBe(false);
      expect(error(false)).toBeLessThan(1e-12);
    })(),
  );
});

test(
  "a replay finds a pivot that cancellation has made zero",
  inArena(() => {
    const [n, random] = [20, seededRandom(1)];
    const rows = range(n).map(() => range(n - 1).map(() => random() - 0.5));
    const gram = (shift: number) =>
      lowerOf(
        n,
        range(n).flatMap((i) =>
          range(i + 1).map((j): Entry => [
            i,
            j,
            rows[i].reduce((sum, x, k) => sum + x * rows[j][k], i === j ? shift : 0),
          ]),
        ),
      );
    const { factor, ldl } = prepare(gram(1), { zeroTolerance: 1e-10 });
    for (let k = 0; k < 3; k++) expect(factor()).toEqual(inertia(n, 0));
    expect(replayed(ldl)).toBe(true);
    expect(factor(gram(0))).toEqual(inertia(n - 1, 0, 1));
  }),
);

test(
  "pivots that hover about the threshold are replaced by ones that last",
  inArena(() => {
    const random = seededRandom(3);
    const draw = (round: number) => stages(6, round, () => 10 ** (-9 + 2 * random()));
    const { factor, error, ldl } = prepare(draw(0));
    const served = range(30).filter((round) => {
      expect(factor(draw(round))).toEqual(inertia(30, 30));
      expect(error()).toBeLessThan(1e-14);
      return replayed(ldl);
    });
    expect(served.length).toBeGreaterThan(20);
  }),
);
