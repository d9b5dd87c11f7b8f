// Steps that fit the function: the error of a difference is small, and its estimate covers it.
import { expect, test } from "vitest";
import { Differences } from "../../src/model/functions/differences.js";
import { seededUniform } from "../support/random.js";

const NOW = 1.7e9;
const random = seededUniform(1);

/** The slope at `at`, the error that is allowed for it, and the range of the points sampled. */
function differenced(f, at, lower = -Infinity, upper = Infinity) {
  const seen = [];
  const values = (x, out) => void (seen.push(x[0]), (out[0] = f(x[0])));
  const block = { count: 1, row: Int32Array.of(0), column: Int32Array.of(0), values };
  const differences = new Differences(block, { lower: Float64Array.of(lower), upper: Float64Array.of(upper) });
  const [x, value, slope] = [at, f(at), NaN].map((entry) => Float64Array.of(entry));
  differences.fit(x, value, Number.EPSILON);
  differences.estimate(x, value, Number.EPSILON, slope);
  return { slope: slope[0], allowed: differences.errors[0], least: Math.min(...seen), most: Math.max(...seen) };
}

test.each([
  ["a picofarad", (c) => Math.exp(c / 1e-12), 1e-12, Math.E * 1e12, 1e-8],
  ["a variable of 1e12 that stands at 0", (a) => Math.exp(a / 1e12), 0, 1e-12, 1e-6],
  ["a variable of 1e-9 that stands at 0", (a) => Math.sin(a / 1e-9), 0, 1e9, 1e-7],
  ["a Unix time", (t) => Math.sin((t - NOW) / 3), NOW + 3, Math.cos(1) / 3, 1e-5],
  ["a large constant", (a) => 1e8 + Math.exp(a), 1, Math.E, 1e-4],
  ["single precision", (a) => Math.fround(Math.exp(a)), 1, Math.E, 1e-3],
  ["noise of 1e-6", (a) => Math.exp(a) + 1e-6 * random(), 1, Math.E, 1e-2],
])("%s", (_, f, at, exact, accuracy) => {
  const { slope, allowed } = differenced(f, at);
  expect(Math.abs(slope - exact)).toBeLessThanOrEqual(2 * allowed);
  expect(allowed).toBeLessThan(accuracy * exact);
});

test("the samples keep within narrow bounds", () => {
  const { slope, least, most } = differenced((a) => Math.sqrt(a), 1e-14, 1e-14, 3e-14);
  expect(slope / 5e6).toBeCloseTo(1, 6);
  expect([least >= 1e-14, most <= 3e-14]).toEqual([true, true]);
});
