import { describe, expect, it } from "vitest";
import { ParseError } from "../../src/errors.js";
import { parseProblem, type ParseOptions } from "../../src/io/index.js";
import type { QuadraticProblem } from "../../src/model/problem.js";
import { functionValues } from "../support/function-values.js";
import { MPS_DISC, QPS_FIXED, QPS_FREE } from "../support/sample-files.js";

const read = (text: string, options?: ParseOptions) =>
  parseProblem(text.replaceAll("|", "\n"), options) as QuadraticProblem;
const withSections = (rest: string, kind = "L") => `NAME|ROWS| N f| ${kind} r|COLUMNS| x f 1 r 1| y r 2|${rest}|ENDATA`;
const unnamed = (problem: QuadraticProblem) => ({ ...problem, variableNames: [], constraintNames: [] });

describe("the MPS reader", () => {
  it("reads the free layout", () => {
    const csc = (starts: number[], rows: number[], values: number[]) => ({
      rows: 3,
      columns: 3,
      columnStarts: Int32Array.from(starts),
      rowIndices: Int32Array.from(rows),
      values: Float64Array.from(values),
    });
    expect(read(QPS_FREE)).toEqual({
      kind: "quadratic",
      sense: "minimize",
      P: csc([0, 2, 3, 3], [0, 1, 1], [2, 0.5, 1]),
      q: Float64Array.of(1.5, -0.25, 0),
      constant: 10,
      A: csc([0, 2, 4, 6], [0, 1, 0, 2, 1, 2], [1, 2, 1, 1, 0.5, -1]),
      start: new Float64Array(3),
      lower: Float64Array.of(0, -Infinity, -Infinity),
      upper: Float64Array.of(3, Infinity, Infinity),
      constraintLower: Float64Array.of(1.5, 1, 0),
      constraintUpper: Float64Array.of(4, Infinity, 0),
      variableNames: ["flour", "sugar", "crème"],
      constraintNames: ["cap", "need", "mix"],
      warnings: [],
    });
  });

  it("reads the fixed layout, with spaces in names and blank names", () => {
    expect(unnamed(read(QPS_FIXED))).toEqual(unnamed(read(QPS_FREE)));
    expect(read(QPS_FIXED).variableNames).toEqual(["flour 1", "sugar", "7"]);
  });

  it.each([
    ["data in the first column", QPS_FREE.replace(/^ /gm, "")],
    ["indented headings", QPS_FREE.replace(/^(?=[A-Z])/gm, "  ")],
    ["lower-case keywords", QPS_FREE.toLowerCase()],
    ["no set names", QPS_FREE.replace(/ (rhs|rng|bnd)/g, "")],
    ["no NAME", QPS_FREE.replace("NAME sample\n", "")],
    ["a value after FR", QPS_FREE.replace("FR bnd crème", "FR bnd crème 0")],
    ["the other triangle", QPS_FREE.replace("flour sugar 0.5", "sugar flour 0.5")],
    ["QSECTION", QPS_FREE.replace("QUADOBJ", "QSECTION cost")],
    ["quadratic terms after a first ENDATA", QPS_FREE.replace("QUADOBJ", "ENDATA\nNAME sample\nQUADOBJ")],
    ["remarks after ENDATA", `${QPS_FREE}written by hand\n`],
  ])("reads a file with %s", (_, text) => expect(read(text)).toEqual(read(QPS_FREE)));

  it.each([
    ["", 0, Infinity],
    [" UP b x 4", 0, 4],
    [" UP b x 0", 0, 0],
    [" LO b x -2", -2, Infinity],
    [" FX b x -3", -3, -3],
    [" UP b x 4| MI b x", -Infinity, 4],
    [" UP b x 4| PL b x", 0, Infinity],
    [" UP b x -1| LO b x -5", -5, -1],
    [" LO b x 0| UP b x -1", 0, -1],
    [" LO b x -1e20| UP b x 1e30", -Infinity, Infinity],
    [" UP b x 9.9e19", 0, 9.9e19],
  ])("reads the bounds %j", (lines, lower, upper) => {
    const problem = read(withSections(`BOUNDS|${lines}`));
    expect([problem.lower[0], problem.upper[0], problem.warnings]).toEqual([lower, upper, []]);
  });

  it("frees the lower bound under a lone negative upper bound, and warns", () => {
    const { lower, warnings } = read(withSections("BOUNDS| UP b x -1"));
    expect([lower[0], warnings]).toEqual([-Infinity, [expect.stringMatching(/negative upper bound.*"x"/)]]);
  });

  it.each([
    ["G", -2, 5, 7],
    ["L", -2, 3, 5],
    ["E", 2, 5, 7],
    ["E", -2, 3, 5],
    ["E", 0, 5, 5],
    ["E", 1e30, 5, Infinity],
  ])("reads a row of kind %s with range %d", (kind, range, lower, upper) => {
    const problem = read(withSections(`RANGES| s r ${range}|RHS| s r 5`, kind));
    expect([problem.constraintLower[0], problem.constraintUpper[0]]).toEqual([lower, upper]);
  });

  it.each(["OBJSENSE MAX", "OBJSENSE|    MAXIMIZE", "objsense|max"])("reads %j", (lines) => {
    expect(read(withSections("").replace("ROWS", `${lines}|ROWS`))).toMatchObject({
      sense: "maximize",
      q: Float64Array.of(1, 0),
    });
  });

  it("takes the objective that OBJNAME names and the first of several sets, and says what it leaves", () => {
    const problem = read("OBJNAME g|ROWS| N f| N g| L r|COLUMNS| x f 1 g 2| x r 1|RHS| a r 3| b r 4|ENDATA");
    expect([problem.q[0], problem.constraintUpper[0], problem.warnings?.length]).toEqual([2, 3, 2]);
  });

  it("refuses integers by name, or relaxes them", () => {
    const marked = withSections(" m 'MARKER' 'INTORG'| z r 1| m 'MARKER' 'INTEND'| w r 1|BOUNDS| BV b x| UI b y 7");
    expect(() => read(marked)).toThrow(/input:9: integer variables are not supported: "z", "x", "y";/);
    expect(read(marked, { relaxIntegers: true }).upper).toEqual(Float64Array.of(1, 7, Infinity, Infinity));
  });

  it.each([
    ["SOS| S1 s| x 1", /:8: the SOS section/],
    ["QCMATRIX r| x x 1| x y 1", /:10: QCMATRIX is not symmetric/],
    ["QCMATRIX r| y y 1| y y 1", /:10: .*\("y", "y"\) is given twice/],
    ["QCMATRIX r| x x 1|QCMATRIX r", /:10: .*second QCMATRIX/],
    ["QCMATRIX| x x 1", /name of a row/],
    ["QCMATRIX q| x x 1", /row "q" is not declared/],
    ["QSECTION r| x x 1", /quadratic constraints/],
    ["CSECTION k 0 QUAD| x", /CSECTION/],
    ["WEIGHTS", /section "WEIGHTS" is not supported/],
    ["BOUNDS| SC b x 4", /semi-continuous/],
    ["BOUNDS| XX b x 4", /"XX" is not a kind of bound/],
    ["BOUNDS| UP b z 4", /:9: column "z" is not declared/],
    [" z nowhere 1", /:8: row "nowhere" is not declared/],
    [" z r 1| x r 3", /:9: column "x" has a second entry in row "r"/],
    [" z r 1,5", /decimal comma/],
    [" z\u00a0r 1", /no-break space/],
    [" z r", /found 2 fields/],
    ["RHS| s r 1| s r 2", /given twice/],
    ["RHS| s r 1e30|RANGES| s r 2", /infinite right-hand side/],
    ["QUADOBJ| x y 1| y x 1", /:10: .*given twice.*QMATRIX holds both/],
    ["QMATRIX| x y 1| y x 2", /QMATRIX is not symmetric/],
    ["QMATRIX| x x 1| x y 1", /:10: QMATRIX is not symmetric/],
    ["QUADOBJ|QMATRIX", /second quadratic section/],
    [" z \u001b[2J 1", /"\\u001b\[2J"/],
  ])("explains the fault in %j", (lines, message) => {
    expect(() => read(withSections(lines))).toThrow(message);
  });

  it("takes a fixed file's columns in bytes or in letters", () => {
    for (const name of ["sucré", "sucé"])
      expect(read(QPS_FIXED.replaceAll("sugar", name)).variableNames?.[1]).toBe(name);
  });

  it("tells apart many names that are nearly the same", () => {
    const names = Array.from({ length: 3000 }, (_, j) => `x${j}`);
    const [columns, bounds] = [names.map((name) => ` ${name} f 1`), names.map((name, j) => ` UP b ${name} ${j}`)];
    const { upper } = read(`ROWS| N f|COLUMNS|${columns.join("|")}|BOUNDS|${bounds.reverse().join("|")}|ENDATA`);
    expect(upper).toEqual(Float64Array.from(names.keys()));
  });

  it("names the faulty line of a fixed file, and not the first name with a space", () => {
    expect(() => read(QPS_FIXED.replace("2.5\nBOUNDS", "2.x\nBOUNDS"))).toThrow(/:17: expected a number/);
  });

  it("refuses a file cut anywhere", () => {
    for (const text of [QPS_FREE, QPS_FIXED]) {
      for (let end = 0; end < text.length - 1; end++) expect(() => read(text.slice(0, end))).toThrow(ParseError);
    }
    expect(() => read(QPS_FREE.slice(0, QPS_FREE.indexOf("need 0.5") + 2))).toThrow(/cut off/);
  });
});

describe("MPS as programs write it", () => {
  it("takes a column that only BOUNDS and a quadratic section name", () => {
    expect(read(withSections("BOUNDS| FR b z|QUADOBJ| z z 2| x z 1"))).toMatchObject({
      variableNames: ["x", "y", "z"],
      lower: Float64Array.of(0, 0, -Infinity),
      P: { rowIndices: Int32Array.of(2, 2), values: Float64Array.of(1, 2) },
      warnings: [],
    });
    expect(read(withSections("QUADOBJ| z z 2|BOUNDS| UP b z 1")).warnings).toEqual([
      expect.stringMatching(/not in COLUMNS: "z"/),
    ]);
  });

  it.each([
    ["*SENSE:Maximize|", "maximize", 1],
    ["* by hand|* sense: max|", "maximize", 1],
    ["*SENSE:Minimize|", "minimize", 0],
    ["*SENSE:Maximize|OBJSENSE| MIN|", "minimize", 0],
    ["* no SENSE:Maximize|", "minimize", 0],
    ["OBJSENSE| MAX|", "maximize", 0],
  ])("takes the sense from %j", (top, sense, notes) => {
    const problem = read(top + withSections("").replace("NAME", "NAME a long name"));
    expect([problem.sense, problem.warnings?.length]).toEqual([sense, notes]);
  });

  it("adds xᵀQx to a row for QCMATRIX, with no half, and keeps the half of the objective", () => {
    const problem = read(MPS_DISC.replace("ENDATA", "QUADOBJ| a a 4| a c 3|ENDATA"), { relaxIntegers: true });
    expect(functionValues(problem, [2, 3, 5])).toEqual([4 + 6 + 9, 11 + 8 + 30]);
  });

  it("takes a row's name with a space in the fixed layout", () => {
    const problem = read(QPS_FIXED.replace("ENDATA", "QCMATRIX   cap 1|    flour 1   flour 1             2.|ENDATA"));
    expect(functionValues(problem, [3, 1, 0])[0]).toBe(4 + 18);
  });
});
