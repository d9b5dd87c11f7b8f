import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { compile } from "../../playground/src/language/compile.js";
import { LimitError, ParseError, solve } from "../../src/index.js";
import { parseProblem } from "../../src/io/index.js";
import { readProblem } from "../../src/node/index.js";

const EXAMPLES = new URL("../../playground/examples/", import.meta.url);

describe("model text", () => {
  it.each(readdirSync(EXAMPLES))("%s is the problem that the playground makes of it", async (name) => {
    const url = new URL(name, EXAMPLES);
    const { graph, ...problem } = await readProblem(url);
    const { graph: drawn, ...shown } = compile(readFileSync(url, "utf8")).problem;
    expect(problem).toEqual({ ...shown, warnings: [] });
    expect(drawn.op.subarray(0, graph.op.length)).toEqual(graph.op);
  });

  it("names the entries of a result", () => {
    const result = solve(
      parseProblem("var w[2..3, 0..0] minimize w[2,0]^2 + w[3,0]^2 constraint c[i in 2..3]: w[i,0] >= i"),
    );
    expect(result.value("w[3,0]")).toBeCloseTo(3, 6);
    expect(result.multiplier("c[2]")).toBeCloseTo(-4, 6);
  });

  it("has the functions of vectors, with loops", () => {
    const variables = "var x[i in 1..2] >= i + 2, <= i + 2";
    const formula = "norm(x[i] for i in 1..2) + sumSquares(x[1], 2) + logSumExp(1000 * x[i] for i in 1..2)";
    const { objective } = solve(parseProblem(`${variables} minimize ${formula} + erf(10) + log1p(expm1(x[1]))`));
    expect(objective).toBeCloseTo(5 + 13 + 4000 + 1 + 3, 10);
  });

  it("skips drawings, whatever they would cost", () => {
    expect(parseProblem('chart "" var x dots x, i for i in 1..1e12').variableNames).toEqual(["x"]);
  });

  it.each([
    ["var x\r\n# é\r\nminimize x + yy", 3, 14, '"yy" is not defined'],
    ["var x\n\tminimize (x", 2, 12, 'expected ")"'],
    ["# a typo\nvr x", 2, 1, 'did you mean "var"'],
    ["var x minimize x \x1b", 1, 18, "\\u001b"],
    ["var x minimize x\u200b", 1, 17, "U+200B"],
    ["", 1, 1, "no variables"],
  ])("gives the line and column of the fault in %j", (text, line, column, reason) => {
    const read = () => parseProblem(text, { name: "a.model" });
    expect(read).toThrow(ParseError);
    expect(read).toThrow(expect.objectContaining({ line, column, message: expect.stringContaining(reason) }));
    expect(read).toThrow(`a.model:${line}:${column}: `);
  });

  // The undefined name would stop the first turn, so these limits are met before any building.
  it.each([
    ["var x[1..1e15] start none", /:1:7: .*100,000,000 steps/],
    ["var x[1..3000, 1..3000] start none", /5,000,000 variables/],
    ["var x constraint c[i in 1..4000, j in 1..i]: x <= none", /:1:7: .*5,000,000 variables/],
    [
      "param n = [2e6] var x[1..n[1]] start none var y[1..n[1]] constraint c[1..n[1]]: x[1] <= 1",
      /:1:58: .*5,000,000 var/,
    ],
    ["param p[1..2e7] = none", /10,000,000 indexed values/],
    ["param n = 1e5 var x constraint c[1..n]: 2 * sum(none for 1..n) <= 1", /steps/],
    ["var x minimize sum(sum(none for j in 1..i) for i in 1..1e6)", /steps/],
    ["var x minimize sum(x for 1..99, 1..99, 1..99, 1..99, 1..99 if none)", /steps/],
    [`var x${" ".repeat(1e7)}`, /10,000,000 characters/],
  ])("refuses absurd size %#", (text, message) => {
    expect(() => parseProblem(text)).toThrow(LimitError);
    expect(() => parseProblem(text)).toThrow(message);
  });

  it.each([
    ["(0 ? sum(1 for 1..1e6, 1..1e6) : 2) + (0 and sum(1 for 1..1e6, 1..1e6))", 2],
    ["sum(sum(1 for 1..1e6, 1..1e6) for i in 1..3 if i > 3)", 0],
    ["sum(1 for 1..0, 1..1e6, 1..1e6)", 0],
    ["sum(t[i,1] for i in 1..3)", 9],
    ["norm(3, 4) + sumSquares(i for i in 1..3) + logSumExp(0) + erf(0) + log1p(0) + expm1(0)", 19],
  ])("builds %s", (formula, value) => {
    const table = "param t[i in 1..3, j in 1..1 + sum(t[k,1] for k in 1..i-1)] = i + j";
    expect(parseProblem(`${table} var x start (${formula})`).start[0]).toBe(value);
  });
});
