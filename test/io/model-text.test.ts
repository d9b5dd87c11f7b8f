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

  it.each(["var x[1..1e15]", `var x${" ".repeat(1e7)}`])("refuses absurd size %#", (text) => {
    expect(() => parseProblem(text)).toThrow(LimitError);
  });
});
