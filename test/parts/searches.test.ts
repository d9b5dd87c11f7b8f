import { expect, test } from "vitest";
import { ActiveBounds } from "../../src/linalg/bounds/active-bounds.js";
import { Vector } from "../../src/linalg/vectors/vector.js";
import { goldenSection } from "../../src/parts/line-search.js";
import { wolfeSearch } from "../../src/parts/wolfe-search.js";
import { inArena } from "../support/plain-matrix.js";

/** t − 2√t, shifted so that it starts at t = 0.01 and has no value beyond 30. */
const valley = (step) => {
  const t = step > 30 ? NaN : step + 0.01;
  return { value: t - 2 * Math.sqrt(t), slope: 1 - 1 / Math.sqrt(t) };
};

test.each([1e-6, 1, 1e6])("a Wolfe search from the step %d ends on a flat, lower point", (first) => {
  let last;
  const step = wolfeSearch(valley(0), { first, longest: Infinity, flatness: 0.01 }, (t) => valley((last = t)));
  expect(last).toBe(step);
  expect(Math.abs(valley(step).slope)).toBeLessThanOrEqual(0.09);
  expect(valley(step).value).toBeLessThan(valley(0).value);
});

test("a Wolfe search stops at the longest step, and gives 0 where nothing is lower", () => {
  const rule = { first: 0.01, longest: 0.2, flatness: 0.01 };
  expect(wolfeSearch(valley(0), rule, valley)).toBe(0.2);
  expect(wolfeSearch(valley(0), rule, () => ({ value: NaN, slope: NaN }))).toBe(0);
});

test("golden sections find a kink", () => {
  expect(goldenSection(0, 5, 40, (t) => Math.abs(t - 1.3)).at).toBeCloseTo(1.3, 7);
});

test(
  "active bounds block a step, and let go of the variable that pulls inside most",
  inArena(() => {
    const bounds = new ActiveBounds(Vector.from([0, 0, -Infinity, 0, 0]), Vector.from([1, 1, Infinity, 4, 9]));
    const x = Vector.from([0, 1, 5, 2, 3]);
    bounds.holdAt(x);
    expect([...bounds.free.data]).toEqual([0, 0, 1, 1, 1]);
    expect(bounds.blocking(x, Vector.from([0, 0, -9, 1, -1]))).toEqual({ variable: 3, side: -1, bound: 4, step: 2 });
    expect(bounds.blocking(x, Vector.from([0, 0, -9, 0, 0]))).toBeUndefined();
    const gradient = Vector.from([-1, 2, -7, 7, 7]);
    expect([0.5, 3].map((least) => bounds.mostPulled(gradient, least))).toEqual([1, -1]);
    expect([...Vector.from([-3, -1, 0, 2]).openBeyond(1).data]).toEqual([-Infinity, -1, 0, Infinity]);
    expect([...Vector.from([-3, -1, -0.5, 0.5, 2]).dropBelow(1).data]).toEqual([-3, -1, 0, 0, 2]);
  }),
);
