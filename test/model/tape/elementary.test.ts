import { describe, expect, it } from "vitest";
import { Op } from "../../../src/model/graph.js";
import { range } from "../../support/plain-vector.js";
import { seededRandom } from "../../support/random.js";
import { problemOf, valuesAt, withNlp } from "./support.js";

const random = seededRandom(5);
const spread = (size: number): number[] => range(4000).map(() => size * (2 * random() - 1));
const EDGES = [0, 5e-324, 1e-310, 1e-20, 1, 700, 709.7, 710, 745, 746, 1e5, 1e22, 1.7e308, Infinity, NaN].flatMap(
  (x) => [x, -x],
);
const ANGLES = [...spread(1), ...spread(10), ...spread(2e5), ...range(500).map((k) => (k * Math.PI) / 2)];

function evaluate(op: Op, x: number[]): number[] {
  const problem = problemOf(x.length, (b) => [...x.map((_, j) => b.unary(op, b.x(j))), -1]);
  return withNlp(problem, (nlp) => valuesAt(nlp, x));
}

function unitsApart(a: number, b: number): number {
  if (a === b || (Number.isNaN(a) && Number.isNaN(b))) return 0;
  const [first, second] = new BigInt64Array(Float64Array.of(a, b).buffer);
  return Math.abs(Number(first - second));
}

describe.each([
  ["exp", Op.Exp, Math.exp, [...spread(1e-3), ...spread(1), ...spread(750)]],
  ["log", Op.Log, Math.log, [...spread(1e-3), ...spread(1), ...spread(700)].map(Math.exp)],
  ["sin", Op.Sin, Math.sin, ANGLES],
  ["cos", Op.Cos, Math.cos, ANGLES],
])("%s", (_, op, plain, samples) => {
  it("is within one unit in the last place of Math's, also at the ends of its range", () => {
    const x = [...EDGES, ...samples];
    const found = evaluate(op, x);
    expect(x.filter((value, j) => unitsApart(found[j], plain(value)) > 1)).toEqual([]);
  });

  it.each([1, 2, 3, 64, 65])("gives an entry the same bits among %i", (count) => {
    const x = samples.slice(0, count);
    expect(evaluate(op, x).slice(0, count)).toEqual(evaluate(op, [NaN, ...x]).slice(1, count + 1));
  });
});
