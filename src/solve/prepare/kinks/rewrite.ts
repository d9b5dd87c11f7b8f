// Carries out a plan. The user's variables and rows keep their places, and those of the kinks follow them:
//
//   |a|        p + q   with a = p − q and p, q ≥ 0
//   max aₖ     t       with aₖ ≤ t, and for a minimum aₖ ≥ t
//   ‖a‖        see `NormForm`
//   log Σ eᵃ   t       with Σ exp(aₖ − t) ≤ 1
import { GraphBuilder, Op, weightsOf } from "../../../model/graph.js";
import type { ExpressionProblem } from "../../../model/problem.js";
import { BOTH, useOf, type KinkKind, type Part, type Plan, type Step } from "./plan.js";

/**
 * What stands in for ‖a‖. The row ‖a‖² ≤ t² would not do, as it has no multiplier where a = 0.
 * - "cone": t, with a = u and (t, u) in a second-order cone.
 * - "product": t, with a = s·u, s ≥ 0 and t = (s² + ‖u‖²)/2. Its least value is ‖a‖, and it is regular at a = 0.
 * - "polar": t ≥ 0, with a = t·u and ‖u‖ = 1. Methods would stick at t = 0, but derivatives can tell what holds it there.
 * - "rounded": √(‖a‖² + t²) − t, with t fixed. This one is not exact, and serves only to find a start.
 */
export type NormForm = "cone" | "product" | "polar" | "rounded";

export interface Kink {
  readonly kind: KinkKind;
  /** Its node in the user's graph, and a row of the user's that has it. */
  readonly node: number;
  readonly owner: number;
  /** The nodes of a, in the new graph. */
  readonly parts: readonly number[];
  readonly limit: number;
  /** Its first variable and row. They come as p, q or as t, u, s; and as one for each part, then the one for t. */
  readonly variable: number;
  readonly row: number;
}

/** The new functions, which depend on no value but through the plan's choices. */
export interface Rewrite extends Pick<ExpressionProblem, "graph" | "roots" | "linear"> {
  readonly form: NormForm;
  readonly variables: number;
  /** Each comes after those within it. */
  readonly kinks: readonly Kink[];
  /** Rows of the user's whose lower bound has a row of its own. Those rows come last. */
  readonly split: readonly number[];
}

class Rewriter {
  readonly graph: GraphBuilder;
  readonly kinks: Kink[] = [];
  readonly rows: number[];
  variables: number;
  /** By use: 1 more than the node that takes its place, or 0 if it stays. */
  private readonly replaced: Int32Array;

  constructor(
    private readonly plan: Plan,
    private readonly form: NormForm,
  ) {
    const { graph, roots, start } = plan.problem;
    this.graph = GraphBuilder.continuing(graph);
    this.rows = Array.from(roots.subarray(0, -1));
    this.variables = start.length;
    this.replaced = new Int32Array(plan.owners.length);
    for (const step of plan.steps.toReversed()) this.replaced[useOf(step.node, step.side)] = this.take(step) + 1;
  }

  nodeOf(node: number, side: number): number {
    return (this.replaced[useOf(node, side)] || node + 1) - 1;
  }

  private take(step: Step): number {
    const { graph } = this;
    const { node, side, kind, limit = NaN } = step;
    const parts = step.parts.map((part) => this.partOf(part));
    if (kind === "sum") return parts.length === 1 ? parts[0] : this.number(0);
    if (kind === "square") return this.squares(parts);
    if (kind === "same") {
      const source = this.plan.problem.graph;
      const op = source.op[node] as Op;
      if (parts.every((part, k) => part === step.parts[k].node)) return node;
      return op === Op.Dot ? graph.dot(weightsOf(source).subarray(source.value[node]), parts) : graph.list(op, parts);
    }
    const owner = this.plan.owners[useOf(node, side)] - 1;
    this.kinks.push({ kind, node, owner, parts, limit, variable: this.variables, row: this.rows.length });
    const t = this.variable();
    if (kind === "abs") {
      const q = this.variable();
      this.row(parts[0], graph.binary(Op.Subtract, t, q));
      return graph.binary(Op.Sum, t, q);
    }
    if (kind === "logSumExp") {
      const shares = parts.map((part) => graph.unary(Op.Exp, graph.binary(Op.Subtract, part, t)));
      this.row(graph.list(Op.Sum, shares), this.number(1));
      return t;
    }
    if (kind === "norm" && this.form === "rounded")
      return graph.binary(Op.Subtract, graph.unary(Op.Sqrt, this.squares([...parts, t])), t);
    if (kind !== "norm") for (const part of parts) this.row(part, t);
    else if (this.form === "cone") for (const part of parts) this.row(part, this.variable());
    else {
      const u = parts.map(() => this.variable());
      const polar = this.form === "polar";
      const s = polar ? t : this.variable();
      parts.forEach((part, k) => this.row(part, graph.binary(Op.Multiply, s, u[k])));
      this.row(this.half(this.squares(polar ? u : [...u, s])), polar ? this.number(0.5) : t);
    }
    return t;
  }

  private partOf({ node, side, negated, weight }: Part): number {
    const { graph } = this;
    let part = node < 0 ? this.number(1) : this.nodeOf(node, side);
    for (; weight; weight = weight.rest) {
      const root =
        weight.node === undefined ? this.number(Math.sqrt(weight.factor)) : graph.unary(Op.Sqrt, weight.node);
      part = graph.binary(weight.divides ? Op.Divide : Op.Multiply, part, root);
    }
    return negated ? graph.unary(Op.Negate, part) : part;
  }

  private number(value: number): number {
    return this.graph.leaf(Op.Constant, value);
  }

  private half(node: number): number {
    return this.graph.binary(Op.Multiply, this.number(0.5), node);
  }

  private squares(nodes: number[]): number {
    const squares = nodes.map((node) => this.graph.binary(Op.Power, node, this.number(2)));
    return this.graph.list(Op.Sum, squares);
  }

  private variable(): number {
    return this.graph.leaf(Op.Variable, this.variables++);
  }

  private row(left: number, right: number): void {
    this.rows.push(this.graph.binary(Op.Subtract, left, right));
  }
}

export function rewrite(plan: Plan, form: NormForm): Rewrite {
  const { roots, linear } = plan.problem;
  const m = roots.length - 1;
  const rewriter = new Rewriter(plan, form);
  const { rows, kinks, variables } = rewriter;
  const twins = new Map<number, number>();
  for (let i = 0; i < m; i++) {
    const side = plan.sides[i];
    rows[i] = rewriter.nodeOf(roots[i], side === BOTH ? 1 : side);
    const below = side === BOTH ? rewriter.nodeOf(roots[i], -1) : rows[i];
    if (below !== rows[i]) twins.set(i, rows.push(below) - 1);
  }
  const objective = rows.push(rewriter.nodeOf(roots[m], plan.sides[m])) - 1;

  const terms = Array.from(linear.row.keys());
  const repeated = terms.filter((k) => twins.has(linear.row[k]));
  const all = terms.concat(repeated);
  const rowOf = (i: number, place: number) => (i === m ? objective : place < terms.length ? i : twins.get(i));
  return {
    graph: rewriter.graph.graph(),
    roots: Int32Array.from(rows),
    linear: {
      row: Int32Array.from(all, (k, place) => rowOf(linear.row[k], place) as number),
      variable: Int32Array.from(all, (k) => linear.variable[k]),
      coefficient: Float64Array.from(all, (k) => linear.coefficient[k]),
    },
    form,
    variables,
    kinks,
    split: [...twins.keys()],
  };
}
