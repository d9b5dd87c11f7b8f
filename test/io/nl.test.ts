import { describe, expect, it } from "vitest";
import { LimitError, ParseError } from "../../src/errors.js";
import { parseProblem } from "../../src/io/index.js";
import { formatSolution } from "../../src/io/nl/solution.js";
import { functionValues } from "../support/function-values.js";
import { NL_BODY, NL_SIZES, NL_SMALL, NL_TEXT, nlBinary, nlText } from "../support/sample-files.js";

const objectiveOf = (body: string) => nlText({ n: 2 }, `O0 0|${body}|b|3|3`);
const valueOf = (body: string, a: number, b: number) => functionValues(parseProblem(objectiveOf(body)), [a, b])[0];

describe("the .nl reader", () => {
  it("reads functions, bounds, the start and the sense", () => {
    const problem = parseProblem(NL_TEXT);
    expect(problem).toMatchObject({
      sense: "maximize",
      start: Float64Array.of(1.5, 0, -0.25),
      lower: Float64Array.of(0, -Infinity, -1),
      upper: Float64Array.of(Infinity, Infinity, 1),
      constraintLower: Float64Array.of(1, -Infinity, -1e-3),
      constraintUpper: Float64Array.of(4.5, 10, -1e-3),
      warnings: [],
    });
    expect(functionValues(problem, [2, 3, 4])).toEqual([Math.sin(16) + 2, 4.5, 10, -255.5]);
    expect(functionValues(problem, [1, 3, 4])[3]).toBe(-2.5);
  });

  it.each([true, false])("reads binary files as it reads text (little-endian: %s)", (littleEndian) => {
    for (const kind of "bzh")
      expect(parseProblem(nlBinary(NL_SIZES, NL_BODY, littleEndian, kind)), kind).toEqual(parseProblem(NL_TEXT));
  });

  it("knows the functions of one argument", () => {
    const names = "13 floor,14 ceil,15 abs,37 tanh,38 tan,39 sqrt,40 sinh,41 sin,42 log10,43 log,44 exp,45 cosh,46 cos";
    for (const pair of `${names},47 atanh,49 atan,50 asinh,51 asin,52 acosh,53 acos`.split(",")) {
      const [code, name] = pair.split(" ");
      const a = name === "acosh" ? 1.3 : 0.3;
      expect(valueOf(`o${code}|v0`, a, 0), name).toBe(Math[name as "abs"](a));
    }
  });

  it.each([
    ["o1|v0|v1", -9.5],
    ["o3|v0|v1", -3.75],
    ["o4|v0|v1", -1.5],
    ["o6|v0|v1", 0],
    ["o6|v1|v0", 9.5],
    ["o12|3|v0|v1|n1", 2],
    ["o48|v0|v1", Math.atan2(-7.5, 2)],
    ["o55|v0|v1", -3],
    ["o57|v0|n0", -8],
    ["o57|n2.5|n0", 2],
    ["o57|n1.26|n1", 1.3],
    ["o58|v0|n0", -7],
    ["o59|3|o22|v0|v1|o28|v0|v1|o30|v0|v1", 2],
    ["o35|o21|o23|v1|n2|o34|o24|v0|v1|n5|n6", 5],
    ["o35|o20|o29|v1|n2|o22|v1|n2|n5|n6", 6],
    ["o70|2|o22|v0|v1|o22|v1|v0", 0],
    ["o71|2|o22|v0|v1|o22|v1|v0", 1],
    ["o59|3|v0|v1|n0", 2],
    ["o70|2|v0|v1", 1],
    ["o71|2|v0|n0", 1],
    ["o73|v0|v1", 1],
    ["o60|4|v1|n2|v0|v1", 2],
    ["o60|1|v1", 0],
    ["o62|n1|v1", 1],
    ["o63|n1|v1", 0],
    ["o66|n2|v1", 1],
    ["o67|n3|v1", 1],
    ["o68|n2|v1", 0],
    ["o69|n2|v1", 0],
    ["o64|3|n-1|n-2|n0.5|n1|n3|v0", 4.5],
    ["o64|3|n-1|n-2|n0.5|n1|n3|v1", 3.5],
  ])("computes %s", (body, value) => expect(valueOf(body, -7.5, 2)).toBe(value));

  it("reads sums nested 100,000 deep on either side", () => {
    const depth = 100_000;
    expect(valueOf(`${"o0|".repeat(depth)}${"v0|".repeat(depth)}v1`, 1, 2)).toBe(depth + 2);
    expect(valueOf(`${"o0|v0|".repeat(depth)}v1`, 1, 2)).toBe(depth + 2);
  });

  it("uses the first of several objectives, and needs none", () => {
    const two = parseProblem(nlText({ n: 1, objectives: 2, gradient: 2 }, "O1 1|n9|O0 0|n1|b|3|G1 1|0 5|G0 1|0 2"));
    expect([two.sense, functionValues(two, [3]), two.warnings]).toEqual([
      "minimize",
      [7],
      [expect.stringMatching(/first/)],
    ]);
    expect(functionValues(parseProblem(nlText({ n: 1, objectives: 0 }, "b|3")), [3])).toEqual([0]);
  });

  it("takes names from .col and .row, unless their count is wrong", () => {
    const named = parseProblem(NL_SMALL, { col: "x['a b']\r\ny", row: Buffer.from("coût\nobj\n", "latin1") });
    expect([named.variableNames, named.constraintNames]).toEqual([["x['a b']", "y"], ["coût"]]);
    const stale = parseProblem(NL_SMALL, { col: "a\nb\nc\n" });
    expect([stale.variableNames, stale.warnings]).toEqual([
      undefined,
      [expect.stringMatching(/\.col file is ignored/)],
    ]);
  });

  it("refuses integer variables by name, or relaxes them", () => {
    const file = nlText({ n: 2, integers: 1 }, "O0 0|n0|b|3|0 0 5");
    expect(() => parseProblem(file, { col: "a\ntrucks\n" })).toThrow(/integer variables .*"trucks";.*relaxIntegers/);
    expect(parseProblem(file, { relaxIntegers: true }).warnings?.[0]).toMatch(/continuous: "x\[1\]"/);
    const nonlinear = nlText({ n: 4 }, "O0 0|n0|b|3|3|3|3")
      .replace(" 0 0 0\n", " 2 3 1\n")
      .replace("0 0 0 0 0", "0 0 1 0 1");
    expect(() => parseProblem(nonlinear)).toThrow(/: "x\[0\]", "x\[2\]";/);
  });

  it.each([
    [NL_SMALL.replace("1 1\n 0 0", "1 1 1 0\n 0 0"), /:3: complementarity/],
    [NL_SMALL.replace("r\n1 1", "r\n5 1 2"), /complementarity/],
    [NL_SMALL.replace("1 0 0\t", "1 0 0 1\t"), /:2: logical constraints/],
    [NL_SMALL.replace("C0", "F0 0 -1 gsl_bessel\nC0"), /:11: imported functions.*gsl_bessel/],
    [NL_SMALL.replace("C0", "S0 1 sosno\n0 1\nC0"), /SOS/],
    [objectiveOf("o74|2|v0|v1"), /alldiff/],
    [objectiveOf("o99|v0"), /:12: o99 is not a known operator/],
    [objectiveOf("v2"), /:12: v2 is out of range/],
    [objectiveOf("o54|0"), /at least one operand/],
    [objectiveOf("n1,5"), /:12: .*decimal comma/],
    [objectiveOf("nnan"), /expected a number/],
    [objectiveOf("v0 v1"), /expected the end of the line/],
    [nlText({ n: 1, defined: 1 }, "V1 0 0|v1|O0 0|v1|b|3"), /used before/],
    [NL_SMALL.replace("C0\nn0", "C0\nn0\nC0\nn0"), /C0 appears twice/],
    [NL_SMALL.replace("J0 2", "J0 3"), /more coefficients than the header/],
    [NL_SMALL.replace("0 1\n1 1\n", "0 inf\n1 1\n"), /finite number/],
    [NL_SMALL.replace(" 2 1 1", " 40000000 1 1"), /cut off/],
  ])("explains fault %#", (file, message) => {
    expect(() => parseProblem(file)).toThrow(ParseError);
    expect(() => parseProblem(file)).toThrow(message);
  });

  it("refuses a header that claims 10¹² variables", () => {
    expect(() => parseProblem(NL_SMALL.replace(" 2 1 1", " 1000000000000 1 1"))).toThrow(LimitError);
  });

  it("refuses a file cut anywhere before its last number, and warns within it", () => {
    const lastNumber = NL_TEXT.lastIndexOf(" ") + 1;
    for (let end = 0; end <= lastNumber; end++) expect(() => parseProblem(NL_TEXT.slice(0, end))).toThrow(ParseError);
    expect(parseProblem(NL_TEXT.slice(0, -2)).warnings?.[0]).toMatch(/cut off/);
    const binary = nlBinary(NL_SIZES, NL_BODY);
    for (let end = 0; end < binary.length; end++)
      expect(() => parseProblem(binary.subarray(0, end))).toThrow(ParseError);
  });
});

describe("the .sol writer", () => {
  it("repeats the options, puts the bound tolerance after the counts, and keeps the message to its lines", () => {
    const result = {
      problem: { sense: "minimize", lower: Float64Array.of(0.1, -Infinity), upper: Float64Array.of(1, 2) },
      x: Float64Array.of(0.1, 2),
      multipliers: Float64Array.of(-1),
      boundMultipliers: Float64Array.of(3, -4),
      lines: ["a\n\nOptions", ""],
      number: 200,
    } as const;
    const text = formatSolution({ options: [0, 3, 0], boundTolerance: 1e-9 }, result);
    expect(text.replaceAll("\n", "|")).toBe(
      "a\\u000a\\u000aOptions||Options|5|0|3|0|1|1|2|2|1e-9|1|0.1|2|objno 0 200|" +
        "suffix 4 2 13 0 0|ipopt_zU_out|0 0|1 -4|suffix 4 1 13 0 0|ipopt_zL_out|0 3|",
    );
  });
});
