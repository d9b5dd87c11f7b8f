import { describe, expect, it } from "vitest";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { Op } from "../../../src/model/graph.js";
import type { OriginalNlp } from "../../../src/model/nlp.js";
import { range } from "../../support/plain-vector.js";
import {
  checkDerivatives,
  gradientsAt,
  hessianAt,
  problemOf,
  productAt,
  valuesAt,
  withNlp,
  type Builder,
} from "./support.js";

type Write = (b: Builder) => number;

/** The value, gradient and Hessian of the last constraint, flattened, after checking that the other ways agree. */
function expansion(write: (b: Builder) => number[], x: number[]): number[] {
  return withNlp(
    problemOf(x.length, (b) => [...write(b), -1]),
    (nlp) => {
      const row = nlp.m - 1;
      const weights = range(nlp.m + 1).map((i) => Number(i === row));
      const hessian = hessianAt(nlp, x, weights).flat();
      const products = x.flatMap((_, j) =>
        productAt(
          nlp,
          x,
          weights,
          x.map((_, k) => Number(j === k)),
        ),
      );
      expect(products).toEqual(hessian);
      return [valuesAt(nlp, x)[row], ...gradientsAt(nlp, x)[row], ...hessian];
    },
  );
}

describe("at awkward points", () => {
  const inverse: Write = (b) => b.binary(Op.Divide, b.constant(1), b.x(0));
  it.each<[string, Write, number, number[]]>([
    ["x^2", (b) => b.power(b.x(0), 2), 0, [0, 0, 2]],
    ["x^3", (b) => b.power(b.x(0), 3), -2, [-8, 12, -12]],
    ["x^0", (b) => b.power(b.x(0), 0), 0, [1, 0, 0]],
    ["x^1", (b) => b.power(b.x(0), 1), 0, [0, 1, 0]],
    ["x^2.5", (b) => b.power(b.x(0), 2.5), 0, [0, 0, 0]],
    ["x^1.5", (b) => b.power(b.x(0), 1.5), 0, [0, 0, Infinity]],
    ["x^21", (b) => b.power(b.x(0), 21), -1, [-1, 21, -420]],
    ["0^x", (b) => b.binary(Op.Power, b.constant(0), b.x(0)), 2, [0, 0, 0]],
    ["|x|", (b) => b.unary(Op.Abs, b.x(0)), 0, [0, 0, 0]],
    ["max(x, 2x) at a tie", (b) => b.list(Op.Max, [b.x(0), b.sum([b.x(0), b.x(0)])]), 0, [0, 1, 0]],
    ["min(1/x, 3)", (b) => b.list(Op.Min, [inverse(b), b.constant(3)]), 0, [3, 0, 0]],
    ["max(sqrt(x), 1)^2", (b) => b.power(b.list(Op.Max, [b.unary(Op.Sqrt, b.x(0)), b.constant(1)]), 2), 0, [1, 0, 0]],
  ])("%s", (_, write, x, wanted) => {
    expect(expansion((b) => [write(b)], [x])).toEqual(wanted);
  });

  it.each([
    [0, [1, 0, 0]],
    [1, [0, 1, 0]],
    [2, [0, 0, 2]],
  ])("x^p at 0 for a parameter p = %i", (p, wanted) => {
    const problem = problemOf(1, (b) => [b.binary(Op.Power, b.x(0), b.parameter(0))], {
      parameters: Float64Array.of(p),
    });
    expect(
      withNlp(problem, (nlp) => [valuesAt(nlp, [0]), gradientsAt(nlp, [0]), hessianAt(nlp, [0], [1])].flat(2)),
    ).toEqual(wanted);
  });

  it.each([false, true])("NaN stays in a branch not taken and in a row with no weight (shared: %s)", (shared) => {
    const rows = (b: Builder): number[] => {
      const bad = (): number => b.times(b.x(1), b.unary(Op.Sqrt, b.x(0)));
      const first = bad();
      const choice = b.list(Op.If, [
        b.binary(Op.Less, b.constant(0), b.x(0)),
        shared ? first : bad(),
        b.times(b.x(0), b.x(1)),
      ]);
      return [b.unary(Op.Exp, first), b.power(choice, 2)];
    };
    expect(expansion(rows, [-1, 3])).toEqual([9, -18, 6, 18, -12, -12, 2]);
  });

  it("an infinite slope is not hidden by a zero one below it", () => {
    const problem = problemOf(1, (b) => [b.unary(Op.Negate, b.unary(Op.Sqrt, b.power(b.x(0), 2)))]);
    expect(withNlp(problem, (nlp) => gradientsAt(nlp, [0]))).toEqual([[NaN]]);
  });
});

describe("degrees", () => {
  const line: Write = (b) => b.sum([b.x(0), b.x(1), b.constant(1)]);
  it.each<[string, Write, number]>([
    ["a constant", (b) => b.unary(Op.Exp, b.constant(1)), 1],
    ["x / 3", (b) => b.binary(Op.Divide, b.x(0), b.constant(3)), 1],
    ["sin(p)·x / p", (b) => b.binary(Op.Divide, b.times(b.unary(Op.Sin, b.parameter(0)), b.x(0)), b.parameter(0)), 1],
    ["x^1·y^0", (b) => b.times(b.power(b.x(0), 1), b.power(b.x(1), 0)), 1],
    ["0·x²", (b) => b.times(b.constant(0), b.power(b.x(0), 2)), 1],
    ["line^(1 + 1)", (b) => b.binary(Op.Power, line(b), b.sum([b.constant(1), b.constant(1)])), 2],
    ["p·line·line", (b) => b.times(b.times(b.parameter(0), line(b)), line(b)), 2],
    ["if p then x² else y", (b) => b.list(Op.If, [b.parameter(0), b.power(b.x(0), 2), b.x(1)]), 2],
    ["x²·y", (b) => b.times(b.power(b.x(0), 2), b.x(1)), Infinity],
    ["|x|", (b) => b.unary(Op.Abs, b.x(0)), Infinity],
    ["floor(x)", (b) => b.unary(Op.Floor, b.x(0)), Infinity],
    ["p / x", (b) => b.binary(Op.Divide, b.parameter(0), b.x(0)), Infinity],
    ["if y then x else x", (b) => b.list(Op.If, [b.x(1), b.x(0), b.x(0)]), Infinity],
  ])("of %s", (_, write, degree) => {
    const problem = problemOf(2, (b) => [write(b), write(b)], { parameters: Float64Array.of(2) });
    expect(withNlp(problem, (nlp) => [nlp.objectiveDegree, nlp.linearRows[0]])).toEqual([degree, Number(degree === 1)]);
    checkDerivatives(problem, [0.3, 0.8]);
  });
});

describe("what the final check reads", () => {
  function gradientTerms(write: Write, x: number[]): number[] {
    return withNlp(
      problemOf(x.length, (b) => [write(b)]),
      (nlp) => {
        const out = new Vector(x.length).fill(1);
        nlp.raiseToGradientTerms!(Vector.from(x), out);
        return [...out.data];
      },
    );
  }

  it("gradient terms are single terms, even when they cancel or repeat", () => {
    const pull = (b: Builder, node: number, to: number): number => b.power(b.sum([node, b.constant(-to)]), 2);
    expect(gradientTerms((b) => b.sum([pull(b, b.x(0), 50), pull(b, b.x(0), -50)]), [0, 0])).toEqual([100, 1]);
    expect(gradientTerms((b) => b.times(b.x(0), b.x(0)), [8])).toEqual([8]);
    const shared: Write = (b) => {
      const scaled = b.times(b.constant(1e6), b.x(0));
      return b.sum([pull(b, scaled, 1), pull(b, scaled, -1)]);
    };
    expect(gradientTerms(shared, [0])).toEqual([1]);
  });

  const log: Write = (b) => b.unary(Op.Log, b.x(0));
  const root: Write = (b) => b.unary(Op.Sqrt, b.x(0));
  it.each<[(b: Builder) => number[], number, number | undefined, string | undefined]>([
    [(b) => [b.x(0), b.unary(Op.Exp, log(b)), log(b)], -1, 1, "log(-1)"],
    [(b) => [root(b), b.binary(Op.Divide, b.constant(-2), b.x(0))], 0, 1, "(-2) / 0"],
    [(b) => [-1, b.sum([root(b), b.x(0)])], 0, 1, "the derivative of sqrt(0)"],
    [(b) => [b.power(b.x(0), 1.5), -1], 0, 0, "the second derivative of 0 ^ 1.5"],
    [(b) => [b.unary(Op.Exp, b.x(0))], 1000, 0, "exp(1000)"],
    [(b) => [b.list(Op.If, [b.x(0), log(b), b.x(0)])], 0, undefined, undefined],
  ])("faults: case %#", (write, x, row, operation) => {
    expect(withNlp(problemOf(1, write), (nlp) => nlp.findFault!(Vector.from([x])))).toEqual(
      operation && { row, operation },
    );
  });
});

describe("reuse", () => {
  const write = (b: Builder): number[] => {
    const long = b.sum(range(6).map((j) => b.times(b.parameter(j % 2), b.x(j))));
    return [b.unary(Op.Exp, long), b.times(b.parameter(0), b.power(long, 3))];
  };
  const x = [0.1, 0.2, -0.3, 0.4, 0.5, -0.6];

  it("a kept tape follows new parameters and a new sense", () => {
    const problem = problemOf(6, write, { parameters: Float64Array.of(1, 2) });
    for (const changed of [{}, { parameters: Float64Array.of(-0.5, 3) }, { sense: "maximize" as const }, {}]) {
      expect(() => checkDerivatives({ ...problem, ...changed }, x)).not.toThrow();
    }
  });

  it("a second solve does not read the graph again", () => {
    const problem = problemOf(6, write, { parameters: Float64Array.of(1, 2) });
    const evaluate = (): number[][] => withNlp(problem, (nlp) => hessianAt(nlp, x, [1, 1]));
    const first = evaluate();
    problem.graph.op.fill(Op.Constant);
    expect(evaluate()).toEqual(first);
  });

  it("results do not depend on the order of calls, which are counted", () => {
    const problem = problemOf(6, write, { parameters: Float64Array.of(1, 2) });
    const other = x.map((value) => 2 * value);
    const calls = [x, other].flatMap((point): ((nlp: OriginalNlp) => unknown)[] => [
      (nlp) => productAt(nlp, point, [2, 1], x),
      (nlp) => hessianAt(nlp, point, [2, 3]),
      (nlp) => gradientsAt(nlp, point),
      (nlp) => hessianAt(nlp, point, [0, 3]),
      (nlp) => valuesAt(nlp, point),
    ]);
    const alone = calls.map((call) => withNlp(problem, call));
    withNlp(problem, (nlp) => {
      for (const k of [...range(10), ...range(10).map((k) => (7 * k) % 10)]) expect(calls[k](nlp)).toEqual(alone[k]);
      expect(nlp.evaluations).toEqual({
        objective: 4,
        constraints: 4,
        gradient: 4,
        jacobian: 4,
        hessian: 8,
        hessianProducts: 4,
      });
    });
  });
});

it("a problem may have no variables", () => {
  expect(
    withNlp(
      problemOf(0, (b) => [-1, b.constant(4)]),
      (nlp) => [valuesAt(nlp, []), gradientsAt(nlp, []), hessianAt(nlp, [], [1, 1])],
    ),
  ).toEqual([[0, 4], [[], []], []]);
});
