// Finds that the objective of a model or file is a sum of squares, and makes its residuals the rows of a tape.
import { Vector } from "../../linalg/vectors/vector.js";
import { problemOf, Subgraphs } from "../algebra/subgraphs.js";
import type { Evaluations } from "../evaluations.js";
import { Op, weightsOf } from "../graph.js";
import type { ExpressionProblem } from "../problem.js";
import { expressionNlp } from "../tape/index.js";
import type { ResidualFunctions } from "./residuals.js";

const SAMPLES = 9;

/** Σ weights[i]·nodes[i]² + constant, with no negative weight. */
export interface SquaredTerms {
  readonly nodes: number[];
  readonly weights: number[];
  readonly constant: number;
}

/** The objective to be minimized, if it is such a sum. Parameters count as the numbers that they are now. */
export function squaredTerms({ graph, roots, linear, parameters, sense }: ExpressionProblem): SquaredTerms | undefined {
  const { op, value, argumentStart, argument } = graph;
  const root = roots[roots.length - 1];
  if (root < 0 || linear.row.some((row, k) => row === roots.length - 1 && linear.coefficient[k] !== 0))
    return undefined;
  const numberAt = (node: number) =>
    op[node] === Op.Constant ? value[node] : op[node] === Op.Parameter ? parameters[value[node]] : NaN;
  const [nodes, weights, pending]: number[][] = [[], [], [root, sense === "maximize" ? -1 : 1]];
  let constant = 0;
  // Sums that share their parts can unfold into far more terms than the graph has nodes.
  for (let budget = 2 * argument.length; pending.length > 0; budget--) {
    const weight = pending.pop() as number;
    const node = pending.pop() as number;
    const [first, end] = [argumentStart[node], argumentStart[node + 1]];
    const [a, b] = [argument[first], argument[first + 1]];
    const kind = op[node];
    if (budget < 0 || !Number.isFinite(weight)) return undefined;
    if ((kind === Op.Power && op[b] === Op.Constant && value[b] === 2) || (kind === Op.Multiply && a === b)) {
      if (weight < 0) return undefined;
      nodes.push(a);
      weights.push(weight);
    } else if (kind === Op.Sum) for (let k = end - 1; k >= first; k--) pending.push(argument[k], weight);
    else if (kind === Op.Dot)
      for (let k = end - 1; k >= first; k--)
        pending.push(argument[k], weight * weightsOf(graph)[value[node] + k - first]);
    else if (kind === Op.Subtract) pending.push(b, -weight, a, weight);
    else if (kind === Op.Negate) pending.push(a, -weight);
    else if (kind === Op.Divide) pending.push(a, weight / numberAt(b));
    else if (kind !== Op.Multiply) constant += weight * numberAt(node);
    else if (Number.isNaN(numberAt(a))) pending.push(a, weight * numberAt(b));
    else pending.push(b, weight * numberAt(a));
    if (!Number.isFinite(constant)) return undefined;
  }
  return nodes.length > 0 ? { nodes, weights, constant } : undefined;
}

/** Whether all these nodes are affine. Unlike a tape, it stops at the first that is not. */
export function areAffine({ graph }: ExpressionProblem, nodes: readonly number[]): boolean {
  const { op, argumentStart, argument } = graph;
  const degree = new Uint8Array(op.length);
  let node = 0;
  return nodes.every((last) => {
    for (; node <= last; node++) {
      let [highest, total] = [Number(op[node] === Op.Variable), 0];
      const end = argumentStart[node + 1];
      for (let k = argumentStart[node]; k < end; k++) {
        highest = Math.max(highest, degree[argument[k]]);
        total += degree[argument[k]];
      }
      const kind = op[node];
      const keeps =
        kind <= Op.Sum ||
        kind === Op.Dot ||
        kind === Op.Subtract ||
        kind === Op.Negate ||
        (kind === Op.Multiply && total <= 1) ||
        (kind === Op.Divide && degree[argument[end - 1]] === 0);
      degree[node] = keeps || highest === 0 ? highest : 2;
    }
    return degree[last] <= 1;
  });
}

/** How many variables a typical one of these nodes depends on, from a few of them. */
export function typicalWidth(problem: ExpressionProblem, nodes: readonly number[]): number {
  const { op, value } = problem.graph;
  const subgraphs = new Subgraphs(problem);
  const widths = Array.from({ length: SAMPLES }, (_, k) => {
    const below = subgraphs.reach([nodes[Math.floor(nodes.length * ((0.618 * (k + 1)) % 1))]]);
    return new Set(
      Array.from(
        below.filter((node) => op[node] === Op.Variable),
        (node) => value[node],
      ),
    ).size;
  });
  return widths.sort((a, b) => a - b)[SAMPLES >> 1];
}

/** By a problem's `roots`, so that the tape of its residuals is kept between solves as its own would be. */
const rowProblems = /* @__PURE__ */ new WeakMap<Int32Array, ExpressionProblem>();

export function tapeResiduals(
  problem: ExpressionProblem,
  { nodes, weights }: SquaredTerms,
  evaluations: Evaluations,
): ResidualFunctions {
  const old = rowProblems.get(problem.roots);
  const seen = old?.graph === problem.graph && old.start.length === problem.start.length;
  const rows = seen ? { ...old, parameters: problem.parameters } : problemOf(problem, nodes, -1);
  rowProblems.set(problem.roots, rows);
  const tape = expressionNlp(rows);
  const hessian = tape.hessian as NonNullable<typeof tape.hessian>;
  const factors = Vector.from(weights);
  const [ones, y] = [new Vector(tape.n).fill(1), factors.squareRoot(factors).clone()];
  const plain = factors.min() === 1 && factors.max() === 1;
  return {
    pattern: tape.jacobianPattern,
    values(x, out) {
      evaluations.objective++;
      tape.constraints(x, out);
      out.product(out, factors);
    },
    jacobian(x, _, out) {
      tape.jacobian(x, out);
      if (!plain) out.scale(factors, ones);
    },
    second: {
      hessian: { ...hessian, evaluate: (x, _, r, out) => hessian.evaluate(x, 0, y.product(r, factors), out) },
      hessianProduct: (x, _, r, v, out) => tape.hessianProduct(x, 0, y.product(r, factors), v, out),
    },
  };
}
