import { describe, expect, it } from "vitest";
import { LimitError, ParseError, solve } from "../../src/index.js";
import { parseProblem } from "../../src/io/index.js";
import { readProblem } from "../../src/node/index.js";
import { expectNear } from "../support/plain-matrix.js";
import { SDPA } from "../support/sample-files.js";
import { hasShared, sharedPath } from "../support/shared.js";

describe("an SDPA file", () => {
  it("is solved in SDPA's terms, also after a structured clone", () => {
    let last: Float64Array = new Float64Array();
    const problem = structuredClone(parseProblem(SDPA));
    const result = solve(problem, { onIteration: ({ x }) => (last = x) });
    expect([result.status, result.objective]).toEqual(["optimal", expect.closeTo(4, 6)]);
    expectNear(result.x, [2, 0.5], 1e-4);
    expectNear(last, [2, 0.5], 1e-4);
    expectNear(result.multipliers, [-1, 2 * Math.SQRT2, -4, 0, 0], 1e-4);
    expect(solve(problem, { warmStart: result }).iterations).toBeLessThan(result.iterations);
    expect(() => solve(problem, { warmStart: { x: [1] } })).toThrow(/warmStart.x: expected 2/);
  });

  it("may use either triangle, commas, and several lines for a list", () => {
    const loose = SDPA.replace("0 1 1 2 -1", "0,1,2,1,-1").replace("{1.0, +4}", "1\n4").replace("(2, -2)", "2\n-2");
    expect(parseProblem(loose)).toEqual(parseProblem(SDPA));
  });

  it.each([
    ["infeasible", "1\n1\n-2\n1\n0 1 1 1 1\n1 1 1 1 1\n1 1 2 2 -1"],
    ["unbounded", "1\n1\n1\n-1\n0 1 1 1 1\n1 1 1 1 1"],
    ["infeasible", "1\n1\n-2\n-1\n0 1 2 2 1\n1 1 1 1 1"],
  ])("is %s as its primal problem is", (status, text) => {
    expect(solve(parseProblem(text)).status).toBe(status);
  });

  it.each([
    ["0.125", "0,125", /:7: .*decimal comma/],
    ["1.0, +4", "1,5 4", /:5: .*decimal comma/],
    ["1 1 1 1 1", "3 1 1 1 1", /:9: expected a matrix number from 0 to 2/],
    ["1 1 1 1 1", "1 1 1 3 1", /:9: expected a column from 1 to 2/],
    ["1 2 1 1 1", "1 2 1 2 1", /:10: block 2 is diagonal/],
    ["1 1 1 1 1", "0 1 2 1 -1", /:9: .*given before/],
    ["(2, -2)", "(2, 0)", /:4: expected the size of block 2/],
    ["0.125", "1e999", /:7: expected a finite number/],
    [/2 1 2 2 1[^]*/, "", /cut off/],
    [/ 2 1.0\n$/, "", /cut off/],
  ])("is refused with %s changed to %s", (from, to, message) => {
    const read = () => parseProblem(SDPA.replace(from, to));
    expect(read).toThrow(ParseError);
    expect(read).toThrow(message);
  });

  it("has its integer variables refused, or relaxed", () => {
    const file = `${SDPA}*INTEGER\r\n*2\n* 1 is continuous\n`;
    expect(() => parseProblem(file)).toThrow(/:14: integer variables are not supported: "x\[1\]";/);
    expect(parseProblem(file, { relaxIntegers: true })).toEqual({
      ...parseProblem(SDPA),
      warnings: [expect.stringMatching(/continuous/)],
    });
    expect(parseProblem(`*INTEGER\n*1\n${SDPA}*INTEGER data\n*1\n`)).toEqual(parseProblem(SDPA));
    expect(() => parseProblem(`${SDPA}*INTEGER\n*3\n`)).toThrow(/from 1 to 2, found 3/);
    expect(() => parseProblem(`${SDPA}*INTEGER\n*RANK1\n*1\n`, { relaxIntegers: true })).toThrow(/RANK1/);
  });

  it("is refused before the work if a block is too large for the time limit", () => {
    const run = () => solve(parseProblem("1\n1\n1400\n1\n1 1 1 1 1\n"), { timeLimit: 0.5 });
    expect(run).toThrow(expect.objectContaining({ name: "LimitError", message: expect.stringMatching(/order 1400/) }));
    expect(solve(parseProblem(SDPA), { timeLimit: 0 }).status).toBe("time-limit");
  });

  it("is refused at once if it claims a huge size", () => {
    expect(() => parseProblem("1000000000000\n1\n1\n1")).toThrow(LimitError);
    expect(() => parseProblem("1\n1\n100000\n1\n1 1 1 1 1")).toThrow(LimitError);
  });
});

describe.skipIf(!hasShared)("SDPLIB", () => {
  it.each<[string, string, number?]>([
    ["control1", "optimal", 17.78463],
    ["qap5", "optimal", -436],
    ["theta1", "optimal", 23],
    ["truss2", "optimal", -123.3804],
    ["infp1", "infeasible"],
    ["infd1", "unbounded"],
  ])("has %s %s", async (name, status, optimum) => {
    const result = solve(await readProblem(sharedPath("problems/sdplib", `${name}.dat-s.gz`)), { tolerance: 1e-7 });
    expect(result.status).toBe(status);
    if (optimum) expect(result.objective / optimum).toBeCloseTo(1, 5);
  });
});
