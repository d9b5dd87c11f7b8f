import { describe, expect, it } from "vitest";
import { ParseError, solve, type QuadraticProblem } from "../../src/index.js";
import { parseProblem } from "../../src/io/index.js";
import { functionValues } from "../support/function-values.js";
import { rowsOf } from "../support/plain-matrix.js";
import { LP, LP_DISC, MPS_DISC, QPS_FREE } from "../support/sample-files.js";

const read = (text: string, relaxIntegers = true) =>
  parseProblem(text.replaceAll("|", "\n"), { relaxIntegers }) as QuadraticProblem;
const withRest = (rest: string) => `min|f: x + y|st|${rest}|end`;

describe("the LP reader", () => {
  it("gives the problem that the same MPS file gives", () => {
    expect(parseProblem(LP)).toEqual(parseProblem(QPS_FREE));
  });

  it.each([
    [
      "one term a line",
      "\\* m *\\||min |cost:|+1.5 flour|-0.25 sugar|+ [|+2 flour ^ 2|+1 flour * sugar|+1 sugar ^ 2|] / 2|+10||s.t.|",
    ],
    [
      "products for squares",
      "min| obj: +1.5 flour -0.25 sugar + [ +2 flour * flour +1 sugar * flour +1 sugar * sugar  ]/2  +10|st|",
    ],
    ["no blanks", "MINIMISE 10+1.5flour-.25sugar-[-2flour^2-flour*sugar-sugar^2]/2 SUCH THAT "],
    [
      "repeated terms",
      "Minimum c : flour + - 0.25|sugar + 0.5 flour + 4 + 6 \\ note|+ [ 2 flour^2 + sugar^2 + 2 sugar*flour ]/2 - [flour*sugar]/2|Subject  To:|",
    ],
  ])("reads an objective with %s", (_, objective) => {
    expect(read(objective + LP.slice(LP.indexOf(" cap:")))).toEqual(parseProblem(LP));
  });

  it.each([
    ["r: x + 2 y < 3", -Infinity, 3],
    ["r: x + 2y =< +3", -Infinity, 3],
    ["r: x|+ 2 y|=>|- 3", -3, Infinity],
    ["r: x + 1 + 2 y == 3", 2, 2],
    ["r: 5 >= x + 2 y - 1 >= -1e30", -Infinity, 6],
    ["r: -Infinity <= 1 x + 2 y <= INF", -Infinity, Infinity],
  ])("reads the row %j", (row, lower, upper) => {
    const { A, constraintLower, constraintUpper, constraintNames } = read(withRest(row));
    expect([rowsOf(A), ...constraintLower, ...constraintUpper, constraintNames]).toEqual([
      [[1, 2]],
      lower,
      upper,
      ["r"],
    ]);
  });

  it("reads rows with no name or no terms, and an empty objective", () => {
    const problem = read("Maximize| obj:|Subject To| -x >= -1| 7: = +0| 0 <= 2| - y <= 3 last: 0 x = 0|End");
    expect(problem.constraintNames).toEqual(["c[0]", "7", "c[2]", "c[3]", "last"]);
    expect([...problem.constraintUpper]).toEqual([Infinity, 0, 2, 3, 0]);
    expect(rowsOf(problem.A).flat()).toEqual([-1, 0, 0, 0, 0, 0, 0, -1, 0, 0]);
    expect(read("min|obj: 0|st|x >= 1|end").variableNames).toEqual(["x"]);
  });

  it.each([
    ["x <= 4", 0, 4],
    ["-2 <= x", -2, Infinity],
    ["4 >= x >= -infinity", -Infinity, 4],
    ["x >= -1e+30|x <= 2", -Infinity, 2],
    ["x = -1.5", -1.5, -1.5],
    ["x Free", -Infinity, Infinity],
    ["x free|binaries|x", 0, 1],
    ["x = 1|bin| x|gen|semi", 1, 1],
    ["x <= 9|Generals| y x", 0, 9],
  ])("reads the bounds %j", (bounds, lower, upper) => {
    const problem = read(withRest(`bounds|${bounds}`));
    expect([problem.lower[0], problem.upper[0]]).toEqual([lower, upper]);
  });

  it("warns of a negative upper bound alone, and of a variable that may be misspelt", () => {
    const { lower, warnings } = read(withRest("bounds|x <= -1|yy <= 1"));
    expect([lower[0], warnings]).toEqual([
      0,
      [expect.stringMatching(/at 0.*"x"/), expect.stringMatching(/neither.*"yy"/)],
    ]);
  });

  it("takes names with brackets, and names that spell keywords or exponents", () => {
    const names = ["flow[a-b,12:00]", "x_(1,_'a')", "...1", "end", "st", "bounds", "free", "inf", "e1", "d2", "~a/b"];
    const bounds = names.map((name, j) => ` ${name} <= ${j}`).join("|");
    const problem = read(
      `max|f: ${names.join(" + ")} + 2d2|st|end: st + [ ${names[0]}^2] >= 0|bounds|${bounds}|generals|end| st|End`,
    );
    expect([problem.variableNames, [...problem.upper]]).toEqual([names, [...names.keys()]]);
    expect(functionValues(problem, [...names.keys()])).toEqual([4, 55 + 18]);
    expect(problem.warnings).toEqual([expect.stringMatching(/continuous: "end", "st"$/)]);
    expect(read("min|f: st + end|st|end >= 1|end").variableNames).toEqual(["st", "end"]);
  });

  it("takes a sign as part of a name only under Gurobi's comment", () => {
    const text =
      "Minimize|  x_-1 + 2 a-b - 3 Constant|Subject To| r-1: - a-b + [ x_-1 ^2 ] <= 1|Bounds| Constant = 1|End";
    const problem = read(`\\ Model m|\\ LP format - for model browsing. Use MPS.|${text}`);
    expect([problem.variableNames, problem.constraintNames]).toEqual([["x_-1", "a-b", "Constant"], ["r-1"]]);
    expect(functionValues(problem, [3, 5, 1])).toEqual([4, 10]);
    expect(read("min|a-b|end").variableNames).toEqual(["a", "b"]);
  });

  it("refuses integer variables by name", () => {
    expect(() => read(LP_DISC, false)).toThrow(/:6: integer variables are not supported: "c";/);
  });

  it.each([LP_DISC, MPS_DISC])("solves with a quadratic constraint %#", (text) => {
    const { status, objective, x, multipliers } = solve(read(text));
    expect(status).toBe("optimal");
    expect([objective, ...x, ...multipliers]).toEqual([4, 1, 1, 1, -1 / 3].map((value) => expect.closeTo(value, 6)));
  });

  it("is told from model text that starts with its objective", () => {
    expect(read("minimize 3|var x").kind).toBe("expression");
    expect(read("minimize var + x|bounds|var free|end").variableNames).toEqual(["var", "x"]);
    expect(() => parseProblem("minimze x\nend", { name: "a.LP" })).toThrow(/a\.LP:1: expected "Minimize"/);
  });

  it.each([
    ["r: x <= 2 y", /:4: .*right-hand side is one number/],
    ["r: x <= 2 - y|- x >= 3", /:4: .*right-hand side is one number/],
    ["r: x y <= 2", /expected <=, >= or =, found "y"/],
    ["r: x + <= 2", /the name of a variable/],
    ["r: 1,5 x <= 2", /decimal comma/],
    ["r: x <= 1,5", /decimal comma/],
    ["r: 1.2.3 x <= 2", /expected a number/],
    ["r: 1 000 x <= 2", /cannot start with a digit/],
    ["r: 1.5D+00 x <= 2", /exponent with E/],
    ["r: 1e999 x <= 2", /finite number/],
    ["r: 1e308 x + 1e308 x <= 2", /"x" overflow/],
    ["r: x−y <= 2", /plain ASCII/],
    ["r: –x <= 2", /plain ASCII/],
    ["r: 2\u00a0x <= 2", /no-break space/],
    ["r: x * y <= 2", /stand in \[ \]/],
    ["r: [ x ^ 3 ] <= 2", /the exponent 2/],
    ["r: [ x ^ 2 + y ] <= 2", /only products and squares/],
    ["r: [ x ^ 2 ] / 2 <= 2", /alone those of a constraint/],
    ["r: 1 <= x >= 2", /a range has/],
    ["r: x = inf", /finite value/],
    ["r: x = 1 -> y <= 2", /indicator constraints/],
    ["bounds|x fre", /or "free"/],
    ["semi-continuous| x", /:4: semi-continuous variables are not supported/],
    ["SOS| s: S1:: x:1 y:2", /special ordered sets/],
    ["General Constraints| g: x = MAX ( y , 1 )", /general constraints/],
    ["Lazy Constraints| x <= 1", /lazy constraints/],
    ["max| x", /only one/],
    ["end| r: x <= 1", /nothing after "End"/],
  ])("refuses %j", (rest, message) => {
    expect(() => read(withRest(rest))).toThrow(ParseError);
    expect(() => read(withRest(rest))).toThrow(message);
  });

  it.each([
    ["min|[ x ^ 2 ]|st|end", /:2: "\] \/ 2" closes/],
    ["Maximize multi-objectives| a: Priority=1|  x|End", /several objectives/],
    ["/* m */|max: 3x + 2y;|c: x <= 4;", /lp_solve/],
  ])("refuses the objective %j", (text, message) => expect(() => read(text)).toThrow(message));

  it("refuses a file cut anywhere", () => {
    for (let end = 0; end < LP.length - 1; end++) expect(() => parseProblem(LP.slice(0, end))).toThrow(ParseError);
  });
});
