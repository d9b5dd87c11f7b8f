// Copies chosen nodes, and makes problems of them for the tape to evaluate.
import { GraphBuilder, Op, weightsOf } from "../graph.js";
import type { ExpressionProblem } from "../problem.js";

/** A graph with what its leaves refer to. Of `start` only the length counts. */
export type Expressions = Pick<ExpressionProblem, "graph" | "parameters" | "start">;

/** The problem that has these nodes as free rows and as its objective, and starts at the origin. */
export function problemOf(
  { graph, parameters, start }: Expressions,
  rows: ArrayLike<number>,
  objective: number,
): ExpressionProblem {
  const [n, m] = [start.length, rows.length];
  const roots = new Int32Array(m + 1).fill(objective);
  roots.set(rows);
  return {
    kind: "expression",
    sense: "minimize",
    start: new Float64Array(n),
    lower: new Float64Array(n).fill(-Infinity),
    upper: new Float64Array(n).fill(Infinity),
    constraintLower: new Float64Array(m).fill(-Infinity),
    constraintUpper: new Float64Array(m).fill(Infinity),
    graph,
    roots,
    linear: { row: new Int32Array(0), variable: new Int32Array(0), coefficient: new Float64Array(0) },
    parameters,
  };
}

/** Copies parts of one graph. Each call costs only as much as what lies below its roots. */
export class Subgraphs {
  /** By node: its number in the copy that is being made, or −1 outside it. */
  private readonly copyOf: Int32Array;

  constructor(private readonly source: Expressions) {
    this.copyOf = new Int32Array(source.graph.op.length).fill(-1);
  }

  /** The roots and all nodes below them, ascending. It does not look below a node at which it `stops`. */
  reach(roots: ArrayLike<number>, stops?: (node: number) => boolean): Int32Array {
    const { copyOf } = this;
    const { argumentStart, argument } = this.source.graph;
    const reached: number[] = [];
    const meet = (node: number) => node < 0 || copyOf[node] >= 0 || (copyOf[node] = reached.push(node));
    for (let k = 0; k < roots.length; k++) meet(roots[k]);
    for (const node of reached) {
      if (!stops?.(node)) for (let k = argumentStart[node]; k < argumentStart[node + 1]; k++) meet(argument[k]);
    }
    for (const node of reached) copyOf[node] = -1;
    return Int32Array.from(reached).sort();
  }

  /**
   * Appends the roots and what they need to `into`, and gives their numbers there. −1 stays −1. Each key of `standIns`
   * is not copied: its value, a node of `into`, takes its place.
   */
  copy(roots: ArrayLike<number>, into: GraphBuilder, standIns: ReadonlyMap<number, number> = new Map()): Int32Array {
    const { copyOf } = this;
    const { op, value, argumentStart, argument } = this.source.graph;
    const weight = weightsOf(this.source.graph);
    const reached = this.reach(roots, (node) => standIns.has(node));
    const operands: number[] = [];
    const copied = (node: number) => {
      const kind = op[node] as Op;
      if (kind === Op.Constant || kind === Op.Variable || kind === Op.Parameter) return into.leaf(kind, value[node]);
      let count = 0;
      for (let k = argumentStart[node]; k < argumentStart[node + 1]; k++) operands[count++] = copyOf[argument[k]];
      if (kind === Op.Dot) return into.dot(weight.subarray(value[node]), operands, 0, count);
      return into.list(kind, operands, 0, count);
    };
    for (const node of reached) copyOf[node] = standIns.get(node) ?? copied(node);
    const copies = Int32Array.from(roots, (root) => (root < 0 ? -1 : copyOf[root]));
    for (const node of reached) copyOf[node] = -1;
    return copies;
  }

  /** The problem of minimizing one node, in the variables that it has, and with numbers for its parameters. */
  below(root: number): { problem: ExpressionProblem; variables: Int32Array } {
    const { op, value } = this.source.graph;
    const leaves = this.reach([root]).filter((node) => op[node] === Op.Variable || op[node] === Op.Parameter);
    const indices = leaves.filter((node) => op[node] === Op.Variable).map((node) => value[node]);
    const variables = Int32Array.from(new Set(indices)).sort();
    const into = new GraphBuilder();
    const places = new Map(Array.from(variables, (j, place) => [j, into.leaf(Op.Variable, place)]));
    const standIn = (node: number) =>
      op[node] === Op.Variable
        ? (places.get(value[node]) as number)
        : into.leaf(Op.Constant, this.source.parameters[value[node]]);
    const [copy] = this.copy([root], into, new Map(Array.from(leaves, (node) => [node, standIn(node)])));
    const small = { graph: into.graph(), parameters: new Float64Array(0), start: new Float64Array(variables.length) };
    return { problem: problemOf(small, [], copy), variables };
  }
}
