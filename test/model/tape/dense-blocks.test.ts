import { describe, expect, it } from "vitest";
import { Op } from "../../../src/model/graph.js";
import { range } from "../../support/plain-vector.js";
import { seededUniform } from "../../support/random.js";
import { assertClose, checkDerivatives, hessianAt, problemOf, productAt, withNlp, type Builder } from "./support.js";

const N = 37;
const random = seededUniform(1);
const POINT = range(N).map(random);
const ALL = range(N);

/** Rows over some variables, with a zero here and there. */
function rows(b: Builder, count: number, variables = ALL, inner = b.x): number[] {
  const nodes = variables.map(inner);
  const weight = () => (random() > 0.8 ? 0 : random() / 3);
  return range(count).map(() => b.dot(nodes.map(weight), nodes));
}

const each = (b: Builder, op: Op, nodes: number[]) => b.sum(nodes.map((node) => b.unary(op, node)));

const CASES: Record<string, (b: Builder) => number[]> = {
  "more rows than a layer": (b) => [each(b, Op.Cosh, rows(b, 131))],
  "variables out of order": (b) => [each(b, Op.Sin, rows(b, 40, ALL.map((j) => (7 * j) % N).slice(3)))],
  "two blocks that interleave, one in a constraint": (b) =>
    [0, 1].map((parity) =>
      each(
        b,
        Op.Exp,
        rows(
          b,
          45,
          ALL.filter((j) => j % 2 === parity),
        ),
      ),
    ),
  "rows that are multiplied together": (b) => {
    const [left, right] = [rows(b, 30, ALL.slice(0, 20)), rows(b, 30, ALL.slice(20))];
    return [b.sum(left.map((row, i) => b.unary(Op.Sin, b.times(row, right[i]))))];
  },
  "rows that also meet variables and short sums": (b) => {
    const short = b.sum([b.x(1), b.x(5)]);
    const partner = (i: number) => (i % 3 ? b.x(i % N) : short);
    return [b.sum(rows(b, 50).map((row, i) => b.unary(Op.Cos, b.times(row, i < 30 ? partner(i) : row))))];
  },
  "slopes that change": (b) => [
    each(
      b,
      Op.Tanh,
      rows(b, 33, ALL, (j) => b.unary(Op.Sin, b.x(j))),
    ),
  ],
  "a logSumExp of rows": (b) => [b.list(Op.LogSumExp, rows(b, 75))],
};

describe("the Hessian of many long rows", () => {
  it.each(Object.entries(CASES))("is right with %s, also from a kept tape", (_, write) => {
    const problem = problemOf(N, write);
    const directions = range(3).map(() => POINT.map(random));
    for (let solve = 0; solve < 3; solve++) checkDerivatives(problem, POINT, directions);
    // Products never form it, and a second point shows what the first has left behind.
    withNlp(problem, (nlp) => {
      const weights = range(nlp.m + 1).map((i) => 1 + i);
      for (const x of [POINT, POINT.toReversed()]) {
        const columns = ALL.map((j) =>
          productAt(
            nlp,
            x,
            weights,
            ALL.map((k) => Number(k === j)),
          ),
        );
        assertClose("entry", hessianAt(nlp, x, weights).flat(), columns.flat(), 1e-12);
      }
    });
  });

  it("keeps blocks apart in its pattern", () => {
    const problem = problemOf(N, CASES["two blocks that interleave, one in a constraint"]);
    expect(withNlp(problem, (nlp) => nlp.hessian!.pattern().entries)).toBe((19 * 20 + 18 * 19) / 2);
  });

  it("lets a zero win over a slope or a curvature that is not finite", () => {
    const problem = problemOf(N, (b) => {
      const roots = rows(b, 20, ALL, (j) => b.unary(Op.Sqrt, b.x(j)));
      const cusps = rows(b, 20, ALL, (j) => b.power(b.x(j), 2)).map((row) => b.power(row, 1.5));
      const squares = ALL.map((j) => b.power(b.sum(ALL.map(b.x).slice(j % 2)), 2));
      return [each(b, Op.Exp, roots), b.sum([...cusps, ...squares])];
    });
    const hessian = withNlp(problem, (nlp) => hessianAt(nlp, new Array(N).fill(0), [0, 1]));
    expect(hessian).toEqual(ALL.map((i) => ALL.map((j) => (i && j ? 2 * N : N + 1))));
  });
});
