import { describe, expect, it } from "vitest";
import * as karush from "../../src/index.js";
import { modelAccessors } from "../../src/model/builder/accessors.js";
import { functionValues } from "../support/function-values.js";

const { Model, InputError, LimitError, expr, sum, dot } = karush;

/** The accessors of a result at the model's start, in which constraint i has the multiplier i + 1. */
function atStart(model: karush.Model) {
  const { start, constraintLower } = model.toProblem();
  return modelAccessors(model)({ x: start, multipliers: constraintLower.map((_, i) => i + 1) });
}

function sample() {
  const model = new Model();
  const [a, b] = model.variables("x", 2, { start: [2, 3] });
  return { model, a, b, p: model.parameter("p", 5) };
}

/** Runs a template in which A and B stand for the two variables. */
function written(text: string, { a, b }: ReturnType<typeof sample>) {
  const strings = text.split(/[AB]/);
  return expr(
    Object.assign(strings, { raw: strings }),
    ...(text.match(/[AB]/g) ?? []).map((name) => (name === "A" ? a : b)),
  );
}

describe("expr", () => {
  it.each([
    ["A + B * A - B / A", 6.5],
    ["A - B - A", -3],
    ["12 / A / B", 2],
    ["-A^2", -4],
    ["A^B^A", 512],
    ["A ** -A * B", 0.75],
    ["- -A + +B", 5],
    ["(A + B) * 1.5e1 % 4", 3],
    ["max(A, min(B, 7, .5), -Infinity) + atan2(0, B) + pow(A, B)", 10],
    ["cos(pi) + ln(e) + sqrt(abs(1 - 5 * A))", 3],
    ["A > B ? 1 : A == 2 ? 2 : 3", 2],
    ["A < B ? B < A ? 1 : 2 : 3", 2],
    ["A != 2 || B >= 3 && !(A > B) ? 7 : 8", 7],
    ["(1 < A < B) + 2 * (1 < B <= A)", 1],
    ["ifElse(A ≤ 2,\n B, A)", 3],
    ["2 * 3 + sum(1, 2)", 9],
  ])("computes %j", (text, value) => {
    const parts = sample();
    expect(atStart(parts.model).value(written(text, parts))).toBe(value);
  });

  it("takes each value as if in parentheses, and arrays in functions", () => {
    const { model, a, b, p } = sample();
    const terms = [expr`${-2}^2`, expr`${expr`${a} + ${b}`} * ${p}`, expr`dot(${[1, 10]}, ${[a, b]}) + max(${[a, p]})`];
    expect(atStart(model).value(terms)).toEqual([4, 25, 37]);
  });

  it.each([
    ["", /expected a value at the end/],
    ["2 A", /expected an operator, such as \*, at "\$\{…\}"/],
    ["A + * B", /expected a value, found "\*"/],
    ["(A + B", /"\(" is not closed/],
    ["A + B)", /has no "\("/],
    ["sine(A)", /unknown name "sine".*did you mean "sin"/],
    ["x + 1", /write a variable as \$\{x\}/],
    ["constructor(A)", /unknown name/],
    ["sin A", /expected "\(" after sin/],
    ["sin(A, B)", /sin takes 1 argument and is given 2/],
    ["1,5 * A", /outside the arguments/],
    ["A ? B", /has no ":"/],
    ["A * log(0)", /finite number, got -Infinity/],
  ])("explains the fault in %j", (text, message) => {
    expect(() => written(text, sample())).toThrow(InputError);
    expect(() => written(text, sample())).toThrow(message);
  });

  it("parses a template once", () => {
    let reads = 0;
    const strings = Object.defineProperty(["", " + 1"], "raw", { get: () => (reads++, ["", " + 1"]) }) as never;
    expr(strings, 1);
    reads = 0;
    expect([atStart(new Model()).value(expr(strings, 4)), reads]).toEqual([5, 0]);
  });

  it("handles 100,000 levels of parentheses, and of sums built in a loop", () => {
    const parts = sample();
    let total: karush.Term = 0;
    for (let k = 0; k < 100_000; k++) total = expr`${total} + ${parts.a}`;
    const nested = written(`${"(1 + ".repeat(100_000)}A${")".repeat(100_000)}`, parts);
    expect(atStart(parts.model).value([total, nested])).toEqual([200_000, 100_002]);
  });
});

describe("the expression functions", () => {
  it("agree with Math", () => {
    const { model, a, b } = sample();
    const names = "abs floor ceil sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh";
    for (const name of names.split(" ") as "abs"[]) {
      expect(atStart(model).value(karush[name](karush.divide(a, b))), name).toBe(Math[name](2 / 3));
    }
    const { add, subtract, multiply, power, negate, ifElse, atLeast, equal } = karush;
    const terms = [
      add(a, 1),
      subtract(a, b),
      multiply(a, b),
      power(a, b),
      negate(a),
      ifElse(atLeast(a, b), 1, 2),
      equal(a, 2),
    ];
    expect(atStart(model).value(terms)).toEqual([3, -1, 6, 8, -2, 2, 1]);
  });

  it("sum in every form", () => {
    const { model, a, b } = sample();
    const sums = [sum(), sum([]), sum(a, [[b], 1]), sum(3, (i) => expr`${i} * ${a}`), sum([a, b], (x, i) => [x, i])];
    expect(atStart(model).value([...sums, dot(Float64Array.of(0, 2), [a, b])])).toEqual([0, 0, 6, 6, 6, 6]);
  });
});

describe("Model", () => {
  it("lays out arrays of variables, with their names and numbers", () => {
    const model = new Model();
    model.variable("t", { lower: 1 });
    model.variables("none", 0);
    // prettier-ignore
    const x = model.variables("x", [2, 2], { lower: [[1, 2], [3, 4]], upper: 9, start: (i, j) => 10 * i + j });
    expect(model.toProblem()).toMatchObject({
      variableNames: ["t", "x[0,0]", "x[0,1]", "x[1,0]", "x[1,1]"],
      lower: Float64Array.of(1, 1, 2, 3, 4),
      upper: Float64Array.of(Infinity, 9, 9, 9, 9),
    });
    // prettier-ignore
    expect(atStart(model).value(x)).toEqual([[0, 1], [10, 11]]);
    expect([x[1][0].name, x[1][0].index]).toEqual(["x[1,0]", 3]);
  });

  it.each([
    ["A <= 1", -Infinity, 2, 1],
    ["A >= 1", 1, 2, Infinity],
    ["A = 2 * 3", 6, 2, 6],
    ["1 <= A", 1, 2, Infinity],
    ["1 >= A", -Infinity, 2, 1],
    ["A >= B", 0, -1, Infinity],
    ["A == B", 0, -1, 0],
    ["-1 <= A * B <= Infinity", -1, 6, Infinity],
    ["4 >= B >= 1", 1, 3, 4],
    ["1 <= 2", -Infinity, 1, 2],
  ])("makes a row of %j", (text, lower, body, upper) => {
    const parts = sample();
    parts.model.constraint(written(text, parts));
    const problem = parts.model.toProblem();
    expect([problem.constraintLower[0], functionValues(problem, [2, 3])[0], problem.constraintUpper[0]]).toEqual([
      lower,
      body,
      upper,
    ]);
  });

  it("keeps its functions while only numbers change, and leaves earlier problems and results alone", () => {
    const { model, a, b, p } = sample();
    const row = model.constraint("row", expr`-${p} <= ${a} + ${b} <= 2 * ${p}`);
    const objective = expr`${p} * ${a}`;
    model.maximize(objective);
    const first = model.toProblem();
    const earlier = atStart(model);
    p.value = 7;
    a.upper = 4;
    b.start = 1;
    row.lower = 0;
    earlier.value(expr`${a}^2`);
    const second = model.toProblem();
    for (const part of ["graph", "roots", "linear"] as const) expect(second[part]).toBe(first[part]);
    expect([first.constraintLower[0], first.constraintUpper[0], first.upper[0], earlier.value(objective)]).toEqual([
      -5,
      10,
      Infinity,
      10,
    ]);
    expect([second.constraintLower[0], second.constraintUpper[0], row.upper, second.upper[0]]).toEqual([0, 14, 14, 4]);
    expect(functionValues(second, second.start)).toEqual([3, 14]);

    model.constraint(b, { upper: 1 });
    expect(model.toProblem().roots).not.toBe(first.roots);
    expect(structuredClone(first).constraintNames).toEqual(["row"]);
  });

  it("finds multipliers by constraint and by name", () => {
    const { model, a, b } = sample();
    const disc = model.constraint("disc", expr`${a} <= 1`);
    const steps = model.constraints("step", 2, (i) => expr`${b} >= ${i}`);
    model.constraints("step", [karush.atMost(a, b)]);
    const { multiplier } = atStart(model);
    expect(multiplier([disc, "disc", steps, "step[1]"])).toEqual([1, 1, [2, 3], 3]);
    expect(() => multiplier("step[0]")).toThrow(/several constraints/);
    expect(() => multiplier("disk")).toThrow(/did you mean "disc"/);
  });

  it("names the field of a bad call, and is unchanged by it", () => {
    const { model, a, b, p } = sample();
    const other = sample();
    const result = atStart(model);
    const before = model.toProblem();
    const calls: [() => unknown, RegExp][] = [
      [() => model.variables("y", 2, { lower: [0] }), /y\.lower: expected an array of length 2/],
      [() => model.variables("y", [1, 2], { start: [[0, NaN]] }), /y\.start\[0\]\[1\]: expected a finite number/],
      [() => model.variables("y", 1.5), /y count/],
      [() => model.variable("y", { lowr: 0 } as never), /y\.lowr.*did you mean "lower"/],
      [() => model.variable(3 as never), /name: expected a name/],
      [() => model.parameters("q", [[1, 2], [3]]), /q\[1\]: expected an array of length 2/],
      [() => (p.value = Infinity), /parameter\.value/],
      [() => (a.lower = NaN), /variable\.lower/],
      [() => expr`${a} + ${other.a}`, /another model/],
      [() => model.minimize(other.a), /objective: .*another model/],
      [() => model.constraint("c", expr`${a} <= ${other.p}`), /constraint c: .*another model/],
      [() => result.value(other.a), /another model/],
      [() => result.multiplier(other.model.constraint(other.a, { lower: 0 })), /another model/],
      [() => model.minimize(expr`${a} <= 1`), /got a comparison/],
      [() => model.minimize((() => 1) as never), /objective: .*got a function/],
      [() => model.constraint("c", a), /expected a comparison/],
      [() => model.constraint("c", expr`${a} < 1`), /cannot use "<"/],
      [() => model.constraint("c", expr`0 <= ${a} <= ${b}`), /bound depends on a variable/],
      [() => model.constraint("c", expr`0 <= ${a} >= 1`), /a range reads/],
      [() => model.constraint("c", expr`${a} <= sqrt(-1)`), /NaN/],
      [() => model.constraints("c", [expr`${a} <= 1`, b]), /constraint c\[1\]/],
      [() => expr`${a} + ${[a, b][2]}`, /expr values\[1\]: .*undefined/],
      [() => expr`${a} * ${NaN}`, /NaN/],
      [() => expr`${[a, b]} + 1`, /an array of length 2/],
      [() => expr("x + 1" as never), /template tag/],
      [() => (a as never as number) + 1, /JavaScript's operators/],
      [() => dot([1], [a, b]), /1 and 2 entries/],
      [() => sum(2, () => undefined as never), /sum\[0\]/],
    ];
    for (const [call, message] of calls) {
      expect(call).toThrow(InputError);
      expect(call).toThrow(message);
    }
    expect(() => model.variables("y", [1e6, 1e6])).toThrow(LimitError);
    expect(model.toProblem()).toEqual(before);
    expect(() => result.value(expr`${model.variable("late")} + 1`)).toThrow(/added after this solve/);
  });
});
