import { describe, expect, it } from "vitest";
import { LimitError } from "../../../src/errors.js";
import { Op } from "../../../src/model/graph.js";
import type { ExpressionProblem } from "../../../src/model/problem.js";
import { withWatcher } from "../../../src/wasm/host.js";
import { range } from "../../support/plain-vector.js";
import {
  assertClose,
  checkDerivatives,
  gradientsAt,
  problemOf,
  productAt,
  valuesAt,
  withNlp,
  type Builder,
} from "./support.js";

const pointOf = (n: number): number[] => range(n).map((j) => 1 + 0.1 * Math.sin(3 * j + 1));
const directionOf = (n: number): number[] => range(n).map((j) => Math.cos(5 * j) / Math.sqrt(n));

function passes(problem: ExpressionProblem): void {
  const n = problem.start.length;
  expect(() => checkDerivatives(problem, pointOf(n), [directionOf(n)])).not.toThrow();
}

/** Two states, each step of which reads both and a new variable. Gives all states. */
function shooting(b: Builder, steps: number, variables = steps): number[] {
  const states = [b.constant(0.1), b.constant(0.2)];
  for (let k = 0; k < steps; k++) {
    const [position, speed] = states.slice(-2);
    const h = b.constant(1 / steps);
    const force = b.binary(Op.Subtract, b.x(k % variables), b.unary(Op.Sin, position));
    states.push(b.sum([position, b.times(h, speed)]), b.sum([speed, b.times(h, force)]));
  }
  return states;
}

describe("long expressions", () => {
  const terms = (b: Builder, n: number): number =>
    b.sum(range(n).map((j) => b.times(b.x(j), b.unary(Op.Exp, b.x((j + 1) % n)))));

  it.each([1, 2, 3, 63, 64, 65, 131])("functions of a sum of %i nonlinear terms", (n) => {
    passes(
      problemOf(n, (b) => [
        b.unary(Op.Sqrt, terms(b, n)),
        b.unary(Op.Log, terms(b, n)),
        b.times(b.x(0), terms(b, n)),
        b.power(terms(b, n), 2),
      ]),
    );
  });

  it("squares of banded, scattered and dense linear forms", () => {
    const form = (b: Builder, variables: number[]): number =>
      b.power(b.sum(variables.map((j) => b.times(b.constant(Math.sin(j + variables[0])), b.x(j % 200)))), 2);
    passes(
      problemOf(200, (b) => [
        b.sum(
          range(190).map((i) =>
            form(
              b,
              range(11).map((k) => i + k),
            ),
          ),
        ),
      ]),
    );
    passes(
      problemOf(200, (b) => [
        b.sum(
          range(20).map((i) =>
            form(
              b,
              range(6).map((k) => 7 * i + 37 * k),
            ),
          ),
        ),
      ]),
    );
    passes(
      problemOf(200, (b) => [
        ...range(3).map((i) =>
          form(
            b,
            range(200).map((k) => i + k),
          ),
        ),
        -1,
      ]),
    );
  });

  it("a product of 300 variables, one of them zero or not", () => {
    const problem = problemOf(300, (b) => [
      range(300)
        .map(b.x)
        .reduce((product, factor) => b.times(product, factor)),
    ]);
    passes(problem);
    checkDerivatives(problem, pointOf(300).fill(0, 150, 151), [directionOf(300)]);
  });

  it("a minimum and a maximum of 101 terms", () => {
    const entrants = (b: Builder): number[] => range(101).map((j) => (j % 9 < 2 ? b.constant(1) : b.power(b.x(j), 3)));
    passes(problemOf(101, (b) => [b.list(Op.Min, entrants(b)), b.power(b.list(Op.Max, entrants(b)), 2)]));
  });

  it("a sum and a composition nested 100,000 deep", () => {
    const nest = (b: Builder, step: (inner: number, k: number) => number): number =>
      range(100_000).reduce(step, b.x(0));
    const problem = problemOf(3, (b) => [
      nest(b, (inner) => b.unary(Op.Sin, inner)),
      nest(b, (inner, k) => b.binary(Op.Subtract, b.times(b.x(k % 3), b.x(1)), b.unary(Op.Negate, inner))),
    ]);
    withNlp(problem, (nlp) => {
      const [sines, slope] = range(100_000).reduce(
        ([value, slope]) => [Math.sin(value), slope * Math.cos(value)],
        [1, 1],
      );
      assertClose("value", valuesAt(nlp, [1, 1, 1]).slice(0, 1), [sines], 1e-12);
      const [first, second] = gradientsAt(nlp, [1, 1, 1]);
      expect(first[0] / slope).toBeCloseTo(1, 8);
      expect(second).toEqual([33_335, 133_333, 33_333]);
    });
  });

  it("a long sum keeps its small terms", () => {
    const x = range(1002).map((j) => (j < 2 ? 2 ** 53 : 1));
    expect(
      withNlp(
        problemOf(x.length, (b) => [b.sum(range(x.length).map(b.x))]),
        (nlp) => valuesAt(nlp, x),
      ),
    ).toEqual([2 ** 54 + 1000]);
  });
});

describe("shared expressions", () => {
  it("a node doubled 500 times stays 500 nodes", () => {
    passes(
      problemOf(2, (b) => [
        range(500).reduce((inner) => b.times(b.constant(0.5), b.sum([inner, inner])), b.times(b.x(0), b.x(1))),
      ]),
    );
  });

  it("a large part shared by thousands of rows", () => {
    passes(
      problemOf(4, (b) => {
        const shared = b.sum(range(3000).map((k) => b.unary(Op.Sin, b.times(b.x(k % 3), b.constant(k / 3000)))));
        return range(3000).map((k) => b.unary(Op.Sqrt, b.times(shared, b.sum([b.x(3), b.constant(k)]))));
      }),
    );
  });

  it("a chain thousands deep in a few variables, with a row on every link", () => {
    passes(problemOf(3, (b) => shooting(b, 3000, 3).slice(2)));
  });

  it.each([20, 700])("a chain of %i links that each add a variable", (n) => {
    passes(problemOf(n, (b) => shooting(b, n).slice(-3)));
  });

  it("two rows on a chain of 50,000 variables have gradients and products, but no Hessian", () => {
    const n = 50_000;
    const x = pointOf(n);
    const v = directionOf(n);
    withNlp(
      problemOf(n, (b) => shooting(b, n).slice(-3)),
      (nlp) => {
        const along = (t: number): number[] => x.map((value, j) => value + t * v[j]);
        const [ahead, behind] = [1e-2, -1e-2].map((t) => gradientsAt(nlp, along(t))[1]);
        const curvature = ahead.map((value, j) => (1e13 * (value - behind[j])) / 2e-2);
        expect(() => nlp.hessian!.pattern()).toThrow(LimitError);
        assertClose("product", productAt(nlp, x, [0, 1e13, 0], v), curvature, 1e-2);
      },
    );
  });
});

describe("the size of the Hessian", () => {
  it("is known to be too large before it is built, and products still work", () => {
    const n = 30_000;
    withNlp(
      problemOf(n, (b) => [b.power(b.sum(range(n).map(b.x)), 2)]),
      (nlp) => {
        expect(nlp.hessian!.entriesAtMost!()).toBe((n * (n + 1)) / 2);
        expect(() => nlp.hessian!.pattern()).toThrow(/Hessian is too large/);
        expect(new Set(productAt(nlp, pointOf(n), [1], new Array<number>(n).fill(1)))).toEqual(new Set([2 * n]));
      },
    );
  });

  it("is bounded exactly for a band, and leaves out what is always zero", () => {
    const band = problemOf(50, (b) => [
      b.sum(range(41).map((i) => b.unary(Op.Exp, b.sum(range(10).map((k) => b.x(i + k)))))),
    ]);
    expect(withNlp(band, ({ hessian }) => [hessian!.entriesAtMost!(), hessian!.pattern().entries])).toEqual([455, 455]);
    const bilinear = problemOf(3, (b) => [b.times(b.x(0), b.sum([b.x(1), b.x(2)]))]);
    expect(withNlp(bilinear, ({ hessian }) => hessian!.pattern().entries)).toBe(2);
  });
});

it("a long build can be interrupted, and the next is right", () => {
  const problem = problemOf(1, (b) => [b.sum(range(50_000).map(() => b.power(b.x(0), 2)))]);
  const interrupt = (): never => {
    throw new Error("stop");
  };
  expect(() => withWatcher(interrupt, () => withNlp(problem, () => 0))).toThrow("stop");
  expect(withNlp(problem, (nlp) => valuesAt(nlp, [3]))).toEqual([450_000]);
});
