// Recognises squares and sums of them, however they are written.
import { Op, type Graph } from "../../../model/graph.js";
import type { Intervals } from "./intervals.js";
import { argumentsOf, baseOf, Trait, weightOf } from "./outline.js";

/** A product of factors that have no variables and are not negative: a number, times or over a node, times the rest. */
export interface Weight {
  readonly factor: number;
  readonly node?: number;
  readonly divides?: boolean;
  readonly rest: Weight | undefined;
}

/** weight·base², where a base of −1 stands for 1. */
export interface Square {
  readonly base: number;
  readonly weight: Weight | undefined;
}

export class Squares {
  constructor(
    private readonly graph: Graph,
    private readonly traits: Uint8Array,
    private readonly intervals: Intervals,
  ) {}

  /** What a node is the square of, or −1. */
  rootOf(node: number): number {
    const { op, argument, argumentStart } = this.graph;
    if (op[node] !== Op.Multiply) return baseOf(this.graph, node, 2);
    const left = argument[argumentStart[node]];
    return this.areTwins(left, argument[argumentStart[node] + 1]) ? left : -1;
  }

  /** The terms under a square root, if the node is a Euclidean norm. */
  ofNorm(norm: number): Square[] | undefined {
    const sum = baseOf(this.graph, norm, 0.5);
    return sum < 0 ? undefined : this.ofSum(sum);
  }

  /** Undefined unless the node is a sum of squares. */
  ofSum(sum: number): Square[] | undefined {
    const { graph, traits, intervals } = this;
    const found: Square[] = [];
    const pending: Square[] = [{ base: sum, weight: undefined }];
    // Sums that share their terms could unfold into exponentially many.
    for (let budget = 2 * graph.argument.length, next; (next = pending.pop());) {
      if (budget-- < 0) return undefined;
      const term = this.peeled(next.base, next.weight);
      const { base: node } = term;
      let { weight } = term;
      let base = baseOf(graph, node, 2);
      const op = graph.op[node];
      if (base < 0 && op === Op.Multiply) {
        const [left, right] = argumentsOf(graph, node);
        const one = this.peeled(left, weight);
        const other = this.peeled(right, one.weight);
        if (this.areTwins(one.base, other.base)) ({ base, weight } = other);
      }
      if (base >= 0) {
        const inner = baseOf(graph, base, 0.5);
        if (inner >= 0 && traits[base] & Trait.Varies) pending.push({ base: inner, weight });
        else found.push({ base: graph.op[base] === Op.Abs ? argumentsOf(graph, base)[0] : base, weight });
      } else if (intervals.valueOf(node) >= 0) {
        if (intervals.valueOf(node) > 0 || traits[node] & Trait.Parametric)
          found.push({ base, weight: { factor: 1, node, rest: weight } });
      } else if (op === Op.Sum || op === Op.Dot) {
        const first = graph.argumentStart[node];
        for (let k = graph.argumentStart[node + 1] - first - 1; k >= 0; k--) {
          const factor = op === Op.Dot ? weightOf(graph, node, k) : 1;
          if (factor < 0) return undefined;
          pending.push({ base: graph.argument[first + k], weight: factor === 1 ? weight : { factor, rest: weight } });
        }
      } else return undefined;
    }
    return found;
  }

  /**
   * The magnitudes in a power or a product like |a|³ or a²·|a|^0.85, if it has second derivatives where a = 0 and so no
   * kink there.
   */
  roundedBy(node: number): number[] {
    const { graph, intervals } = this;
    if (graph.op[node] !== Op.Power && graph.op[node] !== Op.Multiply) return [];
    const magnitudes: number[] = [];
    let order = 0;
    const factors = graph.op[node] === Op.Power ? [node] : Array.from(argumentsOf(graph, node));
    const cores = factors.map((factor) => {
      let { base } = this.peeled(factor, undefined);
      const [first, second] = argumentsOf(graph, base);
      order += graph.op[base] === Op.Power ? intervals.valueOf(second) : 1;
      if (graph.op[base] === Op.Power) base = first;
      if (graph.op[base] !== Op.Abs) return base;
      magnitudes.push(base);
      return argumentsOf(graph, base)[0];
    });
    return order >= 2 && magnitudes.length > 0 && this.areTwins(cores[0], cores[cores.length - 1]) ? magnitudes : [];
  }

  /** Moves a node's constant factors into its weight. */
  private peeled(base: number, weight: Weight | undefined): Square {
    const { graph, traits, intervals } = this;
    while (traits[base] & Trait.Varies) {
      const [op, first] = [graph.op[base], graph.argumentStart[base]];
      const [left, right] = [graph.argument[first], graph.argument[first + 1]];
      if (op === Op.Dot && graph.argumentStart[base + 1] === first + 1 && weightOf(graph, base, 0) > 0)
        [base, weight] = [left, { factor: weightOf(graph, base, 0), rest: weight }];
      else if (op === Op.Multiply && intervals.valueOf(left) >= 0)
        [base, weight] = [right, { factor: 1, node: left, rest: weight }];
      else if ((op === Op.Multiply || op === Op.Divide) && intervals.valueOf(right) >= 0)
        [base, weight] = [left, { factor: 1, node: right, divides: op === Op.Divide, rest: weight }];
      else break;
    }
    return { base, weight };
  }

  /** Whether two nodes are the same formula. */
  private areTwins(one: number, other: number): boolean {
    const { op, value, argument, argumentStart: start } = this.graph;
    const pending = [one, other];
    for (let budget = argument.length; pending.length > 0;) {
      const [a, b] = pending.splice(-2);
      if (a === b) continue;
      const count = start[a + 1] - start[a];
      if (op[a] !== op[b] || count !== start[b + 1] - start[b] || (budget -= count) < 0) return false;
      if (op[a] !== Op.Dot && value[a] !== value[b]) return false;
      for (let k = 0; k < count; k++) {
        if (op[a] === Op.Dot && weightOf(this.graph, a, k) !== weightOf(this.graph, b, k)) return false;
        pending.push(argument[start[a] + k], argument[start[b] + k]);
      }
    }
    return true;
  }
}
