import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Scanner } from "../../src/io/text/scanner.js";
import { seededRandom } from "../support/random.js";

const read = (text: string) => new Scanner(Buffer.from(text), "f").number();

describe("the number scanner", () => {
  it("rounds like Number on the shortest and on longer spellings of any double", () => {
    const spellings = fc.tuple(fc.double({ noNaN: true }), fc.integer({ min: 0, max: 40 }));
    fc.assert(
      fc.property(spellings, ([value, digits]) => {
        for (const text of [String(value), value.toExponential(digits)]) expect(read(text)).toBe(Number(text));
      }),
      { seed: 1, numRuns: 3000 },
    );
  });

  it("rounds like Number on random digits, and on ties between doubles and their neighbours", () => {
    const random = seededRandom(2);
    const below = (limit: number) => Math.floor(random() * limit);
    const texts: string[] = [];
    for (let k = 0; k < 10_000; k++) {
      const digits = Array.from({ length: 1 + below(24) }, () => below(10)).join("");
      const point = below(digits.length + 1);
      texts.push(`${digits.slice(0, point)}.${digits.slice(point)}e${below(80) - 40}`);
      const tie = 2n ** 53n + 2n * BigInt(below(2 ** 50)) + 1n;
      const shift = below(16);
      texts.push(
        `${(tie << BigInt(shift)) + BigInt(below(3) - 1)}`,
        `${tie * 5n ** BigInt(shift) + BigInt(below(3) - 1)}e-${shift}`,
      );
    }
    expect(texts.filter((text) => read(text) !== Number(text))).toEqual([]);
  });

  it.each([
    ["1.5D+2", 150],
    ["-25d-2", -0.25],
    ["+.5", 0.5],
    ["5.", 5],
    ["-0", -0],
    ["0e999999999999999999999999", 0],
    ["1e400", Infinity],
    ["-INF", -Infinity],
    ["Infinity", Infinity],
    [`0.${"0".repeat(400)}1e401`, 1],
  ])("reads spelling %#", (text, value) => expect(read(text)).toBe(value));

  it.each(["", "-", ".", "1e", "1e+", "1.2.3", "nan", "0x10", "1_000", "infinite", "e5", "--1"])(
    "refuses %j",
    (text) => {
      expect(() => read(text)).toThrow(/expected a number/);
    },
  );

  it("names a decimal comma", () => expect(() => read("1,5")).toThrow(/found "1,5".*decimal comma/));
});
