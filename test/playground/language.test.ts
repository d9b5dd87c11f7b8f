import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile, LIMITS } from "../../playground/src/language/compile.js";
import { tokenize } from "../../src/io/language/tokens.js";
import { solve } from "../../src/index.js";
import { Evaluator } from "../../src/model/builder/evaluator.js";
import { mutate } from "../fuzz/mutate.js";
import { seededRandom } from "../support/random.js";
import { fuzzRuns } from "../support/runs.js";
import { expectKktPoint } from "../support/verify.js";

function compiled(text: string) {
  const result = compile(text);
  if ("faults" in result) throw new Error(result.faults[0].message);
  return result;
}

/** Each fault as the text that it marks and its message. */
function faultsOf(text: string, limits = LIMITS): string[][] {
  const result = compile(text, limits);
  return "faults" in result ? result.faults.map(({ from, to, message }) => [text.slice(from, to), message]) : [];
}

/** The formula's value where x is 3, with x as a number and as a variable. */
function valuesOf(formula: string): number[] {
  return ["var unused param x = 3", "var x"].map((declaration) => {
    const { graph, roots } = compiled(`${declaration} param p = [10, 20, 40] minimize ${formula}`).problem;
    return new Evaluator(graph, [3], []).valueOf(roots[0]) ?? NaN;
  });
}

describe("formulas", () => {
  test.each([
    ["1 + 2 * x - 4 / 2 - 1", 4],
    ["-x^2", -9],
    ["2^x^2", 512],
    ["2 ** -x", 0.125],
    ["12 / x / 2 % 3", 2],
    ["x − .5e1 + 1.", -1],
    ["x > 2 and x ≤ 3 ? 1 : x == 0 or 0 ? 2 : 3", 1],
    ["(1 < x < 2) + 10 * (x != 2)", 10],
    ["atan2(x, 0) / pi + sqrt(abs(-4))", 2.5],
    ["sum(p[i] * x for i in 1..3 if i != 2)", 150],
    ["sum(i * j for i in 1..3, j in i+1..3) + sum(x for i in 1..0)", 11],
    ["max(x, p[i] for i in 1..2) + min(x, 1, inf)", 21],
    ["sum(i > 1 and p[i-1] > 10 ? x : 0 for i in 1..3)", 3],
    [Array(20_000).fill("x").join(" + "), 60_000],
  ])("case %#", (formula, expected) => expect(valuesOf(formula)).toEqual([expected, expected]));
});

test("declarations give names, bounds, starts and rows", () => {
  const { problem } = compiled(`
    param fib[i in 0..4] = i < 2 ? i : fib[i-1] + fib[i-2]  # entries may use earlier ones
    var x[i in 1..2, j in 1..2 if i <= j] start fib[i + j], <= 5 >= -i
    var θ = 2
    maximize θ
    constraint box[i in 1..2]: 0 <= x[i,2] + θ <= i
    constraint tie: x[1,1] = θ`);
  expect(structuredClone(problem)).toMatchObject({
    sense: "maximize",
    variableNames: ["x[1,1]", "x[1,2]", "x[2,2]", "θ"],
    start: Float64Array.of(1, 2, 3, 0),
    lower: Float64Array.of(-1, -1, -2, 2),
    upper: Float64Array.of(5, 5, 5, 2),
    constraintNames: ["box[1]", "box[2]", "tie"],
    constraintLower: Float64Array.of(0, 0, 0),
    constraintUpper: Float64Array.of(1, 2, 0),
  });
});

test("a model solves to a point that plain functions bear out", () => {
  const { problem } = compiled(`
    var x[i in 0..3] >= 1, <= 5, start (i % 3 == 0 ? 1 : 5)
    minimize x[0] * x[3] * sum(x[i] for i in 0..2) + x[2]
    constraint product: x[0] * x[1] * x[2] * x[3] >= 25
    constraint sphere: sum(x[i]^2 for i in 0..3) == 40`);
  const plain = {
    objective: ([a, b, c, d]) => a * d * (a + b + c) + c,
    lower: 1,
    upper: 5,
    constraints: [
      { value: ([a, b, c, d]) => a * b * c * d, lower: 25 },
      { value: (x) => Math.hypot(...x) ** 2, equals: 40 },
    ],
  };
  expectKktPoint(plain, solve(problem));
});

test("a line runs along its last loop", () => {
  const { problem, figures } = compiled('var x chart "T" line "a": i + x, j for i in 1..2, j in 5..6');
  const evaluator = new Evaluator(problem.graph, [10], []);
  const paths = figures[0].series[0].paths.map((path) => path.map((node) => evaluator.valueOf(node)));
  expect(paths).toEqual([
    [11, 5, 11, 6],
    [12, 5, 12, 6],
  ]);
});

describe("faults", () => {
  test.each([
    ["", "", "no variables"],
    ["minimise x", "minimise", 'did you mean "minimize"'],
    ["var x minimize 2x", "x", "a product needs *"],
    ["var x\nminimise x^2", "minimise", 'did you mean "minimize"'],
    ["var x minimize x\nconstrant c: x <= 1", "constrant", 'did you mean "constraint"'],
    ["var x minimize (x + 1 var y", "1", 'expected ")"'],
    ["var x constraint x + 1 <= 2", "+", '"constraint name:'],
    ["var speed minimize sped", "sped", 'did you mean "speed"'],
    ["var x minimize sine(x)", "sine", 'did you mean "sin"'],
    ["var x minimize constructor(x)", "constructor", "no function"],
    ["var x minimize __proto__", "__proto__", "not defined"],
    ["var x minimize sin(x, x)", "sin", "one argument"],
    ["var x[1..3] minimize x[4]", "x[4]", "from x[1] to x[3]"],
    ["var x[1..3] minimize x", "x", "needs an index"],
    ["var x[1..3] minimize x[1.5]", "1.5", "whole number"],
    ["var x var y >= x", "x", "depends on a variable"],
    ["var x >= 1, >= 2", ">=", "already set"],
    ["var x var x", "x", "already defined"],
    ["var line >= 0", "line", "keyword"],
    ["var x minimize x + log(-1)", "log(-1)", "NaN"],
    ["var x minimize x maximize -x", "maximize -x", "already has an objective"],
    ["var x constraint c: x", "x", "needs <="],
    ["var x constraint c: x < 1", "constraint c: x < 1", 'cannot use "<"'],
    ["var x line x, x", "line x, x", "must come before"],
    ['var x chart "open', '"', "not closed"],
    ["var x[1..1e15]", "1..1e15", "steps"],
    [`var x minimize ${"(".repeat(100_000)}`, "(", "nested"],
    [`var x minimize ${"-".repeat(100_000)}`, "-", "nested"],
    [`var x minimize ${"x ? x : ".repeat(10_000)}`, "x", "nested"],
  ])("case %#", (text, marked, message) =>
    expect(faultsOf(text)[0]).toEqual([marked, expect.stringContaining(message)]),
  );

  test("each broken statement is marked", () => {
    expect(faultsOf("var x >=\nvar y\nminimize y $ 2").map(([marked]) => marked)).toEqual([">=", "$"]);
  });

  test("the limits end a model that is too large", () => {
    const limits = { characters: 100, steps: 1000, entries: 5, points: 5, figures: 1 };
    const messageOf = (text: string) => faultsOf(text, limits)[0][1];
    expect(messageOf("var x minimize sum(0 for 1..99, 1..99 if 0)")).toContain("1,000 steps");
    expect(messageOf("var x[1..6]")).toContain("5 variables");
    expect(messageOf('var x chart "" dots x, x for 1..6')).toContain("5 points");
    expect(messageOf('var x chart "" chart ""')).toContain("1 figures");
    expect(messageOf(" ".repeat(101))).toContain("100 characters");
  });
});

describe("damaged examples compile or give a fault within the text", () => {
  const folder = new URL("../../playground/examples/", import.meta.url);
  const examples = readdirSync(folder).map((name) =>
    readFileSync(new URL(name, folder), "utf8").replace(/n = \d+/, "n = 4"),
  );
  const runs = fuzzRuns(1000);

  function survives(text: string): void {
    const result = compile(text, { ...LIMITS, steps: 20_000 });
    if ("problem" in result) expect(result.problem.start.length).toBeGreaterThan(0);
    else for (const { from, to } of result.faults) expect(0 <= from && from <= to && to <= text.length).toBe(true);
  }

  test("by bytes", () => {
    const random = seededRandom(1);
    for (let k = 0; k < runs; k++) {
      survives(Buffer.from(mutate(Buffer.from(examples[k % examples.length]), random)).toString());
    }
  });

  test("by tokens", () => {
    const tokens = examples.map((text) => tokenize(text).map((token) => token.text));
    const word = fc.constantFrom(...new Set(tokens.flat()), "1e999", "?", "<", "and", "min", "");
    const edits = fc.array(fc.tuple(fc.nat(), word), { minLength: 1, maxLength: 2 });
    const property = fc.property(fc.constantFrom(...tokens), edits, (words, changes) => {
      survives(changes.reduce((all, [at, text]) => all.with(at % all.length, text), words).join(" "));
    });
    fc.assert(property, { seed: 1, numRuns: runs });
  });
});
