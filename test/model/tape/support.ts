// Problems from graph builders, and their functions as plain arrays.
import { expect } from "vitest";
import { Csc, SymmetricCsc, type CscData } from "../../../src/linalg/sparse/csc.js";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { GraphBuilder, Op } from "../../../src/model/graph.js";
import type { OriginalNlp } from "../../../src/model/nlp.js";
import type { ExpressionProblem } from "../../../src/model/problem.js";
import { CompiledTape } from "../../../src/model/tape/compiled.js";
import { expressionNlp } from "../../../src/model/tape/index.js";
import { scoped } from "../../../src/wasm/arena.js";
import { dot, range } from "../../support/plain-vector.js";

export class Builder extends GraphBuilder {
  readonly x = (j: number): number => this.leaf(Op.Variable, j);
  readonly constant = (value: number): number => this.leaf(Op.Constant, value);
  readonly parameter = (k: number): number => this.leaf(Op.Parameter, k);
  readonly sum = (terms: number[]): number => this.list(Op.Sum, terms);
  readonly times = (a: number, b: number): number => this.binary(Op.Multiply, a, b);
  readonly power = (a: number, exponent: number): number => this.binary(Op.Power, a, this.constant(exponent));
}

/** `write` gives the roots of the constraints and then of the objective. */
export function problemOf(
  n: number,
  write: (b: Builder) => number[],
  rest: Partial<ExpressionProblem> = {},
): ExpressionProblem {
  const builder = new Builder();
  const roots = Int32Array.from(write(builder));
  const m = roots.length - 1;
  return {
    kind: "expression",
    sense: "minimize",
    start: new Float64Array(n),
    lower: new Float64Array(n).fill(-Infinity),
    upper: new Float64Array(n).fill(Infinity),
    constraintLower: new Float64Array(m),
    constraintUpper: new Float64Array(m),
    graph: builder.graph(),
    roots,
    linear: { row: new Int32Array(0), variable: new Int32Array(0), coefficient: new Float64Array(0) },
    parameters: new Float64Array(0),
    ...rest,
  };
}

export function withNlp<T>(problem: ExpressionProblem, work: (nlp: OriginalNlp) => T): T {
  return scoped(() => work(expressionNlp(problem)));
}

export function denseRows({ rows, columns, columnStarts, rowIndices, values }: CscData, mirror = false): number[][] {
  const dense = range(rows).map(() => new Array<number>(columns).fill(0));
  for (let j = 0; j < columns; j++) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      const i = rowIndices[k];
      if (i < (k > columnStarts[j] ? rowIndices[k - 1] + 1 : mirror ? j : 0)) throw new Error("rows out of order");
      dense[i][j] = values[k];
      if (mirror) dense[j][i] = values[k];
    }
  }
  return dense;
}

/** The constraints and then the objective. */
export function valuesAt(nlp: OriginalNlp, x: number[]): number[] {
  const point = Vector.from(x);
  const c = new Vector(nlp.m);
  nlp.constraints(point, c);
  return [...c.data, nlp.objective(point)];
}

/** The gradients of the constraints and then of the objective. */
export function gradientsAt(nlp: OriginalNlp, x: number[]): number[][] {
  const point = Vector.from(x);
  const jacobian = new Csc(nlp.jacobianPattern);
  const gradient = new Vector(nlp.n).fill(NaN);
  jacobian.values.fill(NaN);
  nlp.jacobian(point, jacobian);
  nlp.gradient(point, gradient);
  return [...denseRows(jacobian.toData()), [...gradient.data]];
}

/** `weights` are those of the constraints and then of the objective. */
export function hessianAt(nlp: OriginalNlp, x: number[], weights: number[]): number[][] {
  const hessian = new SymmetricCsc(nlp.hessian!.pattern());
  hessian.values.fill(NaN);
  nlp.hessian!.evaluate(Vector.from(x), weights[nlp.m], Vector.from(weights.slice(0, -1)), hessian);
  return denseRows(hessian.toData(), true);
}

export function productAt(nlp: OriginalNlp, x: number[], weights: number[], v: number[]): number[] {
  const out = new Vector(nlp.n).fill(NaN);
  nlp.hessianProduct(Vector.from(x), weights[nlp.m], Vector.from(weights.slice(0, -1)), Vector.from(v), out);
  return [...out.data];
}

/** By the series (2/√π)·exp(−x²)·Σ 2ᵏx²ᵏ⁺¹/(2k + 1)!!, whose terms have one sign. */
export function plainErf(x: number): number {
  let sum = 0;
  for (let k = 0, term = x; sum + term !== sum; term *= (2 * x * x) / (2 * ++k + 1)) sum += term;
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

const OPERATIONS: Partial<Record<number, (a: number, b: number) => number | boolean>> = {
  [Op.Sum]: (a, b) => a + b,
  [Op.Min]: Math.min,
  [Op.Max]: Math.max,
  [Op.Subtract]: (a, b) => a - b,
  [Op.Multiply]: (a, b) => a * b,
  [Op.Divide]: (a, b) => a / b,
  [Op.Power]: Math.pow,
  [Op.Remainder]: (a, b) => a % b,
  [Op.Atan2]: Math.atan2,
  [Op.Less]: (a, b) => a < b,
  [Op.LessEqual]: (a, b) => a <= b,
  [Op.Equal]: (a, b) => a === b,
  [Op.NotEqual]: (a, b) => a !== b,
  [Op.And]: (a, b) => Boolean(a && b),
  [Op.Or]: (a, b) => Boolean(a || b),
  [Op.Negate]: (a) => -a,
  [Op.Not]: (a) => !a,
  [Op.Erf]: plainErf,
};

/** The constraints and the objective by JavaScript's own arithmetic. */
function plainValues({ graph, roots, linear, parameters, sense }: ExpressionProblem, x: number[]): number[] {
  const names = Object.keys(Op);
  const values: number[] = [];
  graph.op.forEach((op, node) => {
    const given = Array.from(
      graph.argument.subarray(graph.argumentStart[node], graph.argumentStart[node + 1]),
      (k) => values[k],
    );
    const operation = OPERATIONS[op] ?? Math[names[op].toLowerCase() as "sin"];
    if (op === Op.Constant) values.push(graph.value[node]);
    else if (op <= Op.Parameter) values.push((op === Op.Variable ? x : parameters)[graph.value[node]]);
    else if (op === Op.LogSumExp) values.push(Math.log(given.reduce((sum, a) => sum + Math.exp(a), 0)));
    else if (op === Op.Dot) values.push(given.reduce((sum, a, k) => sum + graph.weight![graph.value[node] + k] * a, 0));
    else if (op === Op.If) values.push(given[given[0] ? 1 : 2]);
    else
      values.push(op >= Op.Negate ? Number(operation(given[0], 0)) : given.reduce((a, b) => Number(operation(a, b))));
  });
  const rows = Array.from(roots, (root) => (root < 0 ? 0 : values[root]));
  linear.row.forEach((row, k) => (rows[row] += linear.coefficient[k] * x[linear.variable[k]]));
  if (sense === "maximize") rows[rows.length - 1] *= -1;
  return rows;
}

/** Throws unless the arrays agree to `tolerance` times the larger of 1 and their largest entry. */
export function assertClose(what: string, found: number[], wanted: number[], tolerance: number): void {
  const size = wanted.reduce((most, value) => Math.max(most, Math.abs(value)), 1);
  const k = wanted.findIndex((value, k) => !(Math.abs(found[k] - value) <= tolerance * size));
  if (k >= 0) throw new Error(`${what}[${k}] is ${found[k]}, not ${wanted[k]}`);
}

/** Checks values against plain arithmetic, and derivatives against central differences along each direction. */
export function checkDerivatives(problem: ExpressionProblem, x: number[], directions?: number[][]): void {
  const step = 1e-6;
  withNlp(problem, (nlp) => {
    const bound = nlp.hessian!.entriesAtMost!();
    const weights = range(nlp.m + 1).map((i) => Math.cos(1 + 2 * i));
    assertClose("value", valuesAt(nlp, x), plainValues(problem, x), 1e-11);
    const gradients = gradientsAt(nlp, x);
    const hessian = hessianAt(nlp, x, weights);
    if (bound < nlp.hessian!.pattern().entries) throw new Error("the bound on the Hessian's entries is too low");
    const lagrangian = (point: number[]): number[] => {
      const rows = gradientsAt(nlp, point);
      return point.map((_, j) =>
        dot(
          weights,
          rows.map((row) => row[j]),
        ),
      );
    };
    for (const v of directions ?? x.map((_, j) => x.map((_, k) => Number(j === k)))) {
      const difference = (f: (point: number[]) => number[]): number[] => {
        const [ahead, behind] = [step, -step].map((t) => f(x.map((value, j) => value + t * v[j])));
        return ahead.map((value, k) => (value - behind[k]) / (2 * step));
      };
      const product = hessian.map((row) => dot(row, v));
      assertClose(
        "slope",
        gradients.map((row) => dot(row, v)),
        difference((point) => plainValues(problem, point)),
        1e-5,
      );
      assertClose("curvature", product, difference(lagrangian), 1e-5);
      assertClose("product", productAt(nlp, x, weights, v), product, 1e-10);
    }
  });
}

/** Checks that values and derivatives are the same to the last bit, interpreted and compiled. */
export function compareCompiled(problem: ExpressionProblem, x: number[]): void {
  const [interpreted, compiled] = [Infinity, 0].map((patience) => {
    CompiledTape.patience = patience;
    try {
      return withNlp(problem, (nlp) => {
        const weights = range(nlp.m + 1).map((i) => (i % 3) * Math.cos(i));
        return [valuesAt(nlp, x), gradientsAt(nlp, x), hessianAt(nlp, x, weights), productAt(nlp, x, weights, x)];
      });
    } finally {
      CompiledTape.patience = 1;
    }
  });
  expect(compiled).toEqual(interpreted);
}
