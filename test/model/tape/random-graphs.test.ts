import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { Op } from "../../../src/model/graph.js";
import { Reusables } from "../../../src/model/reusables.js";
import { expressionNlp } from "../../../src/model/tape/index.js";
import { scoped } from "../../../src/wasm/arena.js";
import { range } from "../../support/plain-vector.js";
import { fuzzRuns } from "../../support/runs.js";
import {
  checkDerivatives,
  compareCompiled,
  gradientsAt,
  hessianAt,
  problemOf,
  productAt,
  valuesAt,
  withNlp,
  type Builder,
} from "./support.js";

const N = 5;
const POINT = [0.31, -0.72, 1.13, 0.57, -1.29];
const OPERATIONS = Object.values(Op).filter((op) => op > Op.Parameter);
const EXPONENTS = [2, 3, 4, 7, -1, -2, 0, 1, 0.5, 1.5, -0.3, 20];

/** Applies an operation, first moving the operands into its domain and away from its poles and jumps. */
function applySafely(b: Builder, op: Op, [u, v, w]: number[], choice: number): number {
  const small = (node: number): number => b.times(b.constant(0.4), b.unary(Op.Sin, node));
  const near = (centre: number, node: number): number => b.sum([b.constant(centre), small(node)]);
  switch (op) {
    case Op.Sum:
      return b.sum(range(1 + (choice % 8)).map((k) => (k < 3 ? [u, v, w][k] : b.x(k % N))));
    case Op.Dot:
    case Op.LogSumExp: {
      const nodes = range(1 + (choice % 24)).map((k) => (k < 3 ? [u, v, w][k] : b.x(k % N)));
      if (op === Op.LogSumExp) return b.list(op, nodes);
      return b.dot(
        nodes.map((_, k) => (((k + choice) % 5) - 2) / 2),
        nodes,
      );
    }
    case Op.Min:
    case Op.Max:
      return b.list(op, [u, near(0.123, v), near(-0.217, w)].slice(0, 1 + (choice % 3)));
    case Op.If:
      return b.list(op, [b.binary(Op.Less, u, b.constant(0.2345)), v, w]);
    case Op.Subtract:
      return b.binary(op, u, v);
    case Op.Multiply:
      return b.times(choice % 2 ? u : small(u), choice % 2 ? small(v) : v);
    case Op.Divide:
    case Op.Atan2:
      return b.binary(op, u, choice % 3 ? near(1.5, v) : b.constant(3));
    case Op.Remainder:
      return b.binary(op, near(7.5, u), near(3, small(v)));
    case Op.Power:
      return choice % 4
        ? b.power(near(0.7, u), EXPONENTS[(choice >> 2) % EXPONENTS.length])
        : b.binary(op, near(1, u), small(v));
    case Op.Negate:
    case Op.Sin:
    case Op.Cos:
    case Op.Atan:
    case Op.Tanh:
    case Op.Asinh:
      return b.unary(op, u);
    case Op.Acosh:
      return b.unary(op, near(2, u));
    default:
      return op < Op.Negate ? b.binary(op, near(choice % 3, u), near(1, small(v))) : b.unary(op, near(0.5, u));
  }
}

describe("derivatives agree with finite differences", () => {
  it.each(Object.entries(Op).filter(([, op]) => op > Op.Parameter))("of %s", (_, op) => {
    const problem = problemOf(N, (b) =>
      range(48).map((choice) =>
        applySafely(
          b,
          op,
          [choice, choice + 1, 2 * choice].map((j) => b.x(j % N)),
          choice,
        ),
      ),
    );
    expect(() => checkDerivatives(problem, POINT)).not.toThrow();
  });

  const step = fc.record({
    op: fc.constantFrom(...OPERATIONS, Op.Sum, Op.Sum, Op.Multiply),
    picks: fc.array(fc.nat(999), { minLength: 4, maxLength: 4 }),
  });

  it.each([
    ["trees", false],
    ["graphs with sharing", true],
  ])("on random %s", (_, sharing) => {
    const property = fc.property(
      fc.array(step, { minLength: 1, maxLength: 40, size: "max" }),
      fc.boolean(),
      (steps, maximize) => {
        const write = (b: Builder): number[] => {
          const pool: number[] = [];
          const operand = (pick: number): number => {
            if (pick % 2 === 0 && pool.length > 0) return sharing ? pool[(pick >> 1) % pool.length] : pool.pop()!;
            return pick % 7 === 0
              ? b.constant(pick / 613 - 0.8)
              : pick % 7 === 1
                ? b.parameter(pick % 3)
                : b.x(pick % N);
          };
          for (const { op, picks } of steps) pool.push(applySafely(b, op, picks.slice(1).map(operand), picks[0]));
          return [-1, ...pool.slice(-4)];
        };
        const linear = {
          row: Int32Array.of(1, 0, 1),
          variable: Int32Array.of(2, 4, 2),
          coefficient: Float64Array.of(3, -2, 0.5),
        };
        const parameters = Float64Array.of(0.9, -0.35, 1.7);
        checkDerivatives(problemOf(N, write, { linear, parameters, sense: maximize ? "maximize" : "minimize" }), POINT);
      },
    );
    fc.assert(property, { seed: 2, numRuns: fuzzRuns(150) });
  });

  // Nested, shared and repeated, as the stages of a Runge–Kutta step are.
  const repeated = (steps, copies: number, varied: boolean) =>
    problemOf(
      N,
      (b) => {
        const hub = b.unary(Op.Sin, b.times(b.x(0), b.parameter(0)));
        const outputs = range(copies).map((copy) => {
          const pool = [b.unary(Op.Cos, b.x(copy % N))];
          pool.push(b.unary(Op.Tanh, b.times(pool[0], pool[0])));
          const operand = (pick: number): number =>
            pick % 3 > 0
              ? pool[(pick >> 2) % pool.length]
              : [b.constant(pick / 613 - 0.8 + (varied ? copy / 50 : 0)), b.parameter(0), hub, b.x((pick + copy) % N)][
                  (pick >> 2) % 4
                ];
          for (const { op, picks } of steps) pool.push(applySafely(b, op, picks.slice(1).map(operand), picks[0]));
          return pool.slice(-3);
        });
        const rows = outputs.flatMap((nodes, copy) => [
          b.dot([1, -0.5, varied ? copy : 3], nodes),
          b.sum([nodes[0], outputs[(copy + 1) % copies][1]]),
        ]);
        return [...rows, b.sum(outputs.flat())];
      },
      { parameters: Float64Array.of(0.9) },
    );
  const clusters = [
    fc.array(step, { minLength: 1, maxLength: 25, size: "max" }),
    fc.constantFrom(9, 40, 67),
    fc.boolean(),
  ];

  it("on random clusters that repeat", () => {
    const directions = [range(N).map(Math.cos), range(N).map(Math.sin)];
    const property = fc.property(...clusters, (...given) => checkDerivatives(repeated(...given), POINT, directions));
    fc.assert(property, { seed: 3, numRuns: fuzzRuns(40) });
  });

  it("and compiled functions give the interpreter's bits, also where some are not finite", () => {
    const property = fc.property(...clusters, (...given) => {
      for (const x of [POINT, [0, Infinity, 0.4, 0, -2], [1, 2, NaN, 0, 1]]) compareCompiled(repeated(...given), x);
    });
    fc.assert(property, { seed: 4, numRuns: fuzzRuns(40) });
  });

  it("and no evaluation depends on those before it, at whatever points and parameters", () => {
    const weights = (nlp, k: number) => range(nlp.m + 1).map((i) => Math.cos(i + k));
    const evaluations = [
      valuesAt,
      gradientsAt,
      (nlp, x) => hessianAt(nlp, x, weights(nlp, 0)),
      (nlp, x) => hessianAt(nlp, x, weights(nlp, 1)),
      (nlp, x) => productAt(nlp, x, weights(nlp, 0), x),
      (nlp, x) => {
        const terms = new Vector(N);
        nlp.raiseToGradientTerms(Vector.from(x), terms);
        return terms.toArray();
      },
    ];
    const call = fc.tuple(
      fc.constantFrom(...evaluations),
      fc.constantFrom(POINT, POINT, POINT.toReversed()),
      fc.constantFrom(0.9, 0.9, -0.4),
    );
    const few = [fc.array(step, { minLength: 1, maxLength: 6 }), fc.constantFrom(1, 9), fc.boolean()];
    const flat = () =>
      problemOf(
        N,
        (b) => {
          const waves = range(N).map((j) => b.unary(Op.Sin, b.x(j)));
          return [b.times(b.parameter(0), b.sum(waves)), b.sum(waves.map((wave) => b.times(b.parameter(0), wave)))];
        },
        { parameters: Float64Array.of(0.9) },
      );
    const property = fc.property(fc.array(call, { minLength: 12 }), ...few, (calls, ...given) => {
      for (const problem of [repeated(...given), flat()]) {
        scoped(() => {
          const reusables = new Reusables();
          let nlp = expressionNlp(problem, reusables);
          for (const [evaluate, x, parameter] of calls) {
            if (parameter !== problem.parameters[0]) {
              problem.parameters[0] = parameter;
              reusables.giveBack();
              nlp = expressionNlp(problem, reusables);
            }
            expect(evaluate(nlp, x)).toEqual(withNlp(problem, (fresh) => evaluate(fresh, x)));
          }
        });
      }
    });
    fc.assert(property, { seed: 5, numRuns: fuzzRuns(40) });
  });

  it("and the linear rows that are read off the tape have the rows' values", () => {
    const problem = problemOf(
      N,
      (b) => [
        b.dot([2, -3, 4, 0.5], [b.x(0), b.x(3), b.constant(2), b.x(0)]),
        b.unary(Op.Sin, b.x(1)),
        b.sum([b.x(4), b.parameter(0)]),
        -1,
        b.x(2),
      ],
      { parameters: Float64Array.of(0.9) },
    );
    withNlp(problem, (nlp) => {
      const { A, constants } = nlp.linearPart();
      const [first, , ...rest] = valuesAt(nlp, POINT).slice(0, -1);
      const found = [...A.multiplyAdd(1, Vector.from(POINT), constants).data];
      expect(found).toEqual([expect.closeTo(first, 12), NaN, ...rest.map((value) => expect.closeTo(value, 12))]);
    });
  });
});
