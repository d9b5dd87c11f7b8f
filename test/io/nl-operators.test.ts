import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { parseProblem } from "../../src/io/index.js";
import { functionValues } from "../support/function-values.js";
import { seededRandom } from "../support/random.js";
import { nlText } from "../support/sample-files.js";

/** The objective with its variable fixed at a. */
const fixedAt = (body: string, a: number) => parseProblem(nlText({ n: 1 }, `O0 0|${body}|x1|0 ${a}|b|4 ${a}`));

describe("rounding in .nl files", () => {
  it.each([
    [58, 0.29, 2, 0.29],
    [58, 4.35, 2, 4.35],
    [58, -1.159, 2, -1.15],
    [58, 0.8999999999999999, 1, 0.8],
    [58, 1999, -3, 1000],
    [58, 0, 2, 0],
    [57, 2.675, 2, 2.67],
    [57, -8.345, 2, -8.35],
    [57, 0.125, 2, 0.12],
    [57, 0.375, 2, 0.38],
    [57, 0.49999999999999994, 0, 0],
    [57, 2 ** 52 + 1, 0, 2 ** 52 + 1],
    [57, 250, -2, 200],
    [57, 2500000, -6, 2000000],
    [57, 350, -2, 400],
    [57, 1.26, 1.9, 1.3],
    [57, 0.1, 400, 0.1],
    [56, 0.012345, 3, 0.0123],
    [56, -98765, 2, -99000],
    [56, 1.2345, 0, 1.2345],
    [56, 0, 3, 0],
  ])("o%i of %f and %f is %f, also on the tape", (code, a, b, value) => {
    const problem = fixedAt(`o${code}|v0|n${b}`, a);
    expect([functionValues(problem, [a])[0], solve(problem).objective]).toEqual([value, value]);
  });

  it("follows the exact decimal value near every half and every whole", () => {
    const random = seededRandom(1);
    const [round, trunc] = [57, 58].map((code) => parseProblem(nlText({ n: 2 }, `O0 0|o${code}|v0|v1|b|3|3`)));
    for (let k = 0; k < 2000; k++) {
      const [places, units] = [1 + (k % 12), Math.floor(10 ** (6 * random()))];
      const [half, whole] = [Number(`${units}5e-${places + 1}`), Number(`${units}e-${places}`)];
      const tie = /^\d*\.\d*50{40}/.test(half.toFixed(places + 41));
      const nearest = tie ? Number(`${units + (units % 2)}e-${places}`) : Number(half.toFixed(places));
      expect(functionValues(round, [half, places])[0]).toBe(nearest);
      expect(functionValues(trunc, [whole, places])[0]).toBe(whole);
      expect(functionValues(trunc, [whole * (1 - 2e-16), places])[0]).toBe(Number(`${units - 1}e-${places}`));
    }
  });
});

describe("logistic and signpow", () => {
  it.each([
    ["o79|v0", 0, 0.5, 0.25],
    ["o79|v0", Math.log(3), 0.75, 0.1875],
    ["o79|v0", -Math.log(3), 0.25, 0.1875],
    ["o79|v0", -800, 0, 0],
    ["o79|v0", 800, 1, 0],
    ["o43|o79|v0", -100, -100, 1],
    ["o80|v0|n2", -3, -9, 6],
    ["o80|v0|n1.5", 4, 8, 3],
    ["o80|v0|n1.5", 0, 0, 0],
    ["o80|n-2|v0", 3, -8, -8 * Math.LN2],
  ])("%s at %f has its value and slope", (body, a, value, slope) => {
    const { objective, boundMultipliers } = solve(fixedAt(body, a));
    expect([objective, boundMultipliers[0]]).toEqual([expect.closeTo(value, 12), expect.closeTo(slope, 12)]);
  });

  it("solve across the change of sign", () => {
    const file = nlText({ n: 2 }, "O0 0|o0|o5|o0|o79|v0|n-0.25|n2|o5|o0|o80|v1|n1.85|n2|n2|x2|0 1|1 1|b|3|3");
    const { status, x } = solve(parseProblem(file));
    expect([status, ...x]).toEqual(["optimal", expect.closeTo(-Math.log(3), 5), expect.closeTo(-(2 ** (1 / 1.85)), 5)]);
  });
});
