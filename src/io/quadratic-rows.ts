// Quadratic terms in constraints, which turn a quadratic program into a general one.
import { eachEntry } from "../linalg/sparse/csc-data.js";
import { GraphBuilder, Op } from "../model/graph.js";
import type { ExpressionProblem, QuadraticProblem } from "../model/problem.js";

export class QuadraticRows {
  private readonly graph = new GraphBuilder();
  private readonly variables = new Map<number, number>();
  /** The nodes that each row sums. */
  private readonly terms = new Map<number, number[]>();

  /** Adds coefficient·xᵢ·xⱼ to a row. */
  add(row: number, i: number, j: number, coefficient: number): void {
    if (coefficient === 0) return;
    const { graph } = this;
    const product =
      i === j
        ? graph.binary(Op.Power, this.variable(i), graph.leaf(Op.Constant, 2))
        : graph.binary(Op.Multiply, this.variable(i), this.variable(j));
    this.termsOf(row).push(graph.binary(Op.Multiply, graph.leaf(Op.Constant, coefficient), product));
  }

  /** The problem with these terms in its constraints. With none, it stays a quadratic program. */
  addTo(problem: QuadraticProblem): QuadraticProblem | ExpressionProblem {
    if (this.terms.size === 0) return problem;
    const { graph } = this;
    const { P, q, constant, A, ...base } = problem;
    const m = A.rows;
    eachEntry(P, (i, j, value) => this.add(m, i, j, i === j ? value / 2 : value));
    if (constant !== 0) this.termsOf(m).push(graph.leaf(Op.Constant, constant));
    const roots = new Int32Array(m + 1).fill(-1);
    for (const [row, nodes] of this.terms) roots[row] = nodes.length > 1 ? graph.list(Op.Sum, nodes) : nodes[0];

    const count = [A.values, q].reduce((total, values) => total + values.filter((value) => value !== 0).length, 0);
    const linear = {
      row: new Int32Array(count),
      variable: new Int32Array(count),
      coefficient: new Float64Array(count),
    };
    let k = 0;
    const addLinear = (i: number, j: number, value: number) => {
      if (value === 0) return;
      linear.row[k] = i;
      linear.variable[k] = j;
      linear.coefficient[k++] = value;
    };
    eachEntry(A, addLinear);
    q.forEach((value, j) => addLinear(m, j, value));
    return { ...base, kind: "expression", graph: graph.graph(), roots, linear, parameters: new Float64Array(0) };
  }

  private variable(j: number): number {
    let node = this.variables.get(j);
    if (node === undefined) this.variables.set(j, (node = this.graph.leaf(Op.Variable, j)));
    return node;
  }

  private termsOf(row: number): number[] {
    let nodes = this.terms.get(row);
    if (!nodes) this.terms.set(row, (nodes = []));
    return nodes;
  }
}
