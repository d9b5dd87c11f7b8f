// The tape, which works out derivatives by itself, beside JavaScript loops over derivatives worked out on paper.
import { SymmetricCsc } from "../src/linalg/sparse/csc.js";
import { Vector } from "../src/linalg/vectors/vector.js";
import { expr } from "../src/model/builder/expr.js";
import { sum } from "../src/model/builder/operations.js";
import { Model } from "../src/model/model.js";
import type { OriginalNlp } from "../src/model/nlp.js";
import { expressionNlp } from "../src/model/tape/index.js";
import { sampleEntries, type KernelCase } from "./support/kernel-case.js";

const sizes = [10, 10_000];

/** f = Σ exp(xⱼ)·sin(xⱼ₊₁) + log(xⱼ), over j < n − 1 */
function chain(n: number): OriginalNlp {
  const model = new Model();
  const x = model.variables("x", n);
  model.minimize(sum(n - 1, (j) => expr`exp(${x[j]}) * sin(${x[j + 1]}) + log(${x[j]})`));
  return expressionNlp(model.toProblem());
}

function value(x: Float64Array): number {
  let total = 0;
  for (let j = 0; j + 1 < x.length; j++) total += Math.exp(x[j]) * Math.sin(x[j + 1]) + Math.log(x[j]);
  return total;
}

function gradient(x: Float64Array, out: Float64Array): Float64Array {
  out.fill(0);
  for (let j = 0; j + 1 < x.length; j++) {
    const growth = Math.exp(x[j]);
    out[j] += growth * Math.sin(x[j + 1]) + 1 / x[j];
    out[j + 1] += growth * Math.cos(x[j + 1]);
  }
  return out;
}

/** The lower triangle, by columns. */
function hessian(x: Float64Array, out: Float64Array): Float64Array {
  out.fill(0);
  for (let j = 0; j + 1 < x.length; j++) {
    const growth = Math.exp(x[j]);
    const wave = growth * Math.sin(x[j + 1]);
    out[2 * j] += wave - 1 / (x[j] * x[j]);
    out[2 * j + 1] += growth * Math.cos(x[j + 1]);
    out[2 * j + 2] -= wave;
  }
  return out;
}

type Sides = [tape: (x: Vector) => number | Vector, plain: (x: Float64Array) => number | Float64Array];

/** Two points take turns, so that the tape can reuse nothing from the call before. */
function race(name: string, sides: (nlp: OriginalNlp) => Sides): KernelCase {
  return {
    name,
    unit: "Gentry/s",
    sizes,
    prepare(n) {
      const arrays = [0, 1].map((seed) => sampleEntries(n, seed, 0.1, 6));
      const vectors = arrays.map((array) => Vector.from(array));
      const [tape, plain] = sides(chain(n));
      let tapeTurn = 0;
      let plainTurn = 0;
      return { work: n, simd: () => tape(vectors[(tapeTurn ^= 1)]), plain: () => plain(arrays[(plainTurn ^= 1)]) };
    },
  };
}

export default [
  race("tape value", (nlp) => [(x) => nlp.objective(x), value]),
  race("tape gradient", (nlp) => {
    const [vector, array] = [new Vector(nlp.n), new Float64Array(nlp.n)];
    return [(x) => (nlp.gradient(x, vector), vector), (x) => gradient(x, array)];
  }),
  {
    target: { size: 10_000, speedup: 3 },
    ...race("tape Hessian", (nlp) => {
      const matrix = new SymmetricCsc(nlp.hessian!.pattern());
      const [none, array] = [new Vector(0), new Float64Array(2 * nlp.n - 1)];
      return [(x) => (nlp.hessian!.evaluate(x, 1, none, matrix), matrix.values), (x) => hessian(x, array)];
    }),
  },
] satisfies KernelCase[];
